package tenancy

import (
	"cmp"
	"context"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/hiringapproval"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// ApproveHiringInput names an approval that was asked of the caller's tenant.
type ApproveHiringInput struct{ ApprovalID string }

// RejectHiringInput has a reason, which the hirer reads.
type RejectHiringInput struct {
	ApprovalID string
	Reason     string `validate:"line,max=500"`
}

// askApprovers asks the hirer's corporate, unless the hirer manages its vendors by itself, and
// each client above who wants a say.
func (s *Service) askApprovers(ctx context.Context, r *ent.Relationship, line []*ent.Relationship, invitee string) error {
	ctx = system.Context(ctx)
	hirer, err := s.db.Tenant.Get(ctx, r.ClientID)
	if err != nil {
		return err
	}
	var approvers []string
	if hirer.CorporateID != nil && !hirer.IndependentVendors {
		approvers = append(approvers, *hirer.CorporateID)
	}
	for _, link := range line {
		if link.ApprovesSubcontracts && !slices.Contains(approvers, link.ClientID) {
			approvers = append(approvers, link.ClientID)
		}
	}
	for _, id := range approvers {
		err := cmp.Or(
			s.db.HiringApproval.Create().SetTenantID(id).SetRelationshipID(r.ID).SetInvitee(invitee).SetStatus(hiringapproval.StatusPENDING).Exec(ctx),
			s.Share(ctx, r.ID, Grants{}.Read(id, r.ID)),
			s.mailAdmins(ctx, id, hirer.Name+" asks to hire a vendor", hirer.Name+" wants to invite "+invitee+", and needs your approval."))
		if err != nil {
			return err
		}
	}
	return nil
}

// ApproveHiring sends the invitation, once all who were asked have approved.
func (s *Service) ApproveHiring(ctx context.Context, input ApproveHiringInput) (*ent.HiringApproval, error) {
	return s.answerApproval(ctx, "approveHiring", input.ApprovalID, hiringapproval.StatusAPPROVED, func(ctx context.Context, r *ent.Relationship) error {
		_, err := s.sendIfApproved(ctx, r)
		return err
	})
}

// RejectHiring ends the invitation before it goes out.
func (s *Service) RejectHiring(ctx context.Context, input RejectHiringInput) (*ent.HiringApproval, error) {
	return s.answerApproval(ctx, "rejectHiring", input.ApprovalID, hiringapproval.StatusREJECTED, func(ctx context.Context, r *ent.Relationship) error {
		return cmp.Or(validate.Check(input), s.closeInvitation(ctx, r, relationship.StatusDECLINED, &input.Reason))
	})
}

func (s *Service) answerApproval(ctx context.Context, mutation, id string, answer hiringapproval.Status, then func(context.Context, *ent.Relationship) error) (*ent.HiringApproval, error) {
	if _, err := viewer.Require(ctx, permission.HiringApprove); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.HiringApproval, error) {
		approval, err := s.db.HiringApproval.Get(ctx, id)
		if err != nil {
			return nil, err
		}
		r, err := s.lockChainAt(system.Context(ctx), approval.RelationshipID)
		if err != nil {
			return nil, err
		}
		if approval, err = s.db.HiringApproval.Lock(ctx, id); err != nil {
			return nil, err
		}
		if _, err := requireAction(ctx, approvalActions, mutation, approval, s.approvalStates); err != nil {
			return nil, err
		}
		approval, err = approval.Update().SetStatus(answer).Save(ctx)
		if err != nil {
			return nil, err
		}
		return approval, then(system.Context(ctx), r)
	})
}
