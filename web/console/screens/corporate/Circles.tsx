import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { graphql } from "../../api/graphql.ts";
import { actFor } from "../../api/signIn.ts";
import { can, viewer } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { Two } from "../../ui/figures.tsx";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { own } from "../sources.ts";
import Comparison from "./Comparison.tsx";
import { Consolidated } from "./Consolidated.tsx";

const Row = graphql(`fragment CircleRow on Tenant { id name status telecomCircle { name } standing { managed independentVendors } }`);
const Areas = graphql(`query Areas { telecomCircles(first: 200, where: { offered: true }, orderBy: { field: NAME }) { nodes { code name } } }`);

const needs = "circles.manage";
const governance = (f: Fields<{ managed: boolean; independentVendors: boolean }>): ReactNode[] => [
  f.check("managed", "The corporate may act for it"),
  f.check("independentVendors", "It hires vendors without the corporate's approval"),
];

export default function Circles(): ReactNode {
  const areas = useData(Areas, {}).data?.telecomCircles.nodes ?? [];
  const add = areas.length > 0 && action("Add a circle", "addCircle", {
    needs,
    input: { independentVendors: true },
    fields: (f) => [
      f.choice("code", "Service area", areas.map(({ code, name }) => ({ value: code, label: name }))),
      f.row(f.text("name", "Name", optional), f.text("adminEmail", "Its admin's email", { ...optional, type: "email", placeholder: "Yours" })),
      ...governance(f),
    ],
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
                ["Run", ({ standing }) => (standing?.managed ? "Managed" : "Autonomous")],
                ["Hiring", ({ standing }) => (standing?.independentVendors ? "Independent" : "Needs approval")],
                ["Status", ({ status }) => <Status of={status} />],
              ]}
              actions={({ id, name, standing }) => [
                ((standing?.managed === true && can(needs)) || viewer().tenants.some((one) => one.id === id)) && { label: "Work in it", start: () => { actFor(id); } },
                action("Edit", "updateTenant", { needs, id, submit: "Save", input: { name, managed: standing?.managed, independentVendors: standing?.independentVendors }, fields: (f) => [f.text("name", "Name"), ...governance(f)] }),
              ]}
            />
          ),
          Billing: can("billing.read") && <Consolidated />,
        }}
      />
    </Page>
  );
}
