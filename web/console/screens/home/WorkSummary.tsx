import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { can, isKind } from "../../api/viewer.ts";
import { open } from "../../ui/Actions.tsx";
import { Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { Rows } from "../../ui/table/Rows.tsx";
import { Margins } from "../vendors/Margins.tsx";
import { taskColumns } from "../work/TaskTable.tsx";

const UnderWay = graphql(`
  query UnderWay { tasks(first: 8, where: { statusIn: [ASSIGNING, ASSIGNED, IN_PROGRESS, DONE] }, orderBy: { field: CREATED_AT, direction: DESC }) { nodes { ...TaskRow } } }
`);

export default function WorkSummary(): ReactNode {
  return (
    <>
      {isKind("VENDOR") && can("billing.read") && <Section title="Your money"><Margins /></Section>}
      <Section title="Under way" actions={[open("All tasks", "/tasks")]}>
        <Query of={UnderWay} with={{}}>{({ tasks }) => <Rows of={tasks.nodes} columns={taskColumns} href={({ id }) => `/tasks/${id}`} empty="No team is at work on a task." />}</Query>
      </Section>
    </>
  );
}
