-- The table has the columns and indexes of usage_events, and neither its foreign keys nor row security. No row crosses the wire.
\set n random(0, 49)
\set batch random(0, 1000000000000000)
INSERT INTO plain_events (id, account_id, seller_id, customer_id, key, meter, quantity, occurred_at, retracted, created_at, updated_at)
SELECT 'usage_' || lpad(nextval('plain_ids')::text, 26, '0'), 'account_' || lpad(:n, 26, '0'), 'tenant_' || lpad('0', 26, '0'), 'customer_' || lpad(:n, 26, '0'),
  lpad(:batch, 26, '0') || i, 'calls', 1, now(), false, now(), now()
FROM generate_series(1, 500) i;
