package tenancy

import (
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/designation"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// The names of the designations that every tenant starts with.
const (
	SuperAdmin = "Super Admin"
	Technician = "Technician"
)

var technicianPermissions = []viewer.Permission{
	permission.SitesRead, permission.TeamsRead, permission.TasksRead, permission.TasksPerform,
}

// CreateTenantInput is a new tenant and its first Super Admin.
type CreateTenantInput struct {
	Kind        tenant.Kind
	Name        string `validate:"line,max=200"`
	CorporateID *string
	Admin       *PersonInput
}

// CreateTenant is for operators.
func (s *Service) CreateTenant(ctx context.Context, input CreateTenantInput) (*ent.Tenant, error) {
	if _, err := viewer.Require(ctx, permission.TenantsManage); err != nil {
		return nil, err
	}
	validate.Trim(&input.Name)
	input.Admin.tidy()
	faults := validate.Struct(input)
	if input.Kind == tenant.KindPLATFORM {
		faults.Add("kind", "must not be PLATFORM: there is only one")
	}
	if (input.Kind == tenant.KindCIRCLE) != (input.CorporateID != nil) {
		faults.Add("corporateID", "must be given for a circle, and only for a circle")
	} else if input.CorporateID != nil {
		exists, err := s.db.Tenant.Query().Where(tenant.ID(*input.CorporateID), tenant.KindEQ(tenant.KindCORPORATE)).Exist(ctx)
		if err != nil {
			return nil, err
		}
		if !exists {
			faults.Add("corporateID", "must be the id of a corporate")
		}
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Tenant, error) {
		created, err := s.found(ctx, input.Kind, input.Name, input.CorporateID)
		if err != nil {
			return nil, err
		}
		return created, s.addSuperAdmin(ctx, created.ID, *input.Admin, "admin.email")
	})
}

// CreateOperator adds a Super Admin to the platform tenant, which it founds if need be. It
// asks for no caller: it is for whoever can run commands on the server.
func (s *Service) CreateOperator(ctx context.Context, person PersonInput) error {
	person.tidy()
	if faults := validate.Struct(person); faults != nil {
		return faults.Err()
	}
	return s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		if err := s.db.Serialize(ctx, "platform"); err != nil {
			return err
		}
		platform, err := s.db.Tenant.Query().Where(tenant.KindEQ(tenant.KindPLATFORM)).Only(ctx)
		if ent.IsNotFound(err) {
			platform, err = s.found(ctx, tenant.KindPLATFORM, "Platform", nil)
		}
		if err != nil {
			return err
		}
		return s.addSuperAdmin(ctx, platform.ID, person, "email")
	})
}

// found makes a tenant with its designations, and nobody in it yet.
func (s *Service) found(ctx context.Context, kind tenant.Kind, name string, corporateID *string) (*ent.Tenant, error) {
	slug, err := s.freeSlug(ctx, name)
	if err != nil {
		return nil, err
	}
	created, err := s.db.Tenant.Create().SetKind(kind).SetName(name).SetSlug(slug).SetNillableCorporateID(corporateID).Save(ctx)
	if err != nil {
		return nil, err
	}
	if corporateID != nil {
		if err := s.grant(ctx, created.ID, Grants{}.Read(created.ID, *corporateID)); err != nil {
			return nil, err
		}
	}
	return created, s.db.Designation.CreateBulk(
		s.db.Designation.Create().SetTenantID(created.ID).SetName(SuperAdmin).SetSuperAdmin(true).SetPermissions([]string{}),
		s.db.Designation.Create().SetTenantID(created.ID).SetName(Technician).SetPermissions(permissionNames(technicianPermissions)),
	).Exec(system.Context(ctx))
}

func (s *Service) addSuperAdmin(ctx context.Context, tenantID string, person PersonInput, emailPath string) error {
	ctx = system.Context(ctx)
	role, err := s.db.Designation.Query().Where(designation.TenantID(tenantID), designation.SuperAdmin(true)).Only(ctx)
	if err != nil {
		return err
	}
	_, err = s.enrol(ctx, role, person, emailPath)
	return err
}
