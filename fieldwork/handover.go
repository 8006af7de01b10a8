package fieldwork

import (
	"context"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/ent/relationshipterms"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/tasksite"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/tenancy"
)

// HandOverTaskInput names a task and the relationship that it is to go through.
type HandOverTaskInput struct{ TaskID, RelationshipID string }

// HandOverTask gives the whole task to one of its holder's vendors.
func (s *Service) HandOverTask(ctx context.Context, input HandOverTaskInput) (*ent.Task, error) {
	return s.step(ctx, input.TaskID, task.LastStepHAND_OVER, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
		r, err := s.db.Relationship.Get(ctx, input.RelationshipID)
		if err != nil {
			return err
		}
		if err := s.checkRoute(ctx, t, r); err != nil {
			return err
		}
		// The caller may not be allowed to read terms, and gets only their id.
		termsID, err := s.db.RelationshipTerms.Query().
			Where(relationshipterms.RelationshipID(r.ID), relationshipterms.StatusEQ(relationshipterms.StatusIN_FORCE)).
			OnlyID(system.Context(ctx))
		if err != nil {
			return err
		}
		id := ids.New("handover")
		if err := s.shareHandover(ctx, id, t, r); err != nil {
			return err
		}
		update.SetHolderID(r.VendorID).SetLevel(r.Level)
		return s.db.Handover.Create().SetID(id).SetTaskID(t.ID).SetRelationshipID(r.ID).SetTermsID(termsID).
			SetClientID(r.ClientID).SetVendorID(r.VendorID).SetLevel(r.Level).Exec(ctx)
	})
}

// checkRoute keeps a task in the chain that it came down, where every client can see who has it.
func (s *Service) checkRoute(ctx context.Context, t *ent.Task, r *ent.Relationship) error {
	if r.ClientID != t.HolderID {
		return fault.At(fault.Forbidden, "relationshipID", "must be a relationship in which you are the client")
	}
	if r.Status != relationship.StatusACTIVE {
		return fault.At(fault.Conflict, "relationshipID", "is %s, and must be ACTIVE", r.Status)
	}
	if t.Level == 0 {
		if r.ParentID != nil {
			return fault.Invalid("relationshipID", "is a subcontract for a client's work: your own task needs a relationship with no parent")
		}
		return nil
	}
	received, err := s.db.Handover.Query().Where(handover.TaskID(t.ID), handover.Level(t.Level), handover.RecalledAtIsNil()).Only(ctx)
	if err != nil {
		return err
	}
	if relay.Deref(r.ParentID) != received.RelationshipID {
		return fault.Invalid("relationshipID", "must hang under the relationship through which the task came to you").
			With("parentID", received.RelationshipID)
	}
	return nil
}

func (s *Service) shareHandover(ctx context.Context, id string, t *ent.Task, r *ent.Relationship) error {
	siteIDs, err := s.db.TaskSite.Query().Where(tasksite.TaskID(t.ID)).Select(tasksite.FieldSiteID).Strings(ctx)
	if err != nil {
		return err
	}
	// The work is the vendor's to see while the handover stands. The record of it stays.
	work := tenancy.Grants{}.Write(r.VendorID, t.ID).Read(r.VendorID, siteIDs...)
	if err := s.tenancy.Share(ctx, id, work); err != nil {
		return err
	}
	record := tenancy.Grants{}.Read(r.VendorID, id)
	for _, clientID := range r.ClientPath {
		record.Write(clientID, id)
	}
	return s.tenancy.Share(ctx, t.ID, record)
}

// RecallTask brings the task back to the caller, from its own team or from all the vendors
// below it, who then no longer see it. What has been verified stays.
func (s *Service) RecallTask(ctx context.Context, input TaskInput) (*ent.Task, error) {
	return s.step(ctx, input.TaskID, task.LastStepRECALL, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
		caller := viewer.From(ctx).TenantID
		update.SetHolderID(caller).ClearTeamID()
		if caller == t.TenantID {
			update.SetStatus(task.StatusCREATED)
		}
		if caller == t.HolderID {
			if t.TeamID == nil && caller != t.TenantID {
				return fault.New(fault.Conflict, "the task is with you already, and with no team")
			}
			return nil
		}
		standing, err := s.db.Handover.Query().
			Where(handover.TaskID(t.ID), handover.RecalledAtIsNil()).Order(handover.ByLevel()).All(ctx)
		if err != nil {
			return err
		}
		own := slices.IndexFunc(standing, func(h *ent.Handover) bool { return h.ClientID == caller })
		if own < 0 { // The task was recalled from the caller while it waited for the lock.
			return fault.Missing("task")
		}
		update.SetLevel(standing[own].Level - 1)
		below := relay.Distinct(standing[own:], (*ent.Handover).NodeID)
		if err := s.db.Handover.Update().Where(relay.AnyOf(handover.FieldID, below)).SetRecalledAt(time.Now()).Exec(ctx); err != nil {
			return err
		}
		return s.tenancy.Unshare(ctx, below)
	})
}
