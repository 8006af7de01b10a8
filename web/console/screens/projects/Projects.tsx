import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { go } from "../../ui/address.ts";
import { Two } from "../../ui/figures.tsx";
import { count } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { byView } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { Verified } from "../work/TaskTable.tsx";

const Row = graphql(`fragment ProjectRow on Project { id name kind designStatus archived progress { tasks tasksApproved total complete } }`);

const newProject = action("New project", "createProject", {
  needs: "projects.manage",
  input: { kind: "DISMANTLE" },
  fields: (f) => [f.text("name", "Name"), f.choice("kind", "Kind", { DISMANTLE: "Dismantling, with a design to approve", OTHER: "Other, with no design" })],
  submit: "Create",
  then: ({ id }) => { go(`/projects/${id}`); },
});

export default function Projects(): ReactNode {
  return (
    <Page title="Projects" actions={[newProject]}>
      <Table
        list="projects"
        row={Row}
        search={["Search by name", (nameContains) => ({ nameContains })]}
        filters={[byView("Show", { OPEN: { archived: false }, ARCHIVED: { archived: true } })]}
        href={({ id }) => `/projects/${id}`}
        empty="No projects yet. A project plans what should be at each site, and its tasks take their checklists from that."
        next={[newProject]}
        columns={[
          ["Project", ({ name, kind, archived }) => <Two below={archived ? "Archived" : words(kind)}>{name}</Two>, { sort: "NAME" }],
          ["Design", ({ designStatus }) => <Status of={designStatus} />],
          ["Tasks approved", ({ progress }) => `${count(progress.tasksApproved)} of ${count(progress.tasks)}`],
          ["Progress", ({ progress }) => <Verified {...progress} />],
        ]}
      />
    </Page>
  );
}
