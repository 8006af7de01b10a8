package isp

import (
	"context"
	"slices"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/suspension"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/store"
)

// ServiceState says whether the network serves a subscriber, and if not, why.
type ServiceState string

// The states that code decides by. The query below has them all.
const (
	InService    ServiceState = "IN_SERVICE"
	HasNoPlan    ServiceState = "NO_PLAN"
	PlanExpired  ServiceState = "EXPIRED"
	IsTerminated ServiceState = "TERMINATED"
)

// Coverage is what a subscriber's plans and payments give them.
type Coverage struct {
	Service ServiceState
	// PaidThrough is the last day that is paid for, or nil if none ever was.
	PaidThrough *civil.Date
	// PlanID is the plan of their latest subscription for the internet, ended or not.
	PlanID *string
}

const coverageQuery = `SELECT who.id, jsonb_build_object(
	'planID', latest.plan_id,
	'service', CASE
		WHEN who.status <> 'ACTIVE' THEN who.status::text
		WHEN who.download_kbps IS NOT NULL THEN 'IN_SERVICE'
		WHEN latest.status IS NULL THEN 'NO_PLAN'
		WHEN latest.status IN ('PAUSED', 'EXPIRED', 'CANCELLED') THEN latest.status::text
		ELSE 'AWAITING_PAYMENT' END,
	'paidThrough', greatest(latest.paid_elsewhere_until, (
		SELECT max(p.ends_on) FROM subscription_periods p
		JOIN plan_subscriptions s ON s.id = p.subscription_id
		LEFT JOIN invoices i ON i.id = p.invoice_id
		WHERE p.account_id = who.account_id AND s.internet AND p.ends_on > p.starts_on
			AND (p.paid_elsewhere OR i.status IN ('PAID', 'CREDITED')))) - 1) AS value
	FROM subscribers who
	LEFT JOIN LATERAL (
		SELECT plan_id, status, paid_elsewhere_until FROM plan_subscriptions
		WHERE account_id = who.account_id AND internet ORDER BY ended_at DESC NULLS FIRST, id DESC LIMIT 1) latest ON true
	WHERE who.id = ANY($1)`

func (s *Service) loadCoverage(ctx context.Context, all []*ent.Subscriber) (map[string]Coverage, error) {
	return scanByID[*ent.Subscriber, Coverage](ctx, s, all, coverageQuery)
}

// Coverage returns that of a subscriber whom the caller has been shown.
func (s *Service) Coverage(ctx context.Context, who *ent.Subscriber) (Coverage, error) {
	return byID(ctx, who, "coverage", s.loadCoverage)
}

// Reconnection returns what a subscriber whom the caller has been shown must pay for service.
// It is nil while they have service, and where no payment would give it.
func (s *Service) Reconnection(ctx context.Context, who *ent.Subscriber) (*billing.Reconnection, error) {
	coverage, err := s.Coverage(ctx, who)
	if err != nil {
		return nil, err
	}
	if slices.Contains([]ServiceState{InService, HasNoPlan, IsTerminated}, coverage.Service) {
		return nil, nil //nolint:nilnil // They have service, or no payment gives it.
	}
	reasons, err := s.SuspendedFor(ctx, who)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(reasons, func(reason suspension.Reason) bool { return reason != suspension.ReasonNON_PAYMENT }) {
		return nil, nil //nolint:nilnil // No payment lifts this suspension.
	}
	ctx, account, err := s.billing.Glance(ctx, who.AccountID)
	if err != nil {
		return nil, err
	}
	return account.Reconnection(ctx, who.AutoRenew)
}

// SetPaidThroughInput has the last day that a subscriber has paid for.
type SetPaidThroughInput struct {
	IdempotencyKey string
	SubscriberID   string
	PaidThrough    civil.Date
}

// SetPaidThrough corrects that day, for what was paid outside Teleops.
func (s *Service) SetPaidThrough(ctx context.Context, input SetPaidThroughInput) (*ent.Subscriber, error) {
	if err := validate.Line(200)(input.IdempotencyKey); err != nil {
		return nil, fault.InvalidFor("idempotencyKey", err)
	}
	return store.Once(ctx, s.db, input.IdempotencyKey, func(ctx context.Context) (*ent.Subscriber, error) {
		return s.manage(ctx, input.SubscriberID, errand{mutation: "setPaidThrough", catchesUp: true}, func(ctx context.Context, v *visit) error {
			coverage, err := s.loadCoverage(ctx, []*ent.Subscriber{v.who})
			if err != nil {
				return err
			}
			if coverage[v.who.ID].isPaidThrough(input.PaidThrough) {
				return nil
			}
			return v.Counter.SetPaidThrough(ctx, input.PaidThrough)
		})
	})
}

func (c Coverage) isPaidThrough(day civil.Date) bool {
	return c.PaidThrough != nil && *c.PaidThrough == day
}
