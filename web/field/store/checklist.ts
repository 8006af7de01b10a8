// A task as the technician sees it: what was downloaded, with their own unsent work on top.
import type { PhotoKind, UnplannedInput } from "../api/generated/graphql.ts";
import { photosNeeded } from "../rules/finding.ts";
import { byUrgency, type Category, db, type Draft, type Entry, type Item, signedIn, type Task } from "./database.ts";

/** A photo that was saved, and counts for its item. */
export interface SavedPhoto {
  kind: PhotoKind;
  /** The server's id for it, once the server has it. */
  photoID?: string;
  /** The id of the operation that sends it, and of its file on the phone until that is done. */
  operationID?: string;
}

export interface Row extends Pick<Item,
  "equipment" | "planned" | "plannedSerialNumber" | "serialPolicy" | "photosIfFound" | "photosIfNotFound" | "category"
  | "result" | "serialNumber" | "condition" | "notFoundReason" | "note" | "reworkReason" | "sentBack"
> {
  key: string;
  siteID: string;
  /** How an operation names it. */
  target: { verificationID: string } | { unplanned: UnplannedInput };
  photos: SavedPhoto[];
  /** Who gave the result, if a teammate did. */
  teammate?: { name: string; at: string };
  /** Of this phone's entries for it, the one that most needs attention. */
  entry?: Entry;
  draft?: Draft;
}

export interface Checklist {
  task: Task;
  rows: Row[];
  /** Those that unplanned equipment may have: the built-in ones, and the owner's that the checklist shows. */
  categories: Category[];
  offer: "open" | "accepted" | "declined";
  downloaded: boolean;
}

export const isComplete = (row: Row): boolean => row.result !== "PENDING" && photosNeeded(row, row.result).every((kind) => row.photos.some((photo) => photo.kind === kind));

/** Unplanned equipment that is marked as not found was a slip, and is no part of the checklist. */
const isWithdrawn = ({ planned, result }: Row): boolean => !planned && result === "NOT_FOUND";

export function unplannedRow(unplanned: UnplannedInput, categories: Category[]): Row {
  const category = categories.find(({ id }) => id === unplanned.categoryID) ?? null;
  return {
    key: unplanned.key, siteID: unplanned.siteID, target: { unplanned }, equipment: unplanned.equipment ?? "", planned: false, category,
    serialPolicy: category?.serialPolicy ?? "OPTIONAL", photosIfFound: category?.photosIfFound ?? [], photosIfNotFound: [], photos: [], result: "PENDING",
  };
}

function downloadedRow(item: Item, userID: string | undefined): Row {
  const { verifiedBy, verifiedAt } = item;
  const byTeammate = item.result !== "PENDING" && verifiedBy?.id !== userID && verifiedAt;
  return {
    ...item, key: item.unplannedKey ?? item.id, siteID: item.site?.id ?? "", target: { verificationID: item.id },
    photos: item.photos.nodes.map(({ id, kind }) => ({ kind, photoID: id })), teammate: byTeammate ? { name: verifiedBy?.name ?? "Someone else", at: verifiedAt } : undefined,
  };
}

/** Whether the entry counts, and the download does not show it. */
const isOnTop = ({ state, reflected }: Entry): boolean => state === "waiting" || (state === "sent" && !reflected);

function apply(row: Row, entry: Entry): void {
  const { finding, photo } = entry.operation ?? {};
  if (!row.entry || byUrgency.indexOf(entry.state) <= byUrgency.indexOf(row.entry.state)) {
    row.entry = entry;
  }
  if (photo && isOnTop(entry) && !row.photos.some(({ photoID }) => photoID && photoID === entry.evidenceID)) {
    row.photos.push({ kind: photo.kind, photoID: entry.evidenceID, operationID: entry.operation?.id });
  }
  if (entry.removal?.photoID && isOnTop(entry)) {
    row.photos = row.photos.filter(({ photoID }) => photoID !== entry.removal?.photoID);
  }
  if (finding && isOnTop(entry)) {
    Object.assign(row, { serialNumber: null, condition: null, notFoundReason: null, note: null, reworkReason: null, teammate: undefined }, finding);
  }
}

export async function checklistOf(task: Task): Promise<Checklist> {
  const taskID = task.id;
  const [account, items, entries, drafts] = await Promise.all([
    signedIn(), db.items.where({ taskID }).toArray(), db.outbox.where({ taskID }).sortBy("order"), db.drafts.where({ taskID }).toArray(),
  ]);
  const categories = [...new Map([...(account?.categories ?? []), ...items.flatMap(({ category }) => category ?? [])].map((one) => [one.id, one])).values()];
  const rows = new Map(items.map((item) => downloadedRow(item, account?.user.id)).map((row) => [row.key, row]));
  let offer: Checklist["offer"] = task.status === "ASSIGNING" ? "open" : "accepted";
  for (const entry of entries) {
    const { answer, itemKey = "", operation } = entry;
    if (answer && offer === "open" && isOnTop(entry)) {
      offer = answer.accept ? "accepted" : "declined";
    }
    const row = rows.get(itemKey) ?? (operation?.unplanned && unplannedRow(operation.unplanned, categories));
    if (row) {
      rows.set(itemKey, row);
      apply(row, entry);
    }
  }
  for (const draft of drafts) {
    const row = draft.fresh ? unplannedRow({ key: draft.itemKey, taskID, ...draft.fresh }, categories) : rows.get(draft.itemKey);
    if (row) {
      rows.set(draft.itemKey, { ...row, draft });
    }
  }
  const listed = [...rows.values()].filter((row) => row.draft !== undefined || !isWithdrawn(row));
  return { task, rows: listed, categories, offer, downloaded: account?.pulling !== true || items.length >= task.progress.total };
}
