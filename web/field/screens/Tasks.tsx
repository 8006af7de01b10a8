import { useLiveQuery } from "dexie-react-hooks";
import { type JSX, useState } from "react";

import { type Checklist, checklistOf, isComplete } from "../store/checklist.ts";
import { type Account, db } from "../store/database.ts";
import { Page, Progress } from "../ui/Page.tsx";
import { href } from "../ui/route.ts";
import { StorageNotice } from "../ui/StorageNotice.tsx";
import { useStartsOffline } from "../ui/Update.tsx";
import { count, day } from "../ui/words.ts";
import { SyncState } from "./Outbox.tsx";

const groups = ["Offered to your team", "To do", "Done"] as const;

interface Summary extends Pick<Checklist, "task" | "downloaded"> {
  group: (typeof groups)[number];
  done: number;
  have: number;
  sentBack: number;
  declined: boolean;
}

function summaryOf({ task, rows, offer, downloaded }: Checklist): Summary {
  const done = rows.filter(isComplete).length;
  const group = offer === "open" ? groups[0] : downloaded && done === rows.length ? groups[2] : groups[1];
  const sentBack = rows.filter((row) => row.reworkReason && !isComplete(row)).length;
  return { task, group, done, sentBack, downloaded, have: rows.length, declined: offer === "declined" };
}

async function summaries(): Promise<Summary[]> {
  const all = await Promise.all((await db.tasks.toArray()).map(async (task) => summaryOf(await checklistOf(task))));
  return all.filter(({ declined }) => !declined).sort((a, b) => (a.task.dueAt ?? "9").localeCompare(b.task.dueAt ?? "9"));
}

function Card({ task, done, have, sentBack, downloaded }: Summary): JSX.Element {
  const [now] = useState(Date.now);
  const isLate = task.dueAt && Date.parse(task.dueAt) < now && done < have;
  return (
    <a className="card" href={href("task", task.id)}>
      <b>{task.title}</b>
      <span>{task.sites.length > 2 ? count(task.sites.length, "site") : task.sites.map(({ name }) => name).join(" and ")}{task.dueAt && ` · due ${day(task.dueAt)}`}</span>
      <Progress done={done} total={downloaded ? have : task.progress.total} />
      <span className="tags">
        {downloaded ? <span className="tag sent">✓ Downloaded</span> : <span className="tag waiting">Downloading: {have} of {task.progress.total}</span>}
        {isLate && <span className="tag refused">Late</span>}
        {sentBack > 0 && <span className="tag refused">{sentBack} sent back</span>}
      </span>
    </a>
  );
}

export function Tasks({ account }: { account: Account }): JSX.Element {
  const all = useLiveQuery(summaries);
  const startsOffline = useStartsOffline();
  return (
    <Page title="Tasks">
      {startsOffline === false && <p className="notice warn">The app is not stored on this phone yet, so it cannot start without a signal. Keep it open.</p>}
      <StorageNotice />
      {all?.length === 0 && <p>{account.syncedAt ? "Your team has no tasks. A new one is downloaded as soon as it is offered." : "Your team's tasks have not been downloaded yet."}</p>}
      {groups.map((group) => all?.some((one) => one.group === group) && (
        <section key={group} className="stack">
          <h2>{group}</h2>
          {all.filter((one) => one.group === group).map((one) => <Card key={one.task.id} {...one} />)}
        </section>
      ))}
      <SyncState account={account} />
    </Page>
  );
}
