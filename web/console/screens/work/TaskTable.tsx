import type { ReactNode } from "react";

import { allTaskStatus } from "../../api/generated/catalog.ts";
import type { TaskRowFragment, TaskWhereInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { can } from "../../api/viewer.ts";
import type { ActionList } from "../../ui/Actions.tsx";
import { Meter, Two } from "../../ui/figures.tsx";
import { count, dayOf, joined } from "../../ui/format.ts";
import { Status } from "../../ui/Status.tsx";
import { byChoice, byRecord, byView } from "../../ui/table/filters.tsx";
import type { Column } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { own, projects } from "../sources.ts";
import { handOver } from "./steps.ts";

export const TaskRow = graphql(`
  fragment TaskRow on Task {
    id title status dueAt awaitsYourReview availableActions
    holder { id name } team { name } project { id name }
    sites(first: 2) { nodes { code } }
    progress { total complete }
  }
`);

const unfinished = ["CREATED", "ALLOCATED", "ASSIGNING", "ASSIGNED", "IN_PROGRESS"] as const;
const openedAt = new Date().toISOString();

export function TaskStatus({ status, awaitsYourReview }: Pick<TaskRowFragment, "status" | "awaitsYourReview">): ReactNode {
  if (status === "DONE") {
    return awaitsYourReview ? <Status tone="warn">Yours to review</Status> : <Status of={status}>In review</Status>;
  }
  return <Status of={status} />;
}

export function Due({ dueAt, status }: Pick<TaskRowFragment, "dueAt" | "status">): ReactNode {
  return dueAt && dueAt < openedAt && unfinished.some((one) => one === status) ? <Status of="OVERDUE">{dayOf(dueAt)}</Status> : dayOf(dueAt);
}

export const Verified = ({ complete, total }: { complete: number; total: number }): ReactNode => <Meter value={complete} of={total} label={`${count(complete)} of ${count(total)} verified`} />;

export const taskColumns: Column<TaskRowFragment, "TITLE" | "STATUS">[] = [
  ["Task", ({ title, sites, project }) => <Two below={joined([sites.nodes.map(({ code }) => code).join(", "), project?.name])}>{title}</Two>, { sort: "TITLE" }],
  ["Status", (task) => <TaskStatus {...task} />, { sort: "STATUS" }],
  ["With", ({ holder, team }) => <Two below={team?.name}>{holder?.name}</Two>],
  ["Progress", ({ progress }) => <Verified {...progress} />],
  ["Due", (task) => task.dueAt && <Due {...task} />],
];

function bulkSteps(tasks: TaskRowFragment[]): ActionList {
  const ready = tasks.filter((task) => isAvailable(task, "handOverTasks"));
  return [ready.length > 0 && handOver(ready.map(({ id }) => id), tasks.length - ready.length)];
}

export function TaskTable({ where, next }: { where?: TaskWhereInput; next: ActionList }): ReactNode {
  const views: Record<string, TaskWhereInput> = {
    TO_ASSIGN: { statusIn: ["CREATED", "ALLOCATED"], hasHolderWith: own() },
    UNDER_WAY: { statusIn: ["ASSIGNED", "IN_PROGRESS"] },
    UNFINISHED: { statusIn: [...unfinished] },
    OVERDUE: { statusIn: [...unfinished], dueAtLT: openedAt },
  };
  return (
    <Table
      list="tasks"
      row={TaskRow}
      where={where}
      search={["Search by title or site", (text) => ({ or: [{ titleContains: text }, { hasSitesWith: { codeContains: text } }] })]}
      filters={[
        byView("Show", views),
        byChoice("Status", allTaskStatus, (status) => ({ status })),
        !where && can("projects.read") && byRecord("Project", projects(), (id) => ({ hasProjectWith: { id } })),
      ]}
      columns={taskColumns}
      href={({ id }) => `/tasks/${id}`}
      bulk={can("tasks.manage") ? bulkSteps : undefined}
      empty="No tasks yet. A task sends a team to verify the equipment at some sites. Those that clients hand you appear here too."
      next={next}
    />
  );
}
