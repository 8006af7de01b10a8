// The columns and actions of held and conflicting evidence, which Sync conflicts and a task's review both show.
import { Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { Params } from "../../../api/request.ts";
import { worded } from "../../api/causes.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import type { ActionList } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { joined, time } from "../../ui/format.ts";
import { Status } from "../../ui/Status.tsx";
import type { Column } from "../../ui/table/Rows.tsx";
import { To } from "../../ui/To.tsx";
import { words } from "../../ui/words.ts";
import { decisionsOn, resultInWords } from "./decisions.ts";
import { Result, Thumbnails } from "./Result.tsx";

export const ConflictRow = graphql(`
  fragment ConflictRow on Finding {
    ...ResultShown
    status availableActions unplannedEquipment heldCauses { reason message params }
    task { id title hasApproval }
    site { code }
    verification { id equipment plannedSerialNumber findings(first: 1, where: { status: CURRENT }) { nodes { ...ResultShown } } }
  }
`);

export const HeldPhoto = graphql(`
  fragment HeldPhoto on Photo {
    ...SmallPhoto
    status availableActions unplannedEquipment capturedAt capturedBy { name } heldCauses { reason message params }
    task { id title hasApproval }
    site { code }
    verification { id equipment plannedSerialNumber }
  }
`);

type Conflict = ResultOf<typeof ConflictRow>;
type Photo = ResultOf<typeof HeldPhoto>;

function Item({ of: { task, site, verification: item, unplannedEquipment } }: { of: Conflict | Photo }): ReactNode {
  const planned = item?.plannedSerialNumber && `Planned serial ${item.plannedSerialNumber}`;
  return (
    <>
      <Two below={joined([site?.code, item ? planned : "Not planned"])}>{item?.equipment ?? unplannedEquipment}</Two>
      {task && <Text size="sm" fw={400}><To href={`/tasks/${task.id}`}>{task.title}</To>{task.hasApproval && <> <Status of="APPROVED" /></>}</Text>}
    </>
  );
}

function Why({ of: { status, heldCauses } }: { of: Conflict | Photo }): ReactNode {
  if (status === "SUPERSEDED") {
    return <Two below="A later result or decision stands over it."><Status tone="warn">In conflict</Status></Two>;
  }
  return status === "HELD" ? <Two below={heldInWords(heldCauses)}><Status of={status} /></Two> : <Status>Discarded</Status>;
}

/** The usual wordings speak to whoever sent the evidence. These are for whoever decides on it. */
const heldReasons: Record<string, (params: Params) => string> = {
  TASK_NO_LONGER_YOURS: () => "It came after its sender had lost the task.",
  TASK_HOLDER_ONLY: () => "It came after the task had gone to another organisation.",
  NOT_IN_TASK_TEAM: () => "Its sender was not in the task's team when it came.",
  TASK_APPROVED_BY_CLIENT: () => "It came after the work had been approved.",
  TASK_STATUS_WRONG: ({ status }) => `It came when the task was “${words(String(status)).toLowerCase()}”.`,
  CHAIN_NOT_ACTIVE: () => "It came while a relationship in the chain was suspended.",
  VENDOR_RIGHT_MISSING: ({ right }) => (right === "CORRECT" ? "It changes a result, and its sender has no right to correct one." : "Its sender had no right to carry out the task."),
};

const heldInWords = (causes: Conflict["heldCauses"]): string => causes.map((cause) => heldReasons[cause.reason]?.(cause.params ?? {}) ?? worded(cause)).join(" ");

export const conflictColumns: Column<Conflict, "CAPTURED_AT">[] = [
  ["Item", (one) => <Item of={one} />],
  ["This one says", (one) => <Result of={one} />, { sort: "CAPTURED_AT" }],
  ["What counts now", (one) => {
    const current = one.verification?.findings.nodes[0];
    return current ? <Result of={current} /> : "No result";
  }],
  ["Why", (one) => <Why of={one} />],
];

export function conflictActions(conflict: Conflict): ActionList {
  const current = conflict.verification?.findings.nodes[0];
  const replacing = current ? `, in place of “${resultInWords(current)}”` : "";
  const adding = conflict.verification ? "" : " The equipment is added to the checklist.";
  return decisionsOn(conflict, "result", `The item's result becomes “${resultInWords(conflict)}”${replacing}.${adding}`);
}

export const heldPhotoColumns: Column<Photo>[] = [
  ["Item", (one) => <Item of={one} />],
  ["Photo", (one) => <Two below={joined([words(one.kind), one.capturedBy?.name, time(one.capturedAt)])}><Thumbnails of={[one]} /></Two>],
  ["Why", (one) => <Why of={one} />],
];

export const heldPhotoActions = (photo: Photo): ActionList => decisionsOn(photo, "photo", "The photo counts for its item, and appears in the completion report.");
