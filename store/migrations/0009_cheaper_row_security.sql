-- +goose Up
-- +goose StatementBegin
CREATE FUNCTION circles_of(corporate text) RETURNS SETOF text LANGUAGE plpgsql STABLE ROWS 10 SET search_path FROM CURRENT AS
$$ BEGIN RETURN QUERY SELECT id FROM tenants WHERE corporate_id = corporate; END $$;
-- +goose StatementEnd

DROP POLICY "system" ON "api_keys";

DROP POLICY "read" ON "api_keys";

DROP POLICY "insert" ON "api_keys";

DROP POLICY "update" ON "api_keys";

DROP POLICY "system" ON "account_prices";

DROP POLICY "read" ON "account_prices";

DROP POLICY "system" ON "appointments";

DROP POLICY "read" ON "appointments";

DROP POLICY "insert" ON "appointments";

DROP POLICY "update" ON "appointments";

DROP POLICY "delete" ON "appointments";

DROP POLICY "system" ON "audit_entries";

DROP POLICY "read" ON "audit_entries";

DROP POLICY "system" ON "bandwidth_pools";

DROP POLICY "read" ON "bandwidth_pools";

DROP POLICY "system" ON "billing_accounts";

DROP POLICY "read" ON "billing_accounts";

DROP POLICY "system" ON "checkouts";

DROP POLICY "read" ON "checkouts";

DROP POLICY "system" ON "credential_requests";

DROP POLICY "read" ON "credential_requests";

DROP POLICY "system" ON "credit_grants";

DROP POLICY "read" ON "credit_grants";

DROP POLICY "system" ON "credit_notes";

DROP POLICY "read" ON "credit_notes";

DROP POLICY "system" ON "credit_transactions";

DROP POLICY "read" ON "credit_transactions";

DROP POLICY "system" ON "custom_permissions";

DROP POLICY "read" ON "custom_permissions";

DROP POLICY "insert" ON "custom_permissions";

DROP POLICY "update" ON "custom_permissions";

DROP POLICY "delete" ON "custom_permissions";

DROP POLICY "system" ON "customers";

DROP POLICY "read" ON "customers";

DROP POLICY "insert" ON "customers";

DROP POLICY "update" ON "customers";

DROP POLICY "system" ON "daily_usages";

DROP POLICY "read" ON "daily_usages";

DROP POLICY "system" ON "delegations";

DROP POLICY "read" ON "delegations";

DROP POLICY "insert" ON "delegations";

DROP POLICY "update" ON "delegations";

DROP POLICY "delete" ON "delegations";

DROP POLICY "system" ON "design_categories";

DROP POLICY "read" ON "design_categories";

DROP POLICY "insert" ON "design_categories";

DROP POLICY "update" ON "design_categories";

DROP POLICY "delete" ON "design_categories";

DROP POLICY "system" ON "design_models";

DROP POLICY "read" ON "design_models";

DROP POLICY "insert" ON "design_models";

DROP POLICY "update" ON "design_models";

DROP POLICY "delete" ON "design_models";

DROP POLICY "system" ON "designations";

DROP POLICY "read" ON "designations";

DROP POLICY "insert" ON "designations";

DROP POLICY "update" ON "designations";

DROP POLICY "delete" ON "designations";

DROP POLICY "system" ON "devices";

DROP POLICY "read" ON "devices";

DROP POLICY "insert" ON "devices";

DROP POLICY "update" ON "devices";

DROP POLICY "delete" ON "devices";

DROP POLICY "system" ON "disputes";

DROP POLICY "read" ON "disputes";

DROP POLICY "insert" ON "disputes";

DROP POLICY "update" ON "disputes";

DROP POLICY "system" ON "earnings";

DROP POLICY "read" ON "earnings";

DROP POLICY "system" ON "equipment_categories";

DROP POLICY "read" ON "equipment_categories";

DROP POLICY "insert" ON "equipment_categories";

DROP POLICY "update" ON "equipment_categories";

DROP POLICY "system" ON "equipment_models";

DROP POLICY "read" ON "equipment_models";

DROP POLICY "insert" ON "equipment_models";

DROP POLICY "update" ON "equipment_models";

DROP POLICY "system" ON "evidence_flags";

DROP POLICY "read" ON "evidence_flags";

DROP POLICY "system" ON "exchange_rates";

DROP POLICY "read" ON "exchange_rates";

DROP POLICY "insert" ON "exchange_rates";

DROP POLICY "update" ON "exchange_rates";

DROP POLICY "system" ON "feature_flags";

DROP POLICY "read" ON "feature_flags";

DROP POLICY "insert" ON "feature_flags";

DROP POLICY "update" ON "feature_flags";

DROP POLICY "delete" ON "feature_flags";

DROP POLICY "system" ON "findings";

DROP POLICY "read" ON "findings";

DROP POLICY "insert" ON "findings";

DROP POLICY "update" ON "findings";

DROP POLICY "system" ON "gateway_events";

DROP POLICY "read" ON "gateway_events";

DROP POLICY "system" ON "gateway_payments";

DROP POLICY "read" ON "gateway_payments";

DROP POLICY "system" ON "grants";

DROP POLICY "read" ON "grants";

DROP POLICY "update" ON "handovers";

DROP POLICY "system" ON "handovers";

DROP POLICY "read" ON "handovers";

DROP POLICY "insert" ON "handovers";

DROP POLICY "system" ON "hiring_approvals";

DROP POLICY "read" ON "hiring_approvals";

DROP POLICY "insert" ON "hiring_approvals";

DROP POLICY "update" ON "hiring_approvals";

DROP POLICY "system" ON "ip_addresses";

DROP POLICY "read" ON "ip_addresses";

DROP POLICY "system" ON "idempotency_keys";

DROP POLICY "read" ON "idempotency_keys";

DROP POLICY "insert" ON "idempotency_keys";

DROP POLICY "update" ON "idempotency_keys";

DROP POLICY "system" ON "import_runs";

DROP POLICY "read" ON "import_runs";

DROP POLICY "insert" ON "import_runs";

DROP POLICY "update" ON "import_runs";

DROP POLICY "system" ON "inbox_items";

DROP POLICY "read" ON "inbox_items";

DROP POLICY "system" ON "industries";

DROP POLICY "read" ON "industries";

DROP POLICY "insert" ON "industries";

DROP POLICY "update" ON "industries";

DROP POLICY "read" ON "inspections";

DROP POLICY "system" ON "inspections";

DROP POLICY "insert" ON "inspections";

DROP POLICY "update" ON "inspections";

DROP POLICY "system" ON "inventory_items";

DROP POLICY "read" ON "inventory_items";

DROP POLICY "insert" ON "inventory_items";

DROP POLICY "update" ON "inventory_items";

DROP POLICY "delete" ON "inventory_items";

DROP POLICY "system" ON "invoices";

DROP POLICY "read" ON "invoices";

DROP POLICY "system" ON "ledger_entries";

DROP POLICY "read" ON "ledger_entries";

DROP POLICY "system" ON "mail_tokens";

DROP POLICY "system" ON "mandates";

DROP POLICY "read" ON "mandates";

DROP POLICY "system" ON "members";

DROP POLICY "read" ON "members";

DROP POLICY "insert" ON "members";

DROP POLICY "update" ON "members";

DROP POLICY "system" ON "network_sessions";

DROP POLICY "read" ON "network_sessions";

DROP POLICY "system" ON "notices";

DROP POLICY "read" ON "notices";

DROP POLICY "system" ON "notice_deliveries";

DROP POLICY "read" ON "notice_deliveries";

DROP POLICY "system" ON "notice_templates";

DROP POLICY "read" ON "notice_templates";

DROP POLICY "insert" ON "notice_templates";

DROP POLICY "update" ON "notice_templates";

DROP POLICY "delete" ON "notice_templates";

DROP POLICY "system" ON "number_series";

DROP POLICY "system" ON "payments";

DROP POLICY "read" ON "payments";

DROP POLICY "system" ON "payment_gateways";

DROP POLICY "read" ON "payment_gateways";

DROP POLICY "system" ON "payment_options";

DROP POLICY "read" ON "payment_options";

DROP POLICY "insert" ON "payment_options";

DROP POLICY "update" ON "payment_options";

DROP POLICY "delete" ON "payment_options";

DROP POLICY "system" ON "payment_proofs";

DROP POLICY "system" ON "payout_agreements";

DROP POLICY "read" ON "payout_agreements";

DROP POLICY "system" ON "permission_categories";

DROP POLICY "read" ON "permission_categories";

DROP POLICY "insert" ON "permission_categories";

DROP POLICY "update" ON "permission_categories";

DROP POLICY "delete" ON "permission_categories";

DROP POLICY "system" ON "photos";

DROP POLICY "read" ON "photos";

DROP POLICY "insert" ON "photos";

DROP POLICY "update" ON "photos";

DROP POLICY "system" ON "plans";

DROP POLICY "read" ON "plans";

DROP POLICY "insert" ON "plans";

DROP POLICY "update" ON "plans";

DROP POLICY "system" ON "plan_subscriptions";

DROP POLICY "read" ON "plan_subscriptions";

DROP POLICY "system" ON "points_of_sale";

DROP POLICY "read" ON "points_of_sale";

DROP POLICY "system" ON "products";

DROP POLICY "read" ON "products";

DROP POLICY "insert" ON "products";

DROP POLICY "update" ON "products";

DROP POLICY "system" ON "projects";

DROP POLICY "read" ON "projects";

DROP POLICY "insert" ON "projects";

DROP POLICY "update" ON "projects";

DROP POLICY "system" ON "refunds";

DROP POLICY "read" ON "refunds";

DROP POLICY "system" ON "regions";

DROP POLICY "read" ON "regions";

DROP POLICY "insert" ON "regions";

DROP POLICY "update" ON "regions";

DROP POLICY "system" ON "registered_operations";

DROP POLICY "system" ON "registrations";

DROP POLICY "insert" ON "relationships";

DROP POLICY "system" ON "relationships";

DROP POLICY "read" ON "relationships";

DROP POLICY "update" ON "relationships";

DROP POLICY "system" ON "relationship_terms";

DROP POLICY "read" ON "relationship_terms";

DROP POLICY "insert" ON "relationship_terms";

DROP POLICY "update" ON "relationship_terms";

DROP POLICY "system" ON "reviews";

DROP POLICY "read" ON "reviews";

DROP POLICY "insert" ON "reviews";

DROP POLICY "update" ON "reviews";

DROP POLICY "system" ON "routers";

DROP POLICY "read" ON "routers";

DROP POLICY "system" ON "secrets";

DROP POLICY "system" ON "sectors";

DROP POLICY "read" ON "sectors";

DROP POLICY "insert" ON "sectors";

DROP POLICY "update" ON "sectors";

DROP POLICY "system" ON "seller_profiles";

DROP POLICY "read" ON "seller_profiles";

DROP POLICY "system" ON "sender_profiles";

DROP POLICY "read" ON "sender_profiles";

DROP POLICY "system" ON "settlements";

DROP POLICY "read" ON "settlements";

DROP POLICY "system" ON "settlement_items";

DROP POLICY "read" ON "settlement_items";

DROP POLICY "system" ON "sites";

DROP POLICY "read" ON "sites";

DROP POLICY "insert" ON "sites";

DROP POLICY "update" ON "sites";

DROP POLICY "system" ON "site_grants";

DROP POLICY "read" ON "site_grants";

DROP POLICY "insert" ON "site_grants";

DROP POLICY "update" ON "site_grants";

DROP POLICY "delete" ON "site_grants";

DROP POLICY "system" ON "site_sectors";

DROP POLICY "read" ON "site_sectors";

DROP POLICY "insert" ON "site_sectors";

DROP POLICY "update" ON "site_sectors";

DROP POLICY "delete" ON "site_sectors";

DROP POLICY "system" ON "subscribers";

DROP POLICY "read" ON "subscribers";

DROP POLICY "system" ON "subscription_periods";

DROP POLICY "read" ON "subscription_periods";

DROP POLICY "system" ON "suspensions";

DROP POLICY "read" ON "suspensions";

DROP POLICY "system" ON "tasks";

DROP POLICY "read" ON "tasks";

DROP POLICY "insert" ON "tasks";

DROP POLICY "update" ON "tasks";

DROP POLICY "system" ON "task_events";

DROP POLICY "read" ON "task_events";

DROP POLICY "insert" ON "task_events";

DROP POLICY "update" ON "task_events";

DROP POLICY "system" ON "task_refusals";

DROP POLICY "read" ON "task_refusals";

DROP POLICY "insert" ON "task_refusals";

DROP POLICY "update" ON "task_refusals";

DROP POLICY "system" ON "task_sites";

DROP POLICY "read" ON "task_sites";

DROP POLICY "insert" ON "task_sites";

DROP POLICY "update" ON "task_sites";

DROP POLICY "system" ON "teams";

DROP POLICY "read" ON "teams";

DROP POLICY "insert" ON "teams";

DROP POLICY "update" ON "teams";

DROP POLICY "system" ON "team_seats";

DROP POLICY "read" ON "team_seats";

DROP POLICY "insert" ON "team_seats";

DROP POLICY "update" ON "team_seats";

DROP POLICY "delete" ON "team_seats";

DROP POLICY "system" ON "telecom_circles";

DROP POLICY "read" ON "telecom_circles";

DROP POLICY "insert" ON "telecom_circles";

DROP POLICY "update" ON "telecom_circles";

DROP POLICY "insert" ON "tenants";

DROP POLICY "update" ON "tenants";

DROP POLICY "system" ON "tenants";

DROP POLICY "read" ON "tenants";

DROP POLICY "system" ON "tenant_settings";

DROP POLICY "read" ON "tenant_settings";

DROP POLICY "insert" ON "tenant_settings";

DROP POLICY "update" ON "tenant_settings";

DROP POLICY "system" ON "texting_accounts";

DROP POLICY "read" ON "texting_accounts";

DROP POLICY "insert" ON "texting_accounts";

DROP POLICY "update" ON "texting_accounts";

DROP POLICY "delete" ON "texting_accounts";

DROP POLICY "system" ON "throttles";

DROP POLICY "system" ON "usage_events";

DROP POLICY "read" ON "usage_events";

DROP POLICY "system" ON "users";

DROP POLICY "read" ON "users";

DROP POLICY "insert" ON "users";

DROP POLICY "update" ON "users";

DROP POLICY "system" ON "vendor_profiles";

DROP POLICY "read" ON "vendor_profiles";

DROP POLICY "insert" ON "vendor_profiles";

DROP POLICY "update" ON "vendor_profiles";

DROP POLICY "system" ON "verifications";

DROP POLICY "read" ON "verifications";

DROP POLICY "insert" ON "verifications";

DROP POLICY "update" ON "verifications";

DROP POLICY "system" ON "wallet_transactions";

DROP POLICY "read" ON "wallet_transactions";

DROP POLICY "system" ON "webhook_deliveries";

DROP POLICY "read" ON "webhook_deliveries";

DROP POLICY "system" ON "webhook_endpoints";

DROP POLICY "read" ON "webhook_endpoints";

DROP POLICY "insert" ON "webhook_endpoints";

DROP POLICY "update" ON "webhook_endpoints";

DROP POLICY "delete" ON "webhook_endpoints";

ALTER TABLE "api_keys" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "api_keys" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "api_keys" FOR SELECT USING (
  "api_keys"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "api_keys" FOR INSERT WITH CHECK (
  "api_keys"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "api_keys" FOR UPDATE USING (
  "api_keys"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "account_prices" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "account_prices" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "account_prices" FOR SELECT USING (
  "account_prices"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "account_prices"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "account_prices"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "account_prices"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "account_prices"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "appointments" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "appointments" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "appointments" FOR SELECT USING (
  "appointments"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "appointments" FOR INSERT WITH CHECK (
  "appointments"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "appointments" FOR UPDATE USING (
  "appointments"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "appointments" FOR DELETE USING (
  "appointments"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "audit_entries" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "audit_entries" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "audit_entries" FOR SELECT USING (
  "audit_entries"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "bandwidth_pools" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "bandwidth_pools" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "bandwidth_pools" FOR SELECT USING (
  "bandwidth_pools"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "billing_accounts" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "billing_accounts" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "billing_accounts" FOR SELECT USING (
  "billing_accounts"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "billing_accounts"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "billing_accounts"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "billing_accounts"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "billing_accounts"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "checkouts" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "checkouts" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "checkouts" FOR SELECT USING (
  "checkouts"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "checkouts"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "checkouts"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "checkouts"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "checkouts"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "credential_requests" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "credential_requests" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "credential_requests" FOR SELECT USING (
  "credential_requests"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "credential_requests"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "credit_grants" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "credit_grants" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "credit_grants" FOR SELECT USING (
  "credit_grants"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "credit_grants"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "credit_grants"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "credit_grants"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "credit_grants"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "credit_notes" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "credit_notes" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "credit_notes" FOR SELECT USING (
  "credit_notes"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "credit_notes"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "credit_notes"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "credit_notes"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "credit_notes"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "credit_transactions" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "credit_transactions" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "credit_transactions" FOR SELECT USING (
  "credit_transactions"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "credit_transactions"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "credit_transactions"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "credit_transactions"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "credit_transactions"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "custom_permissions" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "custom_permissions" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "custom_permissions" FOR SELECT USING (
  "custom_permissions"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "custom_permissions" FOR INSERT WITH CHECK (
  "custom_permissions"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "custom_permissions" FOR UPDATE USING (
  "custom_permissions"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "custom_permissions" FOR DELETE USING (
  "custom_permissions"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "customers" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "customers" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "customers" FOR SELECT USING (
  "customers"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "customers"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "customers"."id" = (SELECT current_setting('teleops.customer', true))
);

CREATE POLICY "insert" ON "customers" FOR INSERT WITH CHECK (
  "customers"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "customers" FOR UPDATE USING (
  "customers"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "daily_usages" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "daily_usages" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "daily_usages" FOR SELECT USING (
  "daily_usages"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "daily_usages"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "delegations" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "delegations" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "delegations" FOR SELECT USING (
  "delegations"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "delegations" FOR INSERT WITH CHECK (
  "delegations"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "delegations" FOR UPDATE USING (
  "delegations"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "delegations" FOR DELETE USING (
  "delegations"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "design_categories" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "design_categories" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "design_categories" FOR SELECT USING (
  "design_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "design_categories"."tenant_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
);

CREATE POLICY "insert" ON "design_categories" FOR INSERT WITH CHECK (
  "design_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "design_categories" FOR UPDATE USING (
  "design_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "design_categories" FOR DELETE USING (
  "design_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "design_models" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "design_models" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "design_models" FOR SELECT USING (
  "design_models"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "design_models"."tenant_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
);

CREATE POLICY "insert" ON "design_models" FOR INSERT WITH CHECK (
  "design_models"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "design_models" FOR UPDATE USING (
  "design_models"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "design_models" FOR DELETE USING (
  "design_models"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "designations" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "designations" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "designations" FOR SELECT USING (
  "designations"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "designations" FOR INSERT WITH CHECK (
  "designations"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "designations" FOR UPDATE USING (
  "designations"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "designations" FOR DELETE USING (
  "designations"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "devices" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "devices" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "devices" FOR SELECT USING (
  "devices"."user_id" = (SELECT current_setting('teleops.person', true))
);

CREATE POLICY "insert" ON "devices" FOR INSERT WITH CHECK (
  "devices"."user_id" = (SELECT current_setting('teleops.person', true))
);

CREATE POLICY "update" ON "devices" FOR UPDATE USING (
  "devices"."user_id" = (SELECT current_setting('teleops.person', true))
);

CREATE POLICY "delete" ON "devices" FOR DELETE USING (
  "devices"."user_id" = (SELECT current_setting('teleops.person', true))
);

ALTER TABLE "disputes" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "disputes" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "disputes" FOR SELECT USING (
  "disputes"."client_id" = (SELECT current_setting('teleops.tenant', true))
  OR "disputes"."vendor_id" = (SELECT current_setting('teleops.tenant', true))
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "insert" ON "disputes" FOR INSERT WITH CHECK (
  "disputes"."client_id" = (SELECT current_setting('teleops.tenant', true))
  OR "disputes"."vendor_id" = (SELECT current_setting('teleops.tenant', true))
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "update" ON "disputes" FOR UPDATE USING (
  "disputes"."client_id" = (SELECT current_setting('teleops.tenant', true))
  OR "disputes"."vendor_id" = (SELECT current_setting('teleops.tenant', true))
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
);

ALTER TABLE "earnings" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "earnings" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "earnings" FOR SELECT USING (
  "earnings"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "earnings"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "earnings"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "earnings"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "earnings"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "equipment_categories" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "equipment_categories" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "equipment_categories" FOR SELECT USING (
  "equipment_categories"."built_in" AND (SELECT current_setting('teleops.tenant', true)) <> ''
  OR "equipment_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "equipment_categories"."tenant_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "equipment_categories"."id" OFFSET 0)
);

CREATE POLICY "insert" ON "equipment_categories" FOR INSERT WITH CHECK (
  "equipment_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "equipment_categories" FOR UPDATE USING (
  "equipment_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "equipment_models" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "equipment_models" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "equipment_models" FOR SELECT USING (
  "equipment_models"."built_in" AND (SELECT current_setting('teleops.tenant', true)) <> ''
  OR "equipment_models"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "equipment_models"."tenant_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "equipment_models"."id" OFFSET 0)
);

CREATE POLICY "insert" ON "equipment_models" FOR INSERT WITH CHECK (
  "equipment_models"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "equipment_models" FOR UPDATE USING (
  "equipment_models"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "evidence_flags" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "evidence_flags" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "evidence_flags" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "evidence_flags"."task_id" OFFSET 0)
);

ALTER TABLE "exchange_rates" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "exchange_rates" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "exchange_rates" FOR SELECT USING (
  true
);

CREATE POLICY "insert" ON "exchange_rates" FOR INSERT WITH CHECK (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "update" ON "exchange_rates" FOR UPDATE USING (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

ALTER TABLE "feature_flags" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "feature_flags" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "feature_flags" FOR SELECT USING (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "insert" ON "feature_flags" FOR INSERT WITH CHECK (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "update" ON "feature_flags" FOR UPDATE USING (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "delete" ON "feature_flags" FOR DELETE USING (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

ALTER TABLE "findings" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "findings" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "findings" FOR SELECT USING (
  "findings"."sender_id" = (SELECT current_setting('teleops.tenant', true))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "findings"."task_id" OFFSET 0)
);

CREATE POLICY "insert" ON "findings" FOR INSERT WITH CHECK (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "findings"."task_id" AND g.writable OFFSET 0)
);

CREATE POLICY "update" ON "findings" FOR UPDATE USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "findings"."task_id" AND g.writable OFFSET 0)
);

ALTER TABLE "gateway_events" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "gateway_events" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "gateway_events" FOR SELECT USING (
  "gateway_events"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "gateway_payments" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "gateway_payments" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "gateway_payments" FOR SELECT USING (
  "gateway_payments"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "grants" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "grants" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "grants" FOR SELECT USING (
  "grants"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "handovers" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "handovers" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "handovers" FOR SELECT USING (
  "handovers"."client_id" = (SELECT current_setting('teleops.tenant', true))
  OR "handovers"."client_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "handovers"."id" OFFSET 0)
);

CREATE POLICY "insert" ON "handovers" FOR INSERT WITH CHECK (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "handovers"."id" AND g.writable OFFSET 0)
);

CREATE POLICY "update" ON "handovers" FOR UPDATE USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "handovers"."id" AND g.writable OFFSET 0)
);

ALTER TABLE "hiring_approvals" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "hiring_approvals" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "hiring_approvals" FOR SELECT USING (
  "hiring_approvals"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "hiring_approvals" FOR INSERT WITH CHECK (
  "hiring_approvals"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "hiring_approvals" FOR UPDATE USING (
  "hiring_approvals"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "ip_addresses" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "ip_addresses" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "ip_addresses" FOR SELECT USING (
  "ip_addresses"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "ip_addresses"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "idempotency_keys" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "idempotency_keys" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "idempotency_keys" FOR SELECT USING (
  "idempotency_keys"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "idempotency_keys" FOR INSERT WITH CHECK (
  "idempotency_keys"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "idempotency_keys" FOR UPDATE USING (
  "idempotency_keys"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "import_runs" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "import_runs" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "import_runs" FOR SELECT USING (
  "import_runs"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "import_runs" FOR INSERT WITH CHECK (
  "import_runs"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "import_runs" FOR UPDATE USING (
  "import_runs"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "inbox_items" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "inbox_items" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "inbox_items" FOR SELECT USING (
  "inbox_items"."user_id" = (SELECT current_setting('teleops.person', true))
);

ALTER TABLE "industries" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "industries" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "industries" FOR SELECT USING (
  true
);

CREATE POLICY "insert" ON "industries" FOR INSERT WITH CHECK (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "update" ON "industries" FOR UPDATE USING (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

ALTER TABLE "inspections" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "inspections" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "inspections" FOR SELECT USING (
  "inspections"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "insert" ON "inspections" FOR INSERT WITH CHECK (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "update" ON "inspections" FOR UPDATE USING (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

ALTER TABLE "inventory_items" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "inventory_items" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "inventory_items" FOR SELECT USING (
  "inventory_items"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "inventory_items"."tenant_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
);

CREATE POLICY "insert" ON "inventory_items" FOR INSERT WITH CHECK (
  "inventory_items"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "inventory_items" FOR UPDATE USING (
  "inventory_items"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "inventory_items" FOR DELETE USING (
  "inventory_items"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "invoices" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "invoices" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "invoices" FOR SELECT USING (
  "invoices"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "invoices"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "invoices"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "invoices"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "invoices"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "ledger_entries" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "ledger_entries" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "ledger_entries" FOR SELECT USING (
  "ledger_entries"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "ledger_entries"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
);

ALTER TABLE "mail_tokens" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "mail_tokens" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

ALTER TABLE "mandates" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "mandates" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "mandates" FOR SELECT USING (
  "mandates"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "mandates"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "mandates"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "mandates"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "mandates"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "members" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "members" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "members" FOR SELECT USING (
  "members"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "members" FOR INSERT WITH CHECK (
  "members"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "members" FOR UPDATE USING (
  "members"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "network_sessions" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "network_sessions" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "network_sessions" FOR SELECT USING (
  "network_sessions"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "notices" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "notices" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "notices" FOR SELECT USING (
  "notices"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "notices"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "notices"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "notices"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "notices"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "notice_deliveries" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "notice_deliveries" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "notice_deliveries" FOR SELECT USING (
  "notice_deliveries"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "notice_templates" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "notice_templates" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "notice_templates" FOR SELECT USING (
  "notice_templates"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "notice_templates" FOR INSERT WITH CHECK (
  "notice_templates"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "notice_templates" FOR UPDATE USING (
  "notice_templates"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "notice_templates" FOR DELETE USING (
  "notice_templates"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "number_series" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "number_series" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

ALTER TABLE "payments" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "payments" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "payments" FOR SELECT USING (
  "payments"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "payments"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "payments"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "payments"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "payments"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "payment_gateways" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "payment_gateways" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "payment_gateways" FOR SELECT USING (
  "payment_gateways"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "payment_options" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "payment_options" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "payment_options" FOR SELECT USING (
  "payment_options"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "payment_options"."on_offer"
);

CREATE POLICY "insert" ON "payment_options" FOR INSERT WITH CHECK (
  "payment_options"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "payment_options" FOR UPDATE USING (
  "payment_options"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "payment_options" FOR DELETE USING (
  "payment_options"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "payment_proofs" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "payment_proofs" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

ALTER TABLE "payout_agreements" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "payout_agreements" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "payout_agreements" FOR SELECT USING (
  "payout_agreements"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "payout_agreements"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
);

ALTER TABLE "permission_categories" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "permission_categories" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "permission_categories" FOR SELECT USING (
  "permission_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "permission_categories" FOR INSERT WITH CHECK (
  "permission_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "permission_categories" FOR UPDATE USING (
  "permission_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "permission_categories" FOR DELETE USING (
  "permission_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "photos" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "photos" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "photos" FOR SELECT USING (
  "photos"."sender_id" = (SELECT current_setting('teleops.tenant', true))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "photos"."task_id" OFFSET 0)
);

CREATE POLICY "insert" ON "photos" FOR INSERT WITH CHECK (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "photos"."task_id" AND g.writable OFFSET 0)
);

CREATE POLICY "update" ON "photos" FOR UPDATE USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "photos"."task_id" AND g.writable OFFSET 0)
);

ALTER TABLE "plans" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "plans" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "plans" FOR SELECT USING (
  "plans"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "plans"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "plans"."id" OFFSET 0)
  OR "plans"."on_offer"
  OR EXISTS (SELECT FROM plan_subscriptions own WHERE own.customer_id = (SELECT current_setting('teleops.customer', true)) AND own.plan_id = "plans"."id")
);

CREATE POLICY "insert" ON "plans" FOR INSERT WITH CHECK (
  "plans"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "plans" FOR UPDATE USING (
  "plans"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "plan_subscriptions" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "plan_subscriptions" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "plan_subscriptions" FOR SELECT USING (
  "plan_subscriptions"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "plan_subscriptions"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "plan_subscriptions"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "plan_subscriptions"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "plan_subscriptions"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "points_of_sale" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "points_of_sale" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "points_of_sale" FOR SELECT USING (
  "points_of_sale"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "products" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "products" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "products" FOR SELECT USING (
  "products"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "products"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "products"."id" OFFSET 0)
  OR "products"."on_offer"
  OR EXISTS (SELECT FROM plan_subscriptions own WHERE own.customer_id = (SELECT current_setting('teleops.customer', true)) AND own.product_id = "products"."id")
);

CREATE POLICY "insert" ON "products" FOR INSERT WITH CHECK (
  "products"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "products" FOR UPDATE USING (
  "products"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "projects" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "projects" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "projects" FOR SELECT USING (
  "projects"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "projects"."tenant_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "projects"."id" OFFSET 0)
);

CREATE POLICY "insert" ON "projects" FOR INSERT WITH CHECK (
  "projects"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "projects" FOR UPDATE USING (
  "projects"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "refunds" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "refunds" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "refunds" FOR SELECT USING (
  "refunds"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "refunds"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "refunds"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "refunds"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "refunds"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "regions" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "regions" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "regions" FOR SELECT USING (
  "regions"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "regions"."tenant_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "regions"."id" OFFSET 0)
);

CREATE POLICY "insert" ON "regions" FOR INSERT WITH CHECK (
  "regions"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "regions" FOR UPDATE USING (
  "regions"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "registered_operations" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "registered_operations" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

ALTER TABLE "registrations" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "registrations" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

ALTER TABLE "relationships" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "relationships" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "relationships" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "relationships"."id" OFFSET 0)
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "insert" ON "relationships" FOR INSERT WITH CHECK (
  "relationships"."client_id" = (SELECT current_setting('teleops.tenant', true))
  OR "relationships"."vendor_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "relationships" FOR UPDATE USING (
  "relationships"."client_id" = (SELECT current_setting('teleops.tenant', true))
  OR "relationships"."vendor_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "relationship_terms" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "relationship_terms" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "relationship_terms" FOR SELECT USING (
  "relationship_terms"."client_id" = (SELECT current_setting('teleops.tenant', true))
  OR "relationship_terms"."vendor_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "relationship_terms" FOR INSERT WITH CHECK (
  "relationship_terms"."client_id" = (SELECT current_setting('teleops.tenant', true))
  OR "relationship_terms"."vendor_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "relationship_terms" FOR UPDATE USING (
  "relationship_terms"."client_id" = (SELECT current_setting('teleops.tenant', true))
  OR "relationship_terms"."vendor_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "reviews" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "reviews" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "reviews" FOR SELECT USING (
  "reviews"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "reviews"."tenant_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "reviews"."handover_id" OFFSET 0)
);

CREATE POLICY "insert" ON "reviews" FOR INSERT WITH CHECK (
  "reviews"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "reviews" FOR UPDATE USING (
  "reviews"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "routers" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "routers" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "routers" FOR SELECT USING (
  "routers"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "secrets" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "secrets" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

ALTER TABLE "sectors" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "sectors" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "sectors" FOR SELECT USING (
  true
);

CREATE POLICY "insert" ON "sectors" FOR INSERT WITH CHECK (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "update" ON "sectors" FOR UPDATE USING (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

ALTER TABLE "seller_profiles" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "seller_profiles" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "seller_profiles" FOR SELECT USING (
  "seller_profiles"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "sender_profiles" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "sender_profiles" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "sender_profiles" FOR SELECT USING (
  "sender_profiles"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "settlements" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "settlements" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "settlements" FOR SELECT USING (
  "settlements"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "settlements"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
);

ALTER TABLE "settlement_items" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "settlement_items" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "settlement_items" FOR SELECT USING (
  "settlement_items"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "settlement_items"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
);

ALTER TABLE "sites" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "sites" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "sites" FOR SELECT USING (
  "sites"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "sites"."tenant_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "sites"."id" OFFSET 0)
);

CREATE POLICY "insert" ON "sites" FOR INSERT WITH CHECK (
  "sites"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "sites" FOR UPDATE USING (
  "sites"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "site_grants" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "site_grants" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "site_grants" FOR SELECT USING (
  "site_grants"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "site_grants" FOR INSERT WITH CHECK (
  "site_grants"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "site_grants" FOR UPDATE USING (
  "site_grants"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "site_grants" FOR DELETE USING (
  "site_grants"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "site_sectors" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "site_sectors" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "site_sectors" FOR SELECT USING (
  "site_sectors"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "site_sectors"."tenant_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "site_sectors"."site_id" OFFSET 0)
);

CREATE POLICY "insert" ON "site_sectors" FOR INSERT WITH CHECK (
  "site_sectors"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "site_sectors" FOR UPDATE USING (
  "site_sectors"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "site_sectors" FOR DELETE USING (
  "site_sectors"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "subscribers" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "subscribers" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "subscribers" FOR SELECT USING (
  "subscribers"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "subscribers"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "subscription_periods" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "subscription_periods" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "subscription_periods" FOR SELECT USING (
  "subscription_periods"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "subscription_periods"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "subscription_periods"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "subscription_periods"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "subscription_periods"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "suspensions" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "suspensions" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "suspensions" FOR SELECT USING (
  "suspensions"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "tasks" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "tasks" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "tasks" FOR SELECT USING (
  "tasks"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "tasks"."tenant_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "tasks"."id" OFFSET 0)
);

CREATE POLICY "insert" ON "tasks" FOR INSERT WITH CHECK (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "tasks"."id" AND g.writable OFFSET 0)
);

CREATE POLICY "update" ON "tasks" FOR UPDATE USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "tasks"."id" AND g.writable OFFSET 0)
);

ALTER TABLE "task_events" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "task_events" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "task_events" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "task_events"."task_id" OFFSET 0)
);

CREATE POLICY "insert" ON "task_events" FOR INSERT WITH CHECK (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "task_events"."task_id" AND g.writable OFFSET 0)
);

CREATE POLICY "update" ON "task_events" FOR UPDATE USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "task_events"."task_id" AND g.writable OFFSET 0)
);

ALTER TABLE "task_refusals" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "task_refusals" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "task_refusals" FOR SELECT USING (
  "task_refusals"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "task_refusals" FOR INSERT WITH CHECK (
  "task_refusals"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "task_refusals" FOR UPDATE USING (
  "task_refusals"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "task_sites" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "task_sites" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "task_sites" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "task_sites"."task_id" OFFSET 0)
);

CREATE POLICY "insert" ON "task_sites" FOR INSERT WITH CHECK (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "task_sites"."task_id" AND g.writable OFFSET 0)
);

CREATE POLICY "update" ON "task_sites" FOR UPDATE USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "task_sites"."task_id" AND g.writable OFFSET 0)
);

ALTER TABLE "teams" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "teams" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "teams" FOR SELECT USING (
  "teams"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "teams" FOR INSERT WITH CHECK (
  "teams"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "teams" FOR UPDATE USING (
  "teams"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "team_seats" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "team_seats" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "team_seats" FOR SELECT USING (
  "team_seats"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "team_seats" FOR INSERT WITH CHECK (
  "team_seats"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "team_seats" FOR UPDATE USING (
  "team_seats"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "team_seats" FOR DELETE USING (
  "team_seats"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "telecom_circles" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "telecom_circles" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "telecom_circles" FOR SELECT USING (
  true
);

CREATE POLICY "insert" ON "telecom_circles" FOR INSERT WITH CHECK (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "update" ON "telecom_circles" FOR UPDATE USING (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

ALTER TABLE "tenants" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "tenants" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "tenants" FOR SELECT USING (
  "tenants"."id" = (SELECT current_setting('teleops.tenant', true))
  OR "tenants"."corporate_id" = (SELECT current_setting('teleops.tenant', true))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "tenants"."id" OFFSET 0)
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
  OR "tenants"."id" = (SELECT current_setting('teleops.seller', true))
);

CREATE POLICY "insert" ON "tenants" FOR INSERT WITH CHECK (
  "tenants"."id" = (SELECT current_setting('teleops.tenant', true))
  OR "tenants"."corporate_id" = (SELECT current_setting('teleops.tenant', true))
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "update" ON "tenants" FOR UPDATE USING (
  "tenants"."id" = (SELECT current_setting('teleops.tenant', true))
  OR "tenants"."corporate_id" = (SELECT current_setting('teleops.tenant', true))
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
);

ALTER TABLE "tenant_settings" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "tenant_settings" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "tenant_settings" FOR SELECT USING (
  "tenant_settings"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "tenant_settings" FOR INSERT WITH CHECK (
  "tenant_settings"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "tenant_settings" FOR UPDATE USING (
  "tenant_settings"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "texting_accounts" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "texting_accounts" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "texting_accounts" FOR SELECT USING (
  "texting_accounts"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "texting_accounts" FOR INSERT WITH CHECK (
  "texting_accounts"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "texting_accounts" FOR UPDATE USING (
  "texting_accounts"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "texting_accounts" FOR DELETE USING (
  "texting_accounts"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "throttles" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "throttles" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

ALTER TABLE "usage_events" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "usage_events" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "usage_events" FOR SELECT USING (
  "usage_events"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "usage_events"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "usage_events"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "usage_events"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "usage_events"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "users" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "users" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "users" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "users"."id" OFFSET 0)
  OR "users"."id" = (SELECT current_setting('teleops.person', true))
);

CREATE POLICY "insert" ON "users" FOR INSERT WITH CHECK (
  "users"."id" = (SELECT current_setting('teleops.person', true))
);

CREATE POLICY "update" ON "users" FOR UPDATE USING (
  "users"."id" = (SELECT current_setting('teleops.person', true))
);

ALTER TABLE "vendor_profiles" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "vendor_profiles" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "vendor_profiles" FOR SELECT USING (
  "vendor_profiles"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "vendor_profiles"."tenant_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "vendor_profiles"."vendor_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "vendor_profiles" FOR INSERT WITH CHECK (
  "vendor_profiles"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "vendor_profiles" FOR UPDATE USING (
  "vendor_profiles"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "verifications" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "verifications" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "verifications" FOR SELECT USING (
  "verifications"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "verifications"."tenant_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "verifications"."task_id" OFFSET 0)
);

CREATE POLICY "insert" ON "verifications" FOR INSERT WITH CHECK (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "verifications"."task_id" AND g.writable OFFSET 0)
);

CREATE POLICY "update" ON "verifications" FOR UPDATE USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "verifications"."task_id" AND g.writable OFFSET 0)
);

ALTER TABLE "wallet_transactions" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "wallet_transactions" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "wallet_transactions" FOR SELECT USING (
  "wallet_transactions"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "wallet_transactions"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "wallet_transactions"."seller_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "wallet_transactions"."payer_id" IN (SELECT circles_of((SELECT current_setting('teleops.tenant', true))))
  OR "wallet_transactions"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "webhook_deliveries" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "webhook_deliveries" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "webhook_deliveries" FOR SELECT USING (
  "webhook_deliveries"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "webhook_endpoints" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "webhook_endpoints" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "webhook_endpoints" FOR SELECT USING (
  "webhook_endpoints"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "webhook_endpoints" FOR INSERT WITH CHECK (
  "webhook_endpoints"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "webhook_endpoints" FOR UPDATE USING (
  "webhook_endpoints"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "delete" ON "webhook_endpoints" FOR DELETE USING (
  "webhook_endpoints"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);
