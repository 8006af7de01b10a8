import { graphql, type ResultOf } from "../../api/graphql.ts";
import { joined } from "../../ui/format.ts";
import { resultInWords } from "./decisions.ts";

export const DecisionRow = graphql(`
  fragment DecisionRow on EvidenceDecision {
    id createdAt kind reason afterApproval undoneAt availableActions decidedBy { name }
    task { id title hasApproval }
    verification { equipment }
    finding { found serialNumber condition notFoundReason unplannedEquipment }
    photo { unplannedEquipment }
    replaced { found serialNumber condition notFoundReason }
  }
`);

type Decision = ResultOf<typeof DecisionRow>;

export function decisionInWords({ kind, verification, finding, photo, replaced }: Decision): string {
  const item = verification?.equipment ?? (finding ?? photo)?.unplannedEquipment ?? "Equipment";
  const evidence = finding ? `“${resultInWords(finding)}”` : "a photo";
  switch (kind) {
    case "ACCEPT":
      return `${item}: ${evidence} was accepted${replaced ? ` in place of “${resultInWords(replaced)}”` : ""}`;
    case "DISCARD":
      return `${item}: ${evidence} was discarded`;
    case "UNDO":
      return `${item}: the decision on ${evidence} was undone`;
  }
}

export const decisionDetails = ({ decidedBy, afterApproval, reason, undoneAt }: Decision): string =>
  joined([decidedBy && `By ${decidedBy.name}`, afterApproval && "After approval", reason, undoneAt && "Undone since"]);
