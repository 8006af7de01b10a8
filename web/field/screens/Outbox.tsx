import { useLiveQuery } from "dexie-react-hooks";
import { type JSX, useState, useSyncExternalStore } from "react";

import { type Account, byUrgency, db, type Draft, type Entry } from "../store/database.ts";
import { dismiss, dropDraft, sendAgain } from "../store/work.ts";
import { activity, syncNow } from "../sync/schedule.ts";
import { useAction } from "../ui/action.ts";
import { Fault, Page } from "../ui/Page.tsx";
import { href } from "../ui/route.ts";
import { Sheet } from "../ui/Sheet.tsx";
import { StorageNotice } from "../ui/StorageNotice.tsx";
import { moment, photoKinds, results, states } from "../ui/words.ts";

const entriesAtOnce = 30;

export function SyncState({ account: { problem, syncedAt } }: { account: Account }): JSX.Element {
  const syncing = useSyncExternalStore(activity.subscribe, activity.isSyncing);
  return (
    <>
      <p className={problem && "notice warn"}>{problem && `${problem} The app keeps trying. `}{syncedAt && `Last in sync: ${moment(syncedAt)}.`}</p>
      <button type="button" onClick={syncNow}>{syncing ? "Syncing…" : "Sync now"}</button>
    </>
  );
}

function whatOf({ answer, operation, removal }: Entry): string {
  const { finding, photo } = operation ?? {};
  if (removal) {
    return "Removal of a photo";
  }
  if (finding) {
    return [finding.result === "FOUND" ? results.FOUND : results.NOT_FOUND, finding.serialNumber].filter(Boolean).join(", ");
  }
  return photo ? `Photo: ${photoKinds[photo.kind].toLowerCase()}` : answer?.accept ? "Accepted" : "Declined";
}

export function Outbox({ account }: { account: Account }): JSX.Element {
  const entries = useLiveQuery(() => db.outbox.reverse().toArray(), [], [] as Entry[]);
  const drafts = useLiveQuery(() => db.drafts.toArray(), [], [] as Draft[]);
  const [most, setMost] = useState(entriesAtOnce);
  const [deletion, setDeletion] = useState<{ work: () => Promise<void> }>();
  const { run, failure } = useAction();
  return (
    <Page title="Sync">
      <StorageNotice />
      <SyncState account={account} />
      <Fault>{failure}</Fault>
      {entries.length + drafts.length === 0 && <p>What you save is listed here, until a week after it is sent.</p>}
      {drafts.length > 0 && (
        <section className="stack" aria-label="Not saved">
          <h2>Not saved <small>{drafts.length}</small></h2>
          {drafts.map((draft) => (
            <div key={draft.itemKey} className="card">
              <b>{draft.title}</b>
              <div className="pairs">
                <button type="button" onClick={() => { setDeletion({ work: () => dropDraft(account, draft) }); }}>Delete</button>
                <a className="button" href={href("task", draft.taskID, draft.itemKey)}>Open</a>
              </div>
            </div>
          ))}
        </section>
      )}
      {byUrgency.map((state) => {
        const group = entries.filter((entry) => entry.state === state);
        return group.length > 0 && (
          <section key={state} className="stack" aria-label={states[state]}>
            <h2>{states[state]} <small>{group.length}</small></h2>
            {group.slice(0, most).map((entry) => (
              <div key={entry.order} className={`card ${state}`}>
                <b>{entry.title}</b>
                <span>{whatOf(entry)} · {entry.place} · {moment(entry.savedAt)}</span>
                {entry.message && <span>{entry.message}</span>}
                {state === "refused" && <button type="button" onClick={() => { run(() => sendAgain(account, entry)); }}>Send again</button>}
                {state !== "sent" && state !== "waiting" && (
                  <div className="pairs">
                    {state === "refused"
                      ? <button type="button" onClick={() => { setDeletion({ work: () => dismiss(account, entry) }); }}>Delete</button>
                      : <button type="button" onClick={() => { run(() => dismiss(account, entry)); }}>Dismiss</button>}
                    <a className="button" href={href("task", entry.taskID, entry.itemKey ?? "")}>Open</a>
                  </div>
                )}
              </div>
            ))}
            {group.length > most && <button type="button" onClick={() => { setMost(most + entriesAtOnce); }}>Show more</button>}
          </section>
        );
      })}
      {deletion && (
        <Sheet title="Delete this?" onClose={() => { setDeletion(undefined); }}>
          <p>The server does not have it, and there is no other copy.</p>
          <button type="button" className="danger" onClick={() => { run(deletion.work); setDeletion(undefined); }}>Delete for good</button>
        </Sheet>
      )}
    </Page>
  );
}
