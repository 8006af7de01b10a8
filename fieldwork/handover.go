package fieldwork

import (
	"cmp"
	"context"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/equipmentcategory"
	"github.com/teleops/teleops/ent/equipmentmodel"
	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/ent/relationshipterms"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

// HandOverTaskInput names a task and the relationship that it is to go through.
type HandOverTaskInput struct{ TaskID, RelationshipID string }

// HandOverTask gives the whole task to one of its holder's vendors.
func (s *Service) HandOverTask(ctx context.Context, input HandOverTaskInput) (*ent.Task, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Task, error) {
		// The chain comes before the task, as it does when a link is ended.
		r, err := s.tenancy.SteadyRelationship(ctx, input.RelationshipID)
		if err != nil {
			return nil, err
		}
		return s.handOver(ctx, input.TaskID, r)
	})
}

func (s *Service) handOver(ctx context.Context, taskID string, r *ent.Relationship) (*ent.Task, error) {
	return s.step(ctx, taskID, task.LastStepHAND_OVER, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
		if err := s.checkRoute(ctx, t, r); err != nil {
			return err
		}
		update.SetHolderID(*r.VendorID).SetLevel(r.Level)
		return s.recordHandover(ctx, t, r)
	})
}

func (s *Service) recordHandover(ctx context.Context, t *ent.Task, r *ent.Relationship) error {
	// The caller may not be allowed to read terms, and gets only their id.
	terms, err := r.QueryTermsHistory().Where(relationshipterms.StatusEQ(relationshipterms.StatusIN_FORCE)).Only(system.Context(ctx))
	if err != nil {
		return err
	}
	if terms.Per != nil && *terms.Per == stored.PerProject && t.ProjectID == nil {
		return fault.At(fault.Conflict, "relationshipID", "TERMS_NEED_PROJECT", "is paid by the project, and the task is in none")
	}
	id := ids.New("handover")
	if err := s.shareHandover(ctx, id, t, r); err != nil {
		return err
	}
	return s.db.Handover.Create().SetID(id).SetTaskID(t.ID).SetTitle(t.Title).SetRelationshipID(r.ID).SetTermsID(terms.ID).
		SetClientID(r.ClientID).SetVendorID(*r.VendorID).SetLevel(r.Level).SetNillableDueAt(t.DueAt).Exec(ctx)
}

// checkRoute keeps a task in the chain that it came down, where every client can see who has it.
func (s *Service) checkRoute(ctx context.Context, t *ent.Task, r *ent.Relationship) error {
	if r.ClientID != t.HolderID {
		return fault.At(fault.Forbidden, "relationshipID", "NOT_YOUR_VENDOR", "must be a relationship in which you are the client")
	}
	if r.Status != relationship.StatusACTIVE {
		return fault.At(fault.Conflict, "relationshipID", "RELATIONSHIP_NOT_ACTIVE", "is {status}, and must be ACTIVE", r.Status)
	}
	if vendor, err := r.Vendor(ctx); err != nil || vendor.Status != tenant.StatusACTIVE {
		return cmp.Or[error](err, fault.At(fault.Conflict, "relationshipID", "VENDOR_NOT_ACTIVE", "leads to a vendor that is not active"))
	}
	if t.Level == 0 {
		if r.ParentID != nil {
			return fault.Invalid("relationshipID", "VENDOR_IS_FOR_CLIENT_WORK", "is a subcontract for a client's work: your own task needs a relationship with no parent")
		}
		return nil
	}
	received, err := s.db.Handover.Query().Where(handover.TaskID(t.ID), handover.Level(t.Level), handover.RecalledAtIsNil()).Only(ctx)
	if err != nil {
		return err
	}
	if relay.Deref(r.ParentID) != received.RelationshipID {
		return fault.Invalid("relationshipID", "VENDOR_OUTSIDE_CHAIN", "must hang under the relationship through which the task came to you").
			With("parentID", received.RelationshipID)
	}
	return nil
}

func (s *Service) shareHandover(ctx context.Context, id string, t *ent.Task, r *ent.Relationship) error {
	sites, sitesErr := t.QuerySites().All(system.Context(ctx))
	models, modelsErr := t.QueryVerifications().QueryModel().Where(equipmentmodel.BuiltIn(false)).IDs(system.Context(ctx))
	categories, err := t.QueryVerifications().QueryCategory().Where(equipmentcategory.BuiltIn(false)).IDs(system.Context(ctx))
	if err := cmp.Or(sitesErr, modelsErr, err); err != nil {
		return err
	}
	// The work is the vendor's to see while the handover stands. The record of it stays.
	work := tenancy.Grants{}.Write(*r.VendorID, t.ID).Read(*r.VendorID, relay.Distinct(sites, (*ent.Site).NodeID)...).
		Read(*r.VendorID, relay.Distinct(sites, func(site *ent.Site) string { return relay.Deref(site.RegionID) })...).
		Read(*r.VendorID, slices.Concat(models, categories)...)
	if t.ProjectID != nil {
		work.Read(*r.VendorID, *t.ProjectID)
	}
	if err := s.tenancy.Share(ctx, id, work); err != nil {
		return err
	}
	record := tenancy.Grants{}.Read(*r.VendorID, id)
	for _, clientID := range r.ClientPath {
		record.Write(clientID, id)
	}
	return s.tenancy.Share(ctx, t.ID, record)
}

// updateHandovers changes the record of those that stand, from a level down. Its caller may not see them all.
func (s *Service) updateHandovers(ctx context.Context, t *ent.Task, fromLevel int, change func(*ent.HandoverUpdate)) error {
	update := s.db.Handover.Update().Where(handover.TaskID(t.ID), handover.RecalledAtIsNil(), handover.LevelGTE(fromLevel))
	change(update)
	return update.Exec(system.Context(ctx))
}
