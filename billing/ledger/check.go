package ledger

import (
	"context"
	"encoding/json"

	"github.com/teleops/teleops/store"
)

// Mismatch is a stored figure that differs from the sum of its entries. Money is in minor units.
type Mismatch struct {
	ID, Figure     string
	Stored, Summed json.Number
}

// Report is what Check found.
type Report struct {
	Accounts, Entries, Figures int
	// Mismatches has the first 100 of MismatchCount.
	Mismatches    []Mismatch
	MismatchCount int
}

// One statement sees one moment, so the check can run beside a busy server.
const checkQuery = `
WITH sides AS (
	SELECT account_id, invoice_id, debit book, amount_minor amount FROM ledger_entries
	UNION ALL SELECT account_id, invoice_id, credit, -amount_minor FROM ledger_entries
), books AS (
	SELECT account_id, jsonb_object_agg(book, balance) balances FROM (SELECT account_id, book, sum(amount) balance FROM sides GROUP BY 1, 2) b GROUP BY 1
), billed AS (
	SELECT invoice_id, jsonb_object_agg(book, balance) balances FROM (SELECT invoice_id, book, sum(amount) balance FROM sides GROUP BY 1, 2) b GROUP BY 1
), wallets AS (
	SELECT account_id, sum(amount_minor) balance, sum(bonus_minor) bonus, sum(held_minor) held, sum(amount_minor - bonus_minor) FILTER (WHERE kind = 'REFUND' AND payment_id IS NULL) refunded
	FROM wallet_transactions GROUP BY 1
), figures (id, figure, stored, summed) AS (
	SELECT a.id, f.* FROM billing_accounts a LEFT JOIN books b ON b.account_id = a.id LEFT JOIN wallets w ON w.account_id = a.id
	LEFT JOIN (SELECT account_id, sum(amount_minor - refunded_minor) received FROM payments WHERE status = 'RECEIVED' GROUP BY 1) p ON p.account_id = a.id,
	LATERAL (VALUES
		('wallet, against the ledger', (a.wallet_minor - a.bonus_minor)::numeric, -(b.balances->'WALLET')::numeric),
		('bonus, against the ledger', a.bonus_minor, -(b.balances->'BONUS')::numeric),
		('held, against the ledger', a.held_minor, -(b.balances->'HELD')::numeric),
		('wallet, against its transactions', a.wallet_minor, w.balance),
		('bonus, against its transactions', a.bonus_minor, w.bonus),
		('held, against its transactions', a.held_minor, w.held),
		('payments less refunds', coalesce(p.received, 0) + coalesce(w.refunded, 0), (b.balances->'CASH')::numeric)) f
	UNION ALL
	SELECT i.id, f.* FROM invoices i LEFT JOIN billed b ON b.invoice_id = i.id
	LEFT JOIN (SELECT invoice_id, sum(subtotal_minor) subtotal, sum(total_minor) total FROM credit_notes GROUP BY 1) c ON c.invoice_id = i.id,
	LATERAL (SELECT (i.number IS NOT NULL AND i.status <> 'VOID')::int stands) s,
	LATERAL (VALUES
		('due', i.due_minor::numeric, (b.balances->'RECEIVABLE')::numeric),
		('credited', i.credited_minor, c.total),
		('revenue', s.stands * (i.subtotal_minor - coalesce(c.subtotal, 0)), -(b.balances->'REVENUE')::numeric),
		('tax', s.stands * (i.total_minor - i.subtotal_minor - coalesce(c.total - c.subtotal, 0)), -(b.balances->'TAX')::numeric)) f
	UNION ALL
	SELECT id, 'refunded', refunded_minor, (SELECT sum(amount_minor) FROM refunds WHERE payment_id = p.id AND status <> 'FAILED') FROM payments p
	UNION ALL
	SELECT id, 'settled', net_minor, (SELECT sum(net_minor) FROM settlement_items WHERE settlement_id = s.id) FROM settlements s
		WHERE status <> 'FAILED' OR EXISTS (SELECT FROM settlement_items WHERE settlement_id = s.id)
	UNION ALL
	SELECT id, 'balance after', balance_after_minor, sum(amount_minor) OVER (PARTITION BY account_id ORDER BY sequence) FROM wallet_transactions
	UNION ALL
	SELECT g.id, f.* FROM credit_grants g LEFT JOIN (
		SELECT grant_id, sum(quantity) remaining, -sum(quantity) FILTER (WHERE kind = 'SPEND') spent FROM credit_transactions GROUP BY 1) t ON t.grant_id = g.id,
	LATERAL (VALUES ('credits remaining', g.remaining, t.remaining), ('credits spent', g.spent, t.spent)) f
), wrong AS (SELECT id, figure, stored, coalesce(summed, 0) summed FROM figures WHERE stored <> coalesce(summed, 0))
SELECT (SELECT count(*) FROM billing_accounts), (SELECT count(*) FROM ledger_entries), (SELECT count(*) FROM figures), (SELECT count(*) FROM wrong),
	(SELECT coalesce(jsonb_agg(w), '[]') FROM (SELECT * FROM wrong ORDER BY id, figure LIMIT 100) w)`

// Check compares every wallet, invoice and grant of credits with its entries.
func Check(ctx context.Context, db *store.DB) (*Report, error) {
	var (
		r      Report
		packed []byte
	)
	if err := db.ScanRow(ctx, checkQuery, nil, &r.Accounts, &r.Entries, &r.Figures, &r.MismatchCount, &packed); err != nil {
		return nil, err
	}
	return &r, json.Unmarshal(packed, &r.Mismatches)
}
