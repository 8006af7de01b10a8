import { graphql, type ResultOf } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import type { ActionList } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { dayOf } from "../../ui/format.ts";
import { Status } from "../../ui/Status.tsx";
import type { Column } from "../../ui/table/Rows.tsx";

export const DisputeRow = graphql(`
  fragment DisputeRow on Dispute { id createdAt status complaint resolution raisedByClient availableActions relationship { id status client { name } vendor { name } } }
`);

type Dispute = ResultOf<typeof DisputeRow>;

export const disputeColumns: Column<Dispute>[] = [
  ["Complaint", (one) => <Two below={`By the ${one.raisedByClient ? "client" : "vendor"}, on ${dayOf(one.createdAt)}`}>{one.complaint}</Two>],
  ["Status", ({ status, resolution }) => <Two below={resolution}><Status of={status} /></Two>],
];

export function disputeSteps(dispute: Dispute): ActionList {
  const hasEnded = dispute.relationship?.status === "ENDED";
  return [
    action("Resolve", "resolveDispute", {
      on: dispute,
      input: { disputeID: dispute.id },
      says: "Both parties are mailed your decision, and it cannot be changed.",
      fields: (f) => [
        f.choice("outcome", "The relationship", hasEnded ? { ENDED: "Has ended" } : { CONTINUED: "Goes on", SUSPENDED: "Is suspended", ENDED: "Ends" }),
        f.text("resolution", "What both are told", { type: "long" }),
      ],
      confirm: ({ outcome }) => outcome === "ENDED" && !hasEnded && { says: "The relationship ends for good, with the subcontracts below it. Unfinished tasks go back to the client." },
    }),
  ];
}
