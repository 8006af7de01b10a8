import { useLiveQuery } from "dexie-react-hooks";
import { type JSX, useEffect, useEffectEvent, useState } from "react";

import { asLine, limits } from "../rules/finding.ts";
import { checklistOf, isComplete } from "../store/checklist.ts";
import { type Account, db, type Task } from "../store/database.ts";
import { answerOffer } from "../store/work.ts";
import { follow } from "../sync/live.ts";
import { useAction } from "../ui/action.ts";
import { usePosition } from "../ui/Gps.tsx";
import { Fault, Page, Progress } from "../ui/Page.tsx";
import { href } from "../ui/route.ts";
import { Sheet } from "../ui/Sheet.tsx";
import { StorageWarning } from "../ui/StorageNotice.tsx";
import { day } from "../ui/words.ts";
import { Checklist, type View } from "./Checklist.tsx";
import { Item } from "./Item.tsx";

const back = { href: href(), label: "Back to tasks" };

function Offer({ account, task }: { account: Account; task: Task }): JSX.Element {
  const { run, busy, failure } = useAction();
  const [reason, setReason] = useState<string>();
  return (
    <>
      <Fault>{failure}</Fault>
      <div className="dock pairs">
        <button type="button" onClick={() => { setReason(""); }}>Decline</button>
        <button type="button" className="primary" disabled={busy} onClick={() => { run(() => answerOffer(account, task, { accept: true })); }}>Accept</button>
      </div>
      {reason !== undefined && (
        <Sheet title="Decline this task?" onClose={() => { setReason(undefined); }}>
          <label>Reason<input value={reason} maxLength={limits.reason} onChange={({ target }) => { setReason(target.value); }} /></label>
          <button type="button" className="danger" disabled={busy || !asLine(reason)}
            onClick={() => { run(() => answerOffer(account, task, { accept: false, reason: asLine(reason) }).then(() => { location.replace(href()); })); }}>
            Decline the task
          </button>
        </Sheet>
      )}
    </>
  );
}

/** A task and its items share the GPS watch, so that an item opens with a fix. */
export function TaskScreens({ account, taskID, itemKey }: { account: Account; taskID: string; itemKey?: string }): JSX.Element | null {
  const list = useLiveQuery(() => db.tasks.get(taskID).then((task) => task && checklistOf(task)), [taskID], null);
  const position = usePosition();
  const [view, setView] = useState<View>({ show: "open", search: "" });
  const watch = useEffectEvent(() => follow(account, taskID));
  useEffect(() => watch(), []);
  if (list === null) {
    return null;
  }
  if (!list || list.offer === "declined") {
    return <Page title="Task gone" back={back}><p>This task is no longer with your team. What you saved for it is still sent.</p></Page>;
  }
  const { task, rows, offer } = list;
  const row = rows.find(({ key }) => key === itemKey);
  const site = task.sites.find(({ id }) => id === row?.siteID);
  if (row && site && offer === "accepted") {
    return <Item key={row.key} account={account} list={list} site={site} row={row} position={position} />;
  }
  return (
    <Page title={task.title} back={back}>
      <Progress done={rows.filter(isComplete).length} total={Math.max(rows.length, list.downloaded ? 0 : task.progress.total)} />
      {task.dueAt && <p>Due {day(task.dueAt)}</p>}
      {task.instructions && <p className="notice lines">{task.instructions}</p>}
      {!list.downloaded && <p className="notice warn">Not all of this task has been downloaded yet.</p>}
      <Checklist account={account} list={list} position={position} view={view} onView={setView} />
      <StorageWarning />
      {offer === "open" && <Offer account={account} task={task} />}
    </Page>
  );
}
