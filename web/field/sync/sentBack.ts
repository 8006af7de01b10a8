// A pull shows an item that was sent back as pending. What it had before is fetched here, so that its form does not open blank.
import { FieldSentBackDocument, type FieldSentBackQuery } from "../api/generated/graphql.ts";
import { download } from "../api/request.ts";
import { ask } from "../store/account.ts";
import { type Account, db, type Item, type SentBackWork, writeAs } from "../store/database.ts";

/** As many as the query asks for. */
const itemsAtOnce = 20;

type Answer = FieldSentBackQuery["verifications"]["nodes"][number];

const lacksEarlierWork = ({ result, reworkReason, sentBack }: Item): boolean => result === "PENDING" && Boolean(reworkReason) && !sentBack;

async function workIn(answer: Answer | undefined): Promise<SentBackWork> {
  const photos: SentBackWork["photos"] = [];
  for (const { id, kind, status, link } of answer?.photos.nodes ?? []) {
    photos.push({ id, kind, mustBeRetaken: status === "SENT_BACK", thumbnail: await download(link.url) });
  }
  return { result: answer?.findings.nodes[0], photos };
}

export async function pullSentBackWork(account: Account): Promise<void> {
  const lacking = await db.items.filter(lacksEarlierWork).primaryKeys();
  while (lacking.length > 0) {
    const itemIDs = lacking.splice(0, itemsAtOnce);
    const { verifications } = await ask(account, FieldSentBackDocument, () => ({ itemIDs }));
    for (const itemID of itemIDs) {
      const sentBack = await workIn(verifications.nodes.find(({ id }) => id === itemID));
      await writeAs(account, () => db.items.update(itemID, { sentBack }));
    }
  }
}
