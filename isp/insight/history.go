package insight

import (
	"context"
	"time"

	"github.com/teleops/teleops/billing/reports"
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

// Who made a record is in the audit trail. A subscriber who signed in is named there too.
const history = `SELECT at "At", kind "Kind", description "Description", id "RecordID",
	CASE WHEN amount IS NOT NULL THEN jsonb_build_object('minorUnits', amount, 'currency', currency) END "Amount",
	coalesce(person, CASE WHEN kind IN ('REGISTERED', 'SUBSCRIBED', 'PAID', 'REFUNDED', 'CREDENTIALS_REQUESTED') THEN
		(SELECT actor FROM audit_entries a WHERE a.tenant_id = (SELECT tenant_id FROM who) AND a.entity_id = e.id AND a.action = 'CREATE' LIMIT 1) END) "By"
FROM (
	SELECT created_at at, 'REGISTERED' kind, 'Registered' description, id, NULL::text person, NULL::bigint amount, NULL::text currency FROM who
	UNION ALL SELECT terminated_at, 'TERMINATED', termination_reason, id, terminated_by, NULL, NULL FROM who
	UNION ALL SELECT created_at, 'SUSPENDED', concat_ws(': ', reason, note), id, imposed_by, NULL, NULL FROM suspensions WHERE subscriber_id = $1
	UNION ALL SELECT lifted_at, 'RESUMED', concat_ws(': ', reason, lift_note), id, lifted_by, NULL, NULL FROM suspensions WHERE subscriber_id = $1
	UNION ALL SELECT created_at, 'CREDENTIALS_REQUESTED', reason, id, NULL, NULL, NULL FROM credential_requests WHERE subscriber_id = $1
	UNION ALL SELECT decided_at, 'CREDENTIALS_DECIDED', concat_ws(': ', status, rejection_reason), id, NULL, NULL, NULL FROM credential_requests WHERE subscriber_id = $1
	UNION ALL SELECT s.created_at, 'SUBSCRIBED', p.name, s.id, NULL, NULL, NULL FROM plan_subscriptions s JOIN plans p ON p.id = s.plan_id WHERE account_id = $2
	UNION ALL SELECT ended_at, 'SUBSCRIPTION_ENDED', concat_ws(': ', p.name, status), s.id, NULL, NULL, NULL
		FROM plan_subscriptions s JOIN plans p ON p.id = s.plan_id WHERE account_id = $2
	UNION ALL SELECT created_at, 'INVOICED', concat_ws(': ', number, status), id, NULL, total_minor, currency FROM invoices WHERE account_id = $2 AND number IS NOT NULL
	UNION ALL SELECT created_at, 'CREDITED', concat_ws(': ', number, reason), id, NULL, total_minor, currency FROM credit_notes WHERE account_id = $2
	UNION ALL SELECT created_at, 'PAID', concat_ws(': ', method, reference), id, NULL, amount_minor, currency FROM payments WHERE account_id = $2 AND status = 'RECEIVED'
	UNION ALL SELECT created_at, 'REFUNDED', reason, id, NULL, amount_minor, currency FROM refunds WHERE account_id = $2
	UNION ALL SELECT created_at, 'WALLET_ADJUSTED', description, id, NULL, amount_minor, currency FROM wallet_transactions
		WHERE account_id = $2 AND kind IN ('ADJUSTMENT', 'DEBIT', 'REFUND') AND invoice_id IS NULL AND payment_id IS NULL
) e WHERE at < coalesce($3::timestamptz, 'infinity') ORDER BY at DESC, kind = 'SUBSCRIPTION_ENDED', id DESC LIMIT $4`

// SubscriberHistory is for staff, and has the latest first.
func (s *Service) SubscriberHistory(ctx context.Context, id string, before *time.Time) ([]*HistoryEntry, error) {
	if _, err := viewer.Require(ctx, permission.SubscribersRead); err != nil {
		return nil, err
	}
	who, err := s.db.Subscriber.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	return reports.Rows[*HistoryEntry](ctx, s.db, "WITH who AS (SELECT * FROM subscribers WHERE id = $1)", history, who.ID, who.AccountID, before, mostHistory)
}
