import type { ProjectDetailFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { go } from "../../ui/address.ts";
import { optional } from "../../ui/form/Fields.tsx";
import { count, counted, joined } from "../../ui/format.ts";
import { sites } from "../sources.ts";

const Created = graphql(`fragment CreatedTask on Task { id project { id sitesWithoutTask } }`);

/** The most that the server creates in one request. */
const tasksAtOnce = 500;

export const sitesWaitInWords = (left: number): string => `${counted(left, "site has", "sites have")} inventory that is in no task yet.`;

export function createTasks(project: ProjectDetailFragment): Action {
  const { id, sitesWithoutTask } = project;
  return action("Create tasks", "createTasks", {
    on: project,
    input: { projectID: id },
    says: ({ siteIDs }) => joined([
      sitesWaitInWords(sitesWithoutTask),
      siteIDs?.length ? "Each site that you choose gets one task, with that inventory." : "Each gets one task, with that inventory.",
      !siteIDs?.length && sitesWithoutTask > tasksAtOnce && `At most ${count(tasksAtOnce)} are created at a time, so you will need to do this again for the rest.`,
    ], " "),
    fields: (f) => [
      f.picks("siteIDs", "Sites", sites(), { ...optional, placeholder: "All that have such inventory" }),
      f.moment("dueAt", "Due", optional),
      f.text("instructions", "Instructions", { ...optional, type: "long" }),
    ],
    prepare: ({ siteIDs }) => ({ siteIDs: siteIDs?.length ? siteIDs : undefined }),
    select: Created,
    done: (made) => {
      const left = made[0]?.project?.sitesWithoutTask ?? 0;
      if (made.length === 0) {
        return "All of the inventory is in tasks already.";
      }
      return joined([`${counted(made.length, "task")} created.`, left > 0 && sitesWaitInWords(left)], " ");
    },
    then: () => { go(`/projects/${id}?tab=tasks`); },
  });
}
