package usage

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

// Measurement is how much of something tenants have. Claimed also counts what is promised, such as
// invitations: that is what a limit bounds, while Used is what is billed.
type Measurement struct{ Used, Claimed decimal.Decimal }

// An account measures its payer, and those of the payer's circles that have no account with the platform.
const measured = `
WITH payer AS (SELECT $1::text account_id, $2::text id), covered AS (
	SELECT id FROM payer UNION ALL
	SELECT t.id FROM tenants t, payer WHERE t.corporate_id = payer.id AND t.status NOT IN ('CANCELLED', 'PURGED')
		AND NOT EXISTS (SELECT FROM billing_accounts WHERE platform AND payer_id = t.id))
`

const covered = " IN (SELECT id FROM covered)"

var platformMeters = map[string]string{
	tenancy.MeterUsers: "SELECT count(DISTINCT email) FILTER (WHERE status = 'ACTIVE'), count(DISTINCT email) FROM members WHERE status <> 'DEACTIVATED' AND tenant_id" + covered,
	tenancy.MeterVendors: `SELECT count(DISTINCT vendor_id) FILTER (WHERE status = 'ACTIVE'), count(DISTINCT coalesce(vendor_id, id))
		FROM relationships WHERE status NOT IN ('ENDED', 'DECLINED', 'EXPIRED') AND client_id` + covered,
	tenancy.MeterProjects: "SELECT count(*), count(*) FROM projects WHERE NOT archived AND tenant_id" + covered,
	tenancy.MeterSites:    "SELECT count(*), count(*) FROM sites WHERE tenant_id" + covered,
	tenancy.MeterStorage:  "SELECT size, size FROM (SELECT round(coalesce(sum(size_bytes), 0) / 1e6, 6) size FROM photos WHERE location_erased_at IS NULL AND tenant_id" + covered + ") s",
	tenancy.MeterCircles:  "SELECT count(*), count(*) FROM tenants t, payer WHERE t.corporate_id = payer.id AND t.status NOT IN ('CANCELLED', 'PURGED')",
	ConsolidatedCircles: `SELECT count(*), count(*) FROM billing_accounts a JOIN tenants t ON t.id = a.payer_id, payer
		WHERE a.billed_to_id = payer.account_id AND t.status NOT IN ('CANCELLED', 'PURGED')`,
}

// ConsolidatedCircles is the platform's meter of the circles on a corporate's invoice.
const ConsolidatedCircles = "consolidated_circles"

// IsPlatformMeter reports whether a meter of this name records itself in a tenant's account with the platform.
func IsPlatformMeter(key string) bool { return platformMeters[key] != "" }

// Measure counts one of the platform's meters now.
func Measure(ctx context.Context, db *store.DB, account *ent.BillingAccount, meter string) (m Measurement, err error) {
	err = db.ScanRow(ctx, measured+platformMeters[meter], []any{account.ID, account.PayerID}, &m.Used, &m.Claimed)
	return Measurement{money.Tidy(m.Used), money.Tidy(m.Claimed)}, err
}
