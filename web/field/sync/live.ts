import { endpoint } from "../../api/request.ts";
import { FieldProgressDocument } from "../api/generated/graphql.ts";
import { bodyOf } from "../api/request.ts";
import { credentialsFor } from "../store/account.ts";
import type { Account } from "../store/database.ts";
import { syncNow } from "./schedule.ts";

const reconnectAfter = 15_000;

async function listen(account: Account, taskID: string, signal: AbortSignal): Promise<void> {
  const { body } = await fetch(endpoint, {
    method: "POST",
    signal,
    headers: { "Content-Type": "application/json", Accept: "text/event-stream", ...(await credentialsFor(account)) },
    body: bodyOf(FieldProgressDocument, { taskID }),
  });
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  for (let chunk = await reader?.read(); chunk?.value !== undefined; chunk = await reader?.read()) {
    // An event only says that there is something to pull. A keep-alive has no letters.
    if (/\w/.test(chunk.value)) {
      syncNow();
    }
  }
}

/** Brings teammates' changes to a task as they happen, until the returned function is called. */
export function follow(account: Account, taskID: string): () => void {
  const stop = new AbortController();
  void (async () => {
    while (!stop.signal.aborted) {
      if (navigator.onLine) {
        await listen(account, taskID, stop.signal).catch(() => undefined); // The regular sync covers the gap.
      }
      await new Promise((resolve) => setTimeout(resolve, reconnectAfter));
    }
  })();
  return () => { stop.abort(); };
}
