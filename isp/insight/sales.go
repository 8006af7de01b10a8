package insight

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/reports"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/plan"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// readable returns the points of sale whose subscribers the caller may see, or the one of them that is asked for.
func (s *Service) readable(ctx context.Context, only *string) (map[string]*ent.PointOfSale, error) {
	v, err := viewer.Require(ctx, permission.SubscribersRead)
	if err != nil {
		return nil, err
	}
	all, err := s.db.PointOfSale.Query().All(ctx)
	all = slices.DeleteFunc(all, func(pos *ent.PointOfSale) bool {
		return !v.CanAt(viewer.AtPOS(pos.ID), permission.SubscribersRead) || pos.ID != *cmp.Or(only, &pos.ID)
	})
	if err == nil && only != nil && len(all) == 0 {
		err = fault.Missing("point of sale")
	}
	return relay.Index(all, (*ent.PointOfSale).NodeID), err
}

// served has the real subscribers of the points of sale in $1.
const served = `WITH served AS (
	SELECT who.point_of_sale_id pos, a.id account_id FROM subscribers who JOIN billing_accounts a ON a.id = who.account_id
	WHERE who.point_of_sale_id = ANY($1) AND NOT a.sandbox)`

// PointOfSaleRevenue is one point of sale's invoices in one currency.
type PointOfSaleRevenue struct {
	PointOfSaleID                           string
	PointOfSale                             *ent.PointOfSale
	Revenue, Billed, Collected, Outstanding money.Money
	CollectionRatePercent                   *decimal.Decimal
}

var revenueByPOS = `SELECT pos "PointOfSaleID", ` + strings.Join([]string{
	reports.AsMoney("sum(revenue)", "Revenue"), reports.AsMoney("sum(billed)", "Billed"), reports.AsMoney("sum(paid)", "Collected"), reports.AsMoney("sum(due)", "Outstanding"),
}, ", ") + `, round(100 * sum(paid) / nullif(sum(billed), 0), 1)::text "CollectionRatePercent"
	FROM served JOIN (
		SELECT account_id, currency, issued_on, subtotal_minor revenue, total_minor - credited_minor billed, paid_minor paid, due_minor due
		FROM invoices WHERE number IS NOT NULL AND status <> 'VOID'
		UNION ALL SELECT account_id, currency, issued_on, -subtotal_minor, 0, 0, 0 FROM credit_notes) documents USING (account_id)
	WHERE daterange($2::date, $3::date) @> issued_on GROUP BY pos, currency ORDER BY pos, currency`

// RevenueByPointOfSale counts a subscriber's invoices at the point of sale that serves them now.
func (s *Service) RevenueByPointOfSale(ctx context.Context, during *reports.ReportRangeInput) ([]*PointOfSaleRevenue, error) {
	readable, err := s.readable(ctx, nil)
	during = cmp.Or(during, &reports.ReportRangeInput{})
	if err := cmp.Or(err, during.Check()); err != nil {
		return nil, err
	}
	rows, err := reports.Rows[*PointOfSaleRevenue](ctx, s.db, served, revenueByPOS, slices.Collect(maps.Keys(readable)), during.From, during.Until)
	for _, row := range rows {
		row.PointOfSale = readable[row.PointOfSaleID]
	}
	return rows, err
}

// PlanPopularity is one plan, in all its versions.
type PlanPopularity struct {
	PlanID        string
	Plan          *ent.Plan
	Present, Ever int
	SharePercent  *decimal.Decimal
}

const popularity = `SELECT max(plans.id) "PlanID", count(*) FILTER (WHERE ended_at IS NULL) "Present", count(DISTINCT account_id) "Ever",
	round(100 * count(*) FILTER (WHERE ended_at IS NULL) / nullif(sum(count(*) FILTER (WHERE ended_at IS NULL)) OVER (), 0), 1)::text "SharePercent"
	FROM served JOIN plan_subscriptions sub USING (account_id) JOIN plans ON plans.id = sub.plan_id
	WHERE sub.internet GROUP BY plans.product_id, plans.key ORDER BY 2 DESC, 3 DESC, 1`

// PlanPopularity has the most popular first.
func (s *Service) PlanPopularity(ctx context.Context, pointOfSaleID *string) ([]*PlanPopularity, error) {
	readable, err := s.readable(ctx, pointOfSaleID)
	if err != nil {
		return nil, err
	}
	rows, rowsErr := reports.Rows[*PlanPopularity](ctx, s.db, served, popularity, slices.Collect(maps.Keys(readable)))
	plans, err := s.db.Plan.Query().Where(relay.AnyOf(plan.FieldID, relay.Distinct(rows, func(r *PlanPopularity) string { return r.PlanID }))).All(ctx)
	byID := relay.Index(plans, (*ent.Plan).NodeID)
	for _, row := range rows {
		row.Plan = byID[row.PlanID]
	}
	return rows, cmp.Or(rowsErr, err)
}
