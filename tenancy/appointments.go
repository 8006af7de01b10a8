package tenancy

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/appointment"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
)

const appointmentsPerMember = 50

// AppointmentInput is a designation with its scope, dates and overrides.
type AppointmentInput struct {
	DesignationID    string
	Scope            *viewer.Scope
	StartsAt, EndsAt *time.Time
	Added            []string `validate:"max=500,unique"`
	Removed          []string `validate:"max=500,unique"`
	ApprovalLevel    *int     `validate:"omitnil,min=0,max=100"`
	SpendingLimit    *money.Input
}

// SetAppointmentsInput is all the designations that a member is to hold.
type SetAppointmentsInput struct {
	MemberID     string
	Appointments []*AppointmentInput
}

// SetAppointments replaces them in one step, so that a move from one role to another has no gap.
func (s *Service) SetAppointments(ctx context.Context, input SetAppointmentsInput) (*ent.Member, error) {
	return s.manageMember(ctx, "setAppointments", input.MemberID, func(ctx context.Context, c rightsChange, m *ent.Member) error {
		return s.appoint(ctx, c, m, input.Appointments)
	})
}

// appoint keeps an appointment whose designation stays, so that the audit trail shows what changed.
func (s *Service) appoint(ctx context.Context, c rightsChange, m *ent.Member, wanted []*AppointmentInput) error {
	limits, err := s.checkAppointments(ctx, c, wanted)
	if err != nil {
		return err
	}
	leftOver, err := m.QueryAppointments().Order(appointment.ByID()).All(system.Context(ctx))
	if err != nil {
		return err
	}
	for i, w := range wanted {
		var held *ent.Appointment
		if at := slices.IndexFunc(leftOver, func(a *ent.Appointment) bool { return a.DesignationID == w.DesignationID }); at >= 0 {
			held, leftOver = leftOver[at], slices.Concat(leftOver[:at], leftOver[at+1:])
		} else if held, err = s.db.Appointment.Create().SetTenantID(m.TenantID).SetMemberID(m.ID).SetDesignationID(w.DesignationID).Save(ctx); err != nil {
			return err
		}
		err := cmp.Or(
			held.Update().ClearStartsAt().ClearEndsAt().ClearApprovalLevel().Exec(ctx),
			held.Update().SetNillableStartsAt(w.StartsAt).SetNillableEndsAt(w.EndsAt).SetNillableApprovalLevel(w.ApprovalLevel).
				SetScope(w.Scope).SetSpendingLimit(limits[i]).SetAdded(asText[string](w.Added)).SetRemoved(asText[string](w.Removed)).Exec(ctx))
		if err != nil {
			return err
		}
	}
	_, err = s.db.Appointment.Delete().Where(relay.AnyOf(appointment.FieldID, relay.Distinct(leftOver, (*ent.Appointment).NodeID))).Exec(ctx)
	return err
}

// checkAppointments returns the spending limit of each.
func (s *Service) checkAppointments(ctx context.Context, c rightsChange, wanted []*AppointmentInput) ([]*money.Money, error) {
	tree, err := s.designationTree(ctx, c.TenantID)
	if err != nil {
		return nil, err
	}
	if len(wanted) > appointmentsPerMember {
		return nil, fault.Invalid("appointments", "TOO_MANY_ENTRIES", "must have at most {most} entries", appointmentsPerMember)
	}
	var faults fault.Fields
	limits := make([]*money.Money, len(wanted))
	for i, w := range wanted {
		own := validate.Struct(w)
		c.known.check("added", w.Added, &own)
		c.known.check("removed", w.Removed, &own)
		c.known.checkScope("scope", w.Scope, &own)
		limits[i] = w.SpendingLimit.Read("spendingLimit", &own)
		if d := tree[w.DesignationID]; d == nil {
			own.Add("designationID", "DESIGNATION_UNKNOWN", "must be the id of one of your designations")
		} else if d.ForPointOfSale && (w.Scope == nil || w.Scope.PointOfSaleID == nil) {
			own.Add("scope.pointOfSaleID", "DESIGNATION_NEEDS_POINT_OF_SALE", "is required for {designation}", d.Name)
		}
		if w.StartsAt != nil && w.EndsAt != nil && !w.EndsAt.After(*w.StartsAt) {
			own.Add("endsAt", "END_BEFORE_START", "must be after startsAt")
		}
		faults.Include(fmt.Sprint("appointments.", i), own)
	}
	return limits, faults.Err()
}
