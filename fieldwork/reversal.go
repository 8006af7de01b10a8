package fieldwork

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/ent/review"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
)

// ReverseApprovalInput has the reason that the vendor is given.
type ReverseApprovalInput struct {
	TaskID string
	Reason string `validate:"line,max=500"`
}

// ReverseApproval takes back the caller's approval of its own vendor's work, or an owner's of its team's.
// Finished work is then under the caller's review again.
func (s *Service) ReverseApproval(ctx context.Context, input ReverseApprovalInput) (*ent.Task, error) {
	return s.step(ctx, input.TaskID, task.LastStepREVERSE_APPROVAL, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
		own, err := s.approvalToReverse(ctx, t)
		if err := cmp.Or(validate.Check(input), err); err != nil {
			return err
		}
		record := s.db.Review.Create().SetTenantID(viewer.From(ctx).TenantID).SetTaskID(t.ID).SetNillableReviewerID(personOf(ctx)).
			SetDecision(review.DecisionREVERSED).SetNote(input.Reason)
		if own == nil {
			update.SetStatus(done).SetReviewLevel(0)
			return record.Exec(ctx)
		}
		undo := own.Update().ClearApprovedAt().SetApprovedItems(0)
		if own.RecalledAt == nil && (t.Status == approved || t.Status == done && *t.ReviewLevel < own.Level) {
			update.SetStatus(done).SetReviewLevel(own.Level)
			undo.SetDeliveredAt(time.Now()) // Or an automatic approval would follow at once.
			err = s.updateHandovers(ctx, t, 1, func(u *ent.HandoverUpdate) { u.Where(handover.LevelLT(own.Level)).ClearDeliveredAt() })
		}
		return cmp.Or(err, undo.Exec(system.Context(ctx)), record.SetHandoverID(own.ID).Exec(ctx))
	})
}

// approvalToReverse returns the caller's last approved handover, or nil for an owner's approval of in-house work.
func (s *Service) approvalToReverse(ctx context.Context, t *ent.Task) (*ent.Handover, error) {
	handovers, err := s.handoversOf(ctx, t)
	if err != nil {
		return nil, err
	}
	archived, err := s.isInArchivedProject(ctx, t)
	if err != nil {
		return nil, err
	}
	caller := viewer.From(ctx).TenantID
	approvals := filter(handovers, func(h *ent.Handover) bool { return h.ApprovedAt != nil })
	slices.Reverse(approvals)
	own := slices.IndexFunc(approvals, func(h *ent.Handover) bool { return h.ClientID == caller })
	switch {
	case archived:
		return nil, fault.New(fault.Conflict, "PROJECT_ARCHIVED", "the task's project is archived")
	case t.Status == approved && t.Level == 0:
		return nil, nil //nolint:nilnil // See above.
	case own < 0:
		return nil, fault.New(fault.Conflict, "NO_APPROVAL_TO_REVERSE", "you have no approval of this task to take back")
	case slices.ContainsFunc(approvals, func(h *ent.Handover) bool { return h.VendorID == caller && h.RecalledAt == nil }):
		return nil, fault.New(fault.Conflict, "CLIENT_APPROVED_SINCE", "your client has approved the task since, so you have earned for it: it must take its own approval back first")
	}
	return approvals[own], nil
}
