-- The rows that a debit of one rupee posts. It has no caller, idempotency key or audit entry, and looks at no subscription.
\set n random(50, 99)
BEGIN;
UPDATE billing_accounts SET wallet_minor = wallet_minor - 100, updated_at = now() WHERE id = 'account_' || lpad(:n, 26, '0') AND wallet_minor - held_minor >= 100
RETURNING id, seller_id, customer_id, wallet_minor, lpad(nextval('plain_ids')::text, 26, '0') AS serial \gset
INSERT INTO ledger_entries (id, posting_id, created_at, updated_at, account_id, seller_id, customer_id, debit, credit, currency, amount_minor, posted_on, description)
VALUES ('entry_' || :serial, 'entry_' || :serial, now(), now(), :id, :seller_id, :customer_id, 'WALLET', 'DEBITS', 'INR', 100, current_date, 'A call');
INSERT INTO wallet_transactions (id, created_at, updated_at, account_id, seller_id, customer_id, kind, sequence, currency, description,
  amount_minor, bonus_minor, held_minor, balance_after_minor, available_after_minor)
VALUES ('wallettx_' || :serial, now(), now(), :id, :seller_id, :customer_id, 'DEBIT', (SELECT max(sequence) + 1 FROM wallet_transactions WHERE account_id = :id), 'INR', 'A call',
  -100, 0, 0, :wallet_minor, :wallet_minor);
COMMIT;
