import type { ReactNode } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { Two } from "../../ui/figures.tsx";
import { counted, joined } from "../../ui/format.ts";
import { Rows } from "../../ui/table/Rows.tsx";
import { Result, Thumbnails } from "./Result.tsx";

export const EarlierEvidence = graphql(`
  fragment EarlierEvidence on Verification {
    earlierResults: findings(last: 20, where: { statusIn: [SUPERSEDED, SENT_BACK, REJECTED] }) { nodes { ...ResultShown status replacement } }
    earlierPhotos: photos(last: 20, where: { statusIn: [SUPERSEDED, SENT_BACK, REJECTED] }) { nodes { ...SmallPhoto } }
  }
`);

type Earlier = ResultOf<typeof EarlierEvidence>;

const replacements = { CORRECTION: "Corrected by its author", CONFLICT: "In conflict", DECISION: "Replaced by a reviewer" };

function fateOf({ status, replacement }: Earlier["earlierResults"]["nodes"][number]): string {
  if (replacement) {
    return replacements[replacement];
  }
  return status === "SENT_BACK" ? "Sent back" : "Discarded";
}

/** What was sent for an item and no longer counts. It is folded away, so that it is not taken for the item's evidence. */
export function Earlier({ of: { earlierResults, earlierPhotos } }: { of: Earlier }): ReactNode {
  const [results, photos] = [earlierResults.nodes, earlierPhotos.nodes];
  const loose = photos.filter(({ id }) => !results.some((result) => result.photos.some((photo) => photo.id === id)));
  return results.length + photos.length > 0 && (
    <details>
      <summary>No longer counted: {joined([results.length > 0 && counted(results.length, "result"), photos.length > 0 && counted(photos.length, "photo")], " and ")}</summary>
      {results.length > 0 && <Rows narrow of={results} columns={[["Result", (result) => <Result of={result} />], ["What became of it", fateOf]]} />}
      {loose.length > 0 && <Two below="These photos were removed, discarded or sent back."><Thumbnails of={loose} /></Two>}
    </details>
  );
}
