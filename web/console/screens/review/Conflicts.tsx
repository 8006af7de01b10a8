import type { ReactNode } from "react";

import { Two } from "../../ui/figures.tsx";
import { time } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { To } from "../../ui/To.tsx";
import { undecided, undoing } from "./decisions.ts";
import { decisionDetails, decisionInWords, DecisionRow } from "./history.ts";
import { conflictActions, conflictColumns, ConflictRow, HeldPhoto, heldPhotoActions, heldPhotoColumns } from "./undecided.tsx";

export default function Conflicts(): ReactNode {
  return (
    <Page title="Sync conflicts" about="Where two people gave different results for one item, or a phone sent work that could not be taken at once.">
      <Tabs
        of={{
          Results: (
            <Table
              list="findings"
              row={ConflictRow}
              where={undecided}
              empty="No conflicts. Every result that was sent counts, was corrected by its author, or has been decided."
              columns={conflictColumns}
              actions={conflictActions}
            />
          ),
          Photos: <Table list="photos" row={HeldPhoto} where={{ status: "HELD" }} empty="No photos are held." columns={heldPhotoColumns} actions={heldPhotoActions} />,
          Discarded: (
            <Table list="findings" row={ConflictRow} where={{ status: "REJECTED" }} empty="No result has been discarded." columns={conflictColumns} actions={conflictActions} />
          ),
          Decisions: (
            <Table
              list="evidenceDecisions"
              row={DecisionRow}
              empty="No decisions yet."
              columns={[
                ["Decision", (decision) => <Two below={decisionDetails(decision)}>{decisionInWords(decision)}</Two>],
                ["Task", ({ task }) => task && <To href={`/tasks/${task.id}`}>{task.title}</To>],
                ["When", ({ createdAt }) => time(createdAt)],
              ]}
              actions={undoing}
            />
          ),
        }}
      />
    </Page>
  );
}
