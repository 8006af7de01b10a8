-- +goose Up
-- The first release kept the days that an imported subscriber had paid for as a trial. A real trial of an
-- account's first subscription ends the plan's trialDays after its start, so any other end was imported.
WITH imported AS (
  SELECT s.id, s.trial_ends_on AS paid_until, a.time_zone
  FROM plan_subscriptions s
  JOIN plans ON plans.id = s.plan_id
  JOIN billing_accounts a ON a.id = s.account_id
  WHERE s.internet
    AND s.trial_ends_on <> (s.started_at AT TIME ZONE a.time_zone)::date + coalesce((plans.terms ->> 'trialDays')::int, 0)
    AND NOT EXISTS (SELECT FROM plan_subscriptions earlier WHERE earlier.account_id = s.account_id AND earlier.id < s.id)
),
-- The open period now reaches to the end of the paid days. One that was cut short gave nothing back,
-- so its planned end moves to its real one: a gap between the two means that the days went to the wallet.
new_ends AS (
  SELECT p.id, i.paid_until, i.time_zone,
    coalesce(p.ends_on = s.renews_on, false) AS is_open,
    CASE WHEN p.ends_on = s.renews_on THEN least(i.paid_until, s.expires_on) ELSE p.ends_on END AS ends_on
  FROM imported i
  JOIN plan_subscriptions s ON s.id = i.id
  JOIN subscription_periods p ON p.subscription_id = s.id AND p.trial
),
periods AS (
  UPDATE subscription_periods p
  SET trial = false, paid_elsewhere = true, ends_on = e.ends_on, planned_end = e.ends_on, charged_until = e.ends_on,
    usage_until = CASE WHEN e.is_open THEN e.ends_on::timestamp AT TIME ZONE e.time_zone ELSE p.usage_until END
  FROM new_ends e
  WHERE p.id = e.id
  RETURNING p.subscription_id, p.ends_on, e.is_open
)
UPDATE plan_subscriptions s
SET trial_ends_on = NULL,
  paid_elsewhere_until = i.paid_until,
  renews_on = coalesce(open.ends_on, s.renews_on),
  cancels_on = CASE WHEN s.cancels_on = s.renews_on THEN coalesce(open.ends_on, s.cancels_on) ELSE s.cancels_on END,
  status = CASE WHEN s.status = 'TRIAL' THEN 'ACTIVE' ELSE s.status END
FROM imported i
LEFT JOIN periods open ON open.subscription_id = i.id AND open.is_open
WHERE s.id = i.id;
