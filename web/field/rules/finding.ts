// The server's rules for a result.
import type { FindingInput, PhotoKind } from "../api/generated/graphql.ts";
import type { Row } from "../store/checklist.ts";
import type { Draft } from "../store/database.ts";

export const limits = { serialNumber: 100, equipment: 200, note: 2000, reason: 500, photosPerItem: 50, unplannedPerTask: 1000 };

export type Faults = Partial<Record<"equipment" | "result" | "serialNumber" | "note" | "photos", string>>;

/** Scanners put separators in a code, and a keyboard pastes anything. */
export const asLine = (text: string): string => text.replace(/\p{Cc}+/gu, " ").trim();

const isLonger = (text: string | null | undefined, most: number): boolean => Array.from(text ?? "").length > most;

/** Leaves out what was entered for the other result. */
export function findingOf({ result, serialNumber, condition, notFoundReason = "NOT_FOUND", note }: Draft, { serialPolicy }: Row): FindingInput | undefined {
  const noted = note.replaceAll("\0", "").trim() || undefined;
  if (result === "FOUND") {
    return { result, serialNumber: (serialPolicy !== "ABSENT" && asLine(serialNumber)) || undefined, condition, note: noted };
  }
  return result && { result, notFoundReason, note: noted };
}

export function photosNeeded(row: Pick<Row, "photosIfFound" | "photosIfNotFound">, result: Row["result"] | undefined): PhotoKind[] {
  return result === "FOUND" ? row.photosIfFound : result === "NOT_FOUND" ? row.photosIfNotFound : [];
}

export function faultsOf(draft: Draft, row: Row): Faults {
  const finding = findingOf(draft, row);
  const faults: Faults = {};
  if (draft.fresh && (!asLine(draft.fresh.equipment) || isLonger(asLine(draft.fresh.equipment), limits.equipment))) {
    faults.equipment = `Say what it is, in at most ${String(limits.equipment)} characters.`;
  }
  if (!finding) {
    return { ...faults, result: "Choose Found or Not found." };
  }
  if (finding.result === "FOUND" && row.serialPolicy === "REQUIRED" && !finding.serialNumber) {
    faults.serialNumber = "This equipment needs its serial number.";
  } else if (isLonger(finding.serialNumber, limits.serialNumber)) {
    faults.serialNumber = `A serial number has at most ${String(limits.serialNumber)} characters.`;
  }
  if (finding.notFoundReason === "OTHERS" && !finding.note) {
    faults.note = "Say what the other reason is.";
  } else if (isLonger(finding.note, limits.note)) {
    faults.note = `A note has at most ${String(limits.note)} characters.`;
  }
  const kinds = [...row.photos, ...draft.photos].map(({ kind }) => kind);
  if (photosNeeded(row, finding.result).some((kind) => !kinds.includes(kind))) {
    faults.photos = "Take each photo that is needed.";
  } else if (draft.photos.length > 0 && kinds.length > limits.photosPerItem) {
    faults.photos = `An item takes at most ${String(limits.photosPerItem)} photos.`;
  }
  return faults;
}

/** The server compares whatever the case and the spacing. */
export function isSameSerial(a: string, b: string): boolean {
  const key = (text: string): string => text.replace(/\s/g, "").toUpperCase();
  return key(a) === key(b);
}
