import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { Chart } from "../../ui/Chart.tsx";
import { Columns, Stat, Stats } from "../../ui/figures.tsx";
import { count, money, percent } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { end, Rows } from "../../ui/table/Rows.tsx";
import { UsageChart } from "../isp/UsageChart.tsx";

const Network = graphql(`
  query NetworkSummary {
    inService: subscribers(where: { downloadKbpsGTE: 0, not: { hasAccountWith: { sandbox: true } } }) { totalCount }
    suspended: subscribers(where: { status: SUSPENDED, not: { hasAccountWith: { sandbox: true } } }) { totalCount }
    online: networkSessions(where: { status: OPEN }) { totalCount }
    planPopularity { plan { name } present }
    revenueByPointOfSale { pointOfSale { name } revenue { ...Money } outstanding { ...Money } collectionRatePercent }
  }
`);

export default function NetworkSummary(): ReactNode {
  return (
    <Query of={Network} with={{}}>
      {({ inService, suspended, online, planPopularity, revenueByPointOfSale }) => (
        <>
          <Section title="Subscribers">
            <Stats>
              <Stat label="In service" value={count(inService.totalCount)} href="/subscribers?status=IN_SERVICE" />
              <Stat label="Suspended" value={count(suspended.totalCount)} href="/subscribers?status=SUSPENDED" />
              <Stat label="Online now" value={count(online.totalCount)} href="/routers?tab=connections&status=OPEN" />
            </Stats>
          </Section>
          <Columns>
            <Section title="Data in the last 30 days" boxed><UsageChart input={{}} /></Section>
            <Section title="Subscribers by plan" boxed>
              <Chart title="Subscribers by plan" lying series={["Subscribers"]} format={count} empty="Nobody has a plan yet." bars={planPopularity.slice(0, 8).map(({ plan, present }) => ({ label: plan?.name ?? "", Subscribers: present }))} />
            </Section>
          </Columns>
          <Section title="Revenue by point of sale" about="Since the beginning, before tax.">
            <Rows
              of={revenueByPointOfSale}
              empty="Nothing has been invoiced yet."
              columns={[
                ["Point of sale", (row) => row.pointOfSale.name],
                ["Revenue", (row) => money(row.revenue), end],
                ["Outstanding", (row) => money(row.outstanding), end],
                ["Collected", (row) => percent(row.collectionRatePercent), end],
              ]}
            />
          </Section>
        </>
      )}
    </Query>
  );
}
