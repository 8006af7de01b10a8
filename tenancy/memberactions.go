package tenancy

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/pointofsale"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/tenancy/rights"
)

type memberState struct {
	*ent.Member
	*staff
	// facts is what they hold, or will once they accept.
	facts rights.Member
	totp  totpState
}

// staff is what all members of the caller's tenant are judged against.
type staff struct {
	known catalogue
	tree  tree
	// regionOf has the region of each site that the members' rights name.
	regionOf      map[string]string
	lastingAdmins int
	// managers has those of each active point of sale.
	managers map[*ent.PointOfSale][]*PointOfSaleManager
}

var memberActions = actions.Table[memberState]{
	{Mutation: "setAppointments", Check: mayManageMember},
	{Mutation: "updateMemberPermissions", Check: mayManageMember},
	{Mutation: "setMemberPermissions", Check: mayManageMember},
	{Mutation: "setSiteGrant", Check: mayManageMember},
	{Mutation: "resendInvitation", Check: actions.All(mayManageMember, requireInvited)},
	{Mutation: "deactivateMember", Check: actions.All(mayManageMember, mayDeactivate)},
	{Mutation: "reactivateMember", Check: actions.All(mayManageMember, mayReactivate)},
	{Mutation: "resetMemberTOTP", Check: actions.All(mayManageMember, mayResetMemberTOTP)},
}

// MemberActions returns the mutations that the caller can run on the member now.
func (s *Service) MemberActions(ctx context.Context, m *ent.Member) ([]string, error) {
	if v := viewer.From(ctx); v == nil || !v.Can(managingPeople...) {
		return []string{}, nil
	}
	return availableActions(ctx, memberActions, m, s.memberStates)
}

func (s *Service) memberStates(ctx context.Context, members []*ent.Member) (map[string]memberState, error) {
	facts, err := s.factsOfMembers(ctx, idsOf(members))
	if err != nil {
		return nil, err
	}
	colleagues, err := s.loadStaff(ctx, facts)
	if err != nil {
		return nil, err
	}
	totp, err := s.totpStates(ctx, members)
	if err != nil {
		return nil, err
	}
	states := map[string]memberState{}
	for _, m := range members {
		own := facts[m.ID]
		own.Active = m.Status != member.StatusDEACTIVATED
		states[m.ID] = memberState{Member: m, staff: colleagues, facts: own, totp: totp[m.ID]}
	}
	return states, nil
}

func (s *Service) loadStaff(ctx context.Context, facts map[string]rights.Member) (*staff, error) {
	v := viewer.From(ctx)
	known, err := s.catalogueOf(ctx, v.TenantID, v.Operator)
	if err != nil {
		return nil, fmt.Errorf("load the tenant's permissions: %w", err)
	}
	tree, err := s.designationTree(ctx, v.TenantID)
	if err != nil {
		return nil, fmt.Errorf("load the tenant's designations: %w", err)
	}
	var held []viewer.Holding
	for _, member := range facts {
		for _, source := range member.Sources(known) {
			held = append(held, source.Holding)
		}
	}
	regionOf, err := s.regionsOf(ctx, held)
	if err != nil {
		return nil, fmt.Errorf("find the regions of the members' sites: %w", err)
	}
	admins, err := s.lastingAdmins(ctx, member.TenantID(v.TenantID))
	if err != nil {
		return nil, err
	}
	managers, err := s.managersOfActivePoints(ctx, v.TenantID)
	if err != nil {
		return nil, fmt.Errorf("load the managers of the points of sale: %w", err)
	}
	return &staff{known: known, tree: tree, regionOf: regionOf, lastingAdmins: len(admins), managers: managers}, nil
}

func (s *Service) managersOfActivePoints(ctx context.Context, tenantID string) (map[*ent.PointOfSale][]*PointOfSaleManager, error) {
	byID, err := s.PointOfSaleManagers(ctx, tenantID)
	if err != nil {
		return nil, err
	}
	points, err := s.db.PointOfSale.Query().Where(pointofsale.TenantID(tenantID), pointofsale.Active(true)).All(system.Context(ctx))
	if err != nil {
		return nil, err
	}
	managers := map[*ent.PointOfSale][]*PointOfSaleManager{}
	for _, point := range points {
		managers[point] = byID[point.ID]
	}
	return managers, nil
}

func mayManageMember(ctx context.Context, m memberState) error {
	v, err := viewer.Require(ctx, managingPeople...)
	if err != nil {
		return err
	}
	if !isSuperAdmin(v) && slices.ContainsFunc(m.facts.Roles, func(r rights.Role) bool { return r.SuperAdmin }) {
		return fault.New(fault.Forbidden, "SUPER_ADMIN_ONLY", "only a Super Admin can make or change a Super Admin")
	}
	if v.Can(permission.PeopleManage) || isSubordinate(v, m) {
		return nil
	}
	return fault.New(fault.Forbidden, "MEMBER_NOT_BELOW_YOU", "you manage only members who hold designations, all of them below yours and within your scope").
		With("permission", permission.PeopleManage)
}

func isSuperAdmin(v *viewer.Viewer) bool {
	return slices.ContainsFunc(v.Holdings, func(h viewer.Holding) bool { return h.SuperAdmin })
}

// isSubordinate wants each of the member's designations to be below one through which the caller
// supervises, and within its scope. Someone with none is a subordinate only until they accept.
func isSubordinate(v *viewer.Viewer, m memberState) bool {
	if len(m.facts.Roles) == 0 {
		return m.UserID == nil
	}
	for _, role := range m.facts.Roles {
		supervises := func(own viewer.Holding) bool {
			return m.tree.isBelow(role.DesignationID, own.DesignationID) && rights.Within(role.Scope, own.Scope, m.regionOf)
		}
		if !slices.ContainsFunc(v.HoldingsOf(permission.PeopleSupervise), supervises) {
			return false
		}
	}
	return true
}

func requireInvited(_ context.Context, m memberState) error {
	if m.Status != member.StatusINVITED {
		return fault.New(fault.Conflict, "NO_OPEN_INVITATION", "the member is {status}, and has no open invitation", m.Status)
	}
	return nil
}

// errAlreadyDone keeps a step off the list of actions. The mutation itself takes a repeat as a success.
var errAlreadyDone = fault.New(fault.Conflict, "ALREADY_DONE", "this has been done already")

func errLastSuperAdmin() error {
	return fault.New(fault.Conflict, "LAST_SUPER_ADMIN", "the last Super Admin cannot be removed or limited: appoint another first")
}

func mayDeactivate(_ context.Context, m memberState) error {
	if m.Status == member.StatusDEACTIVATED {
		return errAlreadyDone
	}
	if m.Status == member.StatusACTIVE && isLastingAdmin(m.facts) && m.lastingAdmins == 1 {
		return errLastSuperAdmin()
	}
	for point, before := range m.managers {
		after := slices.DeleteFunc(slices.Clone(before), func(manager *PointOfSaleManager) bool { return manager.MemberID == m.ID })
		if losesLastManager(before, after) {
			return errLastManager(point)
		}
	}
	return nil
}

// mayReactivate counts all that the member gets back as the caller's gift.
func mayReactivate(ctx context.Context, m memberState) error {
	if m.Status != member.StatusDEACTIVATED {
		return fault.New(fault.Conflict, "MEMBER_NOT_DEACTIVATED", "the member is {status}, and not deactivated", m.Status)
	}
	m.facts.Active = true
	gift := rights.Gift{Giver: viewer.From(ctx).Holdings, After: rights.Holdings(m.facts.Sources(m.known)), RegionOf: m.regionOf, Now: time.Now()}
	return gift.Check()
}
