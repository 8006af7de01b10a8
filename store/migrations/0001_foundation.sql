-- +goose Up
CREATE TABLE "secrets" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "name" character varying NOT NULL,
  "content" character varying NOT NULL,
  PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "secrets_name_key" ON "secrets" ("name");

CREATE TABLE "tenants" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "kind" character varying NOT NULL,
  "name" character varying NOT NULL,
  "slug" character varying NOT NULL,
  "corporate_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "tenants_tenants_circles" FOREIGN KEY ("corporate_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "tenant_circle_has_corporate" CHECK (((kind)::text = 'CIRCLE'::text) = (corporate_id IS NOT NULL))
);

CREATE INDEX "tenant_corporate_id" ON "tenants" ("corporate_id");

CREATE UNIQUE INDEX "tenant_one_platform" ON "tenants" ("kind") WHERE ((kind)::text = 'PLATFORM'::text);

CREATE UNIQUE INDEX "tenants_slug_key" ON "tenants" ("slug");

CREATE TABLE "designations" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "name" character varying NOT NULL,
  "super_admin" boolean NOT NULL DEFAULT false,
  "permissions" jsonb NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "designations_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "designation_one_super_admin" ON "designations" ("tenant_id") WHERE super_admin;

CREATE UNIQUE INDEX "designation_tenant_id_name" ON "designations" ("tenant_id", "name");

CREATE TABLE "users" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "email" character varying NOT NULL,
  "name" character varying NOT NULL,
  "password_hash" character varying NOT NULL,
  PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "users_email_key" ON "users" ("email");

CREATE TABLE "members" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "user_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "members_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "members_users_user" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "member_tenant_id_id" ON "members" ("tenant_id", "id");

CREATE UNIQUE INDEX "member_user_id_tenant_id" ON "members" ("user_id", "tenant_id");

CREATE TABLE "appointments" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "member_id" text NOT NULL COLLATE "C",
  "designation_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "appointments_designations_designation" FOREIGN KEY ("designation_id") REFERENCES "designations" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "appointments_members_member" FOREIGN KEY ("member_id") REFERENCES "members" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "appointments_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "appointment_designation_id" ON "appointments" ("designation_id");

CREATE UNIQUE INDEX "appointment_member_id_designation_id" ON "appointments" ("member_id", "designation_id");

CREATE TABLE "fix_settings" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "max_accuracy_meters" double precision NOT NULL,
  "radius_meters" double precision NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "fix_settings_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "fixsetting_tenant_id" ON "fix_settings" ("tenant_id");

CREATE TABLE "grants" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "resource_id" text NOT NULL COLLATE "C",
  "source_id" text NOT NULL COLLATE "C",
  "writable" boolean NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "grants_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "grant_source_id" ON "grants" ("source_id");

CREATE UNIQUE INDEX "grant_tenant_id_resource_id_source_id" ON "grants" ("tenant_id", "resource_id", "source_id");

CREATE TABLE "relationships" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "vendor_slug" character varying NOT NULL,
  "kind" character varying NOT NULL,
  "status" character varying NOT NULL,
  "level" bigint NOT NULL,
  "client_path" jsonb NOT NULL,
  "client_id" text NOT NULL COLLATE "C",
  "vendor_id" text NOT NULL COLLATE "C",
  "parent_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "relationships_relationships_subcontracts" FOREIGN KEY ("parent_id") REFERENCES "relationships" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "relationships_tenants_hirer" FOREIGN KEY ("client_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "relationships_tenants_vendor" FOREIGN KEY ("vendor_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "relationship_no_tenant_twice" CHECK (NOT jsonb_exists(client_path, vendor_id)),
  CONSTRAINT "relationship_path_fits" CHECK ((level = jsonb_array_length(client_path)) AND ((client_path ->> '-1'::integer) = client_id))
);

CREATE UNIQUE INDEX "relationship_once_at_top" ON "relationships" ("client_id", "vendor_id") WHERE ((parent_id IS NULL) AND ((status)::text = ANY (ARRAY['PROPOSED'::text, 'ACTIVE'::text])));

CREATE UNIQUE INDEX "relationship_once_under_parent" ON "relationships" ("parent_id", "vendor_id") WHERE ((status)::text = ANY (ARRAY['PROPOSED'::text, 'ACTIVE'::text]));

CREATE INDEX "relationship_parent_id_id" ON "relationships" ("parent_id", "id");

CREATE TABLE "relationship_terms" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "client_id" text NOT NULL COLLATE "C",
  "vendor_id" text NOT NULL COLLATE "C",
  "proposed_by" character varying NOT NULL,
  "status" character varying NOT NULL,
  "rate_minor_units" bigint NULL,
  "currency" character varying NULL,
  "share_percent" numeric NULL,
  "agreed_at" timestamptz NULL,
  "relationship_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "relationship_terms_relationships_terms_history" FOREIGN KEY ("relationship_id") REFERENCES "relationships" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "terms_in_range" CHECK ((rate_minor_units >= 0) AND (share_percent >= (0)::numeric) AND (share_percent <= (100)::numeric)),
  CONSTRAINT "terms_rate_or_share" CHECK (((rate_minor_units IS NULL) <> (share_percent IS NULL)) AND ((rate_minor_units IS NULL) = (currency IS NULL)))
);

CREATE INDEX "relationshipterms_relationship_id_id" ON "relationship_terms" ("relationship_id", "id");

CREATE UNIQUE INDEX "terms_one_in_force_one_proposed" ON "relationship_terms" ("relationship_id", "status") WHERE ((status)::text = ANY (ARRAY['PROPOSED'::text, 'IN_FORCE'::text]));

CREATE TABLE "teams" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "name" character varying NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "teams_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "team_tenant_id_name" ON "teams" ("tenant_id", "name");

CREATE TABLE "tasks" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "title" character varying NOT NULL,
  "instructions" text NULL,
  "status" character varying NOT NULL,
  "last_step" character varying NOT NULL,
  "sequence" bigint NOT NULL,
  "level" bigint NOT NULL,
  "total" bigint NOT NULL,
  "found" bigint NOT NULL,
  "not_found" bigint NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "holder_id" text NOT NULL COLLATE "C",
  "team_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "tasks_teams_team" FOREIGN KEY ("team_id") REFERENCES "teams" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "tasks_tenants_holder" FOREIGN KEY ("holder_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "tasks_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "task_counts_fit" CHECK ((found >= 0) AND (not_found >= 0) AND ((found + not_found) <= total))
);

CREATE INDEX "task_holder_id" ON "tasks" ("holder_id");

CREATE INDEX "task_team_id" ON "tasks" ("team_id");

CREATE INDEX "task_tenant_id_id" ON "tasks" ("tenant_id", "id");

CREATE TABLE "handovers" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "level" bigint NOT NULL,
  "recalled_at" timestamptz NULL,
  "relationship_id" text NOT NULL COLLATE "C",
  "terms_id" text NOT NULL COLLATE "C",
  "client_id" text NOT NULL COLLATE "C",
  "vendor_id" text NOT NULL COLLATE "C",
  "task_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "handovers_relationship_terms_terms" FOREIGN KEY ("terms_id") REFERENCES "relationship_terms" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "handovers_relationships_relationship" FOREIGN KEY ("relationship_id") REFERENCES "relationships" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "handovers_tasks_handovers" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "handovers_tenants_hirer" FOREIGN KEY ("client_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "handovers_tenants_vendor" FOREIGN KEY ("vendor_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "handover_one_vendor_a_level" ON "handovers" ("task_id", "level") WHERE (recalled_at IS NULL);

CREATE INDEX "handover_relationship_id" ON "handovers" ("relationship_id");

CREATE INDEX "handover_task_id_id" ON "handovers" ("task_id", "id");

CREATE TABLE "idempotency_keys" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "user_id" text NOT NULL COLLATE "C",
  "key" character varying NOT NULL,
  "request_hash" bytea NOT NULL,
  "answer" bytea NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "idempotency_keys_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "idempotencykey_tenant_id_user_id_key" ON "idempotency_keys" ("tenant_id", "user_id", "key");

CREATE TABLE "sign_ins" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "refresh_token_hash" bytea NOT NULL,
  "expires_at" timestamptz NOT NULL,
  "user_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "sign_ins_users_user" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "signin_user_id" ON "sign_ins" ("user_id");

CREATE TABLE "sites" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "code" character varying NOT NULL,
  "name" character varying NOT NULL,
  "latitude" double precision NOT NULL,
  "longitude" double precision NOT NULL,
  "radius_meters" double precision NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "sites_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "site_tenant_id_code" ON "sites" ("tenant_id", "code");

CREATE INDEX "site_tenant_id_id" ON "sites" ("tenant_id", "id");

CREATE TABLE "task_events" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "sequence" bigint NOT NULL,
  "step" character varying NOT NULL,
  "status" character varying NOT NULL,
  "level" bigint NOT NULL,
  "total" bigint NOT NULL,
  "found" bigint NOT NULL,
  "not_found" bigint NOT NULL,
  "task_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "task_events_tasks_task" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "taskevent_task_id_sequence" ON "task_events" ("task_id", "sequence");

CREATE TABLE "task_sites" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "task_id" text NOT NULL COLLATE "C",
  "site_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "task_sites_sites_site" FOREIGN KEY ("site_id") REFERENCES "sites" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "task_sites_tasks_task" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "tasksite_site_id" ON "task_sites" ("site_id");

CREATE UNIQUE INDEX "tasksite_task_id_site_id" ON "task_sites" ("task_id", "site_id");

CREATE TABLE "team_seats" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "team_id" text NOT NULL COLLATE "C",
  "member_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "team_seats_members_member" FOREIGN KEY ("member_id") REFERENCES "members" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "team_seats_teams_team" FOREIGN KEY ("team_id") REFERENCES "teams" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "team_seats_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "teamseat_member_id" ON "team_seats" ("member_id");

CREATE UNIQUE INDEX "teamseat_team_id_member_id" ON "team_seats" ("team_id", "member_id");

CREATE TABLE "verifications" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "equipment" character varying NOT NULL,
  "planned_serial_number" character varying NULL,
  "result" character varying NOT NULL,
  "serial_number" character varying NULL,
  "fix" jsonb NULL,
  "distance_meters" double precision NULL,
  "verified_at" timestamptz NULL,
  "task_id" text NOT NULL COLLATE "C",
  "tenant_id" text NOT NULL COLLATE "C",
  "site_id" text NOT NULL COLLATE "C",
  "verified_by_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "verifications_sites_site" FOREIGN KEY ("site_id") REFERENCES "sites" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "verifications_tasks_verifications" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "verifications_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "verifications_users_verified_by" FOREIGN KEY ("verified_by_id") REFERENCES "users" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "verification_result_has_fix" CHECK (((result)::text = 'PENDING'::text) = (fix IS NULL))
);

CREATE INDEX "verification_site_id" ON "verifications" ("site_id");

CREATE INDEX "verification_task_id_id" ON "verifications" ("task_id", "id");

ALTER TABLE "appointments" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "appointments" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "designations" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "designations" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "fix_settings" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "fix_settings" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "fix_settings" FOR SELECT USING (
  "fix_settings"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "insert" ON "fix_settings" FOR INSERT WITH CHECK (
  "fix_settings"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "fix_settings" FOR UPDATE USING (
  "fix_settings"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "grants" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "grants" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "grants" FOR SELECT USING (
  "grants"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "handovers" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "handovers" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "handovers" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "handovers"."id")
);

CREATE POLICY "insert" ON "handovers" FOR INSERT WITH CHECK (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "handovers"."id" AND g.writable)
);

CREATE POLICY "update" ON "handovers" FOR UPDATE USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "handovers"."id" AND g.writable)
);

ALTER TABLE "idempotency_keys" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "idempotency_keys" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "members" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "members" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "relationships" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "relationships" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "relationships" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "relationships"."id")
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "secrets" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "secrets" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

ALTER TABLE "sign_ins" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "sign_ins" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

ALTER TABLE "sites" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "sites" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "sites" FOR SELECT USING (
  "sites"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "sites"."tenant_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "sites"."id")
);

CREATE POLICY "insert" ON "sites" FOR INSERT WITH CHECK (
  "sites"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "sites" FOR UPDATE USING (
  "sites"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "tasks" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "tasks" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "tasks" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "tasks"."id")
);

CREATE POLICY "insert" ON "tasks" FOR INSERT WITH CHECK (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "tasks"."id" AND g.writable)
);

CREATE POLICY "update" ON "tasks" FOR UPDATE USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "tasks"."id" AND g.writable)
);

ALTER TABLE "task_events" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "task_events" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "task_events" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "task_events"."task_id")
);

CREATE POLICY "insert" ON "task_events" FOR INSERT WITH CHECK (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "task_events"."task_id" AND g.writable)
);

CREATE POLICY "update" ON "task_events" FOR UPDATE USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "task_events"."task_id" AND g.writable)
);

ALTER TABLE "task_sites" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "task_sites" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "task_sites" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "task_sites"."task_id")
);

CREATE POLICY "insert" ON "task_sites" FOR INSERT WITH CHECK (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "task_sites"."task_id" AND g.writable)
);

CREATE POLICY "update" ON "task_sites" FOR UPDATE USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "task_sites"."task_id" AND g.writable)
);

ALTER TABLE "teams" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "teams" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "tenants" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "tenants" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "tenants" FOR SELECT USING (
  "tenants"."id" = (SELECT current_setting('teleops.tenant', true))
  OR "tenants"."corporate_id" = (SELECT current_setting('teleops.tenant', true))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "tenants"."id")
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "insert" ON "tenants" FOR INSERT WITH CHECK (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

CREATE POLICY "update" ON "tenants" FOR UPDATE USING (
  (SELECT current_setting('teleops.caller', true)) = 'operator'
);

ALTER TABLE "users" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "users" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "users" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "users"."id")
);

ALTER TABLE "verifications" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "verifications" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "verifications" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "verifications"."task_id")
);

CREATE POLICY "insert" ON "verifications" FOR INSERT WITH CHECK (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "verifications"."task_id" AND g.writable)
);

CREATE POLICY "update" ON "verifications" FOR UPDATE USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "verifications"."task_id" AND g.writable)
);
