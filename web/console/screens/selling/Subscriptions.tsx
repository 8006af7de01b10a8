import type { ReactNode } from "react";

import { allSubscriptionStatus } from "../../api/generated/catalog.ts";
import { graphql } from "../../api/graphql.ts";
import { open } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { day } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { byChoice, byRecord } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { payerNamed, plans, sold } from "../sources.ts";

const Row = graphql(`fragment SubscriptionRow on PlanSubscription { id status cycle startedOn renewsOn cancelsOn plan { name } account { id sandbox details { name } } }`);

export default function Subscriptions(): ReactNode {
  return (
    <Page title="Subscriptions">
      <Table
        list="planSubscriptions"
        row={Row}
        where={{ hasAccountWith: sold() }}
        search={["Search by name", (text) => ({ hasAccountWith: payerNamed(text) })]}
        filters={[byChoice("Status", allSubscriptionStatus, (status) => ({ status })), byRecord("Plan", plans({ hasProductWith: sold() }), (id) => ({ hasPlanWith: { id } }))]}
        href={({ account }) => `/accounts/${account?.id ?? ""}`}
        empty="No subscriptions yet. Start one from a customer's account."
        next={[open("Go to the customers", "/customers")]}
        columns={[
          ["Customer", ({ account }) => <Two below={account?.sandbox && "Test"}>{account?.details.name}</Two>],
          ["Plan", ({ plan, cycle }) => <Two below={words(cycle)}>{plan?.name}</Two>],
          ["Status", ({ status }) => <Status of={status} />],
          ["Since", ({ startedOn }) => day(startedOn), { sort: "CREATED_AT" }],
          ["Renews", ({ renewsOn, cancelsOn }) => (cancelsOn ? "It ends instead" : day(renewsOn))],
        ]}
      />
    </Page>
  );
}
