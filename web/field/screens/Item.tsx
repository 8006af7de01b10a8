import { type JSX, useEffect, useRef, useState } from "react";

import { asLine, faultsOf, isSameSerial, limits } from "../rules/finding.ts";
import { type Checklist, type Row, unplannedRow } from "../store/checklist.ts";
import type { Account, Draft, Site } from "../store/database.ts";
import { dropDraft, keepDraft, save } from "../store/work.ts";
import { useAction } from "../ui/action.ts";
import { Choice } from "../ui/Choice.tsx";
import { fixAt, Gps, type Position } from "../ui/Gps.tsx";
import { Fault, Page } from "../ui/Page.tsx";
import { href } from "../ui/route.ts";
import { canScan, Scanner } from "../ui/Scanner.tsx";
import { conditions, moment, reasons, results, states } from "../ui/words.ts";
import { DeleteUnplanned } from "./DeleteUnplanned.tsx";
import { Photos, type Shot } from "./Photos.tsx";

interface Props {
  account: Account;
  list: Checklist;
  site: Site;
  row: Row;
  position: Position;
}

/** The form as it opens: with the item's result or, if the item was sent back, with the result that it had. */
function draftOf(row: Row, taskID: string): Draft {
  const earlier = row.result === "PENDING" ? row.sentBack?.result : undefined;
  const { serialNumber, condition, notFoundReason, note } = earlier ?? row;
  const earlierResult = earlier && (earlier.found ? "FOUND" : "NOT_FOUND");
  return {
    itemKey: row.key, taskID, title: row.equipment, result: row.result === "PENDING" ? earlierResult : row.result, serialNumber: serialNumber ?? "",
    condition: condition ?? undefined, notFoundReason: notFoundReason ?? undefined, note: note ?? "", photos: [],
  };
}

function Serial({ row, value, fault, onChange }: { row: Row; value: string; fault?: string; onChange: (value: string) => void }): JSX.Element {
  const [scanning, setScanning] = useState(false);
  return (
    <>
      <div className="beside">
        <label>Serial number{row.serialPolicy === "OPTIONAL" && " (optional)"}
          <input className="serial" value={value} aria-invalid={Boolean(fault)} autoCapitalize="characters" autoComplete="off" spellCheck={false}
            onChange={({ target }) => { onChange(target.value); }} />
        </label>
        {canScan() && <button type="button" onClick={() => { setScanning(true); }}>Scan</button>}
      </div>
      <Fault>{fault}</Fault>
      {value.trim() && row.plannedSerialNumber && <p>{isSameSerial(value, row.plannedSerialNumber) ? "✓ As planned" : "Not the planned number. It is recorded as you give it."}</p>}
      {scanning && <Scanner onClose={() => { setScanning(false); }} onPick={(code) => { onChange(asLine(code)); setScanning(false); }} />}
    </>
  );
}

function Standing({ row: { plannedSerialNumber, reworkReason, result, teammate, entry } }: { row: Row }): JSX.Element {
  return (
    <>
      {plannedSerialNumber && <p>Planned: <span className="serial">{plannedSerialNumber}</span></p>}
      {reworkReason && result === "PENDING" && <p className="notice bad">Sent back: {reworkReason}</p>}
      {teammate && result !== "PENDING" && <p className="notice">{results[result]} by {teammate.name}, {moment(teammate.at)}. A change replaces that.</p>}
      {entry?.message && <p className="notice warn"><b>{states[entry.state]}.</b> {entry.message}</p>}
    </>
  );
}

export function Item({ account, list: { task, categories }, site, row: stored, position }: Props): JSX.Element {
  // Until it is touched, the form follows what teammates send.
  const [edited, setEdited] = useState(stored.draft);
  const [tries, setTries] = useState(0);
  const [shot, setShot] = useState<Shot>();
  const form = useRef<HTMLFormElement>(null);
  const keeping = useAction();
  const leaving = useAction();
  useEffect(() => { form.current?.querySelector("[role=alert]")?.scrollIntoView({ block: "center" }); }, [tries]);

  const draft = edited ?? draftOf(stored, task.id);
  const { fresh, result } = draft;
  const row = fresh ? unplannedRow({ key: draft.itemKey, taskID: task.id, ...fresh }, categories) : stored;
  const faults = faultsOf(draft, row);
  const shown = tries > 0 ? faults : {};
  const isBusy = leaving.busy || shot !== undefined;
  const back = href("task", task.id);

  function change(changes: Partial<Draft>, files?: Parameters<typeof keepDraft>[2]): void {
    const next = { ...draft, ...changes };
    setEdited(next);
    keeping.run(() => keepDraft(account, next, files).catch((error: unknown) => {
      if (files?.added) { // The form must not show a photo that the phone has not stored.
        setEdited(draft);
      }
      throw error;
    }));
  }
  function leave(work: () => Promise<void>): void {
    leaving.run(() => work().then(() => { location.replace(back); }));
  }
  function submit(): void {
    const fix = fixAt(position, site);
    setTries(tries + 1);
    if (fix && !isBusy && Object.keys(faults).length === 0) {
      leave(() => keepDraft(account, draft).then(() => save(account, { task, site, row }, draft, fix)));
    }
  }

  return (
    <Page title={fresh ? "Unplanned equipment" : row.equipment} back={{ href: back, label: "Back to the checklist" }}>
      <Standing row={row} />
      {edited && (task.status === "DONE" || (stored.result !== "PENDING" && stored.entry?.state !== "waiting")) && (
        <p className="notice warn">{task.status === "DONE" ? "This task has been handed in." : "This result has been sent."} A change may be held for a supervisor to review.</p>
      )}
      <form ref={form} className="stack" noValidate onSubmit={(event) => { event.preventDefault(); submit(); }}>
        {fresh ? (
          <>
            <label>What is it?<input value={fresh.equipment} aria-invalid={Boolean(shown.equipment)} onChange={({ target }) => { change({ fresh: { ...fresh, equipment: target.value } }); }} /></label>
            <Fault>{shown.equipment}</Fault>
            <label>Category
              <select value={fresh.categoryID ?? ""} onChange={({ target }) => { change({ fresh: { ...fresh, categoryID: target.value || undefined } }); }}>
                <option value="">Other equipment</option>
                {categories.map(({ id, name }) => <option key={id} value={id}>{name}</option>)}
              </select>
            </label>
          </>
        ) : <Choice label="Is it at the site?" options={results} value={result} onChange={(result) => { change({ result }); }} />}
        <Fault>{shown.result}</Fault>
        {result === "FOUND" && row.serialPolicy !== "ABSENT" && <Serial row={row} value={draft.serialNumber} fault={shown.serialNumber} onChange={(serialNumber) => { change({ serialNumber }); }} />}
        {result === "FOUND" && <Choice label="Condition" options={conditions} value={draft.condition} onChange={(condition) => { change({ condition }); }} />}
        {result === "NOT_FOUND" && <Choice label="Why?" layout="stack" options={reasons} value={draft.notFoundReason ?? "NOT_FOUND"} onChange={(notFoundReason) => { change({ notFoundReason }); }} />}
        {result && (
          <>
            <Photos account={account} item={{ task, site, row }} draft={draft} locate={() => fixAt(position, site)} onChange={change} shot={shot} setShot={setShot} />
            <Fault>{shown.photos}</Fault>
            <label>Note<textarea rows={2} maxLength={limits.note} value={draft.note} aria-invalid={Boolean(shown.note)} onChange={({ target }) => { change({ note: target.value }); }} /></label>
            <Fault>{shown.note}</Fault>
          </>
        )}
        {edited && <button type="button" disabled={isBusy} onClick={() => { leave(() => dropDraft(account, draft)); }}>Discard these changes</button>}
        {!row.planned && !fresh && <DeleteUnplanned account={account} item={{ task, site, row }} locate={() => fixAt(position, site)} />}
        <div className="dock stack">
          <Fault>{leaving.failure ?? keeping.failure}</Fault>
          <Gps position={position} site={site} />
          <button className="primary" disabled={isBusy || !fixAt(position, site)}>Save</button>
        </div>
      </form>
    </Page>
  );
}
