import { useLiveQuery } from "dexie-react-hooks";
import type { JSX } from "react";

import { type Account, byUrgency, db, type State } from "../store/database.ts";
import { href, useRoute } from "./route.ts";
import { states } from "./words.ts";

const unsettled: State[] = byUrgency.filter((state) => state !== "sent");

async function countUnsettled(): Promise<{ state: State; number: number }[]> {
  const counts = await Promise.all(unsettled.map(async (state) => ({ state, number: await db.outbox.where({ state }).count() })));
  return counts.filter(({ number }) => number > 0);
}

/** On every screen: where to go, and what has not arrived. */
export function Bar({ account }: { account: Account }): JSX.Element {
  const [screen] = useRoute();
  const counts = useLiveQuery(countUnsettled, []);
  const drafts = useLiveQuery(() => db.drafts.count(), []);
  const summary = counts?.map(({ state, number }) => `${String(number)} ${states[state].toLowerCase()}`).concat(drafts ? `${String(drafts)} not saved` : []).join(", ");
  const current = (isOpen: boolean): "page" | undefined => (isOpen ? "page" : undefined);
  return (
    <nav aria-label="Main">
      <a href={href()} aria-current={current(screen !== "sync" && screen !== "me")}>Tasks</a>
      <a href={href("sync")} aria-current={current(screen === "sync")} className={`sync ${counts?.[0]?.state ?? (drafts ? "waiting" : "")}`}>
        <span aria-live="polite">{summary === "" ? "All sent" : summary}</span>
        {account.problem && <small>Not in sync</small>}
      </a>
      <a href={href("me")} aria-current={current(screen === "me")}>Me</a>
    </nav>
  );
}
