-- +goose Up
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
