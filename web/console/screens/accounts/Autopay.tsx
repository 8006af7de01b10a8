import { Group } from "@mantine/core";
import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import type { BillingAccountWhereInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { Actions } from "../../ui/Actions.tsx";
import { dayOf, money } from "../../ui/format.ts";
import { Callout } from "../../ui/Status.tsx";

const Newest = graphql(`
  query NewestMandates($accounts: BillingAccountWhereInput) {
    mandates(last: 20, where: { hasAccountWith: $accounts }) { nodes { id createdAt endedAt availableActions limit { ...Money } account { code } } }
  }
`);

/** The mandates under which some accounts are charged by themselves, each with the way to end it. */
export function Autopay({ accounts }: { accounts?: BillingAccountWhereInput }): ReactNode {
  const mandates = useData(Newest, { accounts }).data?.mandates.nodes.filter(({ endedAt }) => !endedAt) ?? [];
  return mandates.map((mandate) => (
    <Callout key={mandate.id} tone="plain">
      <Group justify="space-between">
        <span>Autopay has been on for account {mandate.account?.code} since {dayOf(mandate.createdAt)}. Invoices of up to {money(mandate.limit)} are charged by themselves.</span>
        <Actions
          small
          of={[action("Stop autopay", "cancelMandate", {
            on: mandate,
            id: mandate.id,
            danger: true,
            says: "Nothing more is charged, and invoices must be paid by hand. Only the payer can start autopay again.",
            done: "Autopay is stopped.",
          })]}
        />
      </Group>
    </Callout>
  ));
}
