-- +goose Up
CREATE TABLE "payment_options" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "method" character varying NOT NULL,
  "name" character varying NOT NULL,
  "country" character varying NULL,
  "instructions" character varying NOT NULL,
  "on_offer" boolean NOT NULL,
  PRIMARY KEY ("id")
);

CREATE INDEX "paymentoption_seller_id_id" ON "payment_options" ("seller_id", "id");

ALTER TABLE "relationship_terms" ADD COLUMN "per" character varying NULL;

ALTER TABLE "tenants" ADD COLUMN "signup" jsonb NULL;

CREATE TABLE "number_series" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "name" character varying NOT NULL,
  "financial_year" bigint NOT NULL,
  "last" bigint NOT NULL,
  PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "numberseries_seller_id_name_financial_year" ON "number_series" ("seller_id", "name", "financial_year");

CREATE TABLE "exchange_rates" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "currency" character varying NOT NULL,
  "per_dollar" numeric NOT NULL,
  "starts_on" date NOT NULL,
  PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "exchangerate_currency_starts_on" ON "exchange_rates" ("currency", "starts_on");

CREATE TABLE "customers" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "name" character varying NOT NULL,
  "email" character varying NULL,
  "phone" character varying NULL,
  "reference" character varying NULL,
  "seller_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "customers_tenants_seller" FOREIGN KEY ("seller_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "customer_seller_id_id" ON "customers" ("seller_id", "id");

CREATE UNIQUE INDEX "customer_seller_id_reference" ON "customers" ("seller_id", "reference");

CREATE TABLE "billing_accounts" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "family" text NOT NULL COLLATE "C",
  "platform" boolean NOT NULL,
  "code" character varying NOT NULL,
  "currency" character varying NOT NULL,
  "time_zone" character varying NOT NULL,
  "details" jsonb NOT NULL,
  "contacts" jsonb NOT NULL,
  "contact_phones" jsonb NOT NULL,
  "muted_channels" jsonb NOT NULL,
  "payment_method" character varying NULL,
  "segments" jsonb NOT NULL,
  "tax_percent" numeric NULL,
  "place_of_supply" character varying NULL,
  "sez" boolean NOT NULL DEFAULT false,
  "withholding_percent" numeric NULL,
  "earnings_schedule" character varying NULL,
  "wallet_minor" bigint NOT NULL DEFAULT 0,
  "bonus_minor" bigint NOT NULL DEFAULT 0,
  "held_minor" bigint NOT NULL DEFAULT 0,
  "auto_purchases" jsonb NOT NULL,
  "locked_at" timestamptz NULL,
  "lock_reason" character varying NULL,
  "lock_note" character varying NULL,
  "unlocked_until" date NULL,
  "deposit_low" boolean NOT NULL DEFAULT false,
  "sandbox" boolean NOT NULL,
  "clock_at" timestamptz NULL,
  "bills_on" date NULL,
  "due_at" timestamptz NULL,
  "failure" character varying NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "billed_to_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "billing_accounts_billing_accounts_consolidated" FOREIGN KEY ("billed_to_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "billing_accounts_customers_accounts" FOREIGN KEY ("customer_id") REFERENCES "customers" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "billing_accounts_tenants_payer" FOREIGN KEY ("payer_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "billing_accounts_tenants_seller" FOREIGN KEY ("seller_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "account_one_payer" CHECK ((payer_id IS NULL) <> (customer_id IS NULL)),
  CONSTRAINT "account_wallet_covers" CHECK ((LEAST(bonus_minor, held_minor) >= 0) AND (GREATEST(bonus_minor, held_minor) <= wallet_minor))
);

CREATE UNIQUE INDEX "account_code" ON "billing_accounts" ("seller_id", "code");

CREATE UNIQUE INDEX "account_one_with_platform" ON "billing_accounts" ("payer_id") WHERE platform;

CREATE INDEX "billingaccount_billed_to_id" ON "billing_accounts" ("billed_to_id");

CREATE UNIQUE INDEX "billingaccount_customer_id_currency" ON "billing_accounts" ("customer_id", "currency");

CREATE INDEX "billingaccount_due_at" ON "billing_accounts" ("due_at");

CREATE INDEX "billingaccount_family" ON "billing_accounts" ("family");

CREATE UNIQUE INDEX "billingaccount_payer_id_seller_id_currency" ON "billing_accounts" ("payer_id", "seller_id", "currency");

CREATE INDEX "billingaccount_seller_id_id" ON "billing_accounts" ("seller_id", "id");

CREATE TABLE "products" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "key" character varying NOT NULL,
  "name" character varying NOT NULL,
  "on_offer" boolean NOT NULL DEFAULT false,
  "seller_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "products_tenants_seller" FOREIGN KEY ("seller_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "product_seller_id_key" ON "products" ("seller_id", "key");

CREATE TABLE "plans" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "key" character varying NOT NULL,
  "version" bigint NOT NULL,
  "name" character varying NOT NULL,
  "description" character varying NULL,
  "visibility" character varying NOT NULL,
  "current" boolean NOT NULL,
  "on_offer" boolean NOT NULL,
  "platform" boolean NOT NULL,
  "free" boolean NOT NULL,
  "tenant_kinds" jsonb NOT NULL,
  "currency" character varying NOT NULL,
  "terms" jsonb NOT NULL,
  "product_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "plans_products_plans" FOREIGN KEY ("product_id") REFERENCES "products" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "plan_one_current" ON "plans" ("product_id", "key") WHERE current;

CREATE UNIQUE INDEX "plan_product_id_key_version" ON "plans" ("product_id", "key", "version");

CREATE INDEX "plan_seller_id_id" ON "plans" ("seller_id", "id");

CREATE TABLE "account_prices" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "charge" character varying NOT NULL,
  "price" jsonb NOT NULL,
  "starts_on" date NOT NULL,
  "ends_on" date NULL,
  "plan_id" text NOT NULL COLLATE "C",
  "account_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "account_prices_billing_accounts_prices" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "account_prices_plans_plan" FOREIGN KEY ("plan_id") REFERENCES "plans" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "accountprice_account_id_id" ON "account_prices" ("account_id", "id");

CREATE INDEX "accountprice_payer_id_id" ON "account_prices" ("payer_id", "id");

CREATE INDEX "accountprice_seller_id_id" ON "account_prices" ("seller_id", "id");

CREATE TABLE "invoices" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "customer_id" text NULL COLLATE "C",
  "status" character varying NOT NULL,
  "origin" character varying NOT NULL,
  "acceptance" character varying NOT NULL,
  "dispute_reason" character varying NULL,
  "number" character varying NULL,
  "financial_year" bigint NULL,
  "sandbox" boolean NOT NULL,
  "issued_on" date NULL,
  "due_days" bigint NOT NULL,
  "due_on" date NULL,
  "currency" character varying NOT NULL,
  "seller_details" jsonb NOT NULL,
  "payer_details" jsonb NOT NULL,
  "supply" jsonb NOT NULL,
  "lines" jsonb NOT NULL,
  "taxes" jsonb NOT NULL,
  "exchange_rates" jsonb NOT NULL,
  "note" character varying NULL,
  "footer" character varying NULL,
  "subtotal_minor" bigint NOT NULL DEFAULT 0,
  "total_minor" bigint NOT NULL DEFAULT 0,
  "paid_minor" bigint NOT NULL DEFAULT 0,
  "withheld_minor" bigint NOT NULL DEFAULT 0,
  "credited_minor" bigint NOT NULL DEFAULT 0,
  "due_minor" bigint NOT NULL DEFAULT 0,
  "paid_by_bonus_minor" bigint NOT NULL DEFAULT 0,
  "status_reason" character varying NULL,
  "paid_at" timestamptz NULL,
  "sent_at" timestamptz NULL,
  "viewed_at" timestamptz NULL,
  "charge_failed_on" date NULL,
  "reopened_on" date NULL,
  "reminded_on" date NULL,
  "link_token" character varying NULL,
  "purchase" jsonb NULL,
  "account_id" text NOT NULL COLLATE "C",
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "invoices_billing_accounts_invoices" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "invoices_tenants_payer" FOREIGN KEY ("payer_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "invoices_tenants_seller" FOREIGN KEY ("seller_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "invoice_due" CHECK (due_minor =
CASE
    WHEN (((status)::text = 'ISSUED'::text) OR ((status)::text = 'PAID'::text) OR ((status)::text = 'CREDITED'::text)) THEN ((total_minor - credited_minor) - paid_minor)
    ELSE (0)::bigint
END),
  CONSTRAINT "invoice_not_overpaid" CHECK ((due_minor >= 0) AND ((paid_by_bonus_minor >= 0) AND (paid_by_bonus_minor <= paid_minor)))
);

CREATE INDEX "invoice_account_id_id" ON "invoices" ("account_id", "id");

CREATE INDEX "invoice_account_id_status" ON "invoices" ("account_id", "status");

CREATE INDEX "invoice_payer_id_id" ON "invoices" ("payer_id", "id");

CREATE INDEX "invoice_seller_id_id" ON "invoices" ("seller_id", "id");

CREATE INDEX "invoice_seller_id_issued_on" ON "invoices" ("seller_id", "issued_on");

CREATE UNIQUE INDEX "invoice_seller_id_sandbox_financial_year_number" ON "invoices" ("seller_id", "sandbox", "financial_year", "number");

CREATE UNIQUE INDEX "invoices_link_token_key" ON "invoices" ("link_token");

CREATE TABLE "payment_gateways" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "provider" character varying NOT NULL,
  "live" boolean NOT NULL,
  "enabled" boolean NOT NULL,
  "key_id" character varying NULL,
  "sealed_credentials" bytea NOT NULL,
  "checked_at" timestamptz NULL,
  "check_failure" character varying NULL,
  PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "paymentgateway_seller_id_provider_live" ON "payment_gateways" ("seller_id", "provider", "live");

CREATE TABLE "mandates" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "currency" character varying NOT NULL,
  "limit_minor" bigint NOT NULL DEFAULT 0,
  "sealed_token" bytea NOT NULL,
  "ended_at" timestamptz NULL,
  "account_id" text NOT NULL COLLATE "C",
  "gateway_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "mandates_billing_accounts_mandates" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "mandates_payment_gateways_gateway" FOREIGN KEY ("gateway_id") REFERENCES "payment_gateways" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "mandate_account_id_id" ON "mandates" ("account_id", "id");

CREATE UNIQUE INDEX "mandate_one_in_force" ON "mandates" ("account_id") WHERE (ended_at IS NULL);

CREATE INDEX "mandate_payer_id_id" ON "mandates" ("payer_id", "id");

CREATE INDEX "mandate_seller_id_id" ON "mandates" ("seller_id", "id");

CREATE TABLE "checkouts" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "provider" character varying NOT NULL,
  "via_platform" boolean NOT NULL,
  "style" character varying NOT NULL,
  "status" character varying NOT NULL,
  "currency" character varying NOT NULL,
  "amount_minor" bigint NOT NULL DEFAULT 0,
  "withheld_minor" bigint NOT NULL DEFAULT 0,
  "bonus_minor" bigint NOT NULL DEFAULT 0,
  "mandate_limit_minor" bigint NOT NULL DEFAULT 0,
  "description" character varying NOT NULL,
  "url" character varying NULL,
  "order_id" character varying NULL,
  "key_id" character varying NULL,
  "failure" character varying NULL,
  "expires_at" timestamptz NOT NULL,
  "external_id" character varying NULL,
  "return_url" character varying NOT NULL,
  "made_on" date NOT NULL,
  "look_at" timestamptz NULL,
  "account_id" text NOT NULL COLLATE "C",
  "gateway_id" text NOT NULL COLLATE "C",
  "mandate_id" text NULL COLLATE "C",
  "invoice_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "checkouts_billing_accounts_checkouts" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "checkouts_invoices_checkouts" FOREIGN KEY ("invoice_id") REFERENCES "invoices" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "checkouts_mandates_mandate" FOREIGN KEY ("mandate_id") REFERENCES "mandates" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "checkouts_payment_gateways_gateway" FOREIGN KEY ("gateway_id") REFERENCES "payment_gateways" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "checkout_account_id_id" ON "checkouts" ("account_id", "id");

CREATE INDEX "checkout_gateway_id_external_id" ON "checkouts" ("gateway_id", "external_id");

CREATE INDEX "checkout_gateway_id_order_id" ON "checkouts" ("gateway_id", "order_id");

CREATE INDEX "checkout_invoice_id_id" ON "checkouts" ("invoice_id", "id");

CREATE INDEX "checkout_look_at" ON "checkouts" ("look_at");

CREATE UNIQUE INDEX "checkout_one_open" ON "checkouts" ("invoice_id") WHERE (((status)::text = 'STARTING'::text) OR ((status)::text = 'OPEN'::text));

CREATE INDEX "checkout_payer_id_id" ON "checkouts" ("payer_id", "id");

CREATE INDEX "checkout_seller_id_id" ON "checkouts" ("seller_id", "id");

CREATE TABLE "plan_subscriptions" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "product_id" text NOT NULL COLLATE "C",
  "status" character varying NOT NULL,
  "cycle" character varying NOT NULL,
  "anchor" date NOT NULL,
  "started_at" timestamptz NOT NULL,
  "trial_ends_on" date NULL,
  "renews_on" date NULL,
  "expires_on" date NULL,
  "cancels_on" date NULL,
  "paused_at" timestamptz NULL,
  "ended_at" timestamptz NULL,
  "add_ons" jsonb NOT NULL,
  "agreed" boolean NOT NULL,
  "unconfirmed" boolean NOT NULL,
  "account_id" text NOT NULL COLLATE "C",
  "plan_id" text NOT NULL COLLATE "C",
  "previous_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "plan_subscriptions_billing_accounts_subscriptions" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "plan_subscriptions_plan_subscriptions_successors" FOREIGN KEY ("previous_id") REFERENCES "plan_subscriptions" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "plan_subscriptions_plans_plan" FOREIGN KEY ("plan_id") REFERENCES "plans" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "plansubscription_account_id_id" ON "plan_subscriptions" ("account_id", "id");

CREATE INDEX "plansubscription_payer_id_id" ON "plan_subscriptions" ("payer_id", "id");

CREATE INDEX "plansubscription_previous_id" ON "plan_subscriptions" ("previous_id");

CREATE INDEX "plansubscription_seller_id_id" ON "plan_subscriptions" ("seller_id", "id");

CREATE UNIQUE INDEX "subscription_one_a_product" ON "plan_subscriptions" ("account_id", "product_id") WHERE (ended_at IS NULL);

CREATE TABLE "subscription_periods" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "starts_on" date NOT NULL,
  "ends_on" date NOT NULL,
  "trial" boolean NOT NULL,
  "usage_from" timestamptz NOT NULL,
  "usage_until" timestamptz NOT NULL,
  "whole_days" bigint NOT NULL,
  "number" bigint NOT NULL,
  "first" boolean NOT NULL,
  "segments" jsonb NOT NULL,
  "planned_end" date NOT NULL,
  "charged_until" date NOT NULL,
  "billed" jsonb NOT NULL,
  "settled" boolean NOT NULL,
  "owes_credits" boolean NOT NULL,
  "account_id" text NOT NULL COLLATE "C",
  "subscription_id" text NOT NULL COLLATE "C",
  "invoice_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "subscription_periods_billing_accounts_periods" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "subscription_periods_invoices_invoice" FOREIGN KEY ("invoice_id") REFERENCES "invoices" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "subscription_periods_plan_subscriptions_periods" FOREIGN KEY ("subscription_id") REFERENCES "plan_subscriptions" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "period_once" ON "subscription_periods" ("subscription_id", "starts_on") WHERE (ends_on > starts_on);

CREATE INDEX "subscriptionperiod_account_id_id" ON "subscription_periods" ("account_id", "id");

CREATE INDEX "subscriptionperiod_invoice_id" ON "subscription_periods" ("invoice_id");

CREATE INDEX "subscriptionperiod_payer_id_id" ON "subscription_periods" ("payer_id", "id");

CREATE INDEX "subscriptionperiod_seller_id_id" ON "subscription_periods" ("seller_id", "id");

CREATE INDEX "subscriptionperiod_subscription_id_id" ON "subscription_periods" ("subscription_id", "id");

CREATE TABLE "credit_grants" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "type" character varying NOT NULL,
  "channel" character varying NULL,
  "source" character varying NOT NULL,
  "quantity" bigint NOT NULL,
  "spent" bigint NOT NULL DEFAULT 0,
  "remaining" bigint NOT NULL,
  "suspended" bigint NOT NULL DEFAULT 0,
  "expires_on" date NULL,
  "account_id" text NOT NULL COLLATE "C",
  "period_id" text NULL COLLATE "C",
  "invoice_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "credit_grants_billing_accounts_credit_grants" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "credit_grants_invoices_invoice" FOREIGN KEY ("invoice_id") REFERENCES "invoices" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "credit_grants_subscription_periods_period" FOREIGN KEY ("period_id") REFERENCES "subscription_periods" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "credits_within_grant" CHECK ((remaining >= 0) AND (spent >= 0) AND ((remaining + spent) <= quantity))
);

CREATE INDEX "creditgrant_account_id_id" ON "credit_grants" ("account_id", "id");

CREATE INDEX "creditgrant_account_id_type" ON "credit_grants" ("account_id", "type") WHERE (remaining > 0);

CREATE UNIQUE INDEX "creditgrant_invoice_id" ON "credit_grants" ("invoice_id");

CREATE INDEX "creditgrant_payer_id_id" ON "credit_grants" ("payer_id", "id");

CREATE INDEX "creditgrant_period_id" ON "credit_grants" ("period_id");

CREATE INDEX "creditgrant_seller_id_id" ON "credit_grants" ("seller_id", "id");

CREATE TABLE "credit_notes" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "number" character varying NOT NULL,
  "financial_year" bigint NOT NULL,
  "sandbox" boolean NOT NULL,
  "issued_on" date NOT NULL,
  "reason" character varying NOT NULL,
  "currency" character varying NOT NULL,
  "lines" jsonb NOT NULL,
  "taxes" jsonb NOT NULL,
  "subtotal_minor" bigint NOT NULL DEFAULT 0,
  "total_minor" bigint NOT NULL DEFAULT 0,
  "account_id" text NOT NULL COLLATE "C",
  "invoice_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "credit_notes_billing_accounts_credit_notes" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "credit_notes_invoices_credit_notes" FOREIGN KEY ("invoice_id") REFERENCES "invoices" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "creditnote_account_id_id" ON "credit_notes" ("account_id", "id");

CREATE INDEX "creditnote_invoice_id_id" ON "credit_notes" ("invoice_id", "id");

CREATE INDEX "creditnote_payer_id_id" ON "credit_notes" ("payer_id", "id");

CREATE INDEX "creditnote_seller_id_id" ON "credit_notes" ("seller_id", "id");

CREATE UNIQUE INDEX "creditnote_seller_id_sandbox_financial_year_number" ON "credit_notes" ("seller_id", "sandbox", "financial_year", "number");

CREATE TABLE "credit_transactions" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "kind" character varying NOT NULL,
  "quantity" bigint NOT NULL,
  "remaining_after" bigint NOT NULL,
  "description" character varying NULL,
  "account_id" text NOT NULL COLLATE "C",
  "grant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "credit_transactions_billing_accounts_credit_transactions" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "credit_transactions_credit_grants_transactions" FOREIGN KEY ("grant_id") REFERENCES "credit_grants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "credittransaction_account_id_id" ON "credit_transactions" ("account_id", "id");

CREATE INDEX "credittransaction_grant_id_id" ON "credit_transactions" ("grant_id", "id");

CREATE INDEX "credittransaction_payer_id_id" ON "credit_transactions" ("payer_id", "id");

CREATE INDEX "credittransaction_seller_id_id" ON "credit_transactions" ("seller_id", "id");

ALTER TABLE "handovers" ADD COLUMN "approved_items" bigint NOT NULL DEFAULT 0;

ALTER TABLE "projects" ADD COLUMN "archived" boolean NOT NULL DEFAULT false;

CREATE TABLE "earnings" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "status" character varying NOT NULL,
  "description" character varying NOT NULL,
  "currency" character varying NOT NULL,
  "amount_minor" bigint NOT NULL DEFAULT 0,
  "credited_minor" bigint NOT NULL DEFAULT 0,
  "quantity" bigint NOT NULL,
  "approved_at" timestamptz NOT NULL,
  "bills_on" date NULL,
  "line" bigint NULL,
  "rate_relationship_id" text NULL COLLATE "C",
  "rate_part_minor" bigint NOT NULL DEFAULT 0,
  "account_id" text NOT NULL COLLATE "C",
  "relationship_id" text NOT NULL COLLATE "C",
  "handover_id" text NOT NULL COLLATE "C",
  "task_id" text NULL COLLATE "C",
  "project_id" text NULL COLLATE "C",
  "invoice_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "earnings_billing_accounts_earnings" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "earnings_handovers_handover" FOREIGN KEY ("handover_id") REFERENCES "handovers" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "earnings_invoices_earnings" FOREIGN KEY ("invoice_id") REFERENCES "invoices" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "earnings_projects_project" FOREIGN KEY ("project_id") REFERENCES "projects" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "earnings_relationships_relationship" FOREIGN KEY ("relationship_id") REFERENCES "relationships" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "earnings_tasks_task" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE SET NULL
);

CREATE INDEX "earning_account_id_id" ON "earnings" ("account_id", "id");

CREATE INDEX "earning_account_id_status" ON "earnings" ("account_id", "status");

CREATE INDEX "earning_handover_id_id" ON "earnings" ("handover_id", "id");

CREATE INDEX "earning_invoice_id_id" ON "earnings" ("invoice_id", "id");

CREATE UNIQUE INDEX "earning_one_a_project" ON "earnings" ("handover_id") WHERE (((status)::text <> 'REVERSED'::text) AND (task_id IS NULL));

CREATE UNIQUE INDEX "earning_one_a_task" ON "earnings" ("task_id", "seller_id", "payer_id") WHERE ((status)::text <> 'REVERSED'::text);

CREATE INDEX "earning_payer_id_id" ON "earnings" ("payer_id", "id");

CREATE INDEX "earning_project_id" ON "earnings" ("project_id");

CREATE INDEX "earning_seller_id_id" ON "earnings" ("seller_id", "id");

CREATE TABLE "gateway_events" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "external_id" character varying NOT NULL,
  "type" character varying NOT NULL,
  "body" character varying NOT NULL,
  "meaning" bytea NOT NULL,
  "awaits" character varying NULL,
  "processed_at" timestamptz NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "gateway_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "gateway_events_payment_gateways_gateway" FOREIGN KEY ("gateway_id") REFERENCES "payment_gateways" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "gateway_events_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "gatewayevent_created_at" ON "gateway_events" ("created_at");

CREATE INDEX "gatewayevent_gateway_id_awaits" ON "gateway_events" ("gateway_id", "awaits") WHERE (awaits IS NOT NULL);

CREATE UNIQUE INDEX "gatewayevent_gateway_id_external_id" ON "gateway_events" ("gateway_id", "external_id");

CREATE INDEX "gatewayevent_tenant_id_id" ON "gateway_events" ("tenant_id", "id");

CREATE TABLE "gateway_payments" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "reference" character varying NOT NULL,
  "currency" character varying NOT NULL,
  "amount_minor" bigint NOT NULL DEFAULT 0,
  "test" boolean NOT NULL,
  "status" character varying NOT NULL,
  "held_because" character varying NULL,
  "returns" bigint NOT NULL DEFAULT 0,
  "gateway_id" text NOT NULL COLLATE "C",
  "checkout_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "gateway_payments_checkouts_checkout" FOREIGN KEY ("checkout_id") REFERENCES "checkouts" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "gateway_payments_payment_gateways_gateway" FOREIGN KEY ("gateway_id") REFERENCES "payment_gateways" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "gatewaypayment_checkout_id" ON "gateway_payments" ("checkout_id");

CREATE UNIQUE INDEX "gatewaypayment_gateway_id_reference" ON "gateway_payments" ("gateway_id", "reference");

CREATE INDEX "gatewaypayment_seller_id_id" ON "gateway_payments" ("seller_id", "id");

CREATE INDEX "gatewaypayment_status" ON "gateway_payments" ("status");

CREATE TABLE "inbox_items" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "user_id" text NOT NULL COLLATE "C",
  "kind" character varying NOT NULL,
  "sender" character varying NOT NULL,
  "subject" character varying NOT NULL,
  "body" character varying NOT NULL,
  "read" boolean NOT NULL DEFAULT false,
  "tenant_id" text NOT NULL COLLATE "C",
  "invoice_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "inbox_items_invoices_invoice" FOREIGN KEY ("invoice_id") REFERENCES "invoices" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "inbox_items_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "inboxitem_created_at" ON "inbox_items" ("created_at");

CREATE INDEX "inboxitem_tenant_id" ON "inbox_items" ("tenant_id");

CREATE INDEX "inboxitem_user_id_id" ON "inbox_items" ("user_id", "id");

CREATE TABLE "ledger_entries" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "debit" character varying NOT NULL,
  "credit" character varying NOT NULL,
  "currency" character varying NOT NULL,
  "amount_minor" bigint NOT NULL DEFAULT 0,
  "posted_on" date NOT NULL,
  "description" character varying NOT NULL,
  "posting_id" text NOT NULL COLLATE "C",
  "account_id" text NOT NULL COLLATE "C",
  "invoice_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "ledger_entries_billing_accounts_ledger_entries" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "ledger_entries_invoices_invoice" FOREIGN KEY ("invoice_id") REFERENCES "invoices" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "entry_moves" CHECK ((amount_minor > 0) AND ((debit)::text <> (credit)::text))
);

CREATE INDEX "ledgerentry_account_id_id" ON "ledger_entries" ("account_id", "id");

CREATE INDEX "ledgerentry_invoice_id" ON "ledger_entries" ("invoice_id");

CREATE INDEX "ledgerentry_payer_id_id" ON "ledger_entries" ("payer_id", "id");

CREATE INDEX "ledgerentry_seller_id_id" ON "ledger_entries" ("seller_id", "id");

CREATE TABLE "notices" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "kind" character varying NOT NULL,
  "key" character varying NOT NULL,
  "subject" character varying NOT NULL,
  "body" character varying NOT NULL,
  "account_id" text NOT NULL COLLATE "C",
  "invoice_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "notices_billing_accounts_notices" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "notices_invoices_invoice" FOREIGN KEY ("invoice_id") REFERENCES "invoices" ("id") ON UPDATE NO ACTION ON DELETE SET NULL
);

CREATE INDEX "notice_account_id_id" ON "notices" ("account_id", "id");

CREATE UNIQUE INDEX "notice_account_id_kind_key" ON "notices" ("account_id", "kind", "key");

CREATE INDEX "notice_invoice_id" ON "notices" ("invoice_id");

CREATE INDEX "notice_payer_id_id" ON "notices" ("payer_id", "id");

CREATE INDEX "notice_seller_id_id" ON "notices" ("seller_id", "id");

CREATE TABLE "notice_deliveries" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "invoice_id" text NULL COLLATE "C",
  "addressee_id" text NULL COLLATE "C",
  "kind" character varying NOT NULL,
  "channel" character varying NOT NULL,
  "address" character varying NOT NULL,
  "recipient" character varying NOT NULL,
  "subject" character varying NOT NULL,
  "body" character varying NOT NULL,
  "values" jsonb NOT NULL,
  "free" boolean NOT NULL,
  "status" character varying NOT NULL,
  "due_at" timestamptz NOT NULL,
  "sent_at" timestamptz NULL,
  "tries" bigint NOT NULL DEFAULT 0,
  "credits" bigint NOT NULL DEFAULT 0,
  "reason" character varying NULL,
  "reference" character varying NULL,
  "notice_id" text NULL COLLATE "C",
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "notice_deliveries_notices_deliveries" FOREIGN KEY ("notice_id") REFERENCES "notices" ("id") ON UPDATE NO ACTION ON DELETE CASCADE,
  CONSTRAINT "notice_deliveries_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "noticedelivery_created_at" ON "notice_deliveries" ("created_at");

CREATE INDEX "noticedelivery_notice_id_id" ON "notice_deliveries" ("notice_id", "id");

CREATE INDEX "noticedelivery_tenant_id_id" ON "notice_deliveries" ("tenant_id", "id");

CREATE TABLE "notice_templates" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "kind" character varying NOT NULL,
  "subject" character varying NULL,
  "body" character varying NULL,
  "sms_template" character varying NULL,
  "whatsapp_template" character varying NULL,
  "variables" jsonb NOT NULL,
  "link_button" boolean NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "notice_templates_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "noticetemplate_tenant_id_kind" ON "notice_templates" ("tenant_id", "kind");

CREATE TABLE "payments" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "status" character varying NOT NULL,
  "status_reason" character varying NULL,
  "currency" character varying NOT NULL,
  "amount_minor" bigint NOT NULL DEFAULT 0,
  "withheld_minor" bigint NOT NULL DEFAULT 0,
  "refunded_minor" bigint NOT NULL DEFAULT 0,
  "applied_minor" bigint NOT NULL DEFAULT 0,
  "method" character varying NOT NULL,
  "reference" character varying NULL,
  "received_on" date NOT NULL,
  "proof_type" character varying NULL,
  "account_id" text NOT NULL COLLATE "C",
  "invoice_id" text NULL COLLATE "C",
  "checkout_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "payments_billing_accounts_payments" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "payments_checkouts_checkout" FOREIGN KEY ("checkout_id") REFERENCES "checkouts" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "payments_invoices_payments" FOREIGN KEY ("invoice_id") REFERENCES "invoices" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "payment_adds_up" CHECK ((LEAST(refunded_minor, applied_minor) >= 0) AND ((refunded_minor + applied_minor) <= amount_minor))
);

CREATE INDEX "payment_account_id_id" ON "payments" ("account_id", "id");

CREATE INDEX "payment_checkout_id" ON "payments" ("checkout_id");

CREATE INDEX "payment_invoice_id_id" ON "payments" ("invoice_id", "id");

CREATE UNIQUE INDEX "payment_one_claim" ON "payments" ("invoice_id") WHERE ((status)::text = 'CLAIMED'::text);

CREATE INDEX "payment_payer_id_id" ON "payments" ("payer_id", "id");

CREATE INDEX "payment_seller_id_id" ON "payments" ("seller_id", "id");

CREATE TABLE "payment_proofs" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "sealed_content" bytea NOT NULL,
  "payment_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "payment_proofs_payments_payment" FOREIGN KEY ("payment_id") REFERENCES "payments" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "paymentproof_payment_id" ON "payment_proofs" ("payment_id");

CREATE TABLE "payout_agreements" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "linked_account" character varying NULL,
  "fee_percent" numeric NULL,
  "seller_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "payout_agreements_tenants_seller" FOREIGN KEY ("seller_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "payoutagreement_seller_id" ON "payout_agreements" ("seller_id");

CREATE TABLE "refunds" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "currency" character varying NOT NULL,
  "amount_minor" bigint NOT NULL DEFAULT 0,
  "reason" character varying NOT NULL,
  "status" character varying NOT NULL,
  "failure" character varying NULL,
  "reference" character varying NULL,
  "lapsed_bonus_minor" bigint NOT NULL DEFAULT 0,
  "account_id" text NOT NULL COLLATE "C",
  "payment_id" text NOT NULL COLLATE "C",
  "credit_note_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "refunds_billing_accounts_refunds" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "refunds_credit_notes_credit_note" FOREIGN KEY ("credit_note_id") REFERENCES "credit_notes" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "refunds_payments_refunds" FOREIGN KEY ("payment_id") REFERENCES "payments" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "refund_account_id_id" ON "refunds" ("account_id", "id");

CREATE INDEX "refund_payer_id_id" ON "refunds" ("payer_id", "id");

CREATE INDEX "refund_payment_id_id" ON "refunds" ("payment_id", "id");

CREATE UNIQUE INDEX "refund_payment_id_reference" ON "refunds" ("payment_id", "reference");

CREATE INDEX "refund_seller_id_id" ON "refunds" ("seller_id", "id");

CREATE INDEX "refund_updated_at" ON "refunds" ("updated_at") WHERE ((status)::text = 'PENDING'::text);

CREATE TABLE "seller_profiles" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "settings" jsonb NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "seller_profiles_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "sellerprofile_tenant_id" ON "seller_profiles" ("tenant_id");

CREATE TABLE "sender_profiles" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "settings" jsonb NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "sender_profiles_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "senderprofile_tenant_id" ON "sender_profiles" ("tenant_id");

CREATE TABLE "settlements" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "status" character varying NOT NULL,
  "made_on" date NOT NULL,
  "currency" character varying NOT NULL,
  "gross_minor" bigint NOT NULL DEFAULT 0,
  "fee_minor" bigint NOT NULL DEFAULT 0,
  "net_minor" bigint NOT NULL DEFAULT 0,
  "linked_account" character varying NOT NULL,
  "tries" bigint NOT NULL DEFAULT 1,
  "reference" character varying NULL,
  "failure" character varying NULL,
  "paid_at" timestamptz NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "gateway_id" text NOT NULL COLLATE "C",
  "reverses_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "settlements_payment_gateways_gateway" FOREIGN KEY ("gateway_id") REFERENCES "payment_gateways" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "settlements_settlements_reversals" FOREIGN KEY ("reverses_id") REFERENCES "settlements" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "settlements_tenants_seller" FOREIGN KEY ("seller_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "settlement_reverses_id" ON "settlements" ("reverses_id");

CREATE INDEX "settlement_seller_id_id" ON "settlements" ("seller_id", "id");

CREATE INDEX "settlement_status" ON "settlements" ("status");

CREATE TABLE "settlement_items" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "via_platform" boolean NOT NULL,
  "currency" character varying NOT NULL,
  "gross_minor" bigint NOT NULL DEFAULT 0,
  "fee_minor" bigint NOT NULL DEFAULT 0,
  "net_minor" bigint NOT NULL DEFAULT 0,
  "reversal_tried" boolean NOT NULL DEFAULT false,
  "settlement_id" text NULL COLLATE "C",
  "seller_id" text NOT NULL COLLATE "C",
  "payment_id" text NOT NULL COLLATE "C",
  "refund_id" text NULL COLLATE "C",
  "fee_invoice_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "settlement_items_invoices_fee_invoice" FOREIGN KEY ("fee_invoice_id") REFERENCES "invoices" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "settlement_items_payments_payment" FOREIGN KEY ("payment_id") REFERENCES "payments" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "settlement_items_refunds_refund" FOREIGN KEY ("refund_id") REFERENCES "refunds" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "settlement_items_settlements_items" FOREIGN KEY ("settlement_id") REFERENCES "settlements" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "settlement_items_tenants_seller" FOREIGN KEY ("seller_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "item_adds_up" CHECK (gross_minor = (fee_minor + net_minor))
);

CREATE INDEX "settlement_item_waiting" ON "settlement_items" ("seller_id") WHERE ((settlement_id IS NULL) AND (fee_invoice_id IS NULL));

CREATE INDEX "settlementitem_payment_id" ON "settlement_items" ("payment_id");

CREATE INDEX "settlementitem_seller_id_id" ON "settlement_items" ("seller_id", "id");

CREATE INDEX "settlementitem_settlement_id_id" ON "settlement_items" ("settlement_id", "id");

CREATE TABLE "texting_accounts" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "sealed_key" bytea NOT NULL,
  "whatsapp_number" character varying NULL,
  "whatsapp_namespace" character varying NULL,
  "whatsapp_language" character varying NOT NULL,
  "shared" boolean NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "texting_accounts_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "textingaccount_tenant_id" ON "texting_accounts" ("tenant_id");

CREATE TABLE "usage_events" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "key" character varying NOT NULL,
  "meter" character varying NOT NULL,
  "quantity" numeric NOT NULL,
  "subject" character varying NULL,
  "occurred_at" timestamptz NOT NULL,
  "retracted" boolean NOT NULL DEFAULT false,
  "account_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "usage_events_billing_accounts_usage_events" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "usageevent_account_id_id" ON "usage_events" ("account_id", "id");

CREATE UNIQUE INDEX "usageevent_account_id_key" ON "usage_events" ("account_id", "key");

CREATE INDEX "usageevent_account_id_meter_occurred_at_id" ON "usage_events" ("account_id", "meter", "occurred_at", "id");

CREATE INDEX "usageevent_payer_id_id" ON "usage_events" ("payer_id", "id");

CREATE INDEX "usageevent_seller_id_id" ON "usage_events" ("seller_id", "id");

CREATE TABLE "wallet_transactions" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "seller_id" text NOT NULL COLLATE "C",
  "payer_id" text NULL COLLATE "C",
  "customer_id" text NULL COLLATE "C",
  "kind" character varying NOT NULL,
  "sequence" bigint NOT NULL,
  "currency" character varying NOT NULL,
  "amount_minor" bigint NOT NULL DEFAULT 0,
  "bonus_minor" bigint NOT NULL DEFAULT 0,
  "held_minor" bigint NOT NULL DEFAULT 0,
  "balance_after_minor" bigint NOT NULL DEFAULT 0,
  "available_after_minor" bigint NOT NULL DEFAULT 0,
  "description" character varying NOT NULL,
  "account_id" text NOT NULL COLLATE "C",
  "invoice_id" text NULL COLLATE "C",
  "payment_id" text NULL COLLATE "C",
  "hold_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "wallet_transactions_billing_accounts_wallet_transactions" FOREIGN KEY ("account_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "wallet_transactions_invoices_invoice" FOREIGN KEY ("invoice_id") REFERENCES "invoices" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "wallet_transactions_payments_payment" FOREIGN KEY ("payment_id") REFERENCES "payments" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "wallet_transactions_wallet_transactions_releases" FOREIGN KEY ("hold_id") REFERENCES "wallet_transactions" ("id") ON UPDATE NO ACTION ON DELETE SET NULL
);

CREATE INDEX "wallettransaction_account_id_id" ON "wallet_transactions" ("account_id", "id");

CREATE UNIQUE INDEX "wallettransaction_account_id_sequence" ON "wallet_transactions" ("account_id", "sequence");

CREATE UNIQUE INDEX "wallettransaction_hold_id" ON "wallet_transactions" ("hold_id");

CREATE INDEX "wallettransaction_payer_id_id" ON "wallet_transactions" ("payer_id", "id");

CREATE INDEX "wallettransaction_seller_id_id" ON "wallet_transactions" ("seller_id", "id");

CREATE TABLE "webhook_endpoints" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "url" character varying NOT NULL,
  "events" jsonb NOT NULL,
  "enabled" boolean NOT NULL,
  "sealed_secrets" bytea NOT NULL,
  "former_secret_until" timestamptz NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "webhook_endpoints_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "webhookendpoint_tenant_id_id" ON "webhook_endpoints" ("tenant_id", "id");

CREATE TABLE "webhook_deliveries" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "event" character varying NOT NULL,
  "body" character varying NOT NULL,
  "status" character varying NOT NULL,
  "next_attempt_at" timestamptz NULL,
  "tries" bigint NOT NULL DEFAULT 0,
  "attempts" jsonb NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "endpoint_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "webhook_deliveries_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "webhook_deliveries_webhook_endpoints_deliveries" FOREIGN KEY ("endpoint_id") REFERENCES "webhook_endpoints" ("id") ON UPDATE NO ACTION ON DELETE CASCADE
);

CREATE INDEX "webhookdelivery_created_at" ON "webhook_deliveries" ("created_at");

CREATE INDEX "webhookdelivery_endpoint_id_id" ON "webhook_deliveries" ("endpoint_id", "id");

CREATE INDEX "webhookdelivery_tenant_id_id" ON "webhook_deliveries" ("tenant_id", "id");

ALTER TABLE "account_prices" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "account_prices" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "account_prices" FOR SELECT USING (
  "account_prices"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "account_prices"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "account_prices"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "account_prices"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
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
);

ALTER TABLE "customers" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "customers" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "customers" FOR SELECT USING (
  "customers"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "customers"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
);

CREATE POLICY "insert" ON "customers" FOR INSERT WITH CHECK (
  "customers"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "customers" FOR UPDATE USING (
  "customers"."seller_id" = (SELECT current_setting('teleops.tenant', true))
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
);

ALTER TABLE "exchange_rates" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "exchange_rates" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "gateway_events" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "gateway_events" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "gateway_events" FOR SELECT USING (
  "gateway_events"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "gateway_payments" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "gateway_payments" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "gateway_payments" FOR SELECT USING (
  "gateway_payments"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "inbox_items" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "inbox_items" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "inbox_items" FOR SELECT USING (
  "inbox_items"."user_id" = (SELECT current_setting('teleops.person', true))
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
);

ALTER TABLE "ledger_entries" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "ledger_entries" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "ledger_entries" FOR SELECT USING (
  "ledger_entries"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "ledger_entries"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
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
);

ALTER TABLE "notice_deliveries" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "notice_deliveries" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "notice_deliveries" FOR SELECT USING (
  "notice_deliveries"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "notice_templates" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "notice_templates" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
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
);

ALTER TABLE "payment_gateways" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "payment_gateways" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "payment_gateways" FOR SELECT USING (
  "payment_gateways"."seller_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "payment_options" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "payment_options" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

ALTER TABLE "payout_agreements" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "payout_agreements" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "payout_agreements" FOR SELECT USING (
  "payout_agreements"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "payout_agreements"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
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
);

ALTER TABLE "seller_profiles" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "seller_profiles" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "seller_profiles" FOR SELECT USING (
  "seller_profiles"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "sender_profiles" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "sender_profiles" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "sender_profiles" FOR SELECT USING (
  "sender_profiles"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "settlements" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "settlements" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "settlements" FOR SELECT USING (
  "settlements"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "settlements"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
);

ALTER TABLE "settlement_items" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "settlement_items" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "settlement_items" FOR SELECT USING (
  "settlement_items"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "settlement_items"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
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
);

ALTER TABLE "texting_accounts" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "texting_accounts" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "usage_events" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "usage_events" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "usage_events" FOR SELECT USING (
  "usage_events"."seller_id" = (SELECT current_setting('teleops.tenant', true))
  OR "usage_events"."payer_id" = (SELECT current_setting('teleops.tenant', true))
  OR "usage_events"."seller_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR "usage_events"."payer_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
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
);

ALTER TABLE "webhook_deliveries" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "webhook_deliveries" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "webhook_deliveries" FOR SELECT USING (
  "webhook_deliveries"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "webhook_endpoints" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "webhook_endpoints" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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
