package tenancy

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/appointment"
	"github.com/teleops/teleops/ent/designation"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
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

// MemberInput names the member of a step that needs nothing more.
type MemberInput struct{ MemberID string }

// SetMemberPermissions sets what a member holds beside their designations, and what they never do.
func (s *Service) SetMemberPermissions(ctx context.Context, input SetMemberPermissionsInput) (*ent.Member, error) {
	return s.manageMember(ctx, input.MemberID, func(ctx context.Context, c rightsChange, m *ent.Member) error {
		faults := validate.Struct(input)
		c.known.check("extras", input.Extras, &faults)
		c.known.check("restrictions", input.Restrictions, &faults)
		c.known.checkScope("extrasScope", input.ExtrasScope, &faults)
		if err := faults.Err(); err != nil {
			return err
		}
		return m.Update().SetExtras(asText[string](input.Extras)).SetExtrasScope(input.ExtrasScope).
			SetRestrictions(asText[string](input.Restrictions)).Exec(ctx)
	})
}

// DeactivateMember ends a member's access, or withdraws their invitation.
func (s *Service) DeactivateMember(ctx context.Context, input MemberInput) (*ent.Member, error) {
	return s.manageMember(ctx, input.MemberID, func(ctx context.Context, _ rightsChange, m *ent.Member) error {
		return cmp.Or(m.Update().SetStatus(member.StatusDEACTIVATED).Exec(ctx), s.voidTokens(ctx, m.ID))
	})
}

// ReactivateMember gives back what they held. Someone who never accepted is invited again.
func (s *Service) ReactivateMember(ctx context.Context, input MemberInput) (*ent.Member, error) {
	return s.manageMember(ctx, input.MemberID, func(ctx context.Context, _ rightsChange, m *ent.Member) error {
		switch {
		case m.Status != member.StatusDEACTIVATED:
			return fault.New(fault.Conflict, "MEMBER_NOT_DEACTIVATED", "the member is {status}, and not deactivated", m.Status)
		case m.UserID == nil:
			return cmp.Or(m.Update().SetStatus(member.StatusINVITED).Exec(ctx), s.Plans.Claim(ctx, m.TenantID, MeterUsers), s.mailInvitation(ctx, m))
		}
		return cmp.Or(m.Update().SetStatus(member.StatusACTIVE).Exec(ctx), s.Plans.Claim(ctx, m.TenantID, MeterUsers))
	})
}

type memberChange func(context.Context, rightsChange, *ent.Member) error

func (s *Service) manageMember(ctx context.Context, memberID string, change memberChange) (*ent.Member, error) {
	return changeRights(ctx, s, managingPeople, func(ctx context.Context, c rightsChange) (*ent.Member, error) {
		return s.changeMember(ctx, c, memberID, change)
	})
}

// changeMember makes a change and then judges it by its effect, so that no way of giving a
// permission, such as lifting a restriction, gets round the checks.
func (s *Service) changeMember(ctx context.Context, c rightsChange, memberID string, change memberChange) (*ent.Member, error) {
	m, before, err := s.lockMember(ctx, c, memberID)
	if err != nil {
		return nil, err
	}
	if err := change(ctx, c, m); err != nil {
		return nil, err
	}
	m, after, err := s.lockMember(ctx, c, memberID)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(s.checkGift(ctx, rights.Holdings(before.Sources(c.known)), rights.Holdings(after.Sources(c.known))), requireOnePOS(after)); err != nil {
		return nil, err
	}
	if isLastingAdmin(before) {
		return m, s.requireLastingAdmin(ctx, c.TenantID)
	}
	return m, nil
}

// lockMember returns a member whom the caller may manage, and what they hold or will once they accept.
func (s *Service) lockMember(ctx context.Context, c rightsChange, id string) (*ent.Member, rights.Member, error) {
	m, err := s.db.Member.Lock(ctx, id)
	if err != nil {
		return nil, rights.Member{}, err
	}
	facts, err := s.factsOf(ctx, id)
	facts.Active = m.Status != member.StatusDEACTIVATED
	isSuperAdmin := slices.ContainsFunc(c.Holdings, func(h viewer.Holding) bool { return h.SuperAdmin })
	switch {
	case err != nil:
	case !isSuperAdmin && slices.ContainsFunc(facts.Roles, func(r rights.Role) bool { return r.SuperAdmin }):
		err = fault.New(fault.Forbidden, "SUPER_ADMIN_ONLY", "only a Super Admin can make or change a Super Admin")
	case !c.Can(permission.PeopleManage):
		err = s.requireSubordinate(ctx, c.Viewer, m, facts)
	}
	return m, facts, err
}

// requireSubordinate wants each of the member's designations to be below one through which the
// caller supervises, and within its scope. Someone with none is a subordinate only while invited.
func (s *Service) requireSubordinate(ctx context.Context, v *viewer.Viewer, m *ent.Member, facts rights.Member) error {
	tree, treeErr := s.designationTree(ctx, v.TenantID)
	var held []viewer.Holding
	for _, role := range facts.Roles {
		held = append(held, role.Holding)
	}
	regionOf, err := s.regionsOf(ctx, held)
	if err := errors.Join(treeErr, err); err != nil {
		return err
	}
	beyondReach := func(theirs viewer.Holding) bool {
		return !slices.ContainsFunc(v.HoldingsOf(permission.PeopleSupervise), func(own viewer.Holding) bool {
			return tree.isBelow(theirs.DesignationID, own.DesignationID) && rights.Within(theirs.Scope, own.Scope, regionOf)
		})
	}
	if slices.ContainsFunc(held, beyondReach) || len(held) == 0 && m.UserID != nil {
		return fault.New(fault.Forbidden, "MEMBER_NOT_BELOW_YOU", "you manage only members who hold designations, all of them below yours and within your scope").
			With("permission", permission.PeopleManage)
	}
	return nil
}

// isLastingAdmin reports whether the member can do everything, now and with no end.
func isLastingAdmin(m rights.Member) bool {
	return m.Active && len(m.Restrictions) == 0 && slices.ContainsFunc(m.Roles, func(r rights.Role) bool {
		return r.SuperAdmin && r.Scope.Everywhere() && len(r.Scope.Categories)+len(r.Removed) == 0 && r.SpendingLimit == nil &&
			r.ApprovalLevel == highestApprovalLevel && r.Period.Until == nil && r.Period.Includes(time.Now())
	})
}

func (s *Service) requireLastingAdmin(ctx context.Context, tenantID string) error {
	query := s.db.Member.Query().
		Where(member.TenantID(tenantID), member.HasAppointmentsWith(appointment.HasDesignationWith(designation.SuperAdmin(true))))
	withRoles(query)
	admins, err := query.All(system.Context(ctx))
	if err == nil && !slices.ContainsFunc(admins, func(m *ent.Member) bool { return isLastingAdmin(ownFacts(m)) }) {
		return fault.New(fault.Conflict, "LAST_SUPER_ADMIN", "the last Super Admin cannot be removed or limited: appoint another first")
	}
	return err
}
