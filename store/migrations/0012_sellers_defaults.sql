-- +goose Up
-- The console saved its default rate of 0 as if the seller had chosen it. Without a GSTIN that is the default anyway,
-- and removing it lets the rate become 18% with one. With a GSTIN it may be meant, so the seller is asked.
UPDATE seller_profiles SET settings = settings - 'taxPercent'
WHERE (settings->>'taxPercent')::numeric = 0 AND settings->'details'->>'gstin' IS NULL;

-- Subscribers in India were given dollars if their ISP had no country. Those that have no amounts yet go to rupees,
-- unless a person changed their currency, or one of their plans would then need an exchange rate.
UPDATE billing_accounts a SET currency = 'INR'
WHERE for_subscriber AND currency = 'USD' AND details->>'country' = 'IN'
  AND NOT EXISTS (SELECT FROM invoices WHERE account_id = a.id)
  AND NOT EXISTS (SELECT FROM ledger_entries WHERE account_id = a.id)
  AND NOT EXISTS (SELECT FROM checkouts WHERE account_id = a.id)
  AND NOT EXISTS (SELECT FROM billing_accounts other WHERE other.customer_id = a.customer_id AND other.currency = 'INR')
  AND NOT EXISTS (SELECT FROM plan_subscriptions s JOIN plans p ON p.id = s.plan_id WHERE s.account_id = a.id AND s.ended_at IS NULL AND p.currency <> 'INR')
  AND NOT EXISTS (SELECT FROM audit_entries e WHERE e.tenant_id = a.seller_id AND e.entity_id = a.id AND e.action = 'UPDATE' AND e.changes @> '[{"field": "currency"}]');

UPDATE notice_deliveries SET reason_code = CASE
  WHEN reason LIKE 'There are too few credits: %' THEN 'NOTICE_TOO_FEW_CREDITS'
  WHEN reason = 'It is sample data.' THEN 'NOTICE_SAMPLE_DATA'
  WHEN reason = 'It is not a phone number.' THEN 'NOTICE_BAD_NUMBER'
  WHEN reason = 'Nothing is due any more.' THEN 'NOTICE_NOTHING_DUE'
  WHEN reason = 'There is no MSG91 account with a template for it.' THEN 'NOTICE_NO_TEMPLATE'
  WHEN reason = 'The platform could not send it. Its operator can see why.' THEN 'NOTICE_PLATFORM_FAILED'
  WHEN status = 'UNCONFIRMED' THEN 'NOTICE_UNCONFIRMED'
  ELSE 'NOTICE_NOT_TAKEN'
END
WHERE reason IS NOT NULL;
