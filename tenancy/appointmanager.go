package tenancy

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/designation"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// AppointManager makes the member with a mail address a manager of a point of sale, and invites them if there is none.
// With no designation it takes the tenant's own for managers, or else adds the starter set's.
func (s *Service) AppointManager(ctx context.Context, pointOfSaleID, email string, designationID *string) (*ent.Member, error) {
	role, err := s.managerRole(ctx, designationID)
	if err != nil {
		return nil, err
	}
	scope := &viewer.Scope{PointOfSaleID: &pointOfSaleID}
	present, err := s.db.Member.Query().
		Where(member.TenantID(role.TenantID), member.Email(normalEmail(email))).
		WithAppointments().Only(system.Context(ctx))
	if ent.IsNotFound(err) {
		return s.InviteMember(ctx, InviteMemberInput{Email: email, Appointments: []*AppointmentInput{{DesignationID: role.ID, Scope: scope}}})
	}
	if err != nil {
		return nil, fmt.Errorf("look for a member by mail address: %w", err)
	}
	return s.manageMember(ctx, "setAppointments", present.ID, func(ctx context.Context, _ rightsChange, m *ent.Member) error {
		if err := mayBecomeManager(present, role); err != nil {
			return err
		}
		return s.db.Appointment.Create().SetTenantID(m.TenantID).SetMemberID(m.ID).SetDesignationID(role.ID).SetScope(scope).Exec(ctx)
	})
}

// mayBecomeManager takes a member with their appointments.
func mayBecomeManager(m *ent.Member, role *ent.Designation) error {
	holdsRole := func(a *ent.Appointment) bool { return a.DesignationID == role.ID }
	switch {
	case m.Status == member.StatusDEACTIVATED:
		return fault.At(fault.Conflict, "email", "MANAGER_DEACTIVATED", "is that of a member who is deactivated")
	case slices.ContainsFunc(m.Edges.Appointments, holdsRole):
		return fault.At(fault.Conflict, "email", "ALREADY_A_MANAGER", "is that of a member who is {designation} already", role.Name)
	case len(m.Edges.Appointments) >= appointmentsPerMember:
		return fault.At(fault.Conflict, "email", "MEMBER_HAS_MOST_APPOINTMENTS", "is that of a member who has {most} appointments, which is the limit", appointmentsPerMember)
	}
	return nil
}

func (s *Service) managerRole(ctx context.Context, chosenID *string) (*ent.Designation, error) {
	v, err := viewer.Require(ctx, permission.PeopleManage)
	if err != nil {
		return nil, err
	}
	all, err := s.db.Designation.Query().Where(designation.TenantID(v.TenantID)).Order(designation.ByID()).All(system.Context(ctx))
	if err != nil {
		return nil, fmt.Errorf("load the designations: %w", err)
	}
	for _, role := range all {
		isWanted := role.ForPointOfSale || role.Name == Manager
		if chosenID != nil {
			isWanted = role.ID == *chosenID
		}
		if isWanted && slices.Contains(role.Permissions, string(permission.SubscribersManage)) {
			return role, nil
		}
	}
	hasUsualName := func(role *ent.Designation) bool { return role.Name == Manager }
	if chosenID != nil || slices.ContainsFunc(all, hasUsualName) {
		return nil, fault.Invalid("designationID", "NOT_A_MANAGER_ROLE", "must be one of your designations that gives subscribers.manage")
	}
	if _, err := s.ApplyStarterSet(ctx, ApplyStarterSetInput{Set: ISP}); err != nil {
		return nil, err
	}
	return s.db.Designation.Query().Where(designation.TenantID(v.TenantID), designation.Name(Manager)).Only(system.Context(ctx))
}
