import type { ReactNode } from "react";

import type { EvidenceFlagKind } from "../../api/generated/graphql.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { count, counted, joined } from "../../ui/format.ts";
import { Callout } from "../../ui/Status.tsx";

export const FlagShown = graphql(`fragment FlagShown on EvidenceFlag { id kind distanceMeters finding { status } photo { status } }`);

type Flag = ResultOf<typeof FlagShown>;

const wording: Record<EvidenceFlagKind, [title: string, meaning: string]> = {
  DUPLICATE_SERIAL: ["Duplicate serial number", "This serial number is recorded for other equipment too."],
  EMBEDDED_LOCATION_FAR: ["Photo from elsewhere", "The photo's file says that it was taken far from where the phone was."],
  MOCK_LOCATION: ["Mock location", "The phone said that an app had set its location."],
  IMPOSSIBLE_TRAVEL: ["Impossible travel", "The same person was too far from here too shortly before or after."],
  REUSED_PHOTO: ["Reused photo", "This picture was sent before: for other equipment, or as one that was to be taken again."],
  CAPTURED_BEFORE_TASK: ["Older than the task", "This was captured before the task was created."],
};

/** Which of the item's evidence has the flags. */
function raisedOn(flags: Flag[]): string {
  const results = flags.filter(({ finding }) => finding).length;
  const photos = flags.filter(({ photo }) => photo).length;
  if (results + photos === 0) {
    return "";
  }
  const anyCounts = flags.some(({ finding, photo }) => (finding ?? photo)?.status === "CURRENT");
  const evidence = joined([results > 0 && counted(results, "result"), photos > 0 && counted(photos, "photo")], " and ");
  return `On ${evidence}${anyCounts ? "" : ", not among what counts now"}.`;
}

/** An item's flags. The server raises one for each result and photo, and each kind is shown once. */
export function Flags({ of }: { of: Flag[] }): ReactNode {
  return [...new Set(of.map(({ kind }) => kind))].map((kind) => {
    const flags = of.filter((flag) => flag.kind === kind);
    const [title, meaning] = wording[kind];
    const farthest = Math.max(...flags.map(({ distanceMeters }) => distanceMeters ?? 0));
    const distance = farthest > 0 && `The distance is ${count(Math.round(farthest / 100) / 10)} km.`;
    return <Callout key={kind} tone="warn"><b>{title}.</b> {joined([meaning, distance, raisedOn(flags)], " ")}</Callout>;
  });
}
