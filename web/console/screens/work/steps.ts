import type { TaskRowFragment } from "../../api/generated/graphql.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { go } from "../../ui/address.ts";
import { optional, why } from "../../ui/form/Fields.tsx";
import type { Source } from "../../ui/form/Picker.tsx";
import { counted } from "../../ui/format.ts";
import { models, own, projects, sites, teams, vendors } from "../sources.ts";

const needs = "tasks.manage";

const ownVendors = (): Source => ({ ...vendors({ status: "ACTIVE", hasClientWith: own() }), whenEmpty: "No vendor works for you yet. Invite one, and wait for it to accept." });
const ownTeams = (): Source => ({ ...teams(), whenEmpty: "You have no team yet. Form one under Teams." });

/** `leftOut` counts the other tasks that were chosen, which cannot be handed over now. */
export const handOver = (taskIDs: string[], leftOut = 0): Action => action("Hand over", "handOverTasks", {
  title: `Hand over ${counted(taskIDs.length, "task")}`,
  input: { taskIDs },
  says: leftOut > 0 && `${counted(leftOut, "other task")} that you chose cannot be handed over now, and will stay where ${leftOut === 1 ? "it is" : "they are"}.`,
  fields: (f) => [f.pick("relationshipID", "Vendor", ownVendors(), { hint: "They earn by the terms that are in force now." })],
  done: (tasks) => (tasks.length === 1 ? "Handed over." : `${counted(tasks.length, "task")} handed over.`),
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

/** A task's steps. The server says which of them the viewer can take now. */
export function stepsOf(task: TaskRowFragment): ActionList {
  const step = { on: task, input: { taskID: task.id } };
  return [
    { ...handOver([task.id]), on: task },
    action("Keep in-house", "keepTaskInHouse", { ...step, done: "Now offer it to a team." }),
    action("Offer to a team", "offerTask", { ...step, fields: (f) => [f.pick("teamID", "Team", ownTeams())], submit: "Offer", done: "It is offered. The team accepts it in the field app." }),
    action("Accept", "acceptTask", { ...step, done: "It is accepted for the team." }),
    action("Refuse", "refuseTask", { ...step, fields: why, done: "It is refused, and can be offered again." }),
    action("Reschedule", "rescheduleTask", {
      ...step,
      rare: true,
      current: { dueAt: task.dueAt },
      replaces: true,
      fields: (f) => [f.moment("dueAt", "Due", optional)],
    }),
    action("Recall", "recallTask", {
      ...step,
      rare: true,
      says: "The task comes back to you, and its team and any vendors below you lose it. What they have verified stays.",
      done: "The task is back with you.",
    }),
    action("Cancel the task", "cancelTask", {
      ...step,
      rare: true,
      danger: true,
      says: `This cannot be undone. Work on it stops, and nobody earns any more for it.${task.project ? " Items that it took from the project's inventory can go into a new task." : ""}`,
      done: "The task is cancelled.",
    }),
  ];
}
