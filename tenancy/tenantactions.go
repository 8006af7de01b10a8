package tenancy

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

type tenantState struct {
	*ent.Tenant
	// corporate is nil unless the tenant is a circle.
	corporate *ent.Tenant
	// joined is set once anyone has become its member.
	joined bool
	// usesTOTP is set if any of its members or customers has TOTP on.
	usesTOTP bool
}

var byOperator = actions.Needs[tenantState](permission.PlatformManage)

var tenantActions = actions.Table[tenantState]{
	{Mutation: "approveTenant", Check: actions.All(byOperator, approving.check)},
	{Mutation: "rejectTenant", Check: actions.All(byOperator, rejecting.check)},
	{Mutation: "suspendTenant", Check: actions.All(byOperator, suspending.check)},
	{Mutation: "restoreTenant", Check: actions.All(byOperator, restoring.check)},
	{Mutation: "deleteTenant", Check: actions.All(mayDeleteTenant, deleting.check)},
	{Mutation: "updateTenant", Check: mayUpdateTenant},
	{Mutation: "inviteFounder", Check: actions.All(mayInviteFounder, requireNobodyJoined)},
	{Mutation: "beginInspection", Check: mayInspect},
	{Mutation: "resetTOTPAsOperator", Check: mayResetTOTPInTenant},
}

// TenantActions returns the mutations that the caller can run on the tenant now.
func (s *Service) TenantActions(ctx context.Context, t *ent.Tenant) ([]string, error) {
	return availableActions(ctx, tenantActions, t, s.tenantStates)
}

const (
	hasMembers = "EXISTS (SELECT FROM members m WHERE m.tenant_id = tenants.id AND m.user_id IS NOT NULL)"
	hasTOTP    = `EXISTS (SELECT FROM members m JOIN users u ON u.id = m.user_id WHERE m.tenant_id = tenants.id AND u.totp_enabled)
		OR EXISTS (SELECT FROM customers c JOIN users u ON u.id = c.user_id WHERE c.seller_id = tenants.id AND u.totp_enabled)`
)

func (s *Service) tenantStates(ctx context.Context, tenants []*ent.Tenant) (map[string]tenantState, error) {
	ctx = system.Context(ctx)
	corporateIDs := relay.Distinct(tenants, func(t *ent.Tenant) string { return relay.Deref(t.CorporateID) })
	corporates, err := s.db.Tenant.Query().Where(relay.AnyOf(tenant.FieldID, corporateIDs)).All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the circles' corporates: %w", err)
	}
	among := s.db.Tenant.Query().Where(relay.AnyOf(tenant.FieldID, idsOf(tenants)))
	joined, err := among.Clone().Where(relay.Holds(hasMembers)).IDs(ctx)
	if err != nil {
		return nil, fmt.Errorf("find the tenants that have members: %w", err)
	}
	withTOTP, err := among.Where(relay.Holds(hasTOTP)).IDs(ctx)
	if err != nil {
		return nil, fmt.Errorf("find the tenants whose people use TOTP: %w", err)
	}
	corporateByID := relay.Index(corporates, (*ent.Tenant).NodeID)
	states := map[string]tenantState{}
	for _, t := range tenants {
		states[t.ID] = tenantState{
			Tenant:    t,
			corporate: corporateByID[relay.Deref(t.CorporateID)],
			joined:    slices.Contains(joined, t.ID),
			usesTOTP:  slices.Contains(withTOTP, t.ID),
		}
	}
	return states, nil
}

// check refuses a step that the tenant's status does not allow, whoever asks.
func (step standingStep) check(_ context.Context, t tenantState) error {
	switch {
	case t.Kind == tenant.KindPLATFORM:
		return fault.New(fault.Forbidden, "PLATFORM_TENANT_FIXED", "the platform tenant cannot be {step}", step.done)
	case t.corporate != nil && t.corporate.Status != tenant.StatusACTIVE:
		return fault.New(fault.Conflict, "CIRCLE_FOLLOWS_CORPORATE", "this circle follows its corporate, which is {status}", t.corporate.Status)
	case !slices.Contains(step.from, t.Status):
		return fault.New(fault.Conflict, "TENANT_STATUS_WRONG", "the tenant is {status}, and can be {step} only when it is {allowed}", t.Status, step.done, fault.OneOf(step.from)).
			With("status", t.Status)
	case t.PurgeAt != nil && t.PurgeAt.Before(time.Now()):
		return fault.New(fault.Conflict, "RETENTION_OVER", "the tenant's retention period is over")
	}
	return nil
}

func mayDeleteTenant(ctx context.Context, t tenantState) error {
	as := authorityOver(viewer.From(ctx), t.Tenant)
	if as.operator || as.corporate || as.itself && t.CorporateID == nil {
		return nil
	}
	return fault.New(fault.Forbidden, "TENANT_DELETION_FORBIDDEN", "a tenant is deleted by an operator or with tenant.manage, and a circle by its corporate")
}

func mayUpdateTenant(ctx context.Context, t tenantState) error {
	if len(UpdatableTenantFields(ctx, t.Tenant)) == 0 {
		return errMayNotRename()
	}
	return nil
}

func mayInviteFounder(ctx context.Context, t tenantState) error {
	as := authorityOver(viewer.From(ctx), t.Tenant)
	if as.corporate {
		return mayMakeSuperAdmin(ctx)
	}
	if !as.operator {
		return fault.New(fault.Forbidden, "FOUNDER_INVITER_WRONG", "a tenant's first Super Admin is invited by an operator, or by its corporate")
	}
	return nil
}

func requireNobodyJoined(_ context.Context, t tenantState) error {
	if t.joined || t.Status != tenant.StatusACTIVE {
		return fault.New(fault.Conflict, "TENANT_ALREADY_JOINED", "this is only for an active tenant that nobody has joined yet")
	}
	return nil
}

func mayInspect(ctx context.Context, _ tenantState) error {
	_, err := viewer.RequirePerson(ctx, permission.PlatformInspect)
	return err
}

func mayResetTOTPInTenant(ctx context.Context, t tenantState) error {
	if _, err := viewer.RequirePerson(ctx, permission.PlatformManage); err != nil {
		return err
	}
	if !t.usesTOTP {
		return errTOTPNotOn()
	}
	return nil
}
