package reports

import (
	"context"
	"strings"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/money"
)

// Receivables is what is due in one currency, by how many days it is late.
type Receivables struct {
	NotDue, Days1To30, Days31To60, Days61To90, Over90Days, Total money.Money
}

// Collection is what became of one month's invoices, with tax.
type Collection struct {
	Month                                      civil.Date
	Billed, Collected, Outstanding, WrittenOff money.Money
	RatePercent                                *decimal.Decimal
}

// ReceivablesByAge goes by each account's own day. The account may be nil.
func (s *Service) ReceivablesByAge(ctx context.Context, accountID *string) ([]*Receivables, error) {
	bucket := func(late, name string) string {
		return AsMoney("coalesce(sum(due_minor) FILTER (WHERE "+late+"), 0)", name)
	}
	return rows[*Receivables](ctx, s, nil, `, unpaid AS (
		SELECT i.currency, i.due_minor, ($4::timestamptz AT TIME ZONE a.time_zone)::date - i.due_on late
		FROM sold i JOIN billing_accounts a ON a.id = i.account_id WHERE i.status = 'ISSUED' AND ($5::text IS NULL OR a.id = $5))`,
		"SELECT "+strings.Join([]string{
			bucket("late <= 0", "NotDue"), bucket("late BETWEEN 1 AND 30", "Days1To30"), bucket("late BETWEEN 31 AND 60", "Days31To60"),
			bucket("late BETWEEN 61 AND 90", "Days61To90"), bucket("late > 90", "Over90Days"), bucket("true", "Total"),
		}, ", ")+" FROM unpaid GROUP BY currency ORDER BY currency", clock.Now(ctx), accountID)
}

// CollectionRate has a row for each month of issue and currency.
func (s *Service) CollectionRate(ctx context.Context, during *ReportRangeInput) ([]*Collection, error) {
	return rows[*Collection](ctx, s, during, "", `SELECT date_trunc('month', issued_on)::date "Month", `+strings.Join([]string{
		AsMoney("sum(total_minor - credited_minor)", "Billed"), AsMoney("sum(paid_minor)", "Collected"), AsMoney("sum(due_minor)", "Outstanding"),
		AsMoney("sum(total_minor - credited_minor - paid_minor - due_minor)", "WrittenOff"),
	}, ", ")+`, round(100 * sum(paid_minor) / nullif(sum(total_minor - credited_minor), 0), 1)::text "RatePercent"
		FROM sold, days WHERE wanted @> issued_on GROUP BY 1, currency ORDER BY 1, currency`)
}
