import type { DecisionRowFragment, FindingWhereInput } from "../../api/generated/graphql.ts";
import type { Actionable } from "../../api/mutate.ts";
import { action } from "../../ui/action.tsx";
import type { ActionList } from "../../ui/Actions.tsx";
import { joined } from "../../ui/format.ts";
import { words } from "../../ui/words.ts";

/** The results that wait for a decision. One that its own author has corrected is not among them. */
export const undecided: FindingWhereInput = { or: [{ status: "HELD" }, { replacement: "CONFLICT" }] };

interface Said {
  found: boolean;
  serialNumber?: string | null;
  condition?: string | null;
  notFoundReason?: string | null;
}

export function resultInWords({ found, serialNumber, condition, notFoundReason }: Said): string {
  const reason = notFoundReason !== "NOT_FOUND" && words(notFoundReason);
  return found ? joined(["Found", serialNumber, words(condition)], ", ") : joined(["Not found", reason], ", ");
}

interface Decidable extends Actionable {
  id: string;
  status: string;
  task?: { hasApproval: boolean } | null;
}

const afterApproval = "This task has been approved. Those who approved it are told of the change and of your reason. Earnings and invoices stay as they are.";
const canBeUndone = "You can undo this from the task's history.";

/** Accepting and discarding held or conflicting evidence. `effect` says what accepting it does. */
export function decisionsOn(evidence: Decidable, noun: "result" | "photo", effect: string): ActionList {
  const isApproved = evidence.task?.hasApproval ?? false;
  const isDiscarded = evidence.status === "REJECTED";
  const input = { evidenceID: evidence.id, withPhotos: true };
  const hint = "Everyone who sees the task reads it.";
  return [
    action(noun === "result" ? "Use this one" : "Accept", "reviewEvidence", {
      on: evidence,
      title: isApproved ? "Change an approved task" : `Use this ${noun}`,
      danger: isApproved,
      input: { ...input, accept: true },
      says: joined([effect, isApproved && afterApproval, canBeUndone], " "),
      fields: (f) => [f.text("reason", "Reason", { optional: !isApproved && !isDiscarded, hint })],
      done: isApproved ? `The ${noun} now counts, and the task's history shows the change.` : `The ${noun} now counts.`,
    }),
    !isDiscarded && action("Discard", "reviewEvidence", {
      on: evidence,
      title: `Discard this ${noun}`,
      input: { ...input, accept: false },
      says: `This ${noun} is set aside${noun === "result" ? " with its photos, and the item keeps the result that it has" : ""}. ${canBeUndone}`,
      fields: (f) => [f.text("reason", "Reason", { optional: true, hint })],
      done: `The ${noun} is discarded.`,
    }),
  ];
}

export function undoing(decision: DecisionRowFragment): ActionList {
  const { id, kind, replaced, task } = decision;
  const restored = replaced ? `“${resultInWords(replaced)}” counts again.` : "The item is as it was before.";
  const isToldToApprovers = kind === "ACCEPT" && task?.hasApproval;
  return [
    action("Undo", "undoEvidenceDecision", {
      on: decision,
      title: "Undo this decision",
      input: { decisionID: id },
      says: joined([kind === "ACCEPT" && restored, "The evidence goes back to where it stood before the decision.", isToldToApprovers && afterApproval], " "),
      fields: (f) => [f.text("reason", "Reason")],
      done: "The decision is undone.",
    }),
  ];
}
