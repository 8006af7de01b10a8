import type { ReactNode } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { useLive } from "../../api/live.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { go } from "../../ui/address.ts";
import { Stat, Stats } from "../../ui/figures.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { count, counted } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Status } from "../../ui/Status.tsx";
import { tell } from "../../ui/toast.ts";
import { words } from "../../ui/words.ts";
import { sites } from "../sources.ts";
import { newTask } from "../work/steps.ts";
import { TaskTable } from "../work/TaskTable.tsx";
import { Design } from "./Design.tsx";
import { Inventory } from "./Inventory.tsx";
import { Reconciliation } from "./Reconciliation.tsx";

const Detail = graphql(`
  fragment ProjectDetail on Project {
    id name kind designStatus archived inventory(first: 1) { nodes { id } } designModels(first: 1) { nodes { id } }
    progress { tasks tasksDone tasksApproved total complete notFound }
  }
`);
const Progress = graphql(`subscription WatchProject($id: ID!) { projectProgress(projectID: $id) { tasks tasksDone tasksApproved total complete notFound } }`);

function Screen({ project }: { project: ResultOf<typeof Detail> }): ReactNode {
  const { id, name, archived, designStatus } = project;
  const progress = useLive(Progress, can("tasks.read") && { id }).event?.projectProgress ?? project.progress;
  const [designing, stocked] = [designStatus === "DRAFT" || designStatus === "VALIDATED", project.inventory.nodes.length > 0];
  const needs = "projects.manage";
  const createTasks = stocked && !designing && !archived && action("Create tasks", "createTasks", {
    needs: "tasks.manage",
    input: { projectID: id },
    says: "Each site gets one task, with the inventory that no task has yet.",
    fields: (f) => [f.picks("siteIDs", "Sites", sites(), { ...optional, placeholder: "All that have such inventory" }), f.moment("dueAt", "Due", optional), f.text("instructions", "Instructions", { ...optional, type: "long" })],
    prepare: ({ siteIDs }) => ({ siteIDs: siteIDs?.length ? siteIDs : undefined }),
    then: (made) => {
      tell(made.length > 0 ? `${counted(made.length, "task")} created.` : "All of the inventory is in tasks already.");
      go(`/projects/${id}?tab=tasks`);
    },
  });
  const design = project.kind === "DISMANTLE" && (designing || project.designModels.nodes.length > 0) && <Design id={id} />;
  const inventory = !designing && <Inventory projectID={id} designed={project.kind === "DISMANTLE"} />;
  const tasks = !designing && can("tasks.read") && <TaskTable where={{ hasProjectWith: { id } }} next={[createTasks, newTask({ projectID: id })]} />;
  return (
    <Page
      title={name}
      about={words(project.kind)}
      back={["Projects", "/projects"]}
      status={archived && <Status>Archived</Status>}
      actions={[
        createTasks,
        action("Rename", "updateProject", { needs, id, rare: true, input: { name }, fields: (f) => [f.text("name", "Name")] }),
        action(archived ? "Open again" : "Archive", "updateProject", { needs, id, rare: true, input: { archived: !archived } }),
      ]}
    >
      {progress.tasks > 0 && (
        <Stats>
          <Stat label="Tasks approved" value={`${count(progress.tasksApproved)} of ${count(progress.tasks)}`} />
          <Stat label="Tasks in review" value={count(progress.tasksDone)} />
          <Stat label="Items verified" value={`${count(progress.complete)} of ${count(progress.total)}`} />
          <Stat label="Not found" value={count(progress.notFound)} />
        </Stats>
      )}
      <Tabs
        of={{
          ...(progress.tasks > 0 ? { Tasks: tasks, Inventory: inventory } : { Inventory: inventory, Tasks: tasks }),
          Design: design,
          "Planned and found": progress.tasks > 0 && can("sites.read") && <Reconciliation projectID={id} />,
        }}
      />
    </Page>
  );
}

export default function Project(): ReactNode {
  return <One of={Detail}>{(project) => <Screen project={project} />}</One>;
}
