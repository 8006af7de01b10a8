-- +goose Up

-- A period still has one invoice, but that can give way to its replacement.
-- +goose StatementBegin
CREATE FUNCTION keep_period_invoice() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF NOT EXISTS (SELECT FROM invoices WHERE id = NEW.invoice_id AND replaces_id = OLD.invoice_id) THEN
    RAISE EXCEPTION 'a period of a subscription has one invoice';
  END IF;
  RETURN NEW;
END $$;
-- +goose StatementEnd

DROP TRIGGER one_invoice ON subscription_periods;

CREATE TRIGGER one_invoice BEFORE UPDATE ON subscription_periods FOR EACH ROW
  WHEN (OLD.invoice_id IS NOT NULL AND NEW.invoice_id IS DISTINCT FROM OLD.invoice_id)
  EXECUTE FUNCTION keep_period_invoice();

-- A new payment is compared with those that are already stored.
UPDATE payments SET reference_key = lower(regexp_replace(reference, '\s', '', 'g')) WHERE reference IS NOT NULL;

-- Payments used to be posted on the day that they were recorded or confirmed, and not on the day that they were received.
-- An entry names no payment, so each is found by what posting a payment writes, in order.
CREATE TEMPORARY TABLE payment_postings ON COMMIT DROP AS
WITH for_invoices AS (
  -- A payment for an invoice names the invoice and the reference. Several that read alike were posted in the order of their ids.
  SELECT e.id entry_id, e.posting_id, e.account_id, p.received_on, p.withheld_minor
  FROM (
    SELECT id, posting_id, account_id, invoice_id, description, row_number() OVER (PARTITION BY invoice_id, description ORDER BY id) place
    FROM ledger_entries WHERE debit = 'CASH' AND credit = 'RECEIVABLE'
  ) e JOIN (
    SELECT p.invoice_id, p.received_on, p.withheld_minor, 'Payment for invoice ' || i.number || coalesce(' (' || p.reference || ')', '') description,
      row_number() OVER (PARTITION BY p.invoice_id, p.reference ORDER BY p.id) place
    FROM payments p JOIN invoices i ON i.id = p.invoice_id
    WHERE p.status = 'RECEIVED' AND p.amount_minor > (
      SELECT coalesce(sum(t.amount_minor), 0) FROM wallet_transactions t WHERE t.account_id = p.account_id AND t.payment_id = p.id AND t.kind = 'TOP_UP')
  ) p USING (invoice_id, description, place)
)
SELECT posting_id, received_on FROM for_invoices
UNION
-- The tax that was withheld beside it is the account's next entry.
SELECT following.posting_id, f.received_on FROM for_invoices f, LATERAL (
  SELECT posting_id, debit FROM ledger_entries WHERE account_id = f.account_id AND id > f.entry_id ORDER BY id LIMIT 1
) following WHERE f.withheld_minor > 0 AND following.debit = 'WITHHELD_TAX'
UNION
-- A top-up or an overpayment was posted just before its wallet transaction, with the same words.
SELECT posted.posting_id, p.received_on FROM wallet_transactions t JOIN payments p ON p.id = t.payment_id, LATERAL (
  SELECT posting_id FROM ledger_entries
  WHERE account_id = t.account_id AND debit = 'CASH' AND credit = 'WALLET' AND description = t.description AND created_at <= t.created_at
  ORDER BY id DESC LIMIT 1
) posted WHERE t.kind = 'TOP_UP';

-- The ledger is append-only, so each such entry is reversed on its own day and posted again on the right one.
-- A statement adds up a posting's entries for each day, and so shows only the new line.
-- The new ids share the old one's time, so they sort beside it.
INSERT INTO ledger_entries (id, created_at, updated_at, account_id, seller_id, payer_id, customer_id, currency, amount_minor, description, posting_id, invoice_id, debit, credit, posted_on)
SELECT left(e.id, -12) || left(md5(e.id || correction.posted_on), 12), now(), now(), e.account_id, e.seller_id, e.payer_id, e.customer_id, e.currency, e.amount_minor,
  e.description, e.posting_id, e.invoice_id, correction.debit, correction.credit, correction.posted_on
FROM ledger_entries e JOIN payment_postings p USING (posting_id),
  LATERAL (VALUES (e.credit, e.debit, e.posted_on), (e.debit, e.credit, p.received_on)) correction (debit, credit, posted_on)
WHERE p.received_on < e.posted_on;
