import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { isKind } from "../../api/viewer.ts";
import { Chart } from "../../ui/Chart.tsx";
import { Columns } from "../../ui/figures.tsx";
import { count, money, month, percent, roughMoney } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { end, Rows } from "../../ui/table/Rows.tsx";
import { words } from "../../ui/words.ts";
import RevenueChart, { byCurrency, monthsShown } from "./RevenueChart.tsx";

const Figures = graphql(`
  query RevenueFigures {
    revenueByMonth { month revenue { ...Money } growthPercent }
    collectionRate { month billed { ...Money } collected { ...Money } outstanding { ...Money } ratePercent }
    revenueByPopulationTier { tier circles revenue { ...Money } perCircle { ...Money } }
  }
`);

export default function Revenue(): ReactNode {
  return (
    <Page title="Revenue">
      <Query of={Figures} with={{}}>
        {({ revenueByMonth, collectionRate, revenueByPopulationTier: tiers }) => {
          const months = revenueByMonth.toReversed().map((row) => ({ ...row, ...collectionRate.find((one) => one.month === row.month && one.billed.currency === row.revenue.currency) }));
          return (
            <>
              <Columns>
                <RevenueChart byCircle={isKind("PLATFORM")} />
                <Section title="Collection" about="Each month's invoices, with tax." boxed>
                  {byCurrency(collectionRate, ({ billed }) => billed).map(([currency, rows]) => (
                    <Chart
                      key={currency} title={`Collection, in ${currency}`} stacked series={["Collected", "Outstanding"]} format={(value) => roughMoney(value, currency)}
                      empty={rows.length > 0 ? `Nothing is collected or outstanding in ${currency}.` : "Nothing has been invoiced yet."}
                      bars={rows.slice(-monthsShown).map((row) => ({ label: month(row.month), Collected: Number(row.collected.amount), Outstanding: Number(row.outstanding.amount) }))}
                    />
                  ))}
                </Section>
              </Columns>
              {months.length > 0 && (
                <Rows
                  of={months}
                  columns={[
                    ["Month", (row) => month(row.month)],
                    ["Revenue", (row) => money(row.revenue), end],
                    ["Growth", (row) => percent(row.growthPercent), end],
                    ["Outstanding", (row) => money(row.outstanding), end],
                    ["Collected", (row) => percent(row.ratePercent), end],
                  ]}
                />
              )}
              {tiers.length > 0 && (
                <Section title="By population tier">
                  <Rows of={tiers} columns={[["Tier", (row) => words(row.tier)], ["Circles", (row) => count(row.circles), end], ["Revenue", (row) => money(row.revenue), end], ["For each circle", (row) => money(row.perCircle), end]]} />
                </Section>
              )}
            </>
          );
        }}
      </Query>
    </Page>
  );
}
