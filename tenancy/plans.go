package tenancy

import (
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// The meters by which the platform's plans limit and bill a tenant.
const (
	MeterUsers    = "users"
	MeterVendors  = "vendors"
	MeterCircles  = "circles"
	MeterProjects = "projects"
	MeterSites    = "sites"
	MeterStorage  = "storage_mb"
)

// Plans is what tenants and their work need of billing. Each call shares the transaction.
type Plans interface {
	// CheckSignup returns the plan that a registrant is to start on, or nil where the operator sells none.
	CheckSignup(ctx context.Context, kind tenant.Kind, chosen *stored.Signup) (*stored.Signup, error)
	// Begin starts that plan, when the tenant comes into use. One that an operator made has the free plan, if there is one.
	Begin(ctx context.Context, t *ent.Tenant) error
	// PassOnDetails has the accounts in which a tenant pays take its new name or details. Call it before those are saved.
	PassOnDetails(ctx context.Context, tenantID string) error
	// Leave ends the subscriptions that a deleted tenant and its circles pay for.
	Leave(ctx context.Context, tenantID string) error
	// Forget ends what a purged tenant sold, and erases what it knew of its customers.
	Forget(ctx context.Context, tenantID string) error
	// Claim follows a write that adds to a meter. It fails if that took the tenant past its limit.
	Claim(ctx context.Context, tenantID, meter string) error
	// Measure follows a write that takes up what was claimed before, such as an invitation.
	Measure(ctx context.Context, tenantID, meter string) error
}

// lockedSince is since when the tenant t is locked for want of payment. A circle with no account of its own follows its corporate.
const lockedSince = `(SELECT locked_at FROM billing_accounts WHERE platform AND payer_id IN (t.id, t.corporate_id) ORDER BY payer_id = t.id DESC LIMIT 1)`

// whileLocked is what the people of a locked tenant can still use.
var whileLocked = []viewer.Permission{permission.BillingRead, permission.BillingPay}
