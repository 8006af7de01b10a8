package tenancy

import (
	"cmp"
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/relationship"
	terms "github.com/teleops/teleops/ent/relationshipterms"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

const shareDecimalPlaces = 4

// TermsInput is a fixed rate or a revenue share.
type TermsInput struct {
	Rate         *money.Input
	Per          *stored.RateBasis
	SharePercent *decimal.Decimal
}

// ProposeTermsInput is new terms for a relationship.
type ProposeTermsInput struct {
	RelationshipID string
	Terms          *TermsInput
	IdempotencyKey string
}

// AnswerTermsInput names the very terms that are answered, so that nobody accepts others
// that have replaced them meanwhile.
type AnswerTermsInput struct{ TermsID string }

// price is a checked TermsInput. One of the two is set.
type price struct {
	rate  *money.Money
	per   stored.RateBasis
	share *decimal.Decimal
}

func (t *TermsInput) read(subcontract bool, faults *fault.Fields) price {
	switch {
	case (t.Rate == nil) == (t.SharePercent == nil):
		faults.Add("terms", "RATE_OR_SHARE_REQUIRED", "must have either a rate or a sharePercent")
	case t.Rate != nil:
		return price{rate: t.Rate.Read("terms.rate", faults), per: *cmp.Or(t.Per, new(stored.PerTask))}
	case t.Per != nil:
		faults.Add("terms.per", "SHARE_HAS_NO_UNIT", "must be left out with a sharePercent")
	case t.SharePercent.IsNegative() || t.SharePercent.GreaterThan(decimal.NewFromInt(100)):
		faults.Add("terms.sharePercent", "PERCENT_OUT_OF_RANGE", "must be between 0 and 100")
	case !t.SharePercent.Shift(shareDecimalPlaces).IsInteger():
		faults.Add("terms.sharePercent", "TOO_MANY_DECIMALS", "must have at most {places} decimal places", shareDecimalPlaces)
	case !subcontract:
		faults.Add("terms.sharePercent", "SHARE_NEEDS_CLIENT", "needs a parent relationship, whose earnings it is a share of: at the top of a chain, give a rate")
	}
	return price{share: t.SharePercent}
}

// ProposeTerms is for either party. It replaces an open proposal, and leaves the terms in
// force as they are until the other party accepts.
func (s *Service) ProposeTerms(ctx context.Context, input ProposeTermsInput) (*ent.RelationshipTerms, error) {
	v, err := viewer.Require(ctx, permission.TermsManage)
	if err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, input.IdempotencyKey, func(ctx context.Context) (*ent.RelationshipTerms, error) {
		r, err := s.lockAsParty(ctx, input.RelationshipID)
		if err != nil {
			return nil, err
		}
		if _, err := requireAction(ctx, relationshipActions, "proposeTerms", r, s.relationshipStates); err != nil {
			return nil, err
		}
		var faults fault.Fields
		price := input.Terms.read(r.ParentID != nil, &faults)
		if err := faults.Err(); err != nil {
			return nil, err
		}
		if err := s.moveTerms(ctx, r, terms.StatusPROPOSED, terms.StatusDECLINED); err != nil {
			return nil, err
		}
		proposal, err := s.propose(ctx, v, r, price)
		if err != nil {
			return nil, err
		}
		return proposal, s.mailTermsNews(ctx, r, proposal, termsProposed)
	})
}

func sideOf(v *viewer.Viewer, r *ent.Relationship) terms.ProposedBy {
	if v.TenantID == r.ClientID {
		return terms.ProposedByCLIENT
	}
	return terms.ProposedByVENDOR
}

func (s *Service) propose(ctx context.Context, v *viewer.Viewer, r *ent.Relationship, p price) (*ent.RelationshipTerms, error) {
	create := s.db.RelationshipTerms.Create().SetRelationshipID(r.ID).SetClientID(r.ClientID).SetNillableVendorID(r.VendorID).
		SetProposedBy(sideOf(v, r)).SetStatus(terms.StatusPROPOSED).SetNillableSharePercent(p.share)
	if err := mayAgreeTo(ctx, r, p.rate); err != nil {
		return nil, err
	}
	if p.rate != nil {
		create.SetRateMinorUnits(p.rate.MinorUnits).SetCurrency(p.rate.Currency).SetPer(p.per)
	}
	return create.Save(ctx)
}

// mayAgreeTo holds the paying side to its spending limit. A share is not an amount, and has none.
func mayAgreeTo(ctx context.Context, r *ent.Relationship, rate *money.Money) error {
	if rate == nil || viewer.From(ctx).TenantID != r.ClientID {
		return nil
	}
	return viewer.RequireToSpend(ctx, permission.TermsManage, *rate)
}

func (s *Service) moveTerms(ctx context.Context, r *ent.Relationship, from, to terms.Status) error {
	return s.db.RelationshipTerms.Update().Where(terms.RelationshipID(r.ID), terms.StatusEQ(from)).SetStatus(to).Exec(ctx)
}

// AcceptTerms puts the other party's proposal in force, and starts the relationship if it is new.
func (s *Service) AcceptTerms(ctx context.Context, input AnswerTermsInput) (*ent.RelationshipTerms, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.RelationshipTerms, error) {
		r, proposal, err := s.lockProposal(ctx, "acceptTerms", input.TermsID)
		if err != nil {
			return nil, err
		}
		if isOpen(r) {
			err = s.activate(ctx, r)
		} else {
			err = s.supersedeTerms(ctx, r, proposal)
		}
		if err != nil {
			return nil, err
		}
		return proposal.Update().SetStatus(terms.StatusIN_FORCE).SetAgreedAt(time.Now()).Save(ctx)
	})
}

func (s *Service) supersedeTerms(ctx context.Context, r *ent.Relationship, accepted *ent.RelationshipTerms) error {
	if err := s.moveTerms(ctx, r, terms.StatusIN_FORCE, terms.StatusSUPERSEDED); err != nil {
		return err
	}
	return s.mailTermsNews(ctx, r, accepted, termsAccepted)
}

// DeclineTerms refuses or withdraws a proposal. A relationship that has not started ends with it.
func (s *Service) DeclineTerms(ctx context.Context, input AnswerTermsInput) (*ent.RelationshipTerms, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.RelationshipTerms, error) {
		r, proposal, err := s.lockProposal(ctx, "declineTerms", input.TermsID)
		if err != nil {
			return nil, err
		}
		if err := s.mailDeclinedTerms(ctx, r, proposal); err != nil {
			return nil, err
		}
		if isOpen(r) {
			if err := s.closeInvitation(ctx, r, relationship.StatusDECLINED, nil); err != nil {
				return nil, err
			}
		}
		return proposal.Update().SetStatus(terms.StatusDECLINED).Save(ctx)
	})
}

func (s *Service) mailDeclinedTerms(ctx context.Context, r *ent.Relationship, proposal *ent.RelationshipTerms) error {
	side := sideOf(viewer.From(ctx), r)
	if isOpen(r) && side == terms.ProposedByVENDOR {
		return nil // The client is told that its invitation has ended.
	}
	if side == proposal.ProposedBy {
		return s.mailTermsNews(ctx, r, proposal, termsWithdrawn)
	}
	return s.mailTermsNews(ctx, r, proposal, termsDeclined)
}

// lockProposal takes the relationship first, as every change of terms does.
func (s *Service) lockProposal(ctx context.Context, mutation, id string) (*ent.Relationship, *ent.RelationshipTerms, error) {
	proposal, err := s.db.RelationshipTerms.Get(ctx, id)
	if err != nil {
		return nil, nil, err
	}
	r, err := s.lockAsParty(ctx, proposal.RelationshipID)
	if err != nil {
		return nil, nil, err
	}
	if proposal, err = s.db.RelationshipTerms.Lock(ctx, id); err != nil {
		return nil, nil, err
	}
	return r, proposal, termsActions.Require(ctx, mutation, termsState{RelationshipTerms: proposal, link: r})
}

func (s *Service) lockAsParty(ctx context.Context, id string) (*ent.Relationship, error) {
	if _, err := s.lockChainAt(ctx, id); err != nil {
		return nil, err
	}
	return s.db.Relationship.Lock(ctx, id)
}

// CurrentTerms returns the relationship's terms that are IN_FORCE or PROPOSED, or nil if
// there are none that the caller may read.
func (s *Service) CurrentTerms(ctx context.Context, r *ent.Relationship, status terms.Status) (*ent.RelationshipTerms, error) {
	current, err := relay.Shared(ctx, r, status, func(ctx context.Context, all []*ent.Relationship) (map[string]*ent.RelationshipTerms, error) {
		rows, err := s.db.RelationshipTerms.Query().
			Where(relay.AnyOf(terms.FieldRelationshipID, relay.Distinct(all, (*ent.Relationship).NodeID)), terms.StatusEQ(status)).All(ctx)
		return relay.Index(rows, func(t *ent.RelationshipTerms) string { return t.RelationshipID }), relay.Masked(err)
	})
	return current[r.ID], err
}

// Rate returns the fixed rate of the terms, or nil for a share.
func Rate(t *ent.RelationshipTerms) *money.Money {
	if t.RateMinorUnits == nil {
		return nil
	}
	return &money.Money{MinorUnits: *t.RateMinorUnits, Currency: *t.Currency}
}
