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

CREATE TABLE "mail_tokens" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "purpose" character varying NOT NULL,
  "hash" bytea NOT NULL,
  "subject_id" text NOT NULL COLLATE "C",
  "expires_at" timestamptz NOT NULL,
  PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "mail_tokens_hash_key" ON "mail_tokens" ("hash");

CREATE INDEX "mailtoken_subject_id" ON "mail_tokens" ("subject_id");

CREATE TABLE "telecom_circles" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "code" character varying NOT NULL,
  "name" character varying NOT NULL,
  "category" character varying NOT NULL,
  "population_tier" character varying NOT NULL,
  "offered" boolean NOT NULL DEFAULT true,
  PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "telecomcircle_code" ON "telecom_circles" ("code");

CREATE TABLE "throttles" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "key_hash" bytea NOT NULL,
  "tries" bigint NOT NULL,
  "resets_at" timestamptz NOT NULL,
  PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "throttles_key_hash_key" ON "throttles" ("key_hash");

CREATE TABLE "tenants" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "kind" character varying NOT NULL,
  "name" character varying NOT NULL,
  "slug" character varying NOT NULL,
  "status" character varying NOT NULL,
  "own_status" character varying NOT NULL,
  "status_reason" character varying NULL,
  "purge_at" timestamptz NULL,
  "requests_per_minute" bigint NULL,
  "managed" boolean NOT NULL DEFAULT false,
  "independent_vendors" boolean NOT NULL DEFAULT true,
  "rights_stamp" character varying NOT NULL DEFAULT '',
  "corporate_id" text NULL COLLATE "C",
  "telecom_circle_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "tenants_telecom_circles_telecom_circle" FOREIGN KEY ("telecom_circle_id") REFERENCES "telecom_circles" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "tenants_tenants_circles" FOREIGN KEY ("corporate_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "tenant_circle_has_corporate" CHECK (((kind)::text = 'CIRCLE'::text) = (corporate_id IS NOT NULL)),
  CONSTRAINT "tenant_platform_stays" CHECK (((kind)::text <> 'PLATFORM'::text) OR ((status)::text = 'ACTIVE'::text))
);

CREATE INDEX "tenant_corporate_id" ON "tenants" ("corporate_id");

CREATE UNIQUE INDEX "tenant_one_circle_an_area" ON "tenants" ("corporate_id", "telecom_circle_id") WHERE ((status)::text <> 'PURGED'::text);

CREATE UNIQUE INDEX "tenant_one_platform" ON "tenants" ("kind") WHERE ((kind)::text = 'PLATFORM'::text);

CREATE UNIQUE INDEX "tenants_slug_key" ON "tenants" ("slug");

CREATE TABLE "api_keys" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "name" character varying NOT NULL,
  "created_by" character varying NOT NULL,
  "secret_hash" bytea NOT NULL,
  "hint" character varying NOT NULL,
  "permissions" jsonb NOT NULL,
  "spending_limit" jsonb NULL,
  "requests_per_minute" bigint NOT NULL,
  "expires_at" timestamptz NULL,
  "revoked_at" timestamptz NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "api_keys_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "api_keys_secret_hash_key" ON "api_keys" ("secret_hash");

CREATE INDEX "apikey_tenant_id_id" ON "api_keys" ("tenant_id", "id");

CREATE TABLE "designations" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "name" character varying NOT NULL,
  "super_admin" boolean NOT NULL DEFAULT false,
  "level" bigint NOT NULL,
  "permissions" jsonb NOT NULL,
  "approval_level" bigint NOT NULL DEFAULT 0,
  "spending_limit" jsonb NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "parent_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "designations_designations_children" FOREIGN KEY ("parent_id") REFERENCES "designations" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "designations_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "designation_one_super_admin" ON "designations" ("tenant_id") WHERE super_admin;

CREATE INDEX "designation_parent_id" ON "designations" ("parent_id");

CREATE UNIQUE INDEX "designation_tenant_id_name" ON "designations" ("tenant_id", "name");

CREATE TABLE "users" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "email" character varying NOT NULL,
  "name" character varying NOT NULL,
  "password_hash" character varying NOT NULL,
  "totp_enabled" boolean NOT NULL DEFAULT false,
  "totp_secret" bytea NULL,
  "totp_last_step" bigint NOT NULL DEFAULT 0,
  "recovery_code_hashes" jsonb NULL,
  PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "users_email_key" ON "users" ("email");

CREATE TABLE "members" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "email" character varying NOT NULL,
  "status" character varying NOT NULL,
  "extras" jsonb NOT NULL,
  "extras_scope" jsonb NULL,
  "restrictions" jsonb NOT NULL,
  "location_consent_at" timestamptz NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "user_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "members_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "members_users_user" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON UPDATE NO ACTION ON DELETE SET NULL
);

CREATE UNIQUE INDEX "member_tenant_id_email" ON "members" ("tenant_id", "email");

CREATE INDEX "member_tenant_id_id" ON "members" ("tenant_id", "id");

CREATE INDEX "member_user_id" ON "members" ("user_id");

CREATE TABLE "appointments" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "scope" jsonb NULL,
  "starts_at" timestamptz NULL,
  "ends_at" timestamptz NULL,
  "added" jsonb NOT NULL,
  "removed" jsonb NOT NULL,
  "approval_level" bigint NULL,
  "spending_limit" jsonb NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "designation_id" text NOT NULL COLLATE "C",
  "member_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "appointments_designations_appointments" FOREIGN KEY ("designation_id") REFERENCES "designations" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "appointments_members_appointments" FOREIGN KEY ("member_id") REFERENCES "members" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "appointments_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "appointment_designation_id_id" ON "appointments" ("designation_id", "id");

CREATE INDEX "appointment_member_id_id" ON "appointments" ("member_id", "id");

CREATE INDEX "appointment_tenant_id_id" ON "appointments" ("tenant_id", "id");

CREATE TABLE "audit_entries" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "action" character varying NOT NULL,
  "entity" character varying NULL,
  "entity_id" character varying NULL,
  "operation" character varying NULL,
  "actor_id" character varying NULL,
  "actor" character varying NULL,
  "actor_tenant" character varying NULL,
  "designation" character varying NULL,
  "address" character varying NULL,
  "user_agent" character varying NULL,
  "changes" jsonb NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "audit_entries_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "auditentry_tenant_id_entity_id" ON "audit_entries" ("tenant_id", "entity_id");

CREATE INDEX "auditentry_tenant_id_id" ON "audit_entries" ("tenant_id", "id");

CREATE TABLE "permission_categories" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "key" character varying NOT NULL,
  "name" character varying NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "permission_categories_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "permissioncategory_tenant_id_key" ON "permission_categories" ("tenant_id", "key");

CREATE TABLE "custom_permissions" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "name" character varying NOT NULL,
  "description" character varying NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "category_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "custom_permissions_permission_categories_permissions" FOREIGN KEY ("category_id") REFERENCES "permission_categories" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "custom_permissions_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "custompermission_category_id" ON "custom_permissions" ("category_id");

CREATE UNIQUE INDEX "custompermission_tenant_id_name" ON "custom_permissions" ("tenant_id", "name");

CREATE TABLE "delegations" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "permissions" jsonb NOT NULL,
  "starts_at" timestamptz NOT NULL,
  "ends_at" timestamptz NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "lender_id" text NOT NULL COLLATE "C",
  "delegate_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "delegations_members_delegate" FOREIGN KEY ("delegate_id") REFERENCES "members" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "delegations_members_lender" FOREIGN KEY ("lender_id") REFERENCES "members" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "delegations_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "delegation_delegate_id" ON "delegations" ("delegate_id");

CREATE INDEX "delegation_lender_id" ON "delegations" ("lender_id");

CREATE INDEX "delegation_tenant_id_id" ON "delegations" ("tenant_id", "id");

CREATE TABLE "equipment_categories" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "built_in" boolean NOT NULL DEFAULT false,
  "name" character varying NOT NULL,
  "name_key" character varying NOT NULL,
  "serial_policy" character varying NOT NULL,
  "photos_if_found" jsonb NOT NULL,
  "photos_if_not_found" jsonb NOT NULL,
  "required_specifications" jsonb NOT NULL,
  "tenant_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "equipment_categories_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "category_built_in_has_no_owner" CHECK (built_in = (tenant_id IS NULL))
);

CREATE UNIQUE INDEX "equipmentcategory_tenant_id_name_key" ON "equipment_categories" ("tenant_id", "name_key");

CREATE TABLE "projects" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "name" character varying NOT NULL,
  "kind" character varying NOT NULL,
  "design_status" character varying NOT NULL,
  "design_approved_at" timestamptz NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "projects_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "project_tenant_id_name" ON "projects" ("tenant_id", "name");

CREATE TABLE "design_categories" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "project_id" text NOT NULL COLLATE "C",
  "category_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "design_categories_equipment_categories_category" FOREIGN KEY ("category_id") REFERENCES "equipment_categories" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "design_categories_projects_project" FOREIGN KEY ("project_id") REFERENCES "projects" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "design_categories_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "designcategory_project_id_category_id" ON "design_categories" ("project_id", "category_id");

CREATE TABLE "equipment_models" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "built_in" boolean NOT NULL DEFAULT false,
  "name" character varying NOT NULL,
  "name_key" character varying NOT NULL,
  "maker" character varying NULL,
  "maker_key" character varying NOT NULL DEFAULT '',
  "specifications" jsonb NOT NULL,
  "category_id" text NOT NULL COLLATE "C",
  "tenant_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "equipment_models_equipment_categories_models" FOREIGN KEY ("category_id") REFERENCES "equipment_categories" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "equipment_models_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "model_built_in_has_no_owner" CHECK (built_in = (tenant_id IS NULL))
);

CREATE INDEX "equipmentmodel_category_id" ON "equipment_models" ("category_id");

CREATE UNIQUE INDEX "equipmentmodel_tenant_id_name_key" ON "equipment_models" ("tenant_id", "name_key");

CREATE TABLE "design_models" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "specifications" jsonb NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "model_id" text NOT NULL COLLATE "C",
  "project_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "design_models_equipment_models_model" FOREIGN KEY ("model_id") REFERENCES "equipment_models" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "design_models_projects_design_models" FOREIGN KEY ("project_id") REFERENCES "projects" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "design_models_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "designmodel_project_id_model_id" ON "design_models" ("project_id", "model_id");

CREATE TABLE "devices" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "default_tenant_id" text NOT NULL COLLATE "C",
  "salt" character varying NOT NULL,
  "generation" bigint NOT NULL,
  "refreshed_at" timestamptz NOT NULL,
  "expires_at" timestamptz NOT NULL,
  "address" character varying NOT NULL,
  "user_agent" character varying NOT NULL,
  "user_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "devices_users_user" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON UPDATE NO ACTION ON DELETE CASCADE
);

CREATE INDEX "device_user_id_id" ON "devices" ("user_id", "id");

CREATE TABLE "relationships" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "chain_id" text NOT NULL COLLATE "C",
  "kind" character varying NOT NULL,
  "status" character varying NOT NULL,
  "status_reason" character varying NULL,
  "suspended_by_operator" boolean NOT NULL DEFAULT false,
  "expires_at" timestamptz NULL,
  "rights" jsonb NOT NULL,
  "approves_subcontracts" boolean NOT NULL DEFAULT false,
  "auto_approve_days" bigint NULL,
  "level" bigint NOT NULL,
  "client_path" jsonb NOT NULL,
  "client_id" text NOT NULL COLLATE "C",
  "vendor_id" text NULL COLLATE "C",
  "parent_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "relationships_relationships_subcontracts" FOREIGN KEY ("parent_id") REFERENCES "relationships" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "relationships_tenants_hirer" FOREIGN KEY ("client_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "relationships_tenants_vendor" FOREIGN KEY ("vendor_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "relationship_no_tenant_twice" CHECK (NOT jsonb_exists(client_path, vendor_id)),
  CONSTRAINT "relationship_path_fits" CHECK ((level = jsonb_array_length(client_path)) AND ((client_path ->> '-1'::integer) = client_id))
);

CREATE INDEX "relationship_chain_id" ON "relationships" ("chain_id");

CREATE INDEX "relationship_expires_at" ON "relationships" ("expires_at") WHERE (expires_at IS NOT NULL);

CREATE UNIQUE INDEX "relationship_once_at_top" ON "relationships" ("client_id", "vendor_id") WHERE ((parent_id IS NULL) AND ((status)::text = ANY (ARRAY['INVITED'::text, 'ACTIVE'::text, 'SUSPENDED'::text])));

CREATE UNIQUE INDEX "relationship_once_under_parent" ON "relationships" ("parent_id", "vendor_id") WHERE ((status)::text = ANY (ARRAY['INVITED'::text, 'ACTIVE'::text, 'SUSPENDED'::text]));

CREATE INDEX "relationship_parent_id_id" ON "relationships" ("parent_id", "id");

CREATE INDEX "relationship_vendor_id" ON "relationships" ("vendor_id");

CREATE TABLE "disputes" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "client_id" text NOT NULL COLLATE "C",
  "vendor_id" text NOT NULL COLLATE "C",
  "raised_by_client" boolean NOT NULL,
  "complaint" text NOT NULL,
  "status" character varying NOT NULL,
  "resolution" text NULL,
  "relationship_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "disputes_relationships_relationship" FOREIGN KEY ("relationship_id") REFERENCES "relationships" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "dispute_client_id" ON "disputes" ("client_id");

CREATE UNIQUE INDEX "dispute_one_open" ON "disputes" ("relationship_id") WHERE ((status)::text = 'OPEN'::text);

CREATE INDEX "dispute_vendor_id" ON "disputes" ("vendor_id");

CREATE TABLE "industries" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "name" character varying NOT NULL,
  PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "industry_name" ON "industries" ("name");

CREATE TABLE "regions" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "name" character varying NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "regions_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "region_tenant_id_name" ON "regions" ("tenant_id", "name");

CREATE TABLE "sites" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "code" character varying NOT NULL,
  "name" character varying NOT NULL,
  "latitude" double precision NOT NULL,
  "longitude" double precision NOT NULL,
  "radius_meters" double precision NULL,
  "boundary" jsonb NOT NULL,
  "website" character varying NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "region_id" text NULL COLLATE "C",
  "industry_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "sites_industries_industry" FOREIGN KEY ("industry_id") REFERENCES "industries" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "sites_regions_region" FOREIGN KEY ("region_id") REFERENCES "regions" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "sites_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "site_latitude_longitude" ON "sites" ("latitude", "longitude");

CREATE INDEX "site_region_id" ON "sites" ("region_id");

CREATE UNIQUE INDEX "site_tenant_id_code" ON "sites" ("tenant_id", "code");

CREATE INDEX "site_tenant_id_id" ON "sites" ("tenant_id", "id");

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
  "kind" character varying NOT NULL,
  "due_at" timestamptz NULL,
  "done_at" timestamptz NULL,
  "review_level" bigint NULL,
  "last_step" character varying NOT NULL,
  "sequence" bigint NOT NULL,
  "level" bigint NOT NULL,
  "total" bigint NOT NULL,
  "found" bigint NOT NULL,
  "not_found" bigint NOT NULL,
  "complete" bigint NOT NULL DEFAULT 0,
  "project_id" text NULL COLLATE "C",
  "tenant_id" text NOT NULL COLLATE "C",
  "holder_id" text NOT NULL COLLATE "C",
  "team_id" text NULL COLLATE "C",
  "near_end_site_id" text NULL COLLATE "C",
  "far_end_site_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "tasks_projects_tasks" FOREIGN KEY ("project_id") REFERENCES "projects" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "tasks_sites_far_end_site" FOREIGN KEY ("far_end_site_id") REFERENCES "sites" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "tasks_sites_near_end_site" FOREIGN KEY ("near_end_site_id") REFERENCES "sites" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "tasks_teams_team" FOREIGN KEY ("team_id") REFERENCES "teams" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "tasks_tenants_holder" FOREIGN KEY ("holder_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "tasks_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "task_counts_fit" CHECK ((found >= 0) AND (not_found >= 0) AND ((found + not_found) <= total) AND (complete <= (found + not_found))),
  CONSTRAINT "task_reviewed_if_done" CHECK (((status)::text = 'DONE'::text) = (review_level IS NOT NULL))
);

CREATE INDEX "task_holder_id" ON "tasks" ("holder_id");

CREATE INDEX "task_project_id_id" ON "tasks" ("project_id", "id");

CREATE INDEX "task_review_level" ON "tasks" ("review_level") WHERE (review_level IS NOT NULL);

CREATE INDEX "task_team_id" ON "tasks" ("team_id");

CREATE INDEX "task_tenant_id_id" ON "tasks" ("tenant_id", "id");

CREATE TABLE "verifications" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "equipment" character varying NOT NULL,
  "planned" boolean NOT NULL,
  "unplanned_key" character varying NULL,
  "planned_serial_number" character varying NULL,
  "serial_policy" character varying NOT NULL,
  "photos_if_found" jsonb NOT NULL,
  "photos_if_not_found" jsonb NOT NULL,
  "result" character varying NOT NULL,
  "serial_number" character varying NULL,
  "condition" character varying NULL,
  "not_found_reason" character varying NULL,
  "note" text NULL,
  "serial_key" character varying NULL,
  "serial_matches" boolean NULL,
  "distance_meters" double precision NULL,
  "verified_at" timestamptz NULL,
  "missing_photos" jsonb NOT NULL,
  "complete" boolean NOT NULL,
  "rework_reason" character varying NULL,
  "decided_at" timestamptz NULL,
  "photos_void_at" timestamptz NULL,
  "sequence" bigint NOT NULL,
  "task_id" text NOT NULL COLLATE "C",
  "tenant_id" text NOT NULL COLLATE "C",
  "site_id" text NOT NULL COLLATE "C",
  "category_id" text NULL COLLATE "C",
  "model_id" text NULL COLLATE "C",
  "verified_by_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "verifications_equipment_categories_category" FOREIGN KEY ("category_id") REFERENCES "equipment_categories" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "verifications_equipment_models_model" FOREIGN KEY ("model_id") REFERENCES "equipment_models" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "verifications_sites_site" FOREIGN KEY ("site_id") REFERENCES "sites" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "verifications_tasks_verifications" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "verifications_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "verifications_users_verified_by" FOREIGN KEY ("verified_by_id") REFERENCES "users" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "verification_result_has_time" CHECK (((result)::text = 'PENDING'::text) = (verified_at IS NULL))
);

CREATE INDEX "verification_site_id" ON "verifications" ("site_id");

CREATE INDEX "verification_task_id_id" ON "verifications" ("task_id", "id");

CREATE UNIQUE INDEX "verification_task_id_unplanned_key" ON "verifications" ("task_id", "unplanned_key") WHERE (unplanned_key IS NOT NULL);

CREATE INDEX "verification_tenant_id_serial_key" ON "verifications" ("tenant_id", "serial_key") WHERE (serial_key IS NOT NULL);

CREATE INDEX "verification_verified_by_id" ON "verifications" ("verified_by_id");

CREATE TABLE "findings" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "unplanned" jsonb NULL,
  "sender_id" text NOT NULL COLLATE "C",
  "key" character varying NOT NULL,
  "request_hash" bytea NULL,
  "status" character varying NOT NULL,
  "held_because" character varying NULL,
  "captured_at" timestamptz NOT NULL,
  "sealed_whereabouts" bytea NULL,
  "distance_meters" double precision NOT NULL,
  "accuracy_meters" double precision NOT NULL,
  "location_erased_at" timestamptz NULL,
  "found" boolean NOT NULL,
  "serial_number" character varying NULL,
  "condition" character varying NULL,
  "not_found_reason" character varying NULL,
  "note" text NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "task_id" text NOT NULL COLLATE "C",
  "site_id" text NOT NULL COLLATE "C",
  "captured_by_id" text NULL COLLATE "C",
  "verification_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "findings_sites_site" FOREIGN KEY ("site_id") REFERENCES "sites" ("id") ON UPDATE NO ACTION ON DELETE CASCADE,
  CONSTRAINT "findings_tasks_task" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE CASCADE,
  CONSTRAINT "findings_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "findings_users_captured_by" FOREIGN KEY ("captured_by_id") REFERENCES "users" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "findings_verifications_findings" FOREIGN KEY ("verification_id") REFERENCES "verifications" ("id") ON UPDATE NO ACTION ON DELETE CASCADE
);

CREATE INDEX "finding_captured_by_id_captured_at" ON "findings" ("captured_by_id", "captured_at");

CREATE UNIQUE INDEX "finding_captured_by_id_sender_id_key" ON "findings" ("captured_by_id", "sender_id", "key");

CREATE UNIQUE INDEX "finding_one_current" ON "findings" ("verification_id") WHERE ((status)::text = 'CURRENT'::text);

CREATE INDEX "finding_site_id" ON "findings" ("site_id");

CREATE INDEX "finding_task_id_id" ON "findings" ("task_id", "id");

CREATE INDEX "finding_tenant_id_created_at" ON "findings" ("tenant_id", "created_at") WHERE (location_erased_at IS NULL);

CREATE INDEX "finding_verification_id_id" ON "findings" ("verification_id", "id");

CREATE TABLE "photos" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "unplanned" jsonb NULL,
  "sender_id" text NOT NULL COLLATE "C",
  "key" character varying NOT NULL,
  "request_hash" bytea NULL,
  "status" character varying NOT NULL,
  "held_because" character varying NULL,
  "captured_at" timestamptz NOT NULL,
  "sealed_whereabouts" bytea NULL,
  "distance_meters" double precision NOT NULL,
  "accuracy_meters" double precision NOT NULL,
  "location_erased_at" timestamptz NULL,
  "kind" character varying NOT NULL,
  "format" character varying NOT NULL,
  "width" bigint NOT NULL,
  "height" bigint NOT NULL,
  "size_bytes" bigint NOT NULL,
  "sha256" character varying NOT NULL,
  "embedded_time" character varying NULL,
  "sealed_key" bytea NOT NULL,
  "fingerprint" bytea NOT NULL,
  "band0" integer NOT NULL,
  "band1" integer NOT NULL,
  "band2" integer NOT NULL,
  "band3" integer NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "task_id" text NOT NULL COLLATE "C",
  "site_id" text NOT NULL COLLATE "C",
  "captured_by_id" text NULL COLLATE "C",
  "verification_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "photos_sites_site" FOREIGN KEY ("site_id") REFERENCES "sites" ("id") ON UPDATE NO ACTION ON DELETE CASCADE,
  CONSTRAINT "photos_tasks_task" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE CASCADE,
  CONSTRAINT "photos_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "photos_users_captured_by" FOREIGN KEY ("captured_by_id") REFERENCES "users" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "photos_verifications_photos" FOREIGN KEY ("verification_id") REFERENCES "verifications" ("id") ON UPDATE NO ACTION ON DELETE CASCADE
);

CREATE INDEX "photo_band0" ON "photos" ("band0");

CREATE INDEX "photo_band1" ON "photos" ("band1");

CREATE INDEX "photo_band2" ON "photos" ("band2");

CREATE INDEX "photo_band3" ON "photos" ("band3");

CREATE INDEX "photo_captured_by_id_captured_at" ON "photos" ("captured_by_id", "captured_at");

CREATE UNIQUE INDEX "photo_captured_by_id_sender_id_key" ON "photos" ("captured_by_id", "sender_id", "key");

CREATE INDEX "photo_site_id" ON "photos" ("site_id");

CREATE INDEX "photo_task_id_id" ON "photos" ("task_id", "id");

CREATE INDEX "photo_tenant_id_created_at" ON "photos" ("tenant_id", "created_at") WHERE (location_erased_at IS NULL);

CREATE INDEX "photo_verification_id_id" ON "photos" ("verification_id", "id");

CREATE TABLE "evidence_flags" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "site_id" text NOT NULL COLLATE "C",
  "kind" character varying NOT NULL,
  "message" character varying NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "task_id" text NOT NULL COLLATE "C",
  "other_id" text NULL COLLATE "C",
  "finding_id" text NULL COLLATE "C",
  "photo_id" text NULL COLLATE "C",
  "verification_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "evidence_flags_findings_flags" FOREIGN KEY ("finding_id") REFERENCES "findings" ("id") ON UPDATE NO ACTION ON DELETE CASCADE,
  CONSTRAINT "evidence_flags_photos_flags" FOREIGN KEY ("photo_id") REFERENCES "photos" ("id") ON UPDATE NO ACTION ON DELETE CASCADE,
  CONSTRAINT "evidence_flags_tasks_task" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE CASCADE,
  CONSTRAINT "evidence_flags_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "evidence_flags_verifications_flags" FOREIGN KEY ("verification_id") REFERENCES "verifications" ("id") ON UPDATE NO ACTION ON DELETE CASCADE,
  CONSTRAINT "evidence_flags_verifications_other" FOREIGN KEY ("other_id") REFERENCES "verifications" ("id") ON UPDATE NO ACTION ON DELETE SET NULL
);

CREATE INDEX "evidenceflag_finding_id" ON "evidence_flags" ("finding_id");

CREATE INDEX "evidenceflag_other_id" ON "evidence_flags" ("other_id");

CREATE INDEX "evidenceflag_photo_id" ON "evidence_flags" ("photo_id");

CREATE INDEX "evidenceflag_task_id_id" ON "evidence_flags" ("task_id", "id");

CREATE INDEX "evidenceflag_verification_id" ON "evidence_flags" ("verification_id");

CREATE TABLE "feature_flags" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "key" character varying NOT NULL,
  "enabled" boolean NOT NULL,
  "subject_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "feature_flags_tenants_subject" FOREIGN KEY ("subject_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE SET NULL
);

CREATE UNIQUE INDEX "featureflag_subject_id_key" ON "feature_flags" ("subject_id", "key");

CREATE UNIQUE INDEX "flag_one_global" ON "feature_flags" ("key") WHERE (subject_id IS NULL);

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

CREATE TABLE "relationship_terms" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "client_id" text NOT NULL COLLATE "C",
  "vendor_id" text NULL COLLATE "C",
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

CREATE TABLE "handovers" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "title" character varying NOT NULL,
  "level" bigint NOT NULL,
  "recalled_at" timestamptz NULL,
  "access_ended_at" timestamptz NULL,
  "last_seen" jsonb NULL,
  "due_at" timestamptz NULL,
  "cancelled_at" timestamptz NULL,
  "delivered_at" timestamptz NULL,
  "approved_at" timestamptz NULL,
  "items" bigint NOT NULL DEFAULT 0,
  "reworks" bigint NOT NULL DEFAULT 0,
  "reworked_items" bigint NOT NULL DEFAULT 0,
  "relationship_id" text NOT NULL COLLATE "C",
  "terms_id" text NOT NULL COLLATE "C",
  "client_id" text NOT NULL COLLATE "C",
  "vendor_id" text NOT NULL COLLATE "C",
  "task_id" text NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "handovers_relationship_terms_terms" FOREIGN KEY ("terms_id") REFERENCES "relationship_terms" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "handovers_relationships_relationship" FOREIGN KEY ("relationship_id") REFERENCES "relationships" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "handovers_tasks_handovers" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "handovers_tenants_hirer" FOREIGN KEY ("client_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "handovers_tenants_vendor" FOREIGN KEY ("vendor_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "handover_one_vendor_a_level" ON "handovers" ("task_id", "level") WHERE (recalled_at IS NULL);

CREATE INDEX "handover_relationship_id" ON "handovers" ("relationship_id");

CREATE INDEX "handover_task_id_id" ON "handovers" ("task_id", "id");

CREATE TABLE "hiring_approvals" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "invitee" character varying NOT NULL,
  "status" character varying NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "relationship_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "hiring_approvals_relationships_relationship" FOREIGN KEY ("relationship_id") REFERENCES "relationships" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "hiring_approvals_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "hiringapproval_relationship_id_tenant_id" ON "hiring_approvals" ("relationship_id", "tenant_id");

CREATE INDEX "hiringapproval_tenant_id_id" ON "hiring_approvals" ("tenant_id", "id");

CREATE TABLE "idempotency_keys" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "actor_id" text NOT NULL COLLATE "C",
  "key" character varying NOT NULL,
  "request_hash" bytea NOT NULL,
  "answer" bytea NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "idempotency_keys_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "idempotencykey_tenant_id_actor_id_key" ON "idempotency_keys" ("tenant_id", "actor_id", "key");

CREATE TABLE "import_runs" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "actor_id" text NOT NULL COLLATE "C",
  "status" character varying NOT NULL,
  "done" bigint NOT NULL DEFAULT 0,
  "total" bigint NOT NULL DEFAULT 0,
  "report" jsonb NULL,
  "failure" character varying NULL,
  "sealed_key" bytea NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "import_runs_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE TABLE "inspections" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "member_id" text NOT NULL COLLATE "C",
  "operator" character varying NOT NULL,
  "reason" character varying NOT NULL,
  "ends_at" timestamptz NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "inspections_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "inspection_tenant_id_member_id" ON "inspections" ("tenant_id", "member_id");

CREATE TABLE "inventory_items" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "quantity" bigint NOT NULL,
  "planned_serial_numbers" jsonb NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "site_id" text NOT NULL COLLATE "C",
  "model_id" text NOT NULL COLLATE "C",
  "project_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "inventory_items_equipment_models_model" FOREIGN KEY ("model_id") REFERENCES "equipment_models" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "inventory_items_projects_inventory" FOREIGN KEY ("project_id") REFERENCES "projects" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "inventory_items_sites_site" FOREIGN KEY ("site_id") REFERENCES "sites" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "inventory_items_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "inventory_serials_fit" CHECK ((quantity >= 1) AND (jsonb_array_length(planned_serial_numbers) <= quantity))
);

CREATE INDEX "inventoryitem_project_id_id" ON "inventory_items" ("project_id", "id");

CREATE UNIQUE INDEX "inventoryitem_project_id_site_id_model_id" ON "inventory_items" ("project_id", "site_id", "model_id");

CREATE INDEX "inventoryitem_site_id" ON "inventory_items" ("site_id");

CREATE TABLE "registrations" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "email" character varying NOT NULL,
  "name" character varying NOT NULL,
  "password_hash" character varying NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "registrations_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "registration_email" ON "registrations" ("email");

CREATE TABLE "reviews" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "decision" character varying NOT NULL,
  "note" character varying NULL,
  "items_sent_back" bigint NOT NULL DEFAULT 0,
  "tenant_id" text NOT NULL COLLATE "C",
  "handover_id" text NULL COLLATE "C",
  "reviewer_id" text NULL COLLATE "C",
  "task_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "reviews_handovers_handover" FOREIGN KEY ("handover_id") REFERENCES "handovers" ("id") ON UPDATE NO ACTION ON DELETE SET NULL,
  CONSTRAINT "reviews_tasks_reviews" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE CASCADE,
  CONSTRAINT "reviews_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "reviews_users_reviewer" FOREIGN KEY ("reviewer_id") REFERENCES "users" ("id") ON UPDATE NO ACTION ON DELETE SET NULL
);

CREATE INDEX "review_handover_id" ON "reviews" ("handover_id");

CREATE INDEX "review_reviewer_id" ON "reviews" ("reviewer_id");

CREATE INDEX "review_task_id_id" ON "reviews" ("task_id", "id");

CREATE TABLE "sectors" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "name" character varying NOT NULL,
  "industry_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "sectors_industries_sectors" FOREIGN KEY ("industry_id") REFERENCES "industries" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "sector_industry_id_name" ON "sectors" ("industry_id", "name");

CREATE TABLE "site_grants" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "permissions" jsonb NOT NULL,
  "member_id" text NOT NULL COLLATE "C",
  "tenant_id" text NOT NULL COLLATE "C",
  "site_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "site_grants_members_site_grants" FOREIGN KEY ("member_id") REFERENCES "members" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "site_grants_sites_site" FOREIGN KEY ("site_id") REFERENCES "sites" ("id") ON UPDATE NO ACTION ON DELETE CASCADE,
  CONSTRAINT "site_grants_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "sitegrant_member_id_site_id" ON "site_grants" ("member_id", "site_id");

CREATE INDEX "sitegrant_site_id" ON "site_grants" ("site_id");

CREATE TABLE "site_sectors" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "site_id" text NOT NULL COLLATE "C",
  "sector_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "site_sectors_sectors_sector" FOREIGN KEY ("sector_id") REFERENCES "sectors" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "site_sectors_sites_site" FOREIGN KEY ("site_id") REFERENCES "sites" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "site_sectors_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "sitesector_site_id_sector_id" ON "site_sectors" ("site_id", "sector_id");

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
  "complete" bigint NOT NULL,
  "review_level" bigint NULL,
  "task_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "task_events_tasks_task" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE CASCADE
);

CREATE UNIQUE INDEX "taskevent_task_id_sequence" ON "task_events" ("task_id", "sequence");

CREATE TABLE "task_refusals" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "reason" character varying NOT NULL,
  "task_id" text NOT NULL COLLATE "C",
  "tenant_id" text NOT NULL COLLATE "C",
  "team_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "task_refusals_tasks_refusals" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE CASCADE,
  CONSTRAINT "task_refusals_teams_team" FOREIGN KEY ("team_id") REFERENCES "teams" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "task_refusals_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE INDEX "taskrefusal_task_id_id" ON "task_refusals" ("task_id", "id");

CREATE TABLE "task_sites" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "task_id" text NOT NULL COLLATE "C",
  "site_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "task_sites_sites_site" FOREIGN KEY ("site_id") REFERENCES "sites" ("id") ON UPDATE NO ACTION ON DELETE CASCADE,
  CONSTRAINT "task_sites_tasks_task" FOREIGN KEY ("task_id") REFERENCES "tasks" ("id") ON UPDATE NO ACTION ON DELETE CASCADE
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

CREATE TABLE "tenant_settings" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "max_accuracy_meters" double precision NULL,
  "radius_meters" double precision NULL,
  "retention_days" bigint NULL,
  "hiring_approval_level" bigint NOT NULL DEFAULT 0,
  "tenant_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "tenant_settings_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "tenantsetting_tenant_id" ON "tenant_settings" ("tenant_id");

CREATE TABLE "vendor_profiles" (
  "id" text NOT NULL COLLATE "C",
  "created_at" timestamptz NOT NULL,
  "updated_at" timestamptz NOT NULL,
  "vendor_id" text NULL COLLATE "C",
  "invitee" character varying NOT NULL,
  "vendor_code" character varying NULL,
  "capabilities" jsonb NOT NULL,
  "contacts" jsonb NOT NULL,
  "tenant_id" text NOT NULL COLLATE "C",
  "relationship_id" text NOT NULL COLLATE "C",
  PRIMARY KEY ("id"),
  CONSTRAINT "vendor_profiles_relationships_relationship" FOREIGN KEY ("relationship_id") REFERENCES "relationships" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION,
  CONSTRAINT "vendor_profiles_tenants_tenant" FOREIGN KEY ("tenant_id") REFERENCES "tenants" ("id") ON UPDATE NO ACTION ON DELETE NO ACTION
);

CREATE UNIQUE INDEX "vendorprofile_relationship_id" ON "vendor_profiles" ("relationship_id");

CREATE INDEX "vendorprofile_tenant_id_id" ON "vendor_profiles" ("tenant_id", "id");

ALTER TABLE "api_keys" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "api_keys" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

CREATE POLICY "delete" ON "appointments" FOR DELETE USING (
  "appointments"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "audit_entries" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "audit_entries" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "audit_entries" FOR SELECT USING (
  "audit_entries"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "custom_permissions" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "custom_permissions" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "delegations" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "delegations" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "design_categories" FOR SELECT USING (
  "design_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "design_categories"."tenant_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "design_models" FOR SELECT USING (
  "design_models"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "design_models"."tenant_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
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

CREATE POLICY "delete" ON "designations" FOR DELETE USING (
  "designations"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "devices" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "devices" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "equipment_categories" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "equipment_categories" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "equipment_categories" FOR SELECT USING (
  "equipment_categories"."built_in" AND (SELECT current_setting('teleops.tenant', true)) <> ''
  OR "equipment_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "equipment_categories"."tenant_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "equipment_categories"."id")
);

CREATE POLICY "insert" ON "equipment_categories" FOR INSERT WITH CHECK (
  "equipment_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "equipment_categories" FOR UPDATE USING (
  "equipment_categories"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "equipment_models" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "equipment_models" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "equipment_models" FOR SELECT USING (
  "equipment_models"."built_in" AND (SELECT current_setting('teleops.tenant', true)) <> ''
  OR "equipment_models"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "equipment_models"."tenant_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "equipment_models"."id")
);

CREATE POLICY "insert" ON "equipment_models" FOR INSERT WITH CHECK (
  "equipment_models"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "equipment_models" FOR UPDATE USING (
  "equipment_models"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "evidence_flags" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "evidence_flags" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "evidence_flags" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "evidence_flags"."task_id")
);

ALTER TABLE "feature_flags" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "feature_flags" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "findings" FOR SELECT USING (
  "findings"."sender_id" = (SELECT current_setting('teleops.tenant', true))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "findings"."task_id")
);

CREATE POLICY "insert" ON "findings" FOR INSERT WITH CHECK (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "findings"."task_id" AND g.writable)
);

CREATE POLICY "update" ON "findings" FOR UPDATE USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "findings"."task_id" AND g.writable)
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

ALTER TABLE "hiring_approvals" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "hiring_approvals" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "import_runs" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "import_runs" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "industries" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "industries" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "inventory_items" FOR SELECT USING (
  "inventory_items"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "inventory_items"."tenant_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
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

ALTER TABLE "mail_tokens" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "mail_tokens" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "permission_categories" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "permission_categories" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "photos" FOR SELECT USING (
  "photos"."sender_id" = (SELECT current_setting('teleops.tenant', true))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "photos"."task_id")
);

CREATE POLICY "insert" ON "photos" FOR INSERT WITH CHECK (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "photos"."task_id" AND g.writable)
);

CREATE POLICY "update" ON "photos" FOR UPDATE USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "photos"."task_id" AND g.writable)
);

ALTER TABLE "projects" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "projects" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "projects" FOR SELECT USING (
  "projects"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "projects"."tenant_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "projects"."id")
);

CREATE POLICY "insert" ON "projects" FOR INSERT WITH CHECK (
  "projects"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "projects" FOR UPDATE USING (
  "projects"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "regions" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "regions" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "regions" FOR SELECT USING (
  "regions"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "regions"."tenant_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "regions"."id")
);

CREATE POLICY "insert" ON "regions" FOR INSERT WITH CHECK (
  "regions"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "regions" FOR UPDATE USING (
  "regions"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "registrations" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "registrations" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

ALTER TABLE "relationships" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "relationships" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "relationships" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "relationships"."id")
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

ALTER TABLE "reviews" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "reviews" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "reviews" FOR SELECT USING (
  "reviews"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "reviews"."tenant_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "reviews"."handover_id")
);

CREATE POLICY "insert" ON "reviews" FOR INSERT WITH CHECK (
  "reviews"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

CREATE POLICY "update" ON "reviews" FOR UPDATE USING (
  "reviews"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
);

ALTER TABLE "secrets" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "secrets" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

ALTER TABLE "sectors" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "sectors" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "site_grants" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "site_grants" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "site_sectors" FOR SELECT USING (
  "site_sectors"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "site_sectors"."tenant_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "site_sectors"."site_id")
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

ALTER TABLE "task_refusals" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "task_refusals" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "telecom_circles" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "telecom_circles" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "tenants" FOR SELECT USING (
  "tenants"."id" = (SELECT current_setting('teleops.tenant', true))
  OR "tenants"."corporate_id" = (SELECT current_setting('teleops.tenant', true))
  OR EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "tenants"."id")
  OR (SELECT current_setting('teleops.caller', true)) = 'operator'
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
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

ALTER TABLE "throttles" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "throttles" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

ALTER TABLE "users" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;

CREATE POLICY "system" ON "users" FOR ALL USING (
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "users" FOR SELECT USING (
  EXISTS (SELECT FROM grants g WHERE g.tenant_id = (SELECT current_setting('teleops.tenant', true)) AND g.resource_id = "users"."id")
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
  (SELECT current_setting('teleops.caller', true)) = 'system'
);

CREATE POLICY "read" ON "vendor_profiles" FOR SELECT USING (
  "vendor_profiles"."tenant_id" = (SELECT current_setting('teleops.tenant', true))
  OR "vendor_profiles"."tenant_id" IN (SELECT circle.id FROM tenants circle WHERE circle.corporate_id = (SELECT current_setting('teleops.tenant', true)))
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
