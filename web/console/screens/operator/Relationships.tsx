import type { ReactNode } from "react";

import { Page, Tabs } from "../../ui/Page.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { disputeColumns, DisputeRow, disputeSteps } from "../vendors/disputes.tsx";
import { RelationshipTable } from "../vendors/RelationshipTable.tsx";

export default function Relationships(): ReactNode {
  return (
    <Page title="Relationships" about="Who works for whom. Their rates are theirs alone.">
      <Tabs
        of={{
          All: <RelationshipTable empty="No tenant has hired another yet." />,
          Disputes: (
            <Table
              list="disputes"
              row={DisputeRow}
              empty="No disputes."
              href={({ relationship }) => `/vendors/${relationship?.id ?? ""}`}
              columns={[
                ["Between", ({ relationship: link }) => `${link?.client?.name ?? ""} → ${link?.vendor?.name ?? ""}`],
                ...disputeColumns,
              ]}
              actions={disputeSteps}
            />
          ),
        }}
      />
    </Page>
  );
}
