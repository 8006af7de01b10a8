-- +goose Up
DROP POLICY "system" ON "account_prices";

DROP POLICY "read" ON "account_prices";

DROP POLICY "system" ON "billing_accounts";

DROP POLICY "read" ON "billing_accounts";

DROP POLICY "system" ON "checkouts";

DROP POLICY "read" ON "checkouts";

DROP POLICY "system" ON "credit_grants";

DROP POLICY "read" ON "credit_grants";

DROP POLICY "system" ON "credit_notes";

DROP POLICY "read" ON "credit_notes";

DROP POLICY "system" ON "credit_transactions";

DROP POLICY "read" ON "credit_transactions";

DROP POLICY "system" ON "customers";

DROP POLICY "read" ON "customers";

DROP POLICY "insert" ON "customers";

DROP POLICY "update" ON "customers";

DROP POLICY "system" ON "earnings";

DROP POLICY "read" ON "earnings";

DROP POLICY "system" ON "invoices";

DROP POLICY "read" ON "invoices";

DROP POLICY "system" ON "mandates";

DROP POLICY "read" ON "mandates";

DROP POLICY "system" ON "notices";

DROP POLICY "read" ON "notices";

DROP POLICY "system" ON "payments";

DROP POLICY "read" ON "payments";

DROP POLICY "system" ON "plans";

DROP POLICY "read" ON "plans";

DROP POLICY "insert" ON "plans";

DROP POLICY "update" ON "plans";

DROP POLICY "system" ON "plan_subscriptions";

DROP POLICY "read" ON "plan_subscriptions";

DROP POLICY "system" ON "products";

DROP POLICY "read" ON "products";

DROP POLICY "insert" ON "products";

DROP POLICY "update" ON "products";

DROP POLICY "system" ON "refunds";

DROP POLICY "read" ON "refunds";

DROP POLICY "system" ON "subscription_periods";

DROP POLICY "read" ON "subscription_periods";

DROP POLICY "system" ON "tenants";

DROP POLICY "read" ON "tenants";

DROP POLICY "insert" ON "tenants";

DROP POLICY "update" ON "tenants";

DROP POLICY "system" ON "usage_events";

DROP POLICY "read" ON "usage_events";

DROP POLICY "system" ON "wallet_transactions";

DROP POLICY "read" ON "wallet_transactions";

ALTER TABLE "designations" ADD COLUMN "for_point_of_sale" boolean NOT NULL DEFAULT false;

CREATE INDEX "invoice_customer_id_id" ON "invoices" ("customer_id", "id");

CREATE INDEX "accountprice_customer_id_id" ON "account_prices" ("customer_id", "id");

ALTER TABLE "checkouts" ADD COLUMN "clearing" boolean NOT NULL DEFAULT false;

CREATE INDEX "checkout_customer_id_id" ON "checkouts" ("customer_id", "id");

CREATE INDEX "creditgrant_customer_id_id" ON "credit_grants" ("customer_id", "id");

CREATE INDEX "creditnote_customer_id_id" ON "credit_notes" ("customer_id", "id");

CREATE INDEX "credittransaction_customer_id_id" ON "credit_transactions" ("customer_id", "id");

CREATE INDEX "wallettransaction_customer_id_id" ON "wallet_transactions" ("customer_id", "id");

ALTER TABLE "audit_entries" ADD COLUMN "point_of_sale_id" character varying NULL;

CREATE INDEX "auditentry_point_of_sale_id_id" ON "audit_entries" ("point_of_sale_id", "id") WHERE (point_of_sale_id IS NOT NULL);

CREATE INDEX "subscriptionperiod_customer_id_id" ON "subscription_periods" ("customer_id", "id");

CREATE INDEX "earning_customer_id_id" ON "earnings" ("customer_id", "id");

CREATE INDEX "ledgerentry_customer_id_id" ON "ledger_entries" ("customer_id", "id");

CREATE INDEX "mandate_customer_id_id" ON "mandates" ("customer_id", "id");

CREATE INDEX "notice_customer_id_id" ON "notices" ("customer_id", "id");

CREATE INDEX "payment_customer_id_id" ON "payments" ("customer_id", "id");

CREATE INDEX "usageevent_customer_id_id" ON "usage_events" ("customer_id", "id");

ALTER TABLE "plans" ADD COLUMN "internet" boolean NOT NULL DEFAULT false;

CREATE INDEX "refund_customer_id_id" ON "refunds" ("customer_id", "id");

CREATE TABLE "bandwidth_pools" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "total_mbps" bigint NOT NULL,
  "allotted_mbps" bigint NOT NULL DEFAULT 0,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "bandwidth_pools_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "pool_not_overdrawn" CHECK (LEAST(allotted_mbps, (total_mbps - allotted_mbps)) >= 0)
);

CREATE UNIQUE INDEX "bandwidthpool_tenant_id" ON "bandwidth_pools" ("tenant_id");

ALTER TABLE "billing_accounts" ADD COLUMN "for_subscriber" boolean NOT NULL DEFAULT false;

ALTER TABLE "customers" ADD COLUMN "user_id" text NULL COLLATE "C", ADD
CONSTRAINT "customers_users_user" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON UPDATE NO ACTION ON DELETE SET NULL;

CREATE UNIQUE INDEX "customer_user_id_seller_id" ON "customers" ("user_id", "seller_id");

CREATE TABLE "points_of_sale" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "name" character varying NOT NULL,
  "code" character varying NOT NULL,
  "address" character varying NULL,
  "active" boolean NOT NULL DEFAULT true,
  "bandwidth_mbps" bigint NOT NULL DEFAULT 0,
  "told_level" character varying NOT NULL DEFAULT 'OK',
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "points_of_sale_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "pointofsale_tenant_id_name" ON "points_of_sale" ("tenant_id", "name");

CREATE UNIQUE INDEX "pos_code" ON "points_of_sale" ("tenant_id", "code");

CREATE TABLE "subscribers" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "name" character varying NOT NULL,
  "phone" character varying NOT NULL,
  "email" character varying NOT NULL,
  "address" jsonb NOT NULL,
  "sealed_national_id" bytea NULL,
  "national_id_ending" character varying NULL,
  "auto_renew" boolean NOT NULL,
  "joined_on" date NOT NULL,
  "status" character varying NOT NULL,
  "connection_type" character varying NOT NULL,
  "username" character varying NULL,
  "sealed_password" bytea NULL,
  "mac_address" character varying NULL,
  "download_kbps" bigint NULL,
  "upload_kbps" bigint NULL,
  "terminated_at" timestamptz NULL,
  "termination_reason" character varying NULL,
  "terminated_by" character varying NULL,
  "point_of_sale_id" text NOT NULL COLLATE "C",
  "tenant_id" text NOT NULL COLLATE "C",
  "customer_id" text NOT NULL COLLATE "C",
  "account_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "subscribers_billing_accounts_account" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "subscribers_customers_customer" FOREIGN KEY ("customer_id") REFERENCES "customers" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "subscribers_points_of_sale_subscribers" FOREIGN KEY ("point_of_sale_id") REFERENCES "points_of_sale" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "subscribers_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "subscriber_account_id" ON "subscribers" ("account_id");

CREATE UNIQUE INDEX "subscriber_customer_id" ON "subscribers" ("customer_id");

CREATE INDEX "subscriber_point_of_sale_id_id" ON "subscribers" ("point_of_sale_id", "id");

CREATE UNIQUE INDEX "subscriber_tenant_id_email" ON "subscribers" ("tenant_id", "email");

CREATE INDEX "subscriber_tenant_id_id" ON "subscribers" ("tenant_id", "id");

CREATE UNIQUE INDEX "subscriber_tenant_id_mac_address" ON "subscribers" ("tenant_id", "mac_address");

CREATE UNIQUE INDEX "subscriber_tenant_id_username" ON "subscribers" ("tenant_id", "username");

CREATE TABLE "credential_requests" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "customer_id" text NOT NULL COLLATE "C",
  "current_username" character varying NOT NULL,
  "new_username" character varying NOT NULL,
  "sealed_password" bytea NULL,
  "reason" character varying NOT NULL,
  "status" character varying NOT NULL,
  "decided_at" timestamptz NULL,
  "rejection_reason" character varying NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "subscriber_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "credential_requests_subscribers_credential_requests" FOREIGN KEY ("subscriber_id") REFERENCES "subscribers" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "credential_requests_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "credential_request_one_pending" ON "credential_requests" ("subscriber_id") WHERE ((status)::text = 'PENDING'::text);

CREATE INDEX "credentialrequest_customer_id" ON "credential_requests" ("customer_id");

CREATE INDEX "credentialrequest_subscriber_id_id" ON "credential_requests" ("subscriber_id", "id");

CREATE INDEX "credentialrequest_tenant_id_id" ON "credential_requests" ("tenant_id", "id");

ALTER TABLE "plan_subscriptions" ADD COLUMN "internet" boolean NOT NULL DEFAULT false, ADD COLUMN "renews_by_hand" boolean NOT NULL DEFAULT false, ADD COLUMN "renewed_until" date NULL;

CREATE INDEX "plansubscription_customer_id_id" ON "plan_subscriptions" ("customer_id", "id");

CREATE UNIQUE INDEX "subscription_one_internet" ON "plan_subscriptions" ("customer_id") WHERE (internet AND (ended_at IS NULL));

CREATE TABLE "daily_usages" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "customer_id" text NOT NULL COLLATE "C",
  "day" date NOT NULL,
  "posted" boolean NOT NULL,
  "upload_bytes" bigint NOT NULL DEFAULT 0,
  "download_bytes" bigint NOT NULL DEFAULT 0,
  "tenant_id" text NOT NULL COLLATE "C",
  "subscription_id" text NULL COLLATE "C",
  "subscriber_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "daily_usages_plan_subscriptions_subscription" FOREIGN KEY ("subscription_id") REFERENCES "plan_subscriptions" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "daily_usages_subscribers_daily_usages" FOREIGN KEY ("subscriber_id") REFERENCES "subscribers" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "daily_usages_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "dailyusage_customer_id_day" ON "daily_usages" ("customer_id", "day");

CREATE INDEX "dailyusage_subscriber_id_day" ON "daily_usages" ("subscriber_id", "day");

CREATE INDEX "dailyusage_subscriber_id_id" ON "daily_usages" ("subscriber_id", "id");

CREATE INDEX "dailyusage_subscription_id_day" ON "daily_usages" ("subscription_id", "day");

CREATE INDEX "dailyusage_tenant_id_day" ON "daily_usages" ("tenant_id", "day");

CREATE INDEX "dailyusage_tenant_id_id" ON "daily_usages" ("tenant_id", "id");

CREATE TABLE "ip_addresses" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "address" character varying NOT NULL,
  "number" bigint NOT NULL,
  "mask" character varying NOT NULL,
  "gateway" character varying NULL,
  "dns" jsonb NOT NULL,
  "status" character varying NOT NULL,
  "customer_id" text NULL COLLATE "C",
  "tenant_id" text NOT NULL COLLATE "C",
  "subscriber_id" text NULL COLLATE "C",
  "point_of_sale_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "ip_addresses_points_of_sale_ip_addresses" FOREIGN KEY ("point_of_sale_id") REFERENCES "points_of_sale" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "ip_addresses_subscribers_subscriber" FOREIGN KEY ("subscriber_id") REFERENCES "subscribers" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "ip_addresses_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "address_assigned" CHECK (((status)::text = 'ASSIGNED'::text) = (subscriber_id IS NOT NULL))
);

CREATE INDEX "ipaddress_customer_id" ON "ip_addresses" ("customer_id");

CREATE INDEX "ipaddress_point_of_sale_id_status_number" ON "ip_addresses" ("point_of_sale_id", "status", "number");

CREATE UNIQUE INDEX "ipaddress_subscriber_id" ON "ip_addresses" ("subscriber_id");

CREATE UNIQUE INDEX "ipaddress_tenant_id_number" ON "ip_addresses" ("tenant_id", "number");

CREATE TABLE "routers" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "name" character varying NOT NULL,
  "address" character varying NOT NULL,
  "sealed_secret" bytea NOT NULL,
  "disconnect_port" bigint NOT NULL,
  "signs_requests" boolean NOT NULL,
  "reconnect_after_minutes" bigint NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "routers_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "router_tenant_id_address" ON "routers" ("tenant_id", "address");

CREATE TABLE "network_sessions" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "accounting_id" character varying NOT NULL,
  "username" character varying NOT NULL,
  "address" character varying NULL,
  "calling_station" character varying NULL,
  "started_at" timestamptz NOT NULL,
  "first_heard_at" timestamptz NOT NULL,
  "heard_at" timestamptz NOT NULL,
  "seconds" bigint NOT NULL DEFAULT 0,
  "upload_bytes" bigint NOT NULL DEFAULT 0,
  "download_bytes" bigint NOT NULL DEFAULT 0,
  "status" character varying NOT NULL,
  "ended_at" timestamptz NULL,
  "unwanted" boolean NOT NULL DEFAULT false,
  "disconnect_failure" character varying NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "router_id" text NULL COLLATE "C",
  "subscriber_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "network_sessions_routers_network_sessions" FOREIGN KEY ("router_id") REFERENCES "routers" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "network_sessions_subscribers_network_sessions" FOREIGN KEY ("subscriber_id") REFERENCES "subscribers" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "network_sessions_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "networksession_router_id_accounting_id" ON "network_sessions" ("router_id", "accounting_id");

CREATE INDEX "networksession_subscriber_id_id" ON "network_sessions" ("subscriber_id", "id");

CREATE INDEX "networksession_tenant_id_id" ON "network_sessions" ("tenant_id", "id");

CREATE INDEX "online_now" ON "network_sessions" ("subscriber_id") WHERE (ended_at IS NULL);

CREATE TABLE "suspensions" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "reason" character varying NOT NULL,
  "note" character varying NULL,
  "imposed_by" character varying NULL,
  "lifted_at" timestamptz NULL,
  "lifted_by" character varying NULL,
  "lift_note" character varying NULL,
  "subscriber_id" text NOT NULL COLLATE "C",
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "suspensions_subscribers_suspensions" FOREIGN KEY ("subscriber_id") REFERENCES "subscribers" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "suspensions_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "suspension_subscriber_id_id" ON "suspensions" ("subscriber_id", "id");

CREATE INDEX "suspension_tenant_id_id" ON "suspensions" ("tenant_id", "id");

ALTER TABLE "account_prices" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "account_prices" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "account_prices" FOR SELECT USING (
  "account_prices"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "account_prices"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "account_prices"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "account_prices"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "account_prices"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "bandwidth_pools" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "bandwidth_pools" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "bandwidth_pools" FOR SELECT USING (
  "bandwidth_pools"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "billing_accounts" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "billing_accounts" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "billing_accounts" FOR SELECT USING (
  "billing_accounts"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "billing_accounts"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "billing_accounts"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "billing_accounts"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "billing_accounts"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "checkouts" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "checkouts" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "checkouts" FOR SELECT USING (
  "checkouts"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "checkouts"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "checkouts"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "checkouts"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "checkouts"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "credential_requests" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "credential_requests" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "credential_requests" FOR SELECT USING (
  "credential_requests"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "credential_requests"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "credit_grants" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "credit_grants" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "credit_grants" FOR SELECT USING (
  "credit_grants"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "credit_grants"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "credit_grants"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "credit_grants"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "credit_grants"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "credit_notes" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "credit_notes" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "credit_notes" FOR SELECT USING (
  "credit_notes"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "credit_notes"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "credit_notes"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "credit_notes"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "credit_notes"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "credit_transactions" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "credit_transactions" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "credit_transactions" FOR SELECT USING (
  "credit_transactions"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "credit_transactions"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "credit_transactions"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "credit_transactions"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "credit_transactions"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "customers" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "customers" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "customers" FOR SELECT USING (
  "customers"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "customers"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "daily_usages" FOR SELECT USING (
  "daily_usages"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "daily_usages"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "earnings" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "earnings" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "earnings" FOR SELECT USING (
  "earnings"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "earnings"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "earnings"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "earnings"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "earnings"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "ip_addresses" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "ip_addresses" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "ip_addresses" FOR SELECT USING (
  "ip_addresses"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "ip_addresses"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "invoices" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "invoices" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "invoices" FOR SELECT USING (
  "invoices"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "invoices"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "invoices"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "invoices"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "invoices"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "mandates" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "mandates" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "mandates" FOR SELECT USING (
  "mandates"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "mandates"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "mandates"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "mandates"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "mandates"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "network_sessions" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "network_sessions" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "network_sessions" FOR SELECT USING (
  "network_sessions"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "notices" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "notices" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "notices" FOR SELECT USING (
  "notices"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "notices"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "notices"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "notices"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "notices"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "payments" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "payments" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "payments" FOR SELECT USING (
  "payments"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "payments"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "payments"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "payments"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "payments"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "plans" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "plans" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "plans" FOR SELECT USING (
  "plans"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "plans"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "plans"."id")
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "plan_subscriptions" FOR SELECT USING (
  "plan_subscriptions"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "plan_subscriptions"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "plan_subscriptions"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "plan_subscriptions"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "plan_subscriptions"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "points_of_sale" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "points_of_sale" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "points_of_sale" FOR SELECT USING (
  "points_of_sale"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "products" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "products" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "products" FOR SELECT USING (
  "products"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "products"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "products"."id")
  OR "products"."on_offer"
  OR EXISTS (SELECT FROM plan_subscriptions own WHERE own.customer_id = (SELECT current_setting('teleops.customer', true)) AND own.product_id = "products"."id")
);

CREATE POLICY "insert" ON "products" FOR INSERT WITH CHECK (
  "products"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "products" FOR UPDATE USING (
  "products"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "refunds" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "refunds" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "refunds" FOR SELECT USING (
  "refunds"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "refunds"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "refunds"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "refunds"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "refunds"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "routers" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "routers" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "routers" FOR SELECT USING (
  "routers"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "subscribers" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "subscribers" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "subscribers" FOR SELECT USING (
  "subscribers"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "subscribers"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "subscription_periods" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "subscription_periods" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "subscription_periods" FOR SELECT USING (
  "subscription_periods"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "subscription_periods"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "subscription_periods"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "subscription_periods"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "subscription_periods"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "suspensions" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "suspensions" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "suspensions" FOR SELECT USING (
  "suspensions"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "tenants" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "tenants" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "tenants" FOR SELECT USING (
  "tenants"."id" = (SELECT current_setting('teleops.tenant', true))
  OR "tenants"."corporate_id" = (SELECT current_setting('teleops.tenant', true))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "tenants"."id")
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

ALTER TABLE "usage_events" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "usage_events" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "usage_events" FOR SELECT USING (
  "usage_events"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "usage_events"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "usage_events"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "usage_events"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "usage_events"."customer_id" = (SELECT current_setting('teleops.customer', true))
);

ALTER TABLE "wallet_transactions" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "wallet_transactions" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "wallet_transactions" FOR SELECT USING (
  "wallet_transactions"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "wallet_transactions"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "wallet_transactions"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "wallet_transactions"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "wallet_transactions"."customer_id" = (SELECT current_setting('teleops.customer', true))
);
