import { Group, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { LineFragment, TaxFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can } from "../../api/viewer.ts";
import { Two } from "../../ui/figures.tsx";
import { type Amount, count, isZero, joined, money, percent, period, price } from "../../ui/format.ts";
import { end, Rows } from "../../ui/table/Rows.tsx";
import { To } from "../../ui/To.tsx";

graphql(`fragment Line on InvoiceLine { description period { start end } sac quantity unitAmount discount { ...Money } amount { ...Money } taxPercent ownTaxPercent taskID }`);
graphql(`fragment Tax on TaxLine { name ratePercent amount { ...Money } }`);

interface Props {
  of: { lines: LineFragment[]; taxes: TaxFragment[]; subtotal: Amount; total: Amount };
  /** What follows the total, unless it is zero. */
  after?: Record<string, Amount>;
}

/** What an invoice is for, and its sums. */
export function Lines({ of: { lines, taxes, subtotal, total }, after = {} }: Props): ReactNode {
  const sums: [string, Amount][] = [
    ...(taxes.length > 0 ? [["Before tax", subtotal] satisfies [string, Amount]] : []),
    ...taxes.map(({ name, ratePercent, amount }): [string, Amount] => [`${name} at ${percent(ratePercent)}`, amount]),
    ["Total", total],
    ...Object.entries(after).filter(([, amount]) => !isZero(amount)),
  ];
  const details = (line: LineFragment): string => joined([
    period(line.period), line.unitAmount && line.quantity !== "1" && `${count(line.quantity)} × ${price(line.unitAmount, total.currency)}`,
    !isZero(line.discount) && `${money(line.discount)} off`, line.sac && `SAC ${line.sac}`,
  ]);
  return (
    <Stack gap="xs">
      <Rows
        narrow
        of={lines}
        columns={[
          ["For", (line) => <Two below={details(line)}>{line.taskID && can("tasks.read") ? <To href={`/tasks/${line.taskID}`}>{line.description}</To> : line.description}</Two>],
          ["Amount", ({ amount }) => money(amount), end],
        ]}
      />
      <Stack gap={2} w={280} maw="100%" ml="auto" pr={10}>
        {sums.map(([label, amount]) => (
          <Group key={label} justify="space-between" fw={["Total", "Unpaid"].includes(label) ? 600 : undefined}><Text inherit>{label}</Text><Text inherit>{money(amount)}</Text></Group>
        ))}
      </Stack>
    </Stack>
  );
}
