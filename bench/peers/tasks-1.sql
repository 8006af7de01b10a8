-- \gset fails unless there is exactly one row.
\set n random(0, 99999)
\set circle :n % 100
SELECT set_config('teleops.tenant', 'tenant_' || lpad(:circle, 26, '0'), false);
SELECT json_build_object('id', t.id, 'title', t.title, 'status', t.status,
  'site', (SELECT json_build_object('code', s.code, 'name', s.name, 'latitude', s.latitude, 'longitude', s.longitude)
    FROM task_sites ts JOIN sites s ON s.id = ts.site_id WHERE ts.task_id = t.id LIMIT 1),
  'items', (SELECT json_agg(v) FROM (SELECT id, equipment, result, serial_number FROM verifications WHERE task_id = t.id ORDER BY id LIMIT 10) v)) AS task
FROM tasks t WHERE t.id = 'task_' || lpad(:n, 26, '0') \gset
