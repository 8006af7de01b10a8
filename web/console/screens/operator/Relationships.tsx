import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { Two } from "../../ui/figures.tsx";
import { dayOf } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { RelationshipTable } from "../vendors/RelationshipTable.tsx";

const Dispute = graphql(`fragment DisputeRow on Dispute { id createdAt status complaint resolution raisedByClient relationship { id client { name } vendor { name } } }`);

export default function Relationships(): ReactNode {
  return (
    <Page title="Relationships" about="Who works for whom. Their rates are theirs alone.">
      <Tabs
        of={{
          All: <RelationshipTable empty="No tenant has hired another yet." />,
          Disputes: (
            <Table
              list="disputes"
              row={Dispute}
              empty="No disputes."
              href={({ relationship }) => `/vendors/${relationship?.id ?? ""}`}
              columns={[
                ["Between", ({ relationship: link }) => `${link?.client?.name ?? ""} → ${link?.vendor?.name ?? ""}`],
                ["Complaint", (one) => <Two below={`By the ${one.raisedByClient ? "client" : "vendor"}, on ${dayOf(one.createdAt)}`}>{one.complaint}</Two>],
                ["Status", ({ status, resolution }) => <Two below={resolution}><Status of={status} /></Two>],
              ]}
              actions={({ id, status }) => [status === "OPEN" && action("Resolve", "resolveDispute", {
                needs: "platform.manage",
                input: { disputeID: id },
                fields: (f) => [f.choice("outcome", "The relationship", { CONTINUED: "Goes on", SUSPENDED: "Is suspended", ENDED: "Ends" }), f.text("resolution", "What both are told", { type: "long" })],
              })]}
            />
          ),
        }}
      />
    </Page>
  );
}
