package sample

import (
	"time"

	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/tenancy"
)

// addLooseEnds leaves things that have run out, were refused or wait for an answer, so that their screens have something to show.
func addLooseEnds(operator, mumbai actor) {
	tenants := operator.services.Tenancy
	key := must(tenants.CreateAPIKey(mumbai.ctx, tenancy.CreateAPIKeyInput{Name: "Last year's survey", Permissions: []string{string(permission.SitesRead)}}))
	must(key.Key.Update().SetExpiresAt(time.Now().AddDate(0, -1, 0)).Save(mumbai.ctx))

	must(tenants.InviteVendor(mumbai.ctx, tenancy.InviteVendorInput{
		Email: new(Email("subvendor")), Kind: relationship.KindSERVICE_PROVIDER, Terms: rupees(18_500),
	}))

	if tenants.Registration() != tenancy.ByApproval {
		return
	}
	registered := must(tenants.Register(operator.stranger(), tenancy.RegisterInput{
		Tenant: &tenancy.NewTenantInput{Kind: tenant.KindVENDOR, Name: "Sample Poles", Country: new("IN")}, Admin: operator.person("refused"),
	}))
	must(tenants.VerifyEmail(operator.stranger(), tenancy.TokenInput{Token: operator.inbox[Email("refused")]}))
	id := must(operator.services.DB.Tenant.Query().Where(tenant.Slug(registered.Slug)).OnlyID(operator.ctx))
	must(tenants.RejectTenant(operator.ctx, tenancy.TenantReasonInput{TenantID: id, Reason: "We could not reach anyone at this firm."}))
}
