import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { allConnectionType } from "../../api/generated/catalog.ts";
import type { SubscriberWhereInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { open } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { addDays, day, joined, money } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { byChoice, byRecord, byView } from "../../ui/table/filters.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { firstDayWithout } from "../accounts/Subscription.tsx";
import { pointsOfSale } from "../sources.ts";
import { ServiceStatus } from "./Service.tsx";
import { register } from "./steps.tsx";

const Row = graphql(`
  fragment SubscriberRow on Subscriber {
    id name phone email service paidThrough online connectionType username joinedOn pointOfSale { name } balance { ...Money }
    subscription { plan { name } renewsOn cancelsOn expiresOn renewsByHand renewedUntil }
  }
`);
const Branches = graphql(`query Branches { pointsOfSale(first: 2, where: { active: true }) { nodes { id } } }`);

const inService = { downloadKbpsGTE: 0 };

const byService: Record<string, SubscriberWhereInput> = {
  IN_SERVICE: inService,
  NO_PLAN_IN_FORCE: { status: "ACTIVE", not: inService },
  SUSPENDED: { status: "SUSPENDED" },
  TERMINATED: { status: "TERMINATED" },
};

function whatComesNext(subscription: Parameters<typeof firstDayWithout>[0]): string | undefined {
  const { renewsOn } = subscription;
  if (!renewsOn) {
    return undefined;
  }
  return firstDayWithout(subscription) === renewsOn ? `Last day ${day(addDays(renewsOn, -1))}` : `Renews ${day(renewsOn)}`;
}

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
          byView("Status", byService),
          byChoice("Connection", allConnectionType, (connectionType) => ({ connectionType })),
          branches?.length !== 1 && byRecord("Branch", pointsOfSale(), (id) => ({ hasPointOfSaleWith: { id } })),
        ]}
        href={({ id }) => `/subscribers/${id}`}
        empty="No subscribers yet. Register one, or import them from a spreadsheet."
        next={steps}
        columns={[
          ["Subscriber", ({ name, phone, pointOfSale }) => <Two below={joined([phone, pointOfSale?.name])}>{name}</Two>, { sort: "NAME" }],
          ["Status", ({ service, online }) => <Two below={online && "Online"}><ServiceStatus of={service} /></Two>],
          ["Plan", ({ subscription }) => subscription && <Two below={whatComesNext(subscription)}>{subscription.plan?.name}</Two>],
          ["Paid through", ({ paidThrough }) => day(paidThrough)],
          ["Connection", ({ connectionType }) => words(connectionType)],
          ["Joined", ({ joinedOn }) => day(joinedOn), { sort: "JOINED_ON" }],
          ["Balance", ({ balance }) => money(balance), end],
        ]}
      />
    </Page>
  );
}
