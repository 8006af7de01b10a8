import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { actFor } from "../../api/signIn.ts";
import { can, tenantID, viewer } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { Two } from "../../ui/figures.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { deleteTenant, editTenant, governanceFields, inviteFounder } from "../operator/tenantSteps.ts";
import { own } from "../sources.ts";
import Comparison from "./Comparison.tsx";
import { Consolidated } from "./Consolidated.tsx";

const Row = graphql(`fragment CircleRow on Tenant { ...ManagedTenant telecomCircle { code name } }`);
const Areas = graphql(`
  query Areas($me: ID!) {
    telecomCircles(first: 200, where: { offered: true }, orderBy: { field: NAME }) { nodes { code name } }
    tenants(first: 200, where: { hasCorporateWith: { id: $me }, not: { status: PURGED } }) { nodes { telecomCircle { code } } }
  }
`);
const Added = graphql(`fragment AddedCircle on Tenant { name admins { email joined } }`);

const needs = "circles.manage";

function mayWorkIn({ id, status, standing }: ResultOf<typeof Row>): boolean {
  const isMember = viewer().tenants.some((one) => one.id === id);
  return status === "ACTIVE" && (isMember || (standing?.managed === true && can(needs)));
}

export default function Circles(): ReactNode {
  const { data } = useData(Areas, { me: tenantID() });
  const taken = data?.tenants.nodes.map(({ telecomCircle }) => telecomCircle?.code) ?? [];
  const areas = data?.telecomCircles.nodes.filter(({ code }) => !taken.includes(code)) ?? [];
  const add = areas.length > 0 && action("Add a circle", "addCircle", {
    needs,
    input: { independentVendors: true },
    fields: (f) => [
      f.choice("code", "Service area", areas.map(({ code, name }) => ({ value: code, label: name }))),
      f.row(f.text("name", "Name", optional), f.text("adminEmail", "Its admin's email", { ...optional, type: "email", placeholder: "Yours" })),
      ...governanceFields(f),
    ],
    select: Added,
    done({ name, admins }) {
      const [admin] = admins ?? [];
      return admin && !admin.joined ? `${name} is added, and ${admin.email} is invited to run it.` : `${name} is added.`;
    },
  });
  return (
    <Page title="Circles" actions={[add]}>
      <Tabs
        of={{
          Compared: <Comparison />,
          Governance: (
            <Table
              list="tenants"
              row={Row}
              where={{ hasCorporateWith: own() }}
              order="NAME"
              empty="No circles yet. A circle is a regional business unit, with sites and vendors of its own."
              next={[add]}
              columns={[
                ["Circle", ({ name, telecomCircle }) => <Two below={telecomCircle?.name}>{name}</Two>, { sort: "NAME" }],
                ["Admin", ({ admins }) => admins?.map(({ email, joined }) => <div key={email}><Two below={!joined && "Invited"}>{email}</Two></div>)],
                ["Run", ({ standing }) => (standing?.managed ? "Managed" : "Autonomous")],
                ["Hiring", ({ standing }) => (standing?.independentVendors ? "Independent" : "Needs approval")],
                ["Status", ({ status }) => <Status of={status} />],
              ]}
              actions={(circle) => [
                mayWorkIn(circle) && { label: "Work in it", start: () => { actFor(circle.id); } },
                editTenant(circle),
                inviteFounder(circle),
                deleteTenant(circle),
              ]}
            />
          ),
          Billing: can("billing.read") && <Consolidated />,
        }}
      />
    </Page>
  );
}
