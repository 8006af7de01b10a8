import { FieldCategoriesDocument, FieldDecisionsDocument, FieldPullDocument, FieldSitesDocument, type PulledTaskFragment } from "../api/generated/graphql.ts";
import { ask, hasCode } from "../store/account.ts";
import { type Account, amend, db, type Entry, type Item, signedIn, type Task, writeAs } from "../store/database.ts";
import { pullSentBackWork } from "./sentBack.ts";

const keptFor = 7 * 24 * 60 * 60_000;

async function withAllSites(account: Account, task: PulledTaskFragment): Promise<Task> {
  const sites = [...task.sites.nodes];
  for (let page: typeof task.sites | undefined = task.sites; page?.pageInfo.hasNextPage; ) {
    const after: string | null | undefined = page.pageInfo.endCursor;
    page = (await ask(account, FieldSitesDocument, () => ({ id: task.id, after }))).tasks.nodes[0]?.sites;
    sites.push(...(page?.nodes ?? []));
  }
  return { ...task, sites };
}

/** Returns whether there is more. A page and its cursor are stored together, so a download goes on where it broke off. */
async function pullPage(account: Account): Promise<boolean> {
  const { cursor } = (await signedIn()) ?? {};
  const page = (await ask(account, FieldPullDocument, () => ({ cursor }))).pullChanges;
  const tasks = await Promise.all(page.tasks.map((task) => withAllSites(account, task)));
  await writeAs(account, async (now) => {
    await db.tasks.bulkDelete(page.removedTaskIDs);
    await db.items.where("taskID").anyOf(page.removedTaskIDs).delete();
    await db.tasks.bulkPut(tasks);
    await db.items.bulkPut(page.verifications.flatMap((item) => (item.task ? [{ ...item, taskID: item.task.id }] : [])));
    await db.account.put({ ...now, cursor: page.cursor, pulling: page.hasMore });
  });
  return page.hasMore;
}

/** How sent evidence stands now: a teammate's later result may have replaced it, or a supervisor may have accepted it. */
function standing(entry: Entry, item: Item | undefined, userID: string): Partial<Entry> {
  if (item && [...item.findings.nodes, ...item.photos.nodes].some(({ id }) => id === entry.evidenceID)) {
    return { state: "sent", message: undefined };
  }
  const replaced = entry.operation?.finding && entry.state !== "held" && item?.verifiedBy && item.verifiedBy.id !== userID && item.result !== "PENDING";
  return replaced ? { state: "conflict", message: `A later result from ${item.verifiedBy?.name ?? ""} counts. Yours is kept for a supervisor to see.` } : {};
}

/** An answer that was refused because the task was already as it asked has done its job. */
async function settleAnswers({ tenant }: Account): Promise<void> {
  for (const { order, answer, taskID, tenantID } of await db.outbox.where({ state: "refused" }).toArray()) {
    const task = await db.tasks.get(taskID);
    if (answer && tenantID === tenant.id && (answer.accept ? task && task.status !== "ASSIGNING" : !task)) {
      await db.outbox.update(order, { state: "sent", message: undefined });
    }
  }
}

async function reflect(account: Account): Promise<void> {
  const { user, tenant } = account;
  await settleAnswers(account);
  const delivered = await db.outbox.where("state").anyOf("sent", "held", "conflict").filter(({ tenantID }) => tenantID === tenant.id).sortBy("order");
  const items = await db.items.where("taskID").anyOf([...new Set(delivered.map(({ taskID }) => taskID))]).toArray();
  const byKey = new Map(items.map((item) => [item.unplannedKey ?? item.id, item]));
  const lastFindings = new Map(delivered.filter(({ operation }) => operation?.finding).map((entry) => [entry.itemKey, entry]));
  for (const entry of delivered) {
    // Being replaced by one's own correction is no conflict.
    const corrected = entry.operation?.finding && entry.state !== "held" && lastFindings.get(entry.itemKey) !== entry;
    const next: Entry = { ...entry, reflected: true, ...(corrected ? { state: "sent", message: undefined } : standing(entry, byKey.get(entry.itemKey ?? ""), user.id)) };
    if (next.state === "sent" && entry.savedAt < Date.now() - keptFor && entry.reflected) {
      await db.outbox.delete(entry.order);
    } else if (!entry.reflected || next.state !== entry.state || next.message !== entry.message) {
      await db.outbox.put(next);
    }
  }
}

/** A decision on held evidence need not change its item, so it is asked for. */
async function pullDecisions(account: Account): Promise<void> {
  const held = await db.outbox.where({ state: "held" }).and(({ tenantID }) => tenantID === account.tenant.id).limit(200).toArray();
  if (held.length === 0) {
    return;
  }
  const idsOf = (kind: "finding" | "photo"): string[] => held.flatMap(({ operation, evidenceID }) => (operation?.[kind] && evidenceID ? [evidenceID] : []));
  const { findings, photos } = await ask(account, FieldDecisionsDocument, () => ({ findingIDs: idsOf("finding"), photoIDs: idsOf("photo") }));
  for (const { id, status } of [...findings.nodes, ...photos.nodes]) {
    const outcome: Partial<Entry> = status === "REJECTED" ? { state: "conflict", message: "A supervisor has set this aside." } : { state: "sent", message: undefined };
    await writeAs(account, () => db.outbox.update(held.find(({ evidenceID }) => evidenceID === id)?.order ?? -1, outcome));
  }
}

export async function pull(account: Account): Promise<void> {
  while (await pullPage(account));
  await writeAs(account, reflect);
  await pullDecisions(account);
  await pullSentBackWork(account);
  if (!(await signedIn())?.categories) {
    await ask(account, FieldCategoriesDocument, () => ({}))
      .then(({ equipmentCategories }) => amend(account, { categories: equipmentCategories.nodes }))
      .catch((error: unknown) => {
        if (!hasCode(error, "FORBIDDEN")) { // Unplanned equipment needs no category.
          throw error;
        }
      });
  }
}
