import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { Chart } from "../../ui/Chart.tsx";
import { Columns } from "../../ui/figures.tsx";
import { count, percent } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { end, Rows } from "../../ui/table/Rows.tsx";

const Compared = graphql(`
  query Compared {
    circleComparison { circle { name telecomCircle { name } } progress { tasks tasksDone tasksApproved total complete notFound } vendors { overdue onTimePercent reworkPercent } }
  }
`);

export default function Comparison(): ReactNode {
  return (
    <Query of={Compared} with={{}}>
      {({ circleComparison }) => {
        const circles = circleComparison.map((one) => ({ ...one, label: one.circle.telecomCircle?.name ?? one.circle.name }));
        return (
          <>
            <Columns>
              <Section title="Tasks by circle" boxed>
                <Chart
                  title="Tasks by circle" lying stacked format={count} series={["Under way", "Approved", "In review"]} empty="No circle has a task yet."
                  bars={circles.map(({ label, progress: p }) => ({ label, "Under way": p.tasks - p.tasksDone - p.tasksApproved, Approved: p.tasksApproved, "In review": p.tasksDone }))}
                />
              </Section>
              <Section title="How their vendors do" boxed>
                <Chart
                  title="Vendors' punctuality and rework" lying format={percent} series={["On time", "Right first time"]} empty="No vendor has delivered a task yet."
                  bars={circles.map(({ label, vendors: v }) => ({ label, "On time": v.onTimePercent ?? 0, "Right first time": 100 - (v.reworkPercent ?? 100) }))}
                />
              </Section>
            </Columns>
            <Rows
              of={circles}
              empty="Add a circle to begin."
              columns={[
                ["Circle", ({ circle }) => circle.name],
                ["Tasks", ({ progress }) => count(progress.tasks), end],
                ["Overdue", ({ vendors }) => count(vendors.overdue), end],
                ["Items verified", ({ progress }) => `${count(progress.complete)} of ${count(progress.total)}`, end],
                ["Not found", ({ progress }) => count(progress.notFound), end],
                ["On time", ({ vendors }) => percent(vendors.onTimePercent), end],
              ]}
            />
          </>
        );
      }}
    </Query>
  );
}
