import type { ReactNode } from "react";

import { allTenantKind, allTenantStatus } from "../../api/generated/catalog.ts";
import type { TenantRowFragment, TenantWhereInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import type { ActionList } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { count, dayOf, joined } from "../../ui/format.ts";
import { Status } from "../../ui/Status.tsx";
import { byChoice } from "../../ui/table/filters.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { countryName, words } from "../../ui/words.ts";
import { decide } from "./tenantSteps.ts";

const Row = graphql(`fragment TenantRow on Tenant { ...ManagedTenant createdAt corporate { name } standing { country reason } usage { members sites tasks lastSignInAt } }`);

function Registrant({ of: { admins } }: { of: TenantRowFragment }): ReactNode {
  const [first] = admins ?? [];
  return first && <Two below={first.name && first.email}>{first.name ?? first.email}</Two>;
}

interface Props {
  /** Shows only the registrations in this status, with the steps that decide on them. */
  registrations?: "PENDING_APPROVAL" | "REJECTED";
  empty: string;
  next?: ActionList;
}

export function TenantTable({ registrations, empty, next }: Props): ReactNode {
  const waiting = registrations !== undefined;
  const where: TenantWhereInput = waiting ? { status: registrations, kindIn: ["CORPORATE", "VENDOR", "ISP"] } : { not: { kind: "PLATFORM" } };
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
        waiting && ["Registered by", (tenant) => <Registrant of={tenant} />],
        waiting && ["Country", ({ standing }) => countryName(standing?.country)],
        ["Status", ({ status, standing }) => <Two below={waiting && standing?.reason}><Status of={status} /></Two>],
        ["Registered", ({ createdAt }) => dayOf(createdAt), { sort: "CREATED_AT" }],
        !waiting && ["Last sign-in", ({ usage }) => dayOf(usage?.lastSignInAt)],
        !waiting && ["People", ({ usage }) => count(usage?.members ?? 0), end],
        !waiting && ["Sites", ({ usage }) => count(usage?.sites ?? 0), end],
        !waiting && ["Tasks", ({ usage }) => count(usage?.tasks ?? 0), end],
      ]}
    />
  );
}
