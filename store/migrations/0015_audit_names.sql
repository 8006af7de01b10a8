-- +goose Up

-- The name that an entry takes from another record. A client learns its vendor's name only once the
-- vendor has accepted, so the answer depends on whose trail the entry is in.
-- +goose StatementBegin
CREATE OR REPLACE FUNCTION audit_name(record_id text, trail text) RETURNS text LANGUAGE plpgsql STABLE STRICT AS $$
BEGIN
  CASE split_part(record_id, '_', 1)
  WHEN 'member' THEN RETURN (SELECT email FROM members WHERE id = record_id);
  WHEN 'user' THEN RETURN (SELECT email FROM users WHERE id = record_id);
  WHEN 'tenant' THEN RETURN (SELECT name FROM tenants WHERE id = record_id);
  WHEN 'verification' THEN RETURN (SELECT equipment FROM verifications WHERE id = record_id);
  WHEN 'subscriber' THEN RETURN (SELECT name FROM subscribers WHERE id = record_id);
  WHEN 'task' THEN RETURN (SELECT title FROM tasks WHERE id = record_id);
  WHEN 'site' THEN RETURN (SELECT code || ' · ' || name FROM sites WHERE id = record_id);
  WHEN 'project' THEN RETURN (SELECT name FROM projects WHERE id = record_id);
  WHEN 'account' THEN RETURN (
    SELECT concat_ws(' · ', coalesce(c.name, payer.name), a.code) FROM billing_accounts a
    LEFT JOIN customers c ON c.id = a.customer_id
    LEFT JOIN tenants payer ON payer.id = a.payer_id
    WHERE a.id = record_id);
  WHEN 'rel' THEN RETURN (
    SELECT concat_ws(' → ', client.name, CASE
      WHEN r.status IN ('ACTIVE', 'SUSPENDED', 'ENDED') OR trail = r.vendor_id THEN vendor.name
      WHEN trail = r.client_id THEN p.invitee END)
    FROM relationships r
    JOIN tenants client ON client.id = r.client_id
    LEFT JOIN tenants vendor ON vendor.id = r.vendor_id
    LEFT JOIN vendor_profiles p ON p.relationship_id = r.id
    WHERE r.id = record_id);
  ELSE RETURN NULL;
  END CASE;
END $$;
-- +goose StatementEnd

ALTER TABLE audit_entries DISABLE TRIGGER append_only;

-- When a task's owner changed evidence, the sender's trail named the owner, however far above it was.
-- The owner's own trail keeps who it was. A task that has been purged leaves its handovers with no
-- task, so those entries keep the name only if it is that of one of the sender's own clients.
UPDATE audit_entries e
SET actor_tenant = NULL, operation = NULL, actor_id = NULL, actor = NULL, designation = NULL, address = NULL, user_agent = NULL
FROM (
  SELECT named.id, coalesce(f.tenant_id, p.tenant_id) AS owner_id, coalesce(f.task_id, p.task_id) AS task_id
  FROM audit_entries named
  LEFT JOIN findings f ON f.id = named.entity_id
  LEFT JOIN photos p ON p.id = named.entity_id
  WHERE named.entity IN ('Finding', 'Photo') AND named.actor_tenant IS NOT NULL
) evidence
WHERE evidence.id = e.id AND e.tenant_id IS DISTINCT FROM evidence.owner_id AND NOT EXISTS (
  SELECT FROM handovers h JOIN tenants client ON client.id = h.client_id
  WHERE h.vendor_id = e.tenant_id AND CASE
    WHEN evidence.task_id IS NULL THEN h.task_id IS NULL AND h.level = 1 AND client.name = e.actor_tenant
    ELSE h.task_id = evidence.task_id AND h.client_id = evidence.owner_id END);

-- Entries about a person: their membership, what hangs on it, their account and their sign-ins.
UPDATE audit_entries e SET member_id = m.id, entity_name = m.email
FROM (
  SELECT id AS entity_id, id AS member_id FROM members
  UNION ALL
  SELECT user_id, id FROM members WHERE user_id IS NOT NULL
  UNION ALL
  SELECT made.entity_id, change->>'new' FROM audit_entries made, jsonb_array_elements(made.changes) change
  WHERE made.action = 'CREATE' AND made.entity IN ('Appointment', 'SiteGrant', 'TeamSeat', 'Delegation') AND change->>'field' IN ('memberID', 'delegateID')
) about
JOIN members m ON m.id = about.member_id
WHERE m.tenant_id = e.tenant_id AND about.entity_id = CASE WHEN e.entity = 'Device' THEN e.actor_id ELSE e.entity_id END;

-- Other records take the last name that the same trail has of them, which also names those that are deleted.
UPDATE audit_entries e SET entity_name = known.name
FROM (
  SELECT DISTINCT ON (a.tenant_id, a.entity_id) a.tenant_id, a.entity_id, coalesce(change->>'new', change->>'old') AS name
  FROM audit_entries a, jsonb_array_elements(a.changes) change
  WHERE a.entity NOT IN ('User', 'Site') AND NOT change ? 'redacted' AND (change->>'field' IN ('title', 'name', 'invitee', 'url')
    OR change->>'field' = 'number' AND a.entity IN ('Invoice', 'CreditNote'))
  ORDER BY a.tenant_id, a.entity_id, a.id DESC
) known
WHERE e.entity_name IS NULL AND e.tenant_id = known.tenant_id AND e.entity_id = known.entity_id;

-- The sign-ins that are left are those of customers.
UPDATE audit_entries SET entity_name = CASE entity WHEN 'Device' THEN actor ELSE audit_name(entity_id, tenant_id) END
WHERE entity_name IS NULL AND entity IN ('Site', 'Task', 'Relationship', 'BillingAccount', 'Tenant', 'User', 'Device');

ALTER TABLE audit_entries ENABLE TRIGGER append_only;

UPDATE members m SET last_sign_in_at = latest.at
FROM (SELECT member_id, max(created_at) AS at FROM audit_entries WHERE action = 'SIGN_IN' AND member_id IS NOT NULL GROUP BY member_id) latest
WHERE m.id = latest.member_id;
