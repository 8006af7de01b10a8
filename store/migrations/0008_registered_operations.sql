-- +goose Up
ALTER TABLE "api_keys" ADD COLUMN "read_only" boolean NOT NULL DEFAULT false, ADD COLUMN "registered_only" boolean NOT NULL DEFAULT false;

ALTER TABLE "devices" ADD COLUMN "refresh_key_hash" bytea NULL, ADD COLUMN "registered_only" boolean NOT NULL DEFAULT false;

CREATE TABLE "registered_operations" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "hash" character varying NOT NULL,
  "name" character varying NOT NULL,
  "kind" character varying NOT NULL,
  "body" text NOT NULL,
  PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "registered_operations_hash_key" ON "registered_operations" ("hash");

ALTER TABLE "registered_operations" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "registered_operations" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);
