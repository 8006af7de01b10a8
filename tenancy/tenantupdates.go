package tenancy

import (
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/store"
)

// UpdateTenantInput changes what is given.
type UpdateTenantInput struct {
	Name               *string `validate:"omitnil,line,max=200"`
	Managed            *bool
	IndependentVendors *bool
	RequestsPerMinute  *int `validate:"omitnil,min=0,max=10000000"`
	RequiresTOTP       *bool
}

// tenantField says who may change one field of UpdateTenantInput.
type tenantField struct {
	name      string
	isChanged func(UpdateTenantInput, *ent.Tenant) bool
	isAllowed func(authority, *ent.Tenant) bool
	refusal   func() error
}

var tenantFields = []tenantField{
	{
		name:      "name",
		isChanged: func(input UpdateTenantInput, t *ent.Tenant) bool { return input.Name != nil && *input.Name != t.Name },
		isAllowed: func(as authority, t *ent.Tenant) bool { return as.itself || as.operator || as.corporate && t.Managed },
		refusal:   errMayNotRename,
	},
	{
		name:      "managed",
		isChanged: func(input UpdateTenantInput, _ *ent.Tenant) bool { return input.Managed != nil },
		isAllowed: func(as authority, _ *ent.Tenant) bool { return as.corporate },
		refusal:   errMayNotGovern,
	},
	{
		name:      "independentVendors",
		isChanged: func(input UpdateTenantInput, _ *ent.Tenant) bool { return input.IndependentVendors != nil },
		isAllowed: func(as authority, _ *ent.Tenant) bool { return as.corporate },
		refusal:   errMayNotGovern,
	},
	{
		name:      "requestsPerMinute",
		isChanged: func(input UpdateTenantInput, _ *ent.Tenant) bool { return input.RequestsPerMinute != nil },
		isAllowed: func(as authority, _ *ent.Tenant) bool { return as.operator },
		refusal: func() error {
			return fault.New(fault.Forbidden, "RATE_LIMIT_OPERATOR_ONLY", "only an operator sets a rate limit")
		},
	},
	{
		name:      "requiresTOTP",
		isChanged: func(input UpdateTenantInput, _ *ent.Tenant) bool { return input.RequiresTOTP != nil },
		isAllowed: func(as authority, _ *ent.Tenant) bool { return as.itself },
		refusal: func() error {
			return fault.New(fault.Forbidden, "TOTP_RULE_FORBIDDEN", "only the tenant itself decides whether it requires TOTP")
		},
	},
}

func errMayNotRename() error {
	return fault.New(fault.Forbidden, "RENAME_FORBIDDEN", "a tenant is renamed by itself, by an operator, or by the corporate that manages it")
}

func errMayNotGovern() error {
	return fault.New(fault.Forbidden, "GOVERNANCE_FORBIDDEN", "only a circle's corporate sets how it is governed")
}

// UpdatableTenantFields returns the fields of UpdateTenantInput that the caller may change.
func UpdatableTenantFields(ctx context.Context, t *ent.Tenant) []string {
	names := []string{}
	if !actions.MayMutate(ctx) {
		return names
	}
	as := authorityOver(viewer.From(ctx), t)
	for _, field := range tenantFields {
		if field.isAllowed(as, t) {
			names = append(names, field.name)
		}
	}
	return names
}

// UpdateTenant renames a tenant, governs a circle, sets a rate limit or requires TOTP, each for those entitled to.
func (s *Service) UpdateTenant(ctx context.Context, id string, input UpdateTenantInput) (*ent.Tenant, error) {
	validate.Trim(input.Name)
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Tenant, error) {
		t, err := s.db.Tenant.Lock(ctx, id)
		if err != nil {
			return nil, err
		}
		if _, err := requireAction(ctx, tenantActions, "updateTenant", t, s.tenantStates); err != nil {
			return nil, err
		}
		as := authorityOver(viewer.From(ctx), t)
		for _, field := range tenantFields {
			if field.isChanged(input, t) && !field.isAllowed(as, t) {
				return nil, field.refusal()
			}
		}
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		if err := s.db.Announce(ctx, id); err != nil {
			return nil, err
		}
		if input.Name != nil && *input.Name != t.Name {
			if err := s.Plans.PassOnDetails(ctx, id); err != nil {
				return nil, err
			}
		}
		return t.Update().
			SetNillableName(input.Name).
			SetNillableManaged(input.Managed).
			SetNillableIndependentVendors(input.IndependentVendors).
			SetNillableRequestsPerMinute(input.RequestsPerMinute).
			SetNillableRequiresTotp(input.RequiresTOTP).
			Save(ctx)
	})
}
