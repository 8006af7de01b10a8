import type { ReactNode } from "react";

import { worded } from "../../api/causes.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { useLive } from "../../api/live.ts";
import { Meter } from "../../ui/figures.tsx";
import { count, counted, joined } from "../../ui/format.ts";
import { Callout } from "../../ui/Status.tsx";
import { Rows } from "../../ui/table/Rows.tsx";
import { To } from "../../ui/To.tsx";
import { ImportedSubscribers } from "../isp/ImportedSubscribers.tsx";
import { fieldInWords } from "./fields.ts";

const Progress = graphql(`
  subscription WatchImport($id: ID!) {
    importProgress(id: $id) {
      done total
      failureCauses { reason path message params }
      report { ...ImportedSubscribers stored created updated unchanged problemCount ignoredColumns problems { row causes { reason path message params } } }
    }
  }
`);

type Report = NonNullable<ResultOf<typeof Progress>["importProgress"]["report"]>;

/** An import that has begun, with how it was asked for. */
export interface Started {
  id: string;
  dryRun: boolean;
  skipInvalidRows: boolean;
}

function summaryOf({ stored, created, updated, unchanged, problemCount }: Report, { dryRun, skipInvalidRows }: Started): string {
  const figures = `${count(created)} new, ${count(updated)} changed, ${count(unchanged)} unchanged, ${count(problemCount)} with problems.`;
  const advice = "Mend those rows, or tick the box above to import only the good ones.";
  if (stored) {
    return `Imported: ${figures}`;
  }
  if (!dryRun) {
    return `Nothing was imported, because ${counted(problemCount, "row has", "rows have")} a problem. ${advice}`;
  }
  return joined([`Nothing is stored yet. The file has ${figures}`, problemCount > 0 && !skipInvalidRows && advice], " ");
}

function problemInWords({ causes }: Report["problems"][number]): string {
  return causes.map((cause) => joined([cause.path && `${fieldInWords(cause.path)}:`, worded(cause)], " ")).join(" ");
}

/** An import's progress, and then what came of it. */
export function Run({ of: started, result }: { of: Started; result: string }): ReactNode {
  const { event, failure } = useLive(Progress, { id: started.id });
  const { done = 0, total = 0, failureCauses = [], report } = event?.importProgress ?? {};
  if (failure && !report) {
    return <Callout tone="bad">The import's progress cannot be shown. {failure.message}</Callout>;
  }
  if (failureCauses.length > 0) {
    return <Callout tone="bad">Nothing was imported. {failureCauses.map(worded).join(" ")}</Callout>;
  }
  if (!report) {
    return <div aria-busy><Meter value={done} of={total} label={total > 0 ? `${count(done)} of ${counted(total, "row")}` : "Reading the file…"} /></div>;
  }
  const { stored, problemCount, problems, ignoredColumns } = report;
  return (
    <>
      <Callout tone={problemCount > 0 ? "warn" : "good"}>{summaryOf(report, started)} {stored && <To href={result}>See them</To>}</Callout>
      {ignoredColumns.length > 0 && <Callout tone="warn">These columns were not read: {ignoredColumns.join(", ")}.</Callout>}
      {problemCount > problems.length && <Callout tone="plain">The first {count(problems.length)} problems are listed.</Callout>}
      {problemCount > 0 && <Rows narrow of={problems} columns={[["Row", ({ row }) => row], ["Problem", problemInWords]]} />}
      <ImportedSubscribers report={report} />
    </>
  );
}
