package tenancy

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/tenancy/rights"
)

var managingPeople = []viewer.Permission{permission.PeopleManage, permission.PeopleSupervise}

// SetMemberPermissionsInput replaces a member's extras and restrictions.
type SetMemberPermissionsInput struct {
	MemberID     string
	Extras       []string `validate:"max=500,unique"`
	ExtrasScope  *viewer.Scope
	Restrictions []string `validate:"max=500,unique"`
}

// UpdateMemberPermissionsInput changes those of them that are given.
type UpdateMemberPermissionsInput struct {
	MemberID         string
	Extras           []string
	ExtrasScope      *viewer.Scope
	ClearExtrasScope bool
	Restrictions     []string
}

// MemberInput names the member of a step that needs nothing more.
type MemberInput struct{ MemberID string }

// SetMemberPermissions sets what a member holds beside their designations, and what they never do.
func (s *Service) SetMemberPermissions(ctx context.Context, input SetMemberPermissionsInput) (*ent.Member, error) {
	return s.manageMember(ctx, "setMemberPermissions", input.MemberID, func(ctx context.Context, c rightsChange, m *ent.Member) error {
		return savePermissions(ctx, c, m, input)
	})
}

// UpdateMemberPermissions is SetMemberPermissions that leaves alone what it is not given.
func (s *Service) UpdateMemberPermissions(ctx context.Context, input UpdateMemberPermissionsInput) (*ent.Member, error) {
	return s.manageMember(ctx, "updateMemberPermissions", input.MemberID, func(ctx context.Context, c rightsChange, m *ent.Member) error {
		if input.ClearExtrasScope && input.ExtrasScope != nil {
			return errSetAndCleared("clearExtrasScope")
		}
		wanted := SetMemberPermissionsInput{Extras: m.Extras, ExtrasScope: m.ExtrasScope, Restrictions: m.Restrictions}
		if input.Extras != nil {
			wanted.Extras = input.Extras
		}
		if input.ExtrasScope != nil || input.ClearExtrasScope {
			wanted.ExtrasScope = input.ExtrasScope
		}
		if input.Restrictions != nil {
			wanted.Restrictions = input.Restrictions
		}
		return savePermissions(ctx, c, m, wanted)
	})
}

func errSetAndCleared(flag string) error {
	return fault.Invalid(flag, "SET_AND_CLEARED", "must be left out when a new value is given")
}

func savePermissions(ctx context.Context, c rightsChange, m *ent.Member, wanted SetMemberPermissionsInput) error {
	faults := validate.Struct(wanted)
	c.known.check("extras", wanted.Extras, &faults)
	c.known.check("restrictions", wanted.Restrictions, &faults)
	c.known.checkScope("extrasScope", wanted.ExtrasScope, &faults)
	if err := faults.Err(); err != nil {
		return err
	}
	return m.Update().SetExtras(asText[string](wanted.Extras)).SetExtrasScope(wanted.ExtrasScope).
		SetRestrictions(asText[string](wanted.Restrictions)).Exec(ctx)
}

// DeactivateMember ends a member's access, or withdraws their invitation.
func (s *Service) DeactivateMember(ctx context.Context, input MemberInput) (*ent.Member, error) {
	return s.manageMember(ctx, "deactivateMember", input.MemberID, func(ctx context.Context, _ rightsChange, m *ent.Member) error {
		return cmp.Or(m.Update().SetStatus(member.StatusDEACTIVATED).Exec(ctx), s.voidTokens(ctx, m.ID))
	})
}

// ReactivateMember gives back what they held. Someone who never accepted is invited again.
func (s *Service) ReactivateMember(ctx context.Context, input MemberInput) (*ent.Member, error) {
	return s.manageMember(ctx, "reactivateMember", input.MemberID, func(ctx context.Context, _ rightsChange, m *ent.Member) error {
		if m.UserID == nil {
			return cmp.Or(m.Update().SetStatus(member.StatusINVITED).Exec(ctx), s.Plans.Claim(ctx, m.TenantID, MeterUsers), s.mailInvitation(ctx, m))
		}
		return cmp.Or(m.Update().SetStatus(member.StatusACTIVE).Exec(ctx), s.Plans.Claim(ctx, m.TenantID, MeterUsers))
	})
}

type memberChange func(context.Context, rightsChange, *ent.Member) error

func (s *Service) manageMember(ctx context.Context, mutation, memberID string, change memberChange) (*ent.Member, error) {
	return changeRights(ctx, s, managingPeople, func(ctx context.Context, c rightsChange) (*ent.Member, error) {
		return s.changeMember(ctx, c, mutation, memberID, change)
	})
}

// changeMember makes a change that the table allows, and then judges it by its effect, so that no
// way of giving a permission, such as lifting a restriction, gets round the checks.
func (s *Service) changeMember(ctx context.Context, c rightsChange, mutation, memberID string, change memberChange) (*ent.Member, error) {
	before, err := s.lockMember(ctx, memberID)
	if err != nil {
		return nil, err
	}
	err = memberActions.Require(ctx, mutation, before)
	if errors.Is(err, errAlreadyDone) {
		return before.Member, nil
	}
	if err != nil {
		return nil, err
	}
	if err := change(ctx, c, before.Member); err != nil {
		return nil, err
	}
	after, err := s.lockMember(ctx, memberID)
	if err != nil {
		return nil, err
	}
	if err := mayManageMember(ctx, after); err != nil {
		return nil, err
	}
	if err := s.checkGift(ctx, rights.Holdings(before.facts.Sources(c.known)), rights.Holdings(after.facts.Sources(c.known))); err != nil {
		return nil, err
	}
	if err := requireOnePOS(after.facts); err != nil {
		return nil, err
	}
	if isLastingAdmin(before.facts) && after.lastingAdmins == 0 {
		return nil, errLastSuperAdmin()
	}
	return after.Member, nil
}

func (s *Service) lockMember(ctx context.Context, id string) (memberState, error) {
	m, err := s.db.Member.Lock(ctx, id)
	if err != nil {
		return memberState{}, err
	}
	states, err := s.memberStates(ctx, []*ent.Member{m})
	return states[id], err
}

// isLastingAdmin reports whether the member can do everything, now and with no end.
func isLastingAdmin(m rights.Member) bool {
	return m.Active && len(m.Restrictions) == 0 && slices.ContainsFunc(m.Roles, func(r rights.Role) bool {
		return r.SuperAdmin && r.Scope.Everywhere() && len(r.Scope.Categories)+len(r.Removed) == 0 && r.SpendingLimit == nil &&
			r.ApprovalLevel == highestApprovalLevel && r.Period.Until == nil && r.Period.Includes(time.Now())
	})
}
