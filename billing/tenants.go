package billing

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/billing/exchange"
	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
)

// CheckSignup implements tenancy.Plans. Its faults have the paths of the registration's input.
func (s *Service) CheckSignup(ctx context.Context, kind tenant.Kind, chosen *stored.Signup) (*stored.Signup, error) {
	ctx, chosen = system.Context(ctx), cmp.Or(chosen, &stored.Signup{})
	plans, err := s.platformPlans(ctx)
	plans = slices.DeleteFunc(plans, func(p *ent.Plan) bool { return !isFor(p, kind) })
	if err != nil || len(plans) == 0 && chosen.PlanID == nil {
		return nil, err
	}
	p := freeAmong(plans, kind)
	if chosen.PlanID != nil {
		p = relay.Index(plans, (*ent.Plan).NodeID)[*chosen.PlanID]
	}
	if p == nil && chosen.PlanID != nil {
		return nil, fault.At(fault.NotFound, "billing.planID", "PLATFORM_PLAN_UNKNOWN", "is none of the platform's `plans` that are on offer to a tenant of this kind")
	}
	if p == nil {
		return nil, fault.Invalid("billing.planID", "PLATFORM_PLAN_REQUIRED", "is required, since no plan is free: choose among the platform's `plans`")
	}
	var own, faults fault.Fields
	own.Include("details", tax.Tidy(chosen.Details))
	notePayable(p, chosen.Details, chosen.PaymentMethod, &own)
	chosen.PlanID, chosen.Cycle = &p.ID, new(cycleOf(p, chosen.Cycle, &own))
	if faults.Include("billing", own); faults != nil || p.Free {
		return chosen, faults.Err()
	}
	_, err = exchange.Rate(ctx, s.db, p.Currency, exchange.CurrencyOf(*chosen.Details.Country), civil.DateOf(clock.Now(ctx)))
	return chosen, cmp.Or(err, s.requireOffered(ctx, "billing.paymentMethod", p.SellerID, chosen.Details, chosen.PaymentMethod))
}

// Begin implements tenancy.Plans. The registrant gets the version that they chose, though it has been retired since.
func (s *Service) Begin(ctx context.Context, t *ent.Tenant) error {
	ctx = system.Context(ctx)
	if err := s.adoptLocalCurrency(ctx, t); err != nil {
		return err
	}
	plans, err := s.platformPlans(ctx)
	p, signup := freeAmong(plans, t.Kind), cmp.Or(t.Signup, &stored.Signup{})
	if err == nil && signup.PlanID != nil {
		p, err = s.db.Plan.Get(ctx, *signup.PlanID)
	}
	if err != nil || p == nil {
		return err
	}
	account, err := s.accountWith(ctx, p.SellerID, t.ID, nil)
	if err := cmp.Or(err, t.Update().ClearSignup().Exec(ctx)); err != nil {
		return err
	}
	return s.work(ctx, account, func(ctx context.Context, d *desk) error {
		if err := d.change(ctx, &BillingAccountInput{Details: signup.Details, PaymentMethod: signup.PaymentMethod}); err != nil {
			return err
		}
		return d.start(ctx, &ent.PlanSubscription{
			ProductID: p.ProductID, Cycle: *cmp.Or(signup.Cycle, &p.Terms.Cycles[0]), AddOns: []*stored.TakenAddOn{}, Unconfirmed: !p.Free, Edges: ent.PlanSubscriptionEdges{Plan: p},
		}, d.today, nil, p.Terms.Deposit != nil)
	})
}

type leaveJob struct {
	TenantID string `json:"tenantID"`
}

func (leaveJob) Kind() string { return "end_subscriptions" }

// Leave implements tenancy.Plans. It is a job, since a transaction locks only one family of accounts.
func (s *Service) Leave(ctx context.Context, tenantID string) error {
	return s.db.Enqueue(ctx, leaveJob{tenantID})
}

func (s *Service) leave(ctx context.Context, job leaveJob) error {
	accounts, err := s.db.BillingAccount.Query().Where(billingaccount.HasPayerWith(
		tenant.Or(tenant.ID(job.TenantID), tenant.CorporateID(job.TenantID)), tenant.StatusIn(tenant.StatusCANCELLED, tenant.StatusPURGED))).All(system.Context(ctx))
	for _, account := range accounts {
		err = errors.Join(err, s.work(ctx, account, func(ctx context.Context, d *desk) error {
			err := d.catchUp(ctx)
			for _, sub := range d.live() {
				if err == nil {
					err = d.cancel(ctx, sub)
				}
			}
			return err
		}))
	}
	return err
}

// It is SQL so that the purged tenant's trail gets no new entries.
const forgetTenant = `
WITH plans AS (UPDATE plans SET current = false, on_offer = false WHERE seller_id = $1),
gateways AS (UPDATE payment_gateways SET enabled = false, sealed_credentials = '', key_id = NULL WHERE seller_id = $1),
mandates AS (UPDATE mandates SET sealed_token = '', ended_at = coalesce(ended_at, now()) WHERE $1 IN (seller_id, payer_id)),
checkouts AS (UPDATE checkouts SET look_at = NULL WHERE seller_id = $1 AND NOT via_platform),
options AS (DELETE FROM payment_options WHERE seller_id = $1),
products AS (UPDATE products SET on_offer = false WHERE seller_id = $1),
subscriptions AS (UPDATE plan_subscriptions SET status = 'CANCELLED', ended_at = now(), renews_on = NULL WHERE seller_id = $1 AND ended_at IS NULL),
customers AS (UPDATE customers SET name = 'Erased', email = NULL, phone = NULL, reference = NULL, user_id = NULL WHERE seller_id = $1),
notices AS (DELETE FROM notices WHERE seller_id = $1 AND customer_id IS NOT NULL),
deliveries AS (DELETE FROM notice_deliveries WHERE addressee_id = $1),
events AS (DELETE FROM usage_events WHERE seller_id = $1 AND customer_id IS NOT NULL)
UPDATE billing_accounts SET due_at = NULL, contacts = '[]', contact_phones = '[]',
	details = jsonb_build_object('name', CASE WHEN payer_id IS NULL THEN 'Erased' ELSE details->>'name' END)
WHERE $1 IN (seller_id, payer_id)`

// Forget implements tenancy.Plans. Invoices and the ledger stay.
func (s *Service) Forget(ctx context.Context, tenantID string) error {
	_, err := s.db.ExecContext(system.Context(ctx), forgetTenant, tenantID)
	return err
}
