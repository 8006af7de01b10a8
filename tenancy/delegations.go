package tenancy

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/delegation"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

const (
	longestDelegation    = 366 * 24 * time.Hour
	delegationsPerMember = 50
)

// CreateDelegationInput lends some of the caller's permissions.
type CreateDelegationInput struct {
	DelegateID     string
	Permissions    []string `validate:"min=1,max=500,unique"`
	StartsAt       *time.Time
	EndsAt         time.Time
	IdempotencyKey string
}

// CreateDelegation lets a colleague stand in for the caller.
func (s *Service) CreateDelegation(ctx context.Context, input CreateDelegationInput) (*ent.Delegation, error) {
	return changeRightsOnce(ctx, s, input.IdempotencyKey, []viewer.Permission{permission.PeopleDelegate}, func(ctx context.Context, c rightsChange) (*ent.Delegation, error) {
		if c.HomeTenantID != c.TenantID {
			return nil, fault.New(fault.Forbidden, "DELEGATION_NEEDS_MEMBER", "only a member of this tenant can delegate in it")
		}
		delegate, err := s.db.Member.Get(ctx, input.DelegateID)
		if err != nil {
			return nil, err
		}
		start := *cmp.Or(input.StartsAt, new(time.Now()))
		faults := validate.Struct(input)
		c.known.check("permissions", input.Permissions, &faults)
		if delegate.ID == c.MemberID || delegate.Status != member.StatusACTIVE {
			faults.Add("delegateID", "DELEGATE_INVALID", "must be another active member")
		}
		if !input.EndsAt.After(start) || input.EndsAt.Before(time.Now()) || input.EndsAt.Sub(start) > longestDelegation {
			faults.Add("endsAt", "DELEGATION_END_INVALID", "must be in the future, and up to a year after startsAt")
		}
		if err := cmp.Or(faults.Err(), s.checkLoan(ctx, c, input)); err != nil {
			return nil, err
		}
		return s.db.Delegation.Create().SetTenantID(c.TenantID).SetLenderID(c.MemberID).SetDelegateID(delegate.ID).
			SetPermissions(input.Permissions).SetStartsAt(start).SetEndsAt(input.EndsAt).Save(ctx)
	})
}

func (s *Service) checkLoan(ctx context.Context, c rightsChange, input CreateDelegationInput) error {
	for _, p := range asText[viewer.Permission](input.Permissions) {
		if !slices.ContainsFunc(c.HoldingsOf(p), func(h viewer.Holding) bool { return !h.Delegated }) {
			return fault.New(fault.Forbidden, "DELEGATION_NOT_HELD", "you cannot lend {permission}, which you do not hold in your own right", p).With("permission", p)
		}
	}
	running, err := s.db.Delegation.Query().Where(delegation.DelegateID(input.DelegateID), delegation.EndsAtGT(time.Now())).Count(ctx)
	return cmp.Or(err, roomForOne(running, delegationsPerMember, "delegations"))
}

// RevokeDelegation is for its lender, and for those who manage people.
func (s *Service) RevokeDelegation(ctx context.Context, id string) (string, error) {
	either := []viewer.Permission{permission.PeopleDelegate, permission.PeopleManage}
	return changeRights(ctx, s, either, func(ctx context.Context, _ rightsChange) (string, error) {
		d, err := s.db.Delegation.Lock(ctx, id)
		if err != nil {
			return "", err
		}
		if err := delegationActions.Require(ctx, "revokeDelegation", d); err != nil {
			return "", err
		}
		return id, s.db.Delegation.DeleteOne(d).Exec(ctx)
	})
}

func roomForOne(present, most int, what string) error {
	if present >= most {
		return fault.OverLimit(what, most, "TOO_MANY_RECORDS", "there can be at most {maximum} {kind}", most, what)
	}
	return nil
}
