import { FieldAcceptDocument, FieldDeclineDocument, FieldPushDocument, FieldRemovePhotoDocument, type OperationStatus } from "../api/generated/graphql.ts";
import { ask, hasCode } from "../store/account.ts";
import { type Account, db, type Entry, type State, writeAs } from "../store/database.ts";
import { explain, explainCauses } from "../ui/reasons.ts";

const findingsAtOnce = 50;

const states: Partial<Record<OperationStatus, State>> = { APPLIED: "sent", SUPERSEDED: "conflict", HELD: "held", REFUSED: "refused" };
const supersededMessage = "Something later counts in its place. Yours is kept for a supervisor to see.";

const waiting = (): Promise<Entry[]> => db.outbox.where({ state: "waiting" }).sortBy("order");

/** Evidence for a task that is not accepted would be held, so it waits for its answer. */
async function sendable(): Promise<Entry[]> {
  const entries = await waiting();
  const unanswered = new Set(entries.filter(({ answer }) => answer).map(({ taskID }) => taskID));
  return entries.filter(({ taskID }) => !unanswered.has(taskID));
}

/** Counts a try, and returns those that were not replaced meanwhile. From here on the server may have them, so they stay as they are. */
function take(account: Account, entries: Entry[]): Promise<Entry[]> {
  return writeAs(account, async () => {
    const kept = (await db.outbox.bulkGet(entries.map(({ order }) => order))).filter((entry) => entry !== undefined);
    await db.outbox.bulkPut(kept.map((entry) => ({ ...entry, tries: entry.tries + 1 })));
    return kept;
  });
}

function askForStep(account: Account, { taskID, tenantID, answer, removal }: Entry): Promise<unknown> {
  if (removal) {
    return ask(account, FieldRemovePhotoDocument, () => ({ input: removal }), { tenantID });
  }
  if (answer?.accept === false) {
    return ask(account, FieldDeclineDocument, () => ({ taskID, reason: answer.reason }), { tenantID });
  }
  return ask(account, FieldAcceptDocument, () => ({ taskID }), { tenantID });
}

/** Sends what is not evidence: the answer to an offer, or the removal of a photo. */
async function pushStep(account: Account, entry: Entry): Promise<void> {
  const { order, tries } = entry;
  let outcome: Partial<Entry> = { state: "sent", message: undefined };
  try {
    await askForStep(account, entry);
  } catch (error) {
    if (hasCode(error, "FORBIDDEN") && error.reason === "TOTP_REQUIRED") {
      throw error; // The step waits until the person has turned TOTP on.
    }
    if (hasCode(error, "PAYMENT_REQUIRED")) { // A locked tenant's other evidence can still be sent.
      outcome = { tries: tries + 1, message: explain(error) };
    } else if (hasCode(error, "CONFLICT", "NOT_FOUND", "FORBIDDEN", "INVALID_INPUT")) {
      // A teammate, or an earlier try whose answer was lost, may have done the same. The next pull tells.
      outcome = { state: "refused", message: explain(error) };
    } else {
      throw error;
    }
  }
  await writeAs(account, () => db.outbox.update(order, outcome));
}

/** Whether the content is at fault. An upload that was cut short is INVALID_INPUT too, but of no field. */
function isUnacceptable(error: unknown): boolean {
  return hasCode(error, "GRAPHQL_VALIDATION_FAILED") || (hasCode(error, "INVALID_INPUT") && error.fields.length > 0) || (hasCode(error, "LIMIT_EXCEEDED") && error.limit !== "milliseconds");
}

async function pushEvidence(account: Account, batch: Entry[]): Promise<void> {
  const entries = await take(account, batch);
  const [first] = entries;
  const operations = entries.flatMap(({ operation }) => operation ?? []);
  const photo = first?.operation?.photo && (await db.photos.get(first.operation.id));
  if (!first) {
    return;
  }
  try {
    const { pushOperations: outcomes } = await ask(account, FieldPushDocument, () => ({ deviceTime: new Date().toISOString(), operations }), {
      tenantID: first.tenantID, attachment: photo ? { path: "operations.0.photo.file", file: photo.file } : undefined,
    });
    await writeAs(account, async () => {
      for (const [i, { id, status, evidenceID, causes }] of outcomes.entries()) {
        const state = states[status] ?? "waiting";
        const said = state === "conflict" ? supersededMessage : explainCauses(causes);
        await db.outbox.update(entries[i]?.order ?? -1, { state, evidenceID: evidenceID ?? undefined, message: said });
        if (evidenceID) {
          await db.photos.delete(id);
        }
      }
    });
  } catch (error) {
    if (hasCode(error, "FORBIDDEN") && first.tenantID !== account.tenant.id) { // It must not hold up this tenant's work.
      await writeAs(account, () => db.outbox.bulkUpdate(entries.map(({ order }) => ({ key: order, changes: { message: explain(error) } }))));
    } else if (!isUnacceptable(error)) {
      throw error;
    } else if (entries.length === 1) {
      await writeAs(account, () => db.outbox.update(first.order, { state: "refused", message: explain(error) }));
    } else {
      for (const entry of entries) { // One bad value has failed them all.
        await pushEvidence(account, [entry]);
      }
    }
  }
}

/** Sends what is small. */
export async function pushResults(account: Account): Promise<void> {
  for (const entry of (await waiting()).filter(({ answer, removal }) => answer ?? removal)) {
    await pushStep(account, entry);
  }
  const entries = await sendable();
  for (const tenantID of new Set(entries.map((entry) => entry.tenantID))) {
    const findings = entries.filter((entry) => entry.operation?.finding && entry.tenantID === tenantID);
    while (findings.length > 0) {
      await pushEvidence(account, findings.splice(0, findingsAtOnce));
    }
  }
}

/** Sends photos one to a request, so that a cut loses little. Those that have failed go last. It returns how many it tried. */
export async function pushPhotos(account: Account): Promise<number> {
  const photos = (await sendable()).filter(({ operation }) => operation?.photo).sort((a, b) => a.tries - b.tries);
  for (const entry of photos) {
    if (await db.outbox.where({ state: "waiting" }).and(({ operation, tries }) => !operation?.photo && tries === 0).count()) {
      await pushResults(account); // What was saved meanwhile does not wait for an hour's uploads.
    }
    await pushEvidence(account, [entry]);
  }
  return photos.length;
}
