import type { ReactNode } from "react";

import { sentence } from "../../api/failure.ts";
import { graphql } from "../../api/graphql.ts";
import { useLive } from "../../api/live.ts";
import { Meter } from "../../ui/figures.tsx";
import { count, counted } from "../../ui/format.ts";
import { Callout } from "../../ui/Status.tsx";
import { Rows } from "../../ui/table/Rows.tsx";
import { To } from "../../ui/To.tsx";

const Progress = graphql(`
  subscription WatchImport($id: ID!) { importProgress(id: $id) { done total failure report { stored created updated unchanged problemCount problems { row message } } } }
`);

/** An import's progress, and then what came of it. */
export function Run({ id, result }: { id: string; result: string }): ReactNode {
  const { done = 0, total = 0, failure, report } = useLive(Progress, { id }).event?.importProgress ?? {};
  if (failure) {
    return <Callout tone="bad">{sentence(failure)}</Callout>;
  }
  if (!report) {
    return <div aria-busy><Meter value={done} of={total} label={total > 0 ? `${count(done)} of ${counted(total, "row")}` : "Reading the file…"} /></div>;
  }
  const figures = `${count(report.created)} new, ${count(report.updated)} changed, ${count(report.unchanged)} unchanged, ${count(report.problemCount)} with problems.`;
  return (
    <>
      <Callout tone={report.problemCount > 0 ? "warn" : "good"}>
        {report.stored ? <>Imported: {figures} <To href={result}>See them</To></> : `Nothing is stored yet. The file has ${figures}`}
      </Callout>
      {report.problemCount > 0 && <Rows narrow of={report.problems} columns={[["Row", ({ row }) => row], ["Problem", ({ message }) => sentence(message)]]} />}
    </>
  );
}
