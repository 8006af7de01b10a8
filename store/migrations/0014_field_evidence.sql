-- +goose Up

-- Unplanned equipment that was withdrawn, by a result of "not found", was counted in its task and paid for.
-- Each figure loses the items that were withdrawn when it was taken. Earnings are put right with correctEarning.
CREATE TEMPORARY TABLE withdrawn_items ON COMMIT DROP AS
SELECT v.task_id, f.created_at withdrawn_at
FROM verifications v JOIN findings f ON f.verification_id = v.id AND f.status = 'CURRENT'
WHERE NOT v.planned AND v.result = 'NOT_FOUND';

UPDATE tasks t
SET total = t.total - w.items, not_found = t.not_found - w.items, complete = t.complete - w.items
FROM (SELECT task_id, count(*) items FROM withdrawn_items GROUP BY task_id) w
WHERE w.task_id = t.id;

UPDATE handovers h
SET items = greatest(h.items - w.delivered, 0), approved_items = greatest(h.approved_items - w.approved, 0),
  last_seen = CASE WHEN w.seen = 0 THEN h.last_seen
    ELSE h.last_seen || jsonb_build_object('total', (h.last_seen->>'total')::int - w.seen, 'notFound', (h.last_seen->>'notFound')::int - w.seen) END
FROM (
  SELECT h.id,
    count(*) FILTER (WHERE h.delivered_at IS NOT NULL AND (h.approved_at IS NULL OR withdrawn_at <= greatest(h.delivered_at, h.approved_at))) delivered,
    count(*) FILTER (WHERE withdrawn_at <= h.approved_at) approved,
    count(*) FILTER (WHERE withdrawn_at <= h.access_ended_at) seen
  FROM handovers h JOIN withdrawn_items USING (task_id)
  GROUP BY h.id
) w
WHERE w.id = h.id;

-- Every superseded finding was listed as a conflict, also one that its own author had corrected.
UPDATE findings f
SET replacement = CASE WHEN EXISTS (
  SELECT FROM findings later
  WHERE later.verification_id = f.verification_id AND later.captured_by_id = f.captured_by_id AND later.status NOT IN ('HELD', 'REJECTED')
    AND (later.captured_at > f.captured_at OR later.captured_at = f.captured_at AND later.id > f.id)
) THEN 'CORRECTION' ELSE 'CONFLICT' END
WHERE f.status = 'SUPERSEDED';

-- Photos went on counting when their result no longer did. The sweep sorts the photos of these items.
UPDATE verifications v
SET needs_recheck = true
WHERE v.id IN (SELECT verification_id FROM photos WHERE status = 'CURRENT')
  AND (v.id IN (SELECT verification_id FROM findings WHERE status <> 'CURRENT') OR EXISTS (
    SELECT FROM photos p
    WHERE p.verification_id = v.id AND p.kind <> 'SITE_OVERVIEW' AND (p.kind = 'NOT_FOUND_AREA') = (v.result = 'FOUND')
  ));

-- A vendor that has lost a task has its late evidence measured from where it last knew the sites to be.
-- That is still known of a site that has not changed since.
UPDATE handovers h
SET known_sites = (
  SELECT jsonb_object_agg(s.id, jsonb_build_object('latitude', s.latitude, 'longitude', s.longitude))
  FROM task_sites stop JOIN sites s ON s.id = stop.site_id
  WHERE stop.task_id = h.task_id AND s.updated_at <= h.access_ended_at
)
WHERE h.access_ended_at IS NOT NULL;

-- Evidence that came after its sender had lost the task, and after the site or the owner's rules had changed, told the sender of that change.
CREATE TEMPORARY TABLE revealing_evidence ON COMMIT DROP AS
SELECT e.id, e.sender_id, s.updated_at > lost.at site_changed
FROM (
  SELECT id, tenant_id, task_id, site_id, sender_id, created_at FROM findings WHERE held_because LIKE 'the task is no longer with you%'
  UNION ALL
  SELECT id, tenant_id, task_id, site_id, sender_id, created_at FROM photos WHERE held_because LIKE 'the task is no longer with you%'
) e
JOIN sites s ON s.id = e.site_id
LEFT JOIN tenant_settings rules ON rules.tenant_id = e.tenant_id
CROSS JOIN LATERAL (
  SELECT max(access_ended_at) "at" FROM handovers WHERE task_id = e.task_id AND vendor_id = e.sender_id AND access_ended_at <= e.created_at
) lost
WHERE greatest(s.updated_at, rules.updated_at) > lost.at;

UPDATE findings f
SET withheld = jsonb_build_object('distanceMeters', f.distance_meters, 'heldBecause', f.held_because),
  held_because = 'the task is no longer with you', distance_meters = CASE WHEN e.site_changed THEN 0 ELSE f.distance_meters END
FROM revealing_evidence e
WHERE e.id = f.id;

UPDATE photos p
SET withheld = jsonb_build_object('distanceMeters', p.distance_meters, 'heldBecause', p.held_because),
  held_because = 'the task is no longer with you', distance_meters = CASE WHEN e.site_changed THEN 0 ELSE p.distance_meters END
FROM revealing_evidence e
WHERE e.id = p.id;

-- The sender's audit trail has copies of both values. The entries stay, and say that the values are left out.
ALTER TABLE audit_entries DISABLE TRIGGER append_only;

UPDATE audit_entries a
SET changes = (
  SELECT jsonb_agg(CASE WHEN change->>'field' IN ('distanceMeters', 'heldBecause')
    THEN jsonb_build_object('field', change->'field', 'redacted', true) ELSE change END ORDER BY place)
  FROM jsonb_array_elements(a.changes) WITH ORDINALITY listed (change, place)
)
FROM revealing_evidence e
WHERE a.tenant_id = e.sender_id AND a.entity_id = e.id AND a.action = 'CREATE';

ALTER TABLE audit_entries ENABLE TRIGGER append_only;

-- The usual reasons for holding evidence get their codes, so that clients can word them. The others keep only their English.
CREATE TEMPORARY TABLE known_reasons ON COMMIT DROP AS
SELECT message, jsonb_build_array(jsonb_build_object('path', '', 'message', message, 'reason', reason, 'params', params::jsonb)) causes
FROM (VALUES
  ('the task is no longer with you', 'TASK_NO_LONGER_YOURS', NULL),
  ('you are not in a team that this task was offered to', 'NOT_IN_TASK_TEAM', NULL),
  ('a task can be verified only by the tenant that holds it now', 'TASK_HOLDER_ONLY', '{"step": "verified"}'),
  ('your client has approved the task, so it can no longer be verified', 'TASK_APPROVED_BY_CLIENT', '{"step": "verified"}'),
  ('your relationship with your client, or one above it, is not active', 'CHAIN_NOT_ACTIVE', NULL),
  ('your client has not given you the right CORRECT', 'VENDOR_RIGHT_MISSING', '{"right": "CORRECT"}'),
  ('your client has not given you the right PERFORM', 'VENDOR_RIGHT_MISSING', '{"right": "PERFORM"}')
  UNION ALL
  SELECT format('the task is %s, and can be verified only when it is ASSIGNED, IN_PROGRESS or DONE', status), 'TASK_STATUS_WRONG',
    format('{"status": "%s", "step": "verified", "allowed": ["ASSIGNED", "IN_PROGRESS", "DONE"]}', status)
  FROM unnest(ARRAY['CREATED', 'ALLOCATED', 'ASSIGNING', 'APPROVED', 'CANCELLED']) status
) known (message, reason, params);

UPDATE findings SET held_causes = causes FROM known_reasons WHERE held_because = message;

UPDATE photos SET held_causes = causes FROM known_reasons WHERE held_because = message;
