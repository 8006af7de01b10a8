import { type JSX, useState } from "react";

import { limits } from "../rules/finding.ts";
import { length, metersBetween } from "../rules/place.ts";
import { type Checklist as List, isComplete, type Row } from "../store/checklist.ts";
import type { Account, Site } from "../store/database.ts";
import { keepDraft } from "../store/work.ts";
import { useAction } from "../ui/action.ts";
import { Choice } from "../ui/Choice.tsx";
import { Gps, type Position } from "../ui/Gps.tsx";
import { Fault } from "../ui/Page.tsx";
import { href } from "../ui/route.ts";
import { results, states } from "../ui/words.ts";

export interface View {
  show: "open" | "all";
  search: string;
  siteID?: string;
}

interface Props {
  account: Account;
  list: List;
  position: Position;
  view: View;
  onView: (view: View) => void;
}

const rowsAtOnce = 60;

const categoryOf = ({ category }: Row): string => category?.name ?? "Other equipment";

const needsWork = (row: Row): boolean => !isComplete(row) || row.draft !== undefined || row.entry?.state === "refused";

function Line({ row, taskID }: { row: Row; taskID?: string }): JSX.Element {
  const { result, entry, draft } = row;
  return (
    <a className="card" href={taskID && href("task", taskID, row.key)}>
      <b>{row.equipment || "New equipment"}</b>
      <span className="serial">{row.serialNumber ?? row.plannedSerialNumber}</span>
      <span className="tags">
        {result !== "PENDING" && <span className="tag result">{results[result]}{row.teammate && ` by ${row.teammate.name}`}</span>}
        {result !== "PENDING" && !isComplete(row) && <span className="tag waiting">Needs a photo</span>}
        {result === "PENDING" && row.reworkReason && <span className="tag refused">Sent back</span>}
        {!row.planned && <span className="tag">Unplanned</span>}
        {draft && <span className="tag waiting">Not saved</span>}
        {entry && <span className={`tag ${entry.state}`}>{states[entry.state]}</span>}
      </span>
    </a>
  );
}

function SiteRows({ account, list, position, view, site }: Props & { site: Site }): JSX.Element {
  const [most, setMost] = useState(rowsAtOnce);
  const { run, busy, failure } = useAction();
  const taskID = list.offer === "accepted" ? list.task.id : undefined;
  const wanted = view.search.trim().toLowerCase();
  const here = list.rows.filter(({ siteID }) => siteID === site.id);
  const matching = here
    .filter((row) => (wanted ? [row.equipment, row.serialNumber, row.plannedSerialNumber].join(" ").toLowerCase().includes(wanted) : view.show === "all" || needsWork(row)))
    .sort((a, b) => categoryOf(a).localeCompare(categoryOf(b)));
  const shown = matching.slice(0, most);
  async function add(taskID: string): Promise<void> {
    const itemKey = crypto.randomUUID();
    await keepDraft(account, { itemKey, taskID, title: "New equipment", result: "FOUND", serialNumber: "", note: "", photos: [], fresh: { siteID: site.id, equipment: "" } });
    location.assign(href("task", taskID, itemKey));
  }
  return (
    <>
      <Gps position={position} site={site} />
      {[...new Set(shown.map(categoryOf))].map((category) => {
        const all = here.filter((row) => categoryOf(row) === category);
        return (
          <section key={category} className="stack">
            <h3>{category} <small>{all.filter(isComplete).length} of {all.length}</small></h3>
            {shown.filter((row) => categoryOf(row) === category).map((row) => <Line key={row.key} row={row} taskID={taskID} />)}
          </section>
        );
      })}
      {matching.length === 0 && <p>{wanted ? "Nothing here matches." : "Everything at this site is done."}</p>}
      {matching.length > most && <button type="button" onClick={() => { setMost(most + rowsAtOnce); }}>Show more</button>}
      <Fault>{failure}</Fault>
      {taskID && list.rows.filter(({ planned }) => !planned).length < limits.unplannedPerTask && (
        <button type="button" disabled={busy} onClick={() => { run(() => add(taskID)); }}>Add unplanned equipment</button>
      )}
      <a className="button" href={`geo:${String(site.latitude)},${String(site.longitude)}?q=${String(site.latitude)},${String(site.longitude)}`}>Show the site in maps</a>
    </>
  );
}

/** One site is open at a time: the one that was chosen, or else the nearest. */
export function Checklist(props: Props): JSX.Element {
  const { list: { task: { sites }, rows }, position: { reading }, view, onView } = props;
  const distance = (site: Site): number => (reading ? metersBetween(reading, site) : 0);
  const site = sites.find(({ id }) => id === view.siteID) ?? [...sites].sort((a, b) => distance(a) - distance(b))[0];
  const open = new Map<string, number>();
  rows.filter(needsWork).forEach(({ siteID }) => open.set(siteID, (open.get(siteID) ?? 0) + 1));
  return (
    <>
      {sites.length > 1 && (
        <label>Site
          <select value={site?.id} onChange={({ target }) => { onView({ ...view, siteID: target.value }); }}>
            {sites.map((one) => <option key={one.id} value={one.id}>{one.name} · {open.get(one.id) ?? 0} to do{reading && ` · ${length(distance(one))}`}</option>)}
          </select>
        </label>
      )}
      <h2>{site?.name} <small>{site?.code}</small></h2>
      <Choice label="Show" options={{ open: "To do", all: "All" }} value={view.show} onChange={(show) => { onView({ ...view, show }); }} />
      {rows.length > 10 && <input type="search" aria-label="Find by name or serial number" placeholder="Find by name or serial number" value={view.search} onChange={({ target }) => { onView({ ...view, search: target.value }); }} />}
      {site && <SiteRows key={site.id} {...props} site={site} />}
    </>
  );
}
