// What the technician does. It all goes to the phone first, signal or none.
import type { FindingInput, FixInput, OperationInput } from "../api/generated/graphql.ts";
import { asLine, findingOf } from "../rules/finding.ts";
import { syncNow } from "../sync/schedule.ts";
import type { Row, SavedPhoto } from "./checklist.ts";
import { type Account, db, type Draft, type Entry, isOnlyHere, type Photo, type Site, type Task, writeAs } from "./database.ts";

/** An item, with its task and its site. */
export interface ItemAt {
  task: Task;
  site: Site;
  row: Row;
}

function entryFor(account: Account, task: Task, rest: Pick<Entry, "title" | "place"> & Partial<Entry>): Omit<Entry, "order"> {
  return { tenantID: account.tenant.id, taskID: task.id, savedAt: Date.now(), state: "waiting", tries: 0, ...rest };
}

function entryAbout(account: Account, { task, site, row }: ItemAt, what: Pick<Entry, "operation" | "removal">): Omit<Entry, "order"> {
  return entryFor(account, task, { title: asLine(row.equipment), place: site.name, itemKey: row.key, ...what });
}

/** How an operation names the row. */
function targetOf(row: Row): Row["target"] {
  return "unplanned" in row.target ? { unplanned: { ...row.target.unplanned, equipment: asLine(row.equipment) } } : row.target;
}

async function deleteEntries(entries: Entry[]): Promise<void> {
  await db.outbox.bulkDelete(entries.map(({ order }) => order));
  await db.photos.bulkDelete(entries.flatMap(({ operation }) => operation?.id ?? []));
}

export async function answerOffer(account: Account, task: Task, answer: NonNullable<Entry["answer"]>): Promise<void> {
  await writeAs(account, () => db.outbox.add(entryFor(account, task, { title: task.title, place: task.sites[0]?.name ?? "", answer })));
  syncNow();
}

/** A form in another tab may still name a photo that has been saved. Its file then belongs to the outbox. */
async function savedIn({ taskID }: Draft): Promise<Set<string | undefined>> {
  return new Set((await db.outbox.where({ taskID }).toArray()).map(({ operation }) => operation?.id));
}

async function dropPhotos(draft: Draft, ids: string[]): Promise<void> {
  const saved = await savedIn(draft);
  await db.photos.bulkDelete(ids.filter((id) => !saved.has(id)));
}

export async function keepDraft(account: Account, draft: Draft, { added, removedID }: { added?: Photo; removedID?: string } = {}): Promise<void> {
  await writeAs(account, async () => {
    await db.drafts.put(draft);
    await db.photos.bulkPut(added ? [added] : []);
    await dropPhotos(draft, removedID ? [removedID] : []);
  });
}

export async function dropDraft(account: Account, draft: Draft): Promise<void> {
  await writeAs(account, () => Promise.all([db.drafts.delete(draft.itemKey), dropPhotos(draft, draft.photos.map(({ id }) => id))]));
}

function isUnchanged(finding: FindingInput, row: Row): boolean {
  return (["result", "serialNumber", "condition", "notFoundReason", "note"] as const).every((name) => (finding[name] ?? null) === (row[name] ?? null));
}

/** Turns a draft into entries, all or none. A second tap finds no draft, and saves nothing. */
export async function save(account: Account, item: ItemAt, draft: Draft, fix: FixInput): Promise<void> {
  const { task, row } = item;
  const finding = findingOf(draft, row);
  const target = targetOf(row);
  const operations: OperationInput[] = draft.photos.map(({ id, kind, fix }) => ({ id, ...target, fix, photo: { kind, file: null } }));
  const isNews = finding !== undefined && !isUnchanged(finding, row);
  if (isNews) {
    operations.unshift({ id: crypto.randomUUID(), ...target, fix, finding });
  }
  await writeAs(account, async () => {
    if (!(await db.drafts.get(row.key))) {
      return;
    }
    // A result that never left the phone is replaced, so that mending a slip needs no right to correct. So are those that did not count.
    const isOutdated = ({ itemKey, operation, state, tries }: Entry): boolean =>
      itemKey === row.key && Boolean(operation?.finding) && (state === "refused" || state === "conflict" || (state === "waiting" && tries === 0));
    await db.outbox.where({ taskID: task.id }).and((entry) => isNews && isOutdated(entry)).delete();
    const saved = await savedIn(draft);
    await db.outbox.bulkAdd(operations.filter(({ id }) => !saved.has(id)).map((operation) => entryAbout(account, item, { operation })));
    await db.drafts.delete(row.key);
  });
  syncNow();
}

export async function sendAgain(account: Account, { order }: Entry): Promise<void> {
  await writeAs(account, () => db.outbox.update(order, { state: "waiting", message: undefined }));
  syncNow();
}

export async function dismiss(account: Account, entry: Entry): Promise<void> {
  await writeAs(account, () => deleteEntries([entry]));
}

/** Takes a saved photo off its item. If the server may have the photo, it is told as soon as there is a signal. */
export async function removePhoto(account: Account, item: ItemAt, { photoID, operationID }: SavedPhoto): Promise<void> {
  await writeAs(account, async () => {
    const entries = await db.outbox.where({ taskID: item.task.id }).toArray();
    const upload = entries.find(({ operation, evidenceID }) => operation?.photo && (operation.id === operationID || (photoID && evidenceID === photoID)));
    await deleteEntries(upload ? [upload] : []);
    if (upload && isOnlyHere(upload)) {
      return;
    }
    const sentAs = photoID ?? upload?.evidenceID;
    const which = sentAs ? { photoID: sentAs } : { operationID };
    await db.outbox.add(entryAbout(account, item, { removal: { idempotencyKey: crypto.randomUUID(), ...which } }));
  });
  syncNow();
}

/** Thrown when unplanned equipment has reached the server, which takes it back only from the site. */
export class NeedsFix extends Error {}

/** Deletes unplanned equipment that was added by mistake. If the server may have it, it is withdrawn by a result of "not found". */
export async function deleteUnplanned(account: Account, item: ItemAt, fix: FixInput | undefined): Promise<void> {
  const { task, row } = item;
  await writeAs(account, async () => {
    const entries = await db.outbox.where({ taskID: task.id }).and(({ itemKey }) => itemKey === row.key).toArray();
    const draft = await db.drafts.get(row.key);
    const serverMayHaveIt = "verificationID" in row.target || !entries.every(isOnlyHere);
    if (serverMayHaveIt) {
      if (!fix) {
        throw new NeedsFix();
      }
      const operation: OperationInput = { id: crypto.randomUUID(), ...targetOf(row), fix, finding: { result: "NOT_FOUND" } };
      await db.outbox.add(entryAbout(account, item, { operation }));
    }
    await deleteEntries(entries.filter(isOnlyHere));
    if (draft) {
      await db.drafts.delete(row.key);
      await dropPhotos(draft, draft.photos.map(({ id }) => id));
    }
  });
  syncNow();
}
