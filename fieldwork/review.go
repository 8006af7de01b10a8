package fieldwork

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/ent/review"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// ApproveTaskInput is one level's yes.
type ApproveTaskInput struct {
	TaskID   string
	Sequence *int
	Note     *string `validate:"omitnil,line,max=1000"`
}

// SendBackTaskInput is one level's request for rework.
type SendBackTaskInput struct {
	TaskID string
	Items  []*ReworkItemInput `validate:"min=1,max=5000,unique=VerificationID,dive"`
	Note   *string            `validate:"omitnil,line,max=1000"`
}

// ReworkItemInput is one item to be done again.
type ReworkItemInput struct {
	VerificationID string
	Reason         string `validate:"line,max=500"`
	RetakePhotos   bool
}

// turnsOf returns, for each task that is DONE, the handover that is under review. In-house work has none.
func (s *Service) turnsOf(ctx context.Context, tasks []*ent.Task) (map[string]*ent.Handover, error) {
	turns, err := s.db.Handover.Query().Where(relay.AnyOf(handover.FieldTaskID, relay.Distinct(tasks, (*ent.Task).NodeID)), isUnderReview).All(system.Context(ctx))
	return relay.Index(turns, func(h *ent.Handover) string { return *h.TaskID }), err
}

var isUnderReview = relay.Holds("recalled_at IS NULL AND level = (SELECT review_level FROM tasks WHERE id = handovers.task_id)")

// ReviewQueue returns a page of the tasks that AwaitsReviewBy holds for. A client sees its own handover, and an owner all.
func (s *Service) ReviewQueue(ctx context.Context, page relay.Args) (*ent.TaskConnection, error) {
	v, err := viewer.Require(ctx, permission.TasksRead)
	if err != nil {
		return nil, err
	}
	turn := relay.Given{Args: []any{v.TenantID}, SQL: `tasks.status = 'DONE' AND ? = coalesce(
		(SELECT client_id FROM handovers WHERE task_id = tasks.id AND recalled_at IS NULL AND level = tasks.review_level), tasks.tenant_id)`}
	return s.db.Task.Page(ctx, page.After, page.First, page.Before, page.Last, page.OrderBy, map[string]any{"turn": turn, "and": []map[string]any{page.Where}})
}

func reviewerOf(t *ent.Task, turn *ent.Handover) string {
	if turn == nil {
		return t.TenantID
	}
	return turn.ClientID
}

// AwaitsReviewBy reports whether it is the turn of the caller's tenant.
func (s *Service) AwaitsReviewBy(ctx context.Context, t *ent.Task) (bool, error) {
	if t.Status != done {
		return false, nil
	}
	turns, err := relay.Shared(ctx, t, "turn", s.turnsOf)
	return reviewerOf(t, turns[t.ID]) == viewer.From(ctx).TenantID, err
}

func (s *Service) requireTurn(ctx context.Context, t *ent.Task) error {
	if own, err := s.AwaitsReviewBy(ctx, t); err != nil || own {
		return err
	}
	return fault.New(fault.Forbidden, "NOT_YOUR_TURN_TO_REVIEW", "each level reviews its own vendor's work in turn, and it is the turn of the client at level {level}", *t.ReviewLevel).
		With("reviewLevel", *t.ReviewLevel)
}

// deliver puts finished work before the client of a level.
func (s *Service) deliver(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne, level, items int) error {
	update.SetReviewLevel(level)
	return s.updateHandovers(ctx, t, level, func(u *ent.HandoverUpdate) {
		u.Where(handover.DeliveredAtIsNil()).SetDeliveredAt(time.Now()).SetItems(items)
	})
}

func (s *Service) newReview(ctx context.Context, t *ent.Task, decision review.Decision, note *string) (*ent.ReviewCreate, error) {
	turns, err := s.turnsOf(ctx, []*ent.Task{t})
	create := s.db.Review.Create().SetTenantID(reviewerOf(t, turns[t.ID])).SetTaskID(t.ID).SetNillableReviewerID(personOf(ctx)).
		SetDecision(decision).SetNillableNote(note)
	if turn := turns[t.ID]; turn != nil {
		create.SetHandoverID(turn.ID)
	}
	return create, err
}

// ApproveTask passes the work up one level.
func (s *Service) ApproveTask(ctx context.Context, input ApproveTaskInput) (*ent.Task, error) {
	return s.step(ctx, input.TaskID, task.LastStepAPPROVE, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
		validate.BlankToNil(&input.Note)
		if err := validate.Check(input); err != nil {
			return err
		}
		if input.Sequence != nil && *input.Sequence != t.Sequence {
			return fault.At(fault.Conflict, "sequence", "TASK_CHANGED", "is {sequence} now: the task has changed since you looked", t.Sequence).With("sequence", t.Sequence)
		}
		return s.approve(ctx, t, update, review.DecisionAPPROVED, input.Note)
	})
}

func (s *Service) approve(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne, decision review.Decision, note *string) error {
	record, err := s.newReview(ctx, t, decision, note)
	if err != nil {
		return err
	}
	level := *t.ReviewLevel
	// Those below are approved already, unless a relationship ended before their clients could.
	err = cmp.Or(record.Exec(ctx),
		s.updateHandovers(ctx, t, level, func(u *ent.HandoverUpdate) {
			u.Where(handover.ApprovedAtIsNil()).SetApprovedAt(time.Now()).SetApprovedItems(t.Found + t.NotFound)
		}))
	if err != nil || level <= 1 {
		update.SetStatus(approved).ClearReviewLevel()
		return err
	}
	return s.deliver(ctx, t, update, level-1, t.Total)
}

// approveOverdue approves for the clients who have let their relationship's days pass.
func (s *Service) approveOverdue(ctx context.Context) error {
	overdue := func() *ent.HandoverQuery {
		return s.db.Handover.Query().Where(handover.HasTaskWith(task.ReviewLevelNotNil()), isUnderReview, relay.Holds(`EXISTS (
			SELECT FROM relationships r JOIN tenants client ON client.id = r.client_id WHERE r.id = handovers.relationship_id
				AND r.status = 'ACTIVE' AND client.status = 'ACTIVE' AND handovers.delivered_at + r.auto_approve_days * interval '24 hours' <= now())`))
	}
	turns, err := overdue().All(ctx)
	errs := []error{err}
	for _, turn := range turns {
		errs = append(errs, s.db.InTx(ctx, func(ctx context.Context) error {
			t, err := s.db.Task.Lock(ctx, *turn.TaskID)
			if err != nil {
				return err
			}
			if still, err := overdue().Where(handover.ID(turn.ID)).Exist(ctx); err != nil || !still {
				return err
			}
			_, err = s.advance(ctx, t, task.LastStepAPPROVE, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
				return s.approve(ctx, t, update, review.DecisionAUTO_APPROVED, nil)
			})
			return err
		}))
	}
	return errors.Join(errs...)
}

// SendBackTask makes items pending again. It counts against the reviewer's vendor and all below it.
func (s *Service) SendBackTask(ctx context.Context, input SendBackTaskInput) (*ent.Task, error) {
	return s.step(ctx, input.TaskID, task.LastStepSEND_BACK, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
		validate.BlankToNil(&input.Note)
		if err := validate.Check(input); err != nil {
			return err
		}
		list, err := s.loadChecklist(ctx, t, relay.Distinct(input.Items, func(item *ReworkItemInput) string { return item.VerificationID }), nil)
		if err != nil {
			return err
		}
		for i, item := range input.Items {
			if list.byID[item.VerificationID] == nil {
				return fault.Invalid(fmt.Sprintf("items.%d.verificationID", i), "ITEM_NOT_IN_TASK", "must be a row of this task's checklist")
			}
			list.byID[item.VerificationID].reopen(item.Reason, item.RetakePhotos)
		}
		record, err := s.newReview(ctx, t, review.DecisionSENT_BACK, input.Note)
		if err != nil {
			return err
		}
		return cmp.Or(record.SetItemsSentBack(len(input.Items)).Exec(ctx),
			s.updateHandovers(ctx, t, *t.ReviewLevel, func(u *ent.HandoverUpdate) { u.AddReworks(1).AddReworkedItems(len(input.Items)) }),
			s.saveChecklist(ctx, list), s.recount(ctx, t, update))
	})
}

// recount brings the task's counts in line with its checklist, and with them whether it is DONE.
// Withdrawn equipment is left out, and so earns nothing.
func (s *Service) recount(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
	var total, found, notFound, complete int
	err := s.db.ScanRow(ctx, `SELECT count(*), count(*) FILTER (WHERE result = 'FOUND'), count(*) FILTER (WHERE result = 'NOT_FOUND'),
		count(*) FILTER (WHERE complete) FROM verifications WHERE task_id = $1 AND (planned OR result <> 'NOT_FOUND')`, []any{t.ID}, &total, &found, &notFound, &complete)
	update.SetTotal(total).SetFound(found).SetNotFound(notFound).SetComplete(complete)
	switch {
	case err != nil, t.Status == approved, t.Status == cancelled:
		return err
	case complete == total && t.Status == done:
		update.SetStatus(done)
		return s.updateHandovers(ctx, t, *t.ReviewLevel, func(u *ent.HandoverUpdate) { u.SetItems(total) })
	case complete == total:
		return s.deliver(ctx, t, update.SetStatus(done).SetDoneAt(time.Now()), t.Level, total)
	case t.Status == done:
		return s.reopenTask(ctx, t, update)
	}
	return nil
}

// reopenTask gives the task back to its team, or else to the lowest tenant that can still work on it.
func (s *Service) reopenTask(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
	update.SetStatus(inProgress).ClearDoneAt().ClearReviewLevel()
	cutOff, err := t.QueryHandovers().Where(handover.RecalledAtIsNil(), handover.AccessEndedAtNotNil()).Order(handover.ByLevel()).First(system.Context(ctx))
	if err := cmp.Or(ent.MaskNotFound(err), s.updateHandovers(ctx, t, 1, func(u *ent.HandoverUpdate) { u.ClearDeliveredAt() })); err != nil {
		return err
	}
	if cutOff != nil {
		returnTo(update.SetStatus(allocated), cutOff.ClientID, cutOff.Level-1)
		return s.updateHandovers(ctx, t, cutOff.Level, func(u *ent.HandoverUpdate) { u.SetRecalledAt(time.Now()) })
	}
	if t.TeamID == nil {
		returnTo(update.SetStatus(allocated), t.HolderID, t.Level)
	}
	return nil
}
