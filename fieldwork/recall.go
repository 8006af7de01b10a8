package fieldwork

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
)

// RecallTask brings the task back to the caller, from its own team or from all the vendors
// below it, who then no longer see it. What has been verified stays.
func (s *Service) RecallTask(ctx context.Context, input TaskInput) (*ent.Task, error) {
	return s.step(ctx, input.TaskID, task.LastStepRECALL, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
		if err := requireSomeoneToRecallFrom(ctx, t); err != nil {
			return err
		}
		caller := viewer.From(ctx).TenantID
		if caller == t.HolderID {
			returnTo(update, caller, t.Level)
			return nil
		}
		standing, err := s.standingHandovers(ctx, t.ID)
		if err != nil {
			return err
		}
		own := slices.IndexFunc(standing, func(h *ent.Handover) bool { return h.ClientID == caller })
		if own < 0 { // The task was recalled from the caller while it waited for the lock.
			return fault.Missing("task")
		}
		return s.takeBack(ctx, t, update, standing[own:])
	})
}

func requireSomeoneToRecallFrom(ctx context.Context, t *ent.Task) error {
	caller := viewer.From(ctx).TenantID
	if caller == t.HolderID && t.TeamID == nil && caller != t.TenantID {
		return fault.New(fault.Conflict, "NOTHING_TO_RECALL", "the task is with you already, and with no team")
	}
	return nil
}

// standingHandovers returns, from the top down, those whose vendors see the task.
func (s *Service) standingHandovers(ctx context.Context, taskID string) ([]*ent.Handover, error) {
	return s.db.Handover.Query().Where(handover.TaskID(taskID), handover.AccessEndedAtIsNil()).Order(handover.ByLevel()).All(system.Context(ctx))
}

func returnTo(update *ent.TaskUpdateOne, tenantID string, level int) {
	if update.SetHolderID(tenantID).SetLevel(level).ClearTeamID(); level == 0 {
		update.SetStatus(task.StatusCREATED)
	}
}

func (s *Service) takeBack(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne, lower []*ent.Handover) error {
	returnTo(update, lower[0].ClientID, lower[0].Level-1)
	return s.endAccess(ctx, t, lower, new(time.Now()))
}

// endAccess leaves each vendor its handover, with how the task stood.
func (s *Service) endAccess(ctx context.Context, t *ent.Task, lower []*ent.Handover, recalledAt *time.Time) error {
	ids := relay.Distinct(lower, (*ent.Handover).NodeID)
	seen := &stored.TaskSummary{Status: t.Status.String(), Total: t.Total, Found: t.Found, NotFound: t.NotFound}
	positions, err := s.positionsOfSites(ctx, t)
	if err != nil {
		return err
	}
	return cmp.Or(
		s.db.Handover.Update().Where(relay.AnyOf(handover.FieldID, ids)).
			SetNillableRecalledAt(recalledAt).SetAccessEndedAt(time.Now()).SetLastSeen(seen).SetKnownSites(positions).Exec(ctx),
		s.tenancy.Unshare(ctx, ids),
		s.db.Announce(ctx, t.ID))
}

// EndWork takes from the vendors of ended relationships all that went through them. An open task
// goes back to the client above. A finished one is not recalled: they did the work.
func (s *Service) EndWork(ctx context.Context, relationshipIDs []string) error {
	ctx = system.Context(ctx)
	taskIDs, err := s.db.Handover.Query().
		Where(relay.AnyOf(handover.FieldRelationshipID, relationshipIDs), handover.AccessEndedAtIsNil(), handover.TaskIDNotNil()).
		Order(handover.ByTaskID()).Select(handover.FieldTaskID).Strings(ctx)
	for _, id := range slices.Compact(taskIDs) {
		if err == nil {
			err = s.endWorkOn(ctx, id, relationshipIDs)
		}
	}
	return err
}

func (s *Service) endWorkOn(ctx context.Context, taskID string, relationshipIDs []string) error {
	t, err := s.db.Task.Lock(ctx, taskID)
	if err != nil {
		return err
	}
	standing, err := s.standingHandovers(ctx, taskID)
	cut := slices.IndexFunc(standing, func(h *ent.Handover) bool { return slices.Contains(relationshipIDs, h.RelationshipID) })
	switch {
	case err != nil || cut < 0:
		return err
	case t.Status == done && *t.ReviewLevel > standing[cut].Level:
		_, err = s.advance(ctx, t, task.LastStepSKIP_REVIEWS, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
			return cmp.Or(s.deliver(ctx, t, update, standing[cut].Level, t.Total), s.endAccess(ctx, t, standing[cut:], nil))
		})
		return err
	case !slices.Contains(transitions[task.LastStepRECALL].from, t.Status):
		return s.endAccess(ctx, t, standing[cut:], nil)
	}
	_, err = s.advance(ctx, t, task.LastStepRECALL, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
		return s.takeBack(ctx, t, update, standing[cut:])
	})
	return err
}
