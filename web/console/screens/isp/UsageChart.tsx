import type { ReactNode } from "react";

import type { DataUsageInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { Chart } from "../../ui/Chart.tsx";
import { Facts } from "../../ui/figures.tsx";
import { bytes, day, month } from "../../ui/format.ts";
import { Query } from "../../ui/Query.tsx";

const Usage = graphql(`query DataUsage($input: DataUsageInput!) { dataUsage(input: $input) { period { start } downloadBytes uploadBytes } }`);

export function UsageChart({ input }: { input: Partial<DataUsageInput> }): ReactNode {
  const label = (start: string): string => (input.by === "MONTH" ? month(start) : day(start, { day: "numeric", month: "short" }));
  return (
    <Query of={Usage} with={{ input }}>
      {({ dataUsage }) => {
        const bars = dataUsage.map((row) => ({ label: label(row.period.start), Download: row.downloadBytes, Upload: row.uploadBytes }));
        const sum = (name: "Download" | "Upload"): string => bytes(bars.reduce((total, bar) => total + bar[name], 0));
        return (
          <>
            {bars.length > 0 && <Facts of={{ Downloaded: sum("Download"), Uploaded: sum("Upload") }} />}
            <Chart title="Data used" stacked bars={bars} series={["Download", "Upload"]} format={bytes} empty="No data has been used in this time." />
          </>
        );
      }}
    </Query>
  );
}
