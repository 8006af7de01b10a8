package tenancy

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/appointment"
	"github.com/teleops/teleops/ent/designation"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// TenantAdmin is one of a tenant's Super Admins, as those above the tenant see them.
type TenantAdmin struct {
	Email string
	// Name is nil until they have joined.
	Name                *string
	Joined, TOTPEnabled bool
}

func holdsSuperAdmin() predicate.Member {
	return member.HasAppointmentsWith(appointment.HasDesignationWith(designation.SuperAdmin(true)))
}

// Admins returns a tenant's Super Admins, the earliest first, to the operators and to those who
// manage the tenant or its corporate. Otherwise it returns nil.
func (s *Service) Admins(ctx context.Context, t *ent.Tenant) ([]*TenantAdmin, error) {
	v := viewer.From(ctx)
	if !answersFor(v, t) || !v.Can(permission.PlatformRead, permission.TenantManage, permission.CirclesManage) {
		return nil, nil
	}
	members, err := relay.Shared(ctx, t, "admins", func(ctx context.Context, tenants []*ent.Tenant) ([]*ent.Member, error) {
		return s.db.Member.Query().
			Where(relay.AnyOf(member.FieldTenantID, idsOf(tenants)), member.StatusNEQ(member.StatusDEACTIVATED), holdsSuperAdmin()).
			WithUser().Order(member.ByID()).All(system.Context(ctx))
	})
	if err != nil {
		return nil, fmt.Errorf("load the tenants' Super Admins: %w", err)
	}
	admins := []*TenantAdmin{}
	for _, m := range members {
		if m.TenantID != t.ID {
			continue
		}
		admin := &TenantAdmin{Email: m.Email}
		if person := m.Edges.User; person != nil {
			admin.Name = &person.Name
			admin.Joined = true
			admin.TOTPEnabled = person.TotpEnabled
		}
		admins = append(admins, admin)
	}
	return admins, nil
}

// lastingAdmins returns those of the members who can do everything in their tenant, now and with no end.
func (s *Service) lastingAdmins(ctx context.Context, which predicate.Member) ([]*ent.Member, error) {
	query := s.db.Member.Query().Where(which, holdsSuperAdmin())
	withRoles(query)
	admins, err := query.All(system.Context(ctx))
	if err != nil {
		return nil, fmt.Errorf("load Super Admins: %w", err)
	}
	return slices.DeleteFunc(admins, func(m *ent.Member) bool { return !isLastingAdmin(ownFacts(m)) }), nil
}
