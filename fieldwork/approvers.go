package fieldwork

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/review"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/tenancy"
)

// approversOf returns the tenants that have approved the work as it stands, and still see the task.
func (s *Service) approversOf(ctx context.Context, t *ent.Task) ([]string, error) {
	if t.Status != approved && t.Status != done {
		return nil, nil
	}
	if t.Status == approved && t.Level == 0 {
		return []string{t.TenantID}, nil
	}
	handovers, err := s.handoversOf(ctx, t)
	if err != nil {
		return nil, err
	}
	var approvers []string
	for _, h := range handovers {
		hasPassed := t.Status == approved || *t.ReviewLevel < h.Level
		clientSeesTask := h.ClientID == t.TenantID || slices.ContainsFunc(handovers, func(above *ent.Handover) bool {
			return above.VendorID == h.ClientID && above.AccessEndedAt == nil
		})
		if h.RecalledAt == nil && h.ApprovedAt != nil && hasPassed && clientSeesTask {
			approvers = append(approvers, h.ClientID)
		}
	}
	return approvers, nil
}

// HasApproval reports whether any level has approved the work as it stands.
func (s *Service) HasApproval(ctx context.Context, t *ent.Task) (bool, error) {
	approvers, err := s.approversOf(ctx, t)
	return len(approvers) > 0, err
}

// resultInWords takes nil for equipment that is not on the checklist.
func resultInWords(r *row) string {
	switch {
	case r == nil || IsWithdrawn(r.Verification):
		return "Not on the checklist"
	case r.Result == verification.ResultPENDING:
		return "Not verified"
	case r.Result == verification.ResultNOT_FOUND:
		return "Not found"
	}
	words := []string{"Found"}
	if r.SerialNumber != nil {
		words = append(words, *r.SerialNumber)
	}
	if r.Condition != nil {
		words = append(words, strings.ToLower(string(*r.Condition)))
	}
	return strings.Join(words, ", ")
}

// notifyApprovers mails the people who approved for each tenant. It does not say who decided, which may be a tenant that they must not know of.
func (d *decision) notifyApprovers(ctx context.Context, tenantIDs []string) error {
	change := fmt.Sprintf("The evidence for %s has changed.", d.row.Equipment)
	resultNow := resultInWords(d.row)
	if resultNow != d.resultBefore {
		change = fmt.Sprintf("%s was \"%s\" and is now \"%s\".", d.row.Equipment, d.resultBefore, resultNow)
	}
	reason := "No reason was given."
	if d.reason != nil {
		reason = "The reason given: " + *d.reason
	}

	for _, tenantID := range tenantIDs {
		reviewerIDs, err := d.db.Review.Query().
			Where(review.TaskID(d.task.ID), review.TenantID(tenantID), review.DecisionEQ(review.DecisionAPPROVED), review.ReviewerIDNotNil()).
			Select(review.FieldReviewerID).Strings(system.Context(ctx))
		if err != nil {
			return fmt.Errorf("find who approved the task: %w", err)
		}
		err = d.tenancy.MailStaff(ctx, tenancy.StaffMail{
			TenantID: tenantID,
			UserIDs:  reviewerIDs,
			Except:   relay.Deref(personOf(ctx)),
			Subject:  "Work that you approved has changed: " + d.task.Title,
			Body:     change + "\n" + reason + "\n\nYour approval stands, and so do the earnings and invoices that followed from it. The task's history has the details.",
			Screen:   "/tasks/" + d.task.ID + "?tab=history",
		})
		if err != nil {
			return fmt.Errorf("tell those who approved the task: %w", err)
		}
	}
	return nil
}
