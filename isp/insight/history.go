package insight

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/teleops/teleops/billing/reports"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

const mostHistory = 1000

// HistoryKind is what happened to a subscriber.
type HistoryKind string

// HistoryEntry is one thing that did.
type HistoryEntry struct {
	At          time.Time
	Kind        HistoryKind
	Description string
	By          *string
	Amount      *money.Money
	RecordID    string
}

// historyQuery has a row for each entry, with what historyRow needs to put it in its place.
// Who made a record is in the audit trail. A subscriber who signed in is named there too.
const historyQuery = `SELECT at "At", kind "Kind", description "Description", id "RecordID", day "Day", written "Written",
	CASE WHEN amount IS NOT NULL THEN jsonb_build_object('minorUnits', amount, 'currency', currency) END "Amount",
	coalesce(person, CASE WHEN kind IN ('REGISTERED', 'SUBSCRIBED', 'PAID', 'REFUNDED', 'CREDENTIALS_REQUESTED') THEN
		(SELECT actor FROM audit_entries a WHERE a.tenant_id = (SELECT tenant_id FROM who) AND a.entity_id = e.id AND a.action = 'CREATE' LIMIT 1) END) "By"
FROM (
	SELECT created_at at, NULL::timestamptz written, NULL::date AS day, 'REGISTERED' kind, 'Registered' description, id,
		NULL::text person, NULL::bigint amount, NULL::text currency FROM who
	UNION ALL SELECT terminated_at, interval '1 microsecond' + greatest(least(terminated_at, updated_at),
			(SELECT max(updated_at) FROM suspensions WHERE subscriber_id = $1), (SELECT max(updated_at) FROM plan_subscriptions WHERE customer_id = $2)),
		NULL, 'TERMINATED', termination_reason, id, terminated_by, NULL, NULL FROM who
	UNION ALL SELECT created_at, NULL, NULL, 'SUSPENDED', concat_ws(': ', reason, note), id, imposed_by, NULL, NULL FROM suspensions WHERE subscriber_id = $1
	UNION ALL SELECT lifted_at, updated_at, NULL, 'RESUMED', concat_ws(': ', reason, lift_note), id, lifted_by, NULL, NULL FROM suspensions WHERE subscriber_id = $1
	UNION ALL SELECT created_at, NULL, NULL, 'CREDENTIALS_REQUESTED', reason, id, NULL, NULL, NULL FROM credential_requests WHERE subscriber_id = $1
	UNION ALL SELECT decided_at, updated_at, NULL, 'CREDENTIALS_DECIDED', concat_ws(': ', status, rejection_reason), id, NULL, NULL, NULL
		FROM credential_requests WHERE subscriber_id = $1
	UNION ALL SELECT s.created_at, NULL, NULL, 'SUBSCRIBED', p.name, s.id, NULL, NULL, NULL FROM plan_subscriptions s JOIN plans p ON p.id = s.plan_id WHERE customer_id = $2
	UNION ALL SELECT ended_at, s.updated_at, NULL, 'SUBSCRIPTION_ENDED', concat_ws(': ', p.name, status), s.id, NULL, NULL, NULL
		FROM plan_subscriptions s JOIN plans p ON p.id = s.plan_id WHERE customer_id = $2
	UNION ALL SELECT issue.at, issue.at, issued_on, 'INVOICED', concat_ws(': ', number, status), id, NULL, total_minor, currency
		FROM invoices i, LATERAL (SELECT coalesce(min(created_at), i.created_at) at FROM ledger_entries WHERE invoice_id = i.id) issue
		WHERE customer_id = $2 AND number IS NOT NULL
	UNION ALL SELECT created_at, NULL, issued_on, 'CREDITED', concat_ws(': ', number, reason), id, NULL, total_minor, currency FROM credit_notes WHERE customer_id = $2
	UNION ALL SELECT created_at, NULL, received_on, 'PAID', concat_ws(': ', method, reference), id, NULL, amount_minor, currency
		FROM payments WHERE customer_id = $2 AND status = 'RECEIVED'
	UNION ALL SELECT created_at, NULL, NULL, 'REFUNDED', reason, id, NULL, amount_minor, currency FROM refunds WHERE customer_id = $2
	UNION ALL SELECT created_at, NULL, NULL, 'WALLET_ADJUSTED', description, id, NULL, amount_minor, currency FROM wallet_transactions
		WHERE customer_id = $2 AND kind IN ('ADJUSTMENT', 'DEBIT', 'REFUND') AND invoice_id IS NULL AND payment_id IS NULL
) e WHERE at IS NOT NULL`

// SubscriberHistory is for staff, and has the latest first.
func (s *Service) SubscriberHistory(ctx context.Context, id string, before *time.Time) ([]*HistoryEntry, error) {
	if _, err := viewer.Require(ctx, permission.SubscribersRead); err != nil {
		return nil, err
	}
	who, err := s.db.Subscriber.Query().Where(subscriber.ID(id)).WithAccount().Only(ctx)
	if err != nil {
		return nil, err
	}
	account := who.Edges.Account
	zone, err := time.LoadLocation(account.TimeZone)
	if err != nil {
		return nil, fmt.Errorf("load the zone of %s: %w", account.ID, err)
	}
	rows, err := reports.Rows[*historyRow](ctx, s.db, "WITH who AS (SELECT * FROM subscribers WHERE id = $1)", historyQuery, who.ID, who.CustomerID)
	if err != nil {
		return nil, fmt.Errorf("read the history of %s: %w", who.ID, err)
	}
	putInOrder(rows, zone, account.Sandbox)

	entries := []*HistoryEntry{}
	for _, row := range slices.Backward(rows) {
		if len(entries) < mostHistory && (before == nil || row.At.Before(*before)) {
			entries = append(entries, &row.HistoryEntry)
		}
	}
	return entries, nil
}
