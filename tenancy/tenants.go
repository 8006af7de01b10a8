package tenancy

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/designation"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/ent/telecomcircle"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/password"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// CircleInput is a new circle of a corporate.
type CircleInput struct {
	Code               string  `validate:"line,max=30"`
	Name               *string `validate:"omitnil,line,max=200"`
	AdminEmail         *string `validate:"omitnil,max=254,email"`
	Managed            bool
	IndependentVendors bool
}

// NewTenantInput is a new tenant, with its circles if it is a corporate.
type NewTenantInput struct {
	Kind    tenant.Kind
	Name    string         `validate:"line,max=200"`
	Circles []*CircleInput `validate:"max=100,dive"`
	Country *string        `validate:"omitnil,iso3166_1_alpha2"`
}

// CreateTenantInput is a tenant that an operator sets up.
type CreateTenantInput struct {
	Tenant         *NewTenantInput
	AdminEmail     string `validate:"max=254,email"`
	IdempotencyKey string
}

func (c *CircleInput) tidy() {
	validate.Trim(&c.Code)
	validate.BlankToNil(&c.Name)
	if validate.BlankToNil(&c.AdminEmail); c.AdminEmail != nil {
		*c.AdminEmail = normalEmail(*c.AdminEmail)
	}
}

// checkOrganisation tidies the tenant inside an input, and returns all of that input's faults.
func (s *Service) checkOrganisation(ctx context.Context, o *NewTenantInput, whole any) error {
	validate.Trim(&o.Name)
	validate.BlankToNil(&o.Country)
	if o.Country != nil {
		*o.Country = strings.ToUpper(*o.Country)
	}
	for _, circle := range o.Circles {
		circle.tidy()
	}
	faults := validate.Struct(whole)
	if o.Kind == tenant.KindPLATFORM || o.Kind == tenant.KindCIRCLE {
		faults.Add("tenant.kind", "TENANT_KIND_INVALID", "must be CORPORATE, VENDOR or ISP")
	}
	if o.Kind != tenant.KindCORPORATE && len(o.Circles) > 0 {
		faults.Add("tenant.circles", "NOT_A_CORPORATE", "must be left out: only a corporate has circles")
	}
	offered, err := s.offeredAreas(ctx)
	for i, circle := range o.Circles {
		if code := strings.ToUpper(circle.Code); offered[code] == nil {
			faults.Add(fmt.Sprintf("tenant.circles.%d.code", i), "SERVICE_AREA_UNKNOWN", "must be the code of one of `telecomCircles` that is offered, and be given once")
		} else {
			delete(offered, code)
		}
	}
	return cmp.Or(err, faults.Err())
}

func (s *Service) offeredAreas(ctx context.Context) (map[string]*ent.TelecomCircle, error) {
	areas, err := s.db.TelecomCircle.Query().Where(telecomcircle.Offered(true)).All(ctx)
	return relay.Index(areas, func(a *ent.TelecomCircle) string { return a.Code }), err
}

// CreateTenant is for operators. It needs no approval, and invites its Super Admins.
func (s *Service) CreateTenant(ctx context.Context, input CreateTenantInput) (*ent.Tenant, error) {
	if _, err := viewer.Require(ctx, permission.PlatformManage); err != nil {
		return nil, err
	}
	input.AdminEmail = normalEmail(input.AdminEmail)
	if err := s.checkOrganisation(ctx, input.Tenant, input); err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, input.IdempotencyKey, func(ctx context.Context) (*ent.Tenant, error) {
		created, err := s.foundOrganisation(ctx, input.Tenant, tenant.StatusACTIVE, input.AdminEmail)
		if err != nil {
			return nil, err
		}
		return created, cmp.Or(s.Plans.Begin(ctx, created), s.inviteFounders(ctx, created.ID))
	})
}

func (s *Service) foundOrganisation(ctx context.Context, o *NewTenantInput, status tenant.Status, adminEmail string) (*ent.Tenant, error) {
	created, err := s.found(ctx, s.db.Tenant.Create().SetKind(o.Kind).SetName(o.Name).SetNillableCountry(o.Country).SetStatus(status).SetOwnStatus(status.String()), adminEmail)
	for _, circle := range o.Circles {
		if err == nil {
			_, err = s.foundCircle(ctx, created, circle, adminEmail)
		}
	}
	return created, err
}

func (s *Service) foundCircle(ctx context.Context, corporate *ent.Tenant, input *CircleInput, adminEmail string) (*ent.Tenant, error) {
	offered, err := s.offeredAreas(ctx)
	area := offered[strings.ToUpper(input.Code)]
	if err != nil || area == nil {
		return nil, cmp.Or[error](err, fault.Invalid("code", "SERVICE_AREA_UNKNOWN", "must be the code of one of `telecomCircles` that is offered"))
	}
	name := []rune(corporate.Name + " " + area.Name)
	circle, err := s.found(ctx, s.db.Tenant.Create().SetKind(tenant.KindCIRCLE).SetCorporateID(corporate.ID).SetTelecomCircleID(area.ID).
		SetName(*cmp.Or(input.Name, new(string(name[:min(len(name), 200)])))).SetManaged(input.Managed).SetIndependentVendors(input.IndependentVendors).
		SetNillableCountry(corporate.Country).SetStatus(corporate.Status).SetOwnStatus(tenant.StatusACTIVE.String()), *cmp.Or(input.AdminEmail, &adminEmail))
	if err != nil {
		return nil, store.Taken(err, "code", "SERVICE_AREA_TAKEN", "is the service area of another of your circles, or of a deleted one that can still be restored")
	}
	return circle, s.grant(ctx, circle.ID, Grants{}.Read(circle.ID, corporate.ID))
}

// found makes a tenant with its Super Admin, who has yet to be told and to accept.
func (s *Service) found(ctx context.Context, create *ent.TenantCreate, adminEmail string) (*ent.Tenant, error) {
	name, _ := create.Mutation().Name()
	slug, err := s.freeSlug(ctx, name)
	if err != nil {
		return nil, err
	}
	created, err := create.SetSlug(slug).Save(ctx)
	if err != nil {
		return nil, err
	}
	ctx = system.Context(ctx)
	err = s.db.Designation.Create().SetTenantID(created.ID).SetName(SuperAdmin).SetSuperAdmin(true).SetLevel(0).
		SetApprovalLevel(highestApprovalLevel).Exec(ctx)
	if err == nil {
		_, err = s.seatSuperAdmin(ctx, created.ID, adminEmail)
	}
	return created, err
}

func (s *Service) seatSuperAdmin(ctx context.Context, tenantID, email string) (*ent.Member, error) {
	role, err := s.db.Designation.Query().Where(designation.TenantID(tenantID), designation.SuperAdmin(true)).OnlyID(ctx)
	if err != nil {
		return nil, err
	}
	m, err := s.db.Member.Create().SetTenantID(tenantID).SetEmail(email).SetStatus(member.StatusINVITED).Save(ctx)
	if err != nil {
		return nil, err
	}
	return m, s.db.Appointment.Create().SetTenantID(tenantID).SetMemberID(m.ID).SetDesignationID(role).Exec(ctx)
}

// founders returns the members of a tenant and its circles who have not accepted yet.
func (s *Service) founders(ctx context.Context, tenantID string, which ...predicate.Member) ([]*ent.Member, error) {
	return s.db.Member.Query().Where(which...).
		Where(member.StatusEQ(member.StatusINVITED), member.HasTenantWith(tenant.Or(tenant.ID(tenantID), tenant.CorporateID(tenantID)))).
		Order(member.ByID()).All(system.Context(ctx))
}

func (s *Service) inviteFounders(ctx context.Context, tenantID string) error {
	waiting, err := s.founders(ctx, tenantID)
	for _, m := range waiting {
		err = cmp.Or(err, s.mailInvitation(ctx, m))
	}
	return err
}

// joinFounder makes the person active wherever they are the Super Admin to be.
func (s *Service) joinFounder(ctx context.Context, tenantID, userID, email string) error {
	own, err := s.founders(ctx, tenantID, member.Email(email))
	for _, m := range own {
		err = cmp.Or(err, s.join(system.Context(ctx), m, userID))
	}
	return err
}

// AddCircle gives the caller's corporate another circle. By default the caller is its Super Admin.
func (s *Service) AddCircle(ctx context.Context, input CircleInput, idempotencyKey string) (*ent.Tenant, error) {
	v, err := viewer.RequirePerson(ctx, permission.CirclesManage)
	if err != nil {
		return nil, err
	}
	if !v.Corporate {
		return nil, fault.New(fault.Forbidden, "NOT_A_CORPORATE", "only a corporate has circles")
	}
	input.tidy()
	if err := cmp.Or(mayMakeSuperAdmin(ctx), validate.Check(input)); err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, idempotencyKey, func(ctx context.Context) (*ent.Tenant, error) {
		corporate, err := s.lockStanding(ctx, v.TenantID)
		if err != nil {
			return nil, err
		}
		circle, err := s.foundCircle(ctx, corporate, &input, v.ActorName)
		if err != nil {
			return nil, err
		}
		if err := s.Plans.Claim(ctx, corporate.ID, MeterCircles); err != nil {
			return nil, err
		}
		if input.AdminEmail != nil && *input.AdminEmail != v.ActorName {
			err = s.Plans.Claim(ctx, circle.ID, MeterUsers)
		}
		return circle, cmp.Or(err, s.joinFounder(ctx, circle.ID, v.UserID, v.ActorName), s.inviteFounders(ctx, circle.ID))
	})
}

// authority is what the caller is to a tenant.
type authority struct{ itself, corporate, operator bool }

func authorityOver(v *viewer.Viewer, t *ent.Tenant) authority {
	return authority{
		itself:    t.ID == v.TenantID && v.Can(permission.TenantManage),
		corporate: relay.Deref(t.CorporateID) == v.TenantID && v.Can(permission.CirclesManage),
		operator:  v.Operator && v.Can(permission.PlatformManage),
	}
}

// CreateOperator adds a Super Admin to the platform tenant, which it founds if need be. It
// asks for no caller: it is for whoever can run commands on the server.
func (s *Service) CreateOperator(ctx context.Context, person PersonInput) error {
	person.tidy()
	if err := validate.Check(person); err != nil {
		return err
	}
	hash, err := password.Hash(ctx, person.Password)
	if err != nil {
		return err
	}
	return s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		if err := s.db.AdvisoryLock(ctx, lock.Platform.Whole()); err != nil {
			return err
		}
		account, err := s.db.User.Create().SetEmail(person.Email).SetName(person.Name).SetPasswordHash(hash).Save(ctx)
		if err != nil {
			return store.Taken(err, "email", "ACCOUNT_EXISTS_FOR_EMAIL", "already has an account")
		}
		id, err := s.platformID(ctx)
		if ent.IsNotFound(err) {
			id = ids.New("tenant")
			_, err = s.found(ctx, s.db.Tenant.Create().SetID(id).SetKind(tenant.KindPLATFORM).SetName("Platform").
				SetStatus(tenant.StatusACTIVE).SetOwnStatus(tenant.StatusACTIVE.String()), person.Email)
		} else if err == nil {
			_, err = s.seatSuperAdmin(ctx, id, person.Email)
		}
		if err != nil {
			return store.Taken(err, "email", "ALREADY_INVITED", "has an invitation to the platform already")
		}
		return s.joinFounder(ctx, id, account.ID, person.Email)
	})
}
