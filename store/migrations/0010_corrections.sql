-- +goose Up
ALTER TABLE "notice_deliveries" ADD COLUMN "reason_code" character varying NULL;

ALTER TABLE "billing_accounts" ADD COLUMN "failure_reason" character varying NULL, ADD COLUMN "failure_parameters" jsonb NULL, ADD COLUMN "replaced_by_id" text NULL COLLATE "C", ADD
CONSTRAINT "billing_accounts_billing_accounts_replaced" FOREIGN KEY ("replaced_by_id") REFERENCES "billing_accounts" ("id") ON UPDATE NO ACTION ON DELETE SET NULL;

CREATE INDEX "billingaccount_replaced_by_id" ON "billing_accounts" ("replaced_by_id");

ALTER TABLE "evidence_flags" ADD COLUMN "distance_meters" double precision NULL;

ALTER TABLE "findings" ADD COLUMN "held_causes" jsonb NULL, ADD COLUMN "withheld" jsonb NULL, ADD COLUMN "replacement" character varying NULL;

ALTER TABLE "handovers" ADD COLUMN "known_sites" jsonb NULL;

ALTER TABLE "idempotency_keys" ALTER COLUMN "answer" DROP NOT NULL, ADD COLUMN "sealed_answer" bytea NULL;

ALTER TABLE "import_runs" ADD COLUMN "failure_causes" jsonb NULL;

ALTER TABLE "invoices" ADD COLUMN "replaces_id" text NULL COLLATE "C", ADD
CONSTRAINT "invoices_invoices_replacements" FOREIGN KEY ("replaces_id") REFERENCES "invoices" ("id") ON UPDATE NO ACTION ON DELETE SET NULL;

CREATE UNIQUE INDEX "invoice_replaces_id" ON "invoices" ("replaces_id");

ALTER TABLE "members" ADD COLUMN "last_sign_in_at" timestamptz NULL;

ALTER TABLE "mail_tokens" ADD COLUMN "email" character varying NULL;

CREATE INDEX "vendorprofile_invitee" ON "vendor_profiles" ("invitee") WHERE (vendor_id IS NULL);

ALTER TABLE "payments" ADD COLUMN "reference_key" character varying NULL;

CREATE INDEX "payment_seller_id_reference_key" ON "payments" ("seller_id", "reference_key");

ALTER TABLE "audit_entries" ADD COLUMN "entity_name" character varying NULL, ADD COLUMN "member_id" character varying NULL;

CREATE INDEX "auditentry_member_id_id" ON "audit_entries" ("member_id", "id") WHERE (member_id IS NOT NULL);

ALTER TABLE "plan_subscriptions" ADD COLUMN "paid_elsewhere_until" date NULL, ADD COLUMN "anchor_chosen" boolean NOT NULL DEFAULT false;

ALTER TABLE "registrations" ADD COLUMN "retry_hash" bytea NULL;

ALTER TABLE "subscription_periods" ADD COLUMN "paid_elsewhere" boolean NOT NULL DEFAULT false, ADD COLUMN "unused_credit_minor" bigint NOT NULL DEFAULT 0;

ALTER TABLE "photos" ADD COLUMN "held_causes" jsonb NULL, ADD COLUMN "withheld" jsonb NULL, ADD COLUMN "pinned" boolean NOT NULL DEFAULT false;

ALTER TABLE "tenants" ADD COLUMN "requires_totp" boolean NOT NULL DEFAULT false, ADD COLUMN "country" character varying NULL, ADD COLUMN "offer_token_hash" bytea NULL;

ALTER TABLE "verifications" ADD COLUMN "needs_recheck" boolean NOT NULL DEFAULT false;

CREATE INDEX "verification_needs_recheck" ON "verifications" ("task_id") WHERE needs_recheck;

CREATE TABLE "evidence_decisions" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "site_id" text NOT NULL COLLATE "C",
  "decider_id" text NOT NULL COLLATE "C",
  "kind" character varying NOT NULL,
  "reason" character varying NULL,
  "after_approval" boolean NOT NULL,
  "undone_at" timestamptz NULL,
  "before" jsonb NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "verification_id" text NULL COLLATE "C",
  "finding_id" text NULL COLLATE "C",
  "photo_id" text NULL COLLATE "C",
  "replaced_id" text NULL COLLATE "C",
  "decided_by_id" text NULL COLLATE "C",
  "task_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "evidence_decisions_findings_finding" FOREIGN KEY ("finding_id") REFERENCES "findings" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "evidence_decisions_findings_replaced" FOREIGN KEY ("replaced_id") REFERENCES "findings" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "evidence_decisions_photos_photo" FOREIGN KEY ("photo_id") REFERENCES "photos" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "evidence_decisions_tasks_evidence_decisions" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE CASCADE,
  CONSTRAINT "evidence_decisions_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "evidence_decisions_users_decided_by" FOREIGN KEY ("decided_by_id") REFERENCES "users" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "evidence_decisions_verifications_verification" FOREIGN KEY ("verification_id") REFERENCES "verifications" ("id") ON UPDATE NO ACTION ON DELETE SET NULL
);

CREATE INDEX "evidencedecision_decided_by_id" ON "evidence_decisions" ("decided_by_id");

CREATE INDEX "evidencedecision_finding_id" ON "evidence_decisions" ("finding_id");

CREATE INDEX "evidencedecision_photo_id" ON "evidence_decisions" ("photo_id");

CREATE INDEX "evidencedecision_replaced_id" ON "evidence_decisions" ("replaced_id");

CREATE INDEX "evidencedecision_task_id_id" ON "evidence_decisions" ("task_id", "id");

CREATE INDEX "evidencedecision_verification_id" ON "evidence_decisions" ("verification_id");

ALTER TABLE "evidence_decisions" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "evidence_decisions" FOR ALL USING (
  (SELECT true WHERE current_setting('teleops.caller', true) = 'system') IS NOT NULL
);

CREATE POLICY "read" ON "evidence_decisions" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "evidence_decisions"."task_id" OFFSET 0)
);
