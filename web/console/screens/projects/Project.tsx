import type { ReactNode } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { useLive } from "../../api/live.ts";
import { isAvailable } from "../../api/mutate.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { Stat, Stats } from "../../ui/figures.tsx";
import { count } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Callout, Status } from "../../ui/Status.tsx";
import { words } from "../../ui/words.ts";
import { newTask } from "../work/steps.ts";
import { TaskTable } from "../work/TaskTable.tsx";
import { createTasks, sitesWaitInWords } from "./createTasks.ts";
import { Design } from "./Design.tsx";
import { Inventory } from "./Inventory.tsx";
import { Reconciliation } from "./Reconciliation.tsx";

const Detail = graphql(`
  fragment ProjectDetail on Project {
    id name kind designStatus archived availableActions canBeArchived showsInventory sitesWithoutTask designModels(first: 1) { nodes { id } }
    progress { tasks tasksDone tasksApproved total complete notFound }
  }
`);
const Progress = graphql(`subscription WatchProject($id: ID!) { projectProgress(projectID: $id) { tasks tasksDone tasksApproved total complete notFound } }`);

function Screen({ project }: { project: ResultOf<typeof Detail> }): ReactNode {
  const { id, name, archived, designStatus } = project;
  const progress = useLive(Progress, can("tasks.read") && { id }).event?.projectProgress ?? project.progress;
  const designing = designStatus === "DRAFT" || designStatus === "VALIDATED";
  const hasSitesWaiting = project.sitesWithoutTask > 0 && isAvailable(project, "createTasks");
  const creating = hasSitesWaiting && createTasks(project);
  const design = project.kind === "DISMANTLE" && (designing || project.designModels.nodes.length > 0) && <Design id={id} />;
  const inventory = !designing && project.showsInventory && <Inventory project={project} />;
  const tasks = !designing && can("tasks.read") && <TaskTable where={{ hasProjectWith: { id } }} next={[creating, { ...newTask({ projectID: id }), on: project }]} />;
  return (
    <Page
      title={name}
      about={words(project.kind)}
      back={["Projects", "/projects"]}
      status={archived && <Status>Archived</Status>}
      actions={[
        creating,
        action("Rename", "updateProject", { on: project, id, rare: true, current: { name }, fields: (f) => [f.text("name", "Name")] }),
        project.canBeArchived && action("Archive", "updateProject", { on: project, id, rare: true, input: { archived: true }, done: "It is archived, and takes no new tasks." }),
        archived && action("Open again", "updateProject", { on: project, id, rare: true, input: { archived: false }, done: "It is open again." }),
      ]}
    >
      {hasSitesWaiting && progress.tasks > 0 && <Callout>{sitesWaitInWords(project.sitesWithoutTask)}</Callout>}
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
