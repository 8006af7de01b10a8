package reports

import (
	"context"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/telecomcircle"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
)

// MonthRevenue is a month's invoices less its credit notes, before tax.
type MonthRevenue struct {
	Month         civil.Date
	Circle        *ent.Tenant
	CircleID      *string
	Revenue       money.Money
	GrowthPercent *decimal.Decimal
}

// TierRevenue is that of the circles of one population tier.
type TierRevenue struct {
	Tier               telecomcircle.PopulationTier
	Circles            int
	Revenue, PerCircle money.Money
}

// A line's circle is the one that it is for, also on a corporate's invoice, or else the one that sold it. A refund's shortfall is no sale.
const earned = `, lines AS (
	SELECT issued_on, currency, seller_id, coalesce(line->>'circleAccountID', account_id) account_id, (line->'amount'->'minorUnits')::numeric amount
	FROM sold, jsonb_array_elements(lines) line WHERE origin <> 'SHORTFALL'
	UNION ALL
	SELECT n.issued_on, n.currency, n.seller_id, coalesce(i.lines->((line->'line')::int - 1)->>'circleAccountID', n.account_id), -(line->'amount'->'minorUnits')::numeric
	FROM credit_notes n JOIN sold i ON i.id = n.invoice_id, jsonb_array_elements(n.lines) line WHERE i.origin <> 'SHORTFALL'
), earned AS (
	SELECT l.issued_on, l.currency, l.amount, (SELECT id FROM tenants WHERE kind = 'CIRCLE' AND id IN (a.payer_id, l.seller_id) ORDER BY id = l.seller_id LIMIT 1) circle_id
	FROM lines l JOIN billing_accounts a ON a.id = l.account_id)`

// RevenueByMonth takes whole months. With byCircle it has a row for each circle, and one for all the rest.
func (s *Service) RevenueByMonth(ctx context.Context, during *ReportRangeInput, byCircle bool) ([]*MonthRevenue, error) {
	all, err := rows[*MonthRevenue](ctx, s, during, earned+`, months AS (
		SELECT date_trunc('month', issued_on)::date AS month, CASE WHEN $4 THEN circle_id END circle_id, currency, sum(amount) amount FROM earned GROUP BY 1, 2, 3)`,
		`SELECT month, circle_id "CircleID", `+AsMoney("amount", "Revenue")+`, (SELECT round(100 * (m.amount - b.amount) / b.amount, 1)::text FROM months b
			WHERE b.month = m.month - interval '1 month' AND b.currency = m.currency AND b.circle_id IS NOT DISTINCT FROM m.circle_id AND b.amount > 0) "GrowthPercent"
		FROM months m, days WHERE wanted && daterange(month, (month + interval '1 month')::date) ORDER BY month, circle_id, currency`, byCircle)
	if err != nil {
		return nil, err
	}
	circles, err := s.db.Tenant.Query().Where(relay.AnyOf(tenant.FieldID, relay.Distinct(all, func(r *MonthRevenue) string { return relay.Deref(r.CircleID) }))).All(ctx)
	byID := relay.Index(circles, (*ent.Tenant).NodeID)
	for _, r := range all {
		r.Circle = byID[relay.Deref(r.CircleID)]
	}
	return all, err
}

// RevenueByPopulationTier has the tiers from the smallest up.
func (s *Service) RevenueByPopulationTier(ctx context.Context, during *ReportRangeInput) ([]*TierRevenue, error) {
	return rows[*TierRevenue](ctx, s, during, earned, `
		SELECT area.population_tier "Tier", count(DISTINCT circle_id) "Circles", `+AsMoney("sum(amount)", "Revenue")+`, `+AsMoney("round(sum(amount) / count(DISTINCT circle_id))", "PerCircle")+`
		FROM earned JOIN tenants t ON t.id = circle_id JOIN telecom_circles area ON area.id = t.telecom_circle_id, days WHERE wanted @> issued_on
		GROUP BY area.population_tier, currency ORDER BY array_position('{SMALL,MEDIUM,LARGE,METRO}', area.population_tier::text), currency`)
}
