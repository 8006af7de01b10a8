// Package reports adds up what a tenant and its circles have sold. Sandboxes are left out, and currencies are never mixed.
package reports

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// Service is the reports. Each needs billing.read.
type Service struct{ db *store.DB }

// New returns the service.
func New(db *store.DB) *Service { return &Service{db} }

// ReportRangeInput is some days, by the dates of the documents. Either end may be open.
type ReportRangeInput struct{ From, Until *civil.Date }

// Check refuses one that has no days.
func (r *ReportRangeInput) Check() error {
	if r.From != nil && r.Until != nil && !r.Until.After(*r.From) {
		return fault.Invalid("during.until", "END_BEFORE_START", "must be after from")
	}
	return nil
}

// sold has the caller's real invoices. Every query has the caller in $1, and the range in $2 and $3.
const sold = `
WITH days AS (SELECT daterange($2::date, $3::date) wanted), sold AS (
	SELECT * FROM invoices WHERE seller_id IN (SELECT id FROM tenants WHERE $1 IN (id, corporate_id)) AND number IS NOT NULL AND status <> 'VOID' AND NOT sandbox)`

// rows runs a query that follows sold.
func rows[T any](ctx context.Context, s *Service, during *ReportRangeInput, more, query string, args ...any) ([]T, error) {
	v, err := viewer.Require(ctx, permission.BillingRead)
	during = cmp.Or(during, &ReportRangeInput{})
	if err := cmp.Or(err, during.Check()); err != nil {
		return nil, err
	}
	return Rows[T](ctx, s.db, sold+more, query, append([]any{v.TenantID, during.From, during.Until}, args...)...)
}

// Rows runs a query after a WITH clause, past the walls, and decodes its rows by their columns' names.
func Rows[T any](ctx context.Context, db *store.DB, with, query string, args ...any) (all []T, err error) {
	var packed []byte
	if err := db.ScanRow(system.Context(ctx), with+" SELECT coalesce(jsonb_agg(r), '[]') FROM ("+query+") r", args, &packed); err != nil {
		return nil, err
	}
	return all, json.Unmarshal(packed, &all)
}

// AsMoney is SQL for a column that decodes as money.Money.
func AsMoney(minorUnits, name string) string {
	return fmt.Sprintf("jsonb_build_object('minorUnits', %s, 'currency', currency) %q", minorUnits, name)
}
