import { Group, TextInput } from "@mantine/core";
import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { useAddress } from "../../ui/address.ts";
import { addDays, day, money, today } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { saveCSV } from "../../ui/table/csv.ts";
import { end, Rows } from "../../ui/table/Rows.tsx";

const Lines = graphql(`
  query Statement($input: StatementInput!) {
    statement(input: $input) { sections { account { id details { name } } opening { ...Money } closing { ...Money } lines { date description amount { ...Money } balance { ...Money } } } }
  }
`);

export function Statement({ accountID }: { accountID: string }): ReactNode {
  const [{ from = addDays(today(), -90), until }, setAddress] = useAddress();
  const date = (name: string, label: string, value = ""): ReactNode => (
    <TextInput type="date" size="xs" label={label} defaultValue={value} onChange={({ currentTarget }) => { setAddress({ [name]: currentTarget.value || undefined }, true); }} />
  );
  return (
    <>
      <Group>{date("from", "From", from)}{date("until", "Before", until)}</Group>
      <Query of={Lines} with={{ input: { accountID, from, until } }}>
        {({ statement }) => statement.sections.map(({ account, opening, closing, lines }) => (
          <Section key={account.id} title={account.details.name} about={`It opens at ${money(opening)}, and closes at ${money(closing)}.`} actions={[{ label: "Export", start: () => { saveCSV("statement", lines); } }]}>
            <Rows
              of={lines}
              empty="Nothing happened in these days."
              columns={[["What", (line) => line.description], ["On", (line) => day(line.date)], ["Amount", (line) => money(line.amount), end], ["Balance", (line) => money(line.balance), end]]}
            />
          </Section>
        ))}
      </Query>
    </>
  );
}
