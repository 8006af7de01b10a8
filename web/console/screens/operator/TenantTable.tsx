import type { ReactNode } from "react";

import { allTenantKind, allTenantStatus } from "../../api/generated/catalog.ts";
import type { TenantRowFragment, TenantWhereInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import type { ActionList } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { why } from "../../ui/form/Fields.tsx";
import { count, dayOf, joined } from "../../ui/format.ts";
import { Status } from "../../ui/Status.tsx";
import { byChoice } from "../../ui/table/filters.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";

const Row = graphql(`fragment TenantRow on Tenant { id createdAt name kind status corporate { name } usage { members sites tasks lastSignInAt } }`);

export function decide({ id, name, status }: TenantRowFragment): ActionList {
  const [needs, input] = ["platform.manage", { tenantID: id }];
  return status === "PENDING_APPROVAL" ? [action("Approve", "approveTenant", { needs, input, done: `${name} is approved.` }), action("Reject", "rejectTenant", { needs, input, danger: true, says: `${name} is told your reason, and cannot sign in.`, fields: why })] : [];
}

/** With `waiting`, only the registrations that are to be decided. */
export function TenantTable({ waiting, empty, next }: { waiting?: boolean; empty: string; next?: ActionList }): ReactNode {
  const where: TenantWhereInput = waiting ? { status: "PENDING_APPROVAL", kindIn: ["CORPORATE", "VENDOR", "ISP"] } : { not: { kind: "PLATFORM" } };
  return (
    <Table
      list="tenants"
      row={Row}
      where={where}
      search={["Search by name", (nameContains) => ({ nameContains })]}
      filters={[byChoice("Kind", allTenantKind.slice(1), (kind) => ({ kind })), !waiting && byChoice("Status", allTenantStatus, (status) => ({ status }))]}
      href={({ id }) => `/tenants/${id}`}
      actions={waiting ? decide : undefined}
      empty={empty}
      next={next}
      columns={[
        ["Tenant", ({ name, kind, corporate }) => <Two below={joined([words(kind), corporate?.name], " of ")}>{name}</Two>, { sort: "NAME" }],
        ["Status", ({ status }) => <Status of={status} />],
        ["Registered", ({ createdAt }) => dayOf(createdAt), { sort: "CREATED_AT" }],
        !waiting && ["Last sign-in", ({ usage }) => dayOf(usage?.lastSignInAt)],
        !waiting && ["People", ({ usage }) => count(usage?.members ?? 0), end],
        !waiting && ["Sites", ({ usage }) => count(usage?.sites ?? 0), end],
        !waiting && ["Tasks", ({ usage }) => count(usage?.tasks ?? 0), end],
      ]}
    />
  );
}
