package tenancy

import (
	"cmp"
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/dispute"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// DisputeRelationshipInput is a party's complaint.
type DisputeRelationshipInput struct {
	RelationshipID string
	Complaint      string `validate:"min=1,max=5000"`
	IdempotencyKey string
}

// ResolveDisputeInput is an operator's decision.
type ResolveDisputeInput struct {
	DisputeID  string
	Outcome    dispute.Status
	Resolution string `validate:"min=1,max=5000"`
}

// DisputeRelationship asks the operators to decide. Work goes on meanwhile.
func (s *Service) DisputeRelationship(ctx context.Context, input DisputeRelationshipInput) (*ent.Dispute, error) {
	return store.Once(ctx, s.db, input.IdempotencyKey, func(ctx context.Context) (*ent.Dispute, error) { return s.raiseDispute(ctx, input) })
}

func (s *Service) raiseDispute(ctx context.Context, input DisputeRelationshipInput) (raised *ent.Dispute, err error) {
	_, err = s.manageLink(ctx, "disputeRelationship", input.RelationshipID, func(ctx context.Context, r *ent.Relationship) (*ent.Relationship, error) {
		validate.Trim(&input.Complaint)
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		v := viewer.From(ctx)
		raised, err = s.db.Dispute.Create().SetRelationshipID(r.ID).SetClientID(r.ClientID).SetVendorID(*r.VendorID).
			SetRaisedByClient(v.TenantID == r.ClientID).SetComplaint(input.Complaint).SetStatus(dispute.StatusOPEN).Save(ctx)
		if err != nil {
			return nil, err
		}
		return r, cmp.Or(s.tellParties(ctx, r, "is disputed", input.Complaint),
			s.mailOperators(ctx, "A relationship is disputed", v.TenantName+" asks for a decision:\n"+input.Complaint))
	})
	return raised, err
}

// ResolveDispute lets the relationship go on, suspends it or ends it.
func (s *Service) ResolveDispute(ctx context.Context, input ResolveDisputeInput) (*ent.Dispute, error) {
	_, err := viewer.Require(ctx, permission.PlatformManage)
	validate.Trim(&input.Resolution)
	if err := cmp.Or(err, validate.Check(input)); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Dispute, error) {
		d, err := s.db.Dispute.Lock(ctx, input.DisputeID)
		if err != nil {
			return nil, err
		}
		if err := disputeActions.Require(ctx, "resolveDispute", d); err != nil {
			return nil, err
		}
		r, err := s.lockChainAt(ctx, d.RelationshipID)
		if err != nil {
			return nil, err
		}
		if err := cmp.Or(s.carryOut(system.Context(ctx), r, input.Outcome), s.tellParties(ctx, r, "has had its dispute decided", input.Resolution)); err != nil {
			return nil, err
		}
		return d.Update().SetStatus(input.Outcome).SetResolution(input.Resolution).Save(ctx)
	})
}

func (s *Service) carryOut(ctx context.Context, r *ent.Relationship, outcome dispute.Status) (err error) {
	const reason = "An operator decided so on a dispute."
	switch {
	case outcome == dispute.StatusOPEN:
		err = fault.Invalid("outcome", "DISPUTE_OUTCOME_REQUIRED", "must be CONTINUED, SUSPENDED or ENDED")
	case !isLive(r) && outcome != dispute.StatusENDED:
		err = fault.At(fault.Conflict, "outcome", "RELATIONSHIP_ENDED_MEANWHILE", "must be ENDED, since the relationship has ended meanwhile")
	case isLive(r) && outcome == dispute.StatusENDED:
		err = s.end(ctx, r, reason)
	case outcome == dispute.StatusSUSPENDED:
		_, err = s.suspend(ctx, r, reason)
	case r.Status == relationship.StatusSUSPENDED:
		_, err = s.lift(ctx, r)
	}
	return err
}
