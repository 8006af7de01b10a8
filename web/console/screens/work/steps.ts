import type { TaskRowFragment } from "../../api/generated/graphql.ts";
import { can, isOwn } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { go } from "../../ui/address.ts";
import { optional, why } from "../../ui/form/Fields.tsx";
import { counted } from "../../ui/format.ts";
import { models, own, projects, sites, teams, vendors } from "../sources.ts";

const needs = "tasks.manage";

export const isToAssign = (task: TaskRowFragment): boolean => isOwn(task.holder) && ["CREATED", "ALLOCATED"].includes(task.status);

export const handOver = (taskIDs: string[]): Action => action("Hand over", "handOverTasks", {
  needs,
  title: `Hand over ${counted(taskIDs.length, "task")}`,
  input: { taskIDs },
  fields: (f) => [f.pick("relationshipID", "Vendor", vendors({ status: "ACTIVE", hasClientWith: own() }), { hint: "They earn by the terms that are in force now." })],
  done: "Handed over.",
});

export const newTask = (start: { projectID?: string; siteIDs?: string[] } = {}): Action => action("New task", "createTask", {
  needs,
  wide: true,
  input: start,
  extra: { link: false },
  fields: (f, { extra, projectID, siteIDs, link }) => {
    const chosen = extra?.link ? [link?.nearEndSiteID, link?.farEndSiteID].filter((id) => typeof id === "string") : (siteIDs ?? []);
    return [
      f.text("title", "Title"),
      f.row(can("projects.read") && f.pick("projectID", "Project", projects({ archived: false }), optional), f.moment("dueAt", "Due", optional)),
      f.check("extra.link", "It is a microwave link between two sites"),
      extra?.link ? f.row(f.pick("link.nearEndSiteID", "Near end", sites()), f.pick("link.farEndSiteID", "Far end", sites())) : f.picks("siteIDs", "Sites", sites()),
      f.text("instructions", "Instructions", { ...optional, type: "long" }),
      f.heading("Checklist", projectID ? "Leave it empty to take the project's inventory at these sites." : "The equipment that the technician is to verify. Give each item a model or a name."),
      f.list("checklist", "item", {}, (item) => [
        item.row(
          chosen.length > 1 && item.pick("siteID", "Site", sites({ idIn: chosen })),
          item.pick("modelID", "Model", models(), optional),
          item.text("equipment", "Or a name", optional),
          item.text("plannedSerialNumber", "Expected serial", optional),
        ),
      ]),
    ];
  },
  prepare: ({ extra, checklist }) => ({ ...(extra?.link ? { siteIDs: undefined } : { link: undefined }), checklist: checklist?.length ? checklist : undefined }),
  submit: "Create",
  then: ({ id }) => { go(`/tasks/${id}`); },
});

/** What the viewer can do with a task as it stands. `owned` is set for their own tenant's. */
export function stepsOf(task: TaskRowFragment, owned: boolean): ActionList {
  const [input, held] = [{ taskID: task.id }, isOwn(task.holder)];
  const isIn = (...statuses: TaskRowFragment["status"][]): boolean => statuses.includes(task.status);
  const unfinished = !isIn("DONE", "APPROVED", "CANCELLED");
  const byTeam = [needs, "tasks.perform"];
  return [
    isToAssign(task) && handOver([task.id]),
    held && isIn("CREATED") && action("Keep in-house", "keepTaskInHouse", { needs, input, done: "Now offer it to a team." }),
    held && isIn("ALLOCATED", "ASSIGNING") && action("Offer to a team", "offerTask", { needs, input, fields: (f) => [f.pick("teamID", "Team", teams())], submit: "Offer" }),
    held && isIn("ASSIGNING") && action("Accept", "acceptTask", { needs: byTeam, input }),
    held && isIn("ASSIGNING") && action("Refuse", "refuseTask", { needs: byTeam, input, fields: why }),
    owned && unfinished && action("Reschedule", "rescheduleTask", { needs, rare: true, input: { ...input, dueAt: task.dueAt }, fields: (f) => [f.moment("dueAt", "Due", optional)] }),
    unfinished && !isIn("CREATED") && (owned || !isToAssign(task)) && action("Recall", "recallTask", { needs, input, rare: true, says: "Those below you lose the task. What they have verified stays." }),
    owned && unfinished && action("Cancel the task", "cancelTask", { needs, input, rare: true, danger: true, says: "This cannot be undone. Its items go back to the project's inventory." }),
  ];
}
