import { Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { MarginFilter } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { Stat, Stats } from "../../ui/figures.tsx";
import { isZero, money, percent } from "../../ui/format.ts";
import { Query } from "../../ui/Query.tsx";

const Totals = graphql(`query Margins($where: MarginFilter) { margins(where: $where) { earned { ...Money } owed { ...Money } margin { ...Money } } }`);

export function Margins({ where }: { where?: MarginFilter }): ReactNode {
  return (
    <Query of={Totals} with={{ where }}>
      {({ margins }) => margins.length === 0 ? <Text c="dimmed">No work has been approved.</Text> : margins.map(({ earned, owed, margin }) => (
        <Stats key={earned.currency}>
          {!isZero(earned) && <Stat label="Earned" value={money(earned)} note="From clients, before tax" href="/earnings?tab=earned" />}
          <Stat label="Cost" value={money(owed)} note="Of vendors, before tax" href="/earnings?tab=cost" />
          {!isZero(earned) && <Stat label="Margin" value={money(margin)} note={`${percent((100 * Number(margin.amount)) / Number(earned.amount))} of what you earned`} />}
        </Stats>
      ))}
    </Query>
  );
}
