import type { ReactNode } from "react";

import { open } from "../../ui/Actions.tsx";
import { Page } from "../../ui/Page.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { taskColumns, TaskRow } from "../work/TaskTable.tsx";

export default function Queue(): ReactNode {
  return (
    <Page title="Review" about="Finished work that waits for your decision, the oldest first.">
      <Table
        list="reviewQueue"
        row={TaskRow}
        order="CREATED_AT"
        search={["Search by title", (titleContains) => ({ titleContains })]}
        columns={taskColumns}
        href={({ id }) => `/review/${id}`}
        empty="Nothing waits for your review."
        next={[open("See tasks under way", "/tasks?show=UNFINISHED")]}
      />
    </Page>
  );
}
