import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { Chart } from "../../ui/Chart.tsx";
import { type Amount, month, roughMoney } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";

const Months = graphql(`query RevenueByMonth($byCircle: Boolean!) { revenueByMonth(byCircle: $byCircle) { month circle { name } revenue { ...Money } } }`);

/** Amounts in different currencies never share a chart. With no rows, there is one that is empty. */
export function byCurrency<Row>(rows: Row[], amountOf: (row: Row) => Amount): [currency: string, rows: Row[]][] {
  const currencies = [...new Set(rows.map((row) => amountOf(row).currency))];
  return (currencies.length > 0 ? currencies : ["INR"]).map((currency) => [currency, rows.filter((row) => amountOf(row).currency === currency)]);
}

export const monthsShown = 18;

export default function RevenueChart({ byCircle = false }: { byCircle?: boolean }): ReactNode {
  const title = byCircle ? "Revenue by circle" : "Revenue by month";
  return (
    <Section title={title} about="Invoices less credit notes, before tax." boxed>
      <Query of={Months} with={{ byCircle }}>
        {({ revenueByMonth }) => byCurrency(revenueByMonth, ({ revenue }) => revenue).map(([currency, rows]) => {
          const nameOf = ({ circle }: (typeof rows)[number]): string => circle?.name ?? (byCircle ? "Others" : "Revenue");
          const bars = [...new Set(rows.map((row) => row.month))].sort().slice(-monthsShown).map((one) => ({
            ...Object.fromEntries(rows.filter((row) => row.month === one).map((row) => [nameOf(row), Number(row.revenue.amount)])), label: month(one),
          }));
          const empty = rows.length > 0 ? `Revenue in ${currency} comes to nothing, after credit notes.` : "Revenue appears with your first invoice.";
          return <Chart key={currency} title={`${title}, in ${currency}`} stacked bars={bars} series={[...new Set(rows.map(nameOf))]} format={(value) => roughMoney(value, currency)} empty={empty} />;
        })}
      </Query>
    </Section>
  );
}
