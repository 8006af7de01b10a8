import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { allConnectionType, allSubscriberStatus } from "../../api/generated/catalog.ts";
import { graphql } from "../../api/graphql.ts";
import { open } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { day, joined, money } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { byChoice, byRecord } from "../../ui/table/filters.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { pointsOfSale } from "../sources.ts";
import { register } from "./steps.tsx";

const Row = graphql(`
  fragment SubscriberRow on Subscriber {
    id name phone email status online connectionType username joinedOn pointOfSale { name } subscription { plan { name } renewsOn } balance { ...Money }
  }
`);
const Branches = graphql(`query Branches { pointsOfSale(first: 2, where: { active: true }) { nodes { id } } }`);

export default function Subscribers(): ReactNode {
  const branches = useData(Branches, {}).data?.pointsOfSale.nodes;
  const steps = branches?.length === 0
    ? [open("Open a point of sale first", "/points-of-sale")]
    : [branches && register(branches.length === 1 ? branches[0]?.id : undefined), open("Import", "/import/subscribers", "subscribers.manage")];
  return (
    <Page title="Subscribers" actions={steps}>
      <Table
        list="subscribers"
        row={Row}
        search={["Name, phone or user name", (text) => ({ or: [{ nameContains: text }, { phoneContains: text.replace(/^0|[ -]/g, "") || text }, { emailContains: text }, { usernameContains: text }] })]}
        filters={[
          byChoice("Status", allSubscriberStatus, (status) => ({ status })),
          byChoice("Connection", allConnectionType, (connectionType) => ({ connectionType })),
          branches?.length !== 1 && byRecord("Branch", pointsOfSale(), (id) => ({ hasPointOfSaleWith: { id } })),
        ]}
        href={({ id }) => `/subscribers/${id}`}
        empty="No subscribers yet. Register one, or import them from a spreadsheet."
        next={steps}
        columns={[
          ["Subscriber", ({ name, phone, pointOfSale }) => <Two below={joined([phone, pointOfSale?.name])}>{name}</Two>, { sort: "NAME" }],
          ["Status", ({ status, online }) => <Two below={online && "Online"}><Status of={status} /></Two>],
          ["Plan", ({ subscription }) => subscription && <Two below={subscription.renewsOn && `Renews ${day(subscription.renewsOn)}`}>{subscription.plan?.name}</Two>],
          ["Connection", ({ connectionType }) => words(connectionType)],
          ["Joined", ({ joinedOn }) => day(joinedOn), { sort: "JOINED_ON" }],
          ["Balance", ({ balance }) => money(balance), end],
        ]}
      />
    </Page>
  );
}
