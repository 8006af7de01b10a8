import type { ReviewedFragment, ReviewItemFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { go } from "../../ui/address.ts";
import { optional } from "../../ui/form/Fields.tsx";
import { counted, joined } from "../../ui/format.ts";

const Approved = graphql(`fragment ApprovedTask on Task { id status }`);

type Task = ReviewedFragment;
type Item = ReviewItemFragment;

export const isSuspect = (item: Item): boolean => item.flags.nodes.length > 0 || item.serialMatches === false;

const nameOf = ({ equipment, serialNumber }: Item): string => joined([equipment, serialNumber], " ");

const toQueue = (): void => { go("/review"); };

interface Doubts {
  items: Item[];
  /** Those that the reviewer has marked to be sent back. */
  marked: Item[];
  /** How many results and photos wait for a decision. */
  undecided: number;
}

export function approval(task: Task, { items, marked, undecided }: Doubts): Action {
  const suspects = items.filter(isSuspect).length;
  const isInHouse = task.progress.reviewLevel === 0;
  const mostNamed = 5;
  const names = joined([...marked.slice(0, mostNamed).map(nameOf), marked.length > mostNamed && "and more"], ", ");
  return action("Approve", "approveTask", {
    on: task,
    input: { taskID: task.id, sequence: task.progress.sequence },
    says: joined([
      `You approve ${counted(task.progress.total, "item")}${isInHouse ? "" : ", and your vendor earns for the task if it has not yet"}.`,
      suspects > 0 && `Flagged: ${counted(suspects, "item")}.`,
      undecided > 0 && `Held or in conflict, and not counted: ${counted(undecided, "result or photo", "results or photos")}.`,
    ], " "),
    fields: (f) => [f.text("note", "Note", optional)],
    confirm: () => marked.length > 0 && {
      says: `You have marked ${counted(marked.length, "item")} to be sent back: ${names}. Approving sends nothing back.`,
      agree: "Approve the marked items too",
    },
    select: Approved,
    done: ({ status }) => (status === "APPROVED" ? "Approved. The task is complete." : "Approved. It now waits for your client's review."),
    then: toQueue,
  });
}

export function sendingBack(task: Task, items: Item[]): Action {
  return action("Send back", "sendBackTask", {
    on: task,
    title: `Send back ${counted(items.length, "item")}`,
    input: { taskID: task.id, items: items.map(({ id }) => ({ verificationID: id })) },
    says: "The team does these again, and then every level reviews the task again.",
    fields: (f) => items.flatMap((item, i) => {
      const entry = f.entry("items", i);
      return [entry.text("reason", `What is wrong with ${nameOf(item)}`), entry.check("retakePhotos", "Its photos must be taken again")];
    }),
    done: "Sent back.",
    then: toQueue,
  });
}
