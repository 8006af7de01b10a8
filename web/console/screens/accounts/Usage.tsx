import type { ReactNode } from "react";

import type { AccountFragment, MetersQuery } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { newKey } from "../../api/mutate.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { count, joined, time } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { Status } from "../../ui/Status.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";

const Meters = graphql(`query Meters($id: ID!) { meterReadings(accountID: $id) { recordsItself meter { key name aggregation } } }`);
const Row = graphql(`fragment UsageEventRow on UsageEvent { id meter quantity subject occurredAt retracted availableActions }`);
const Receipt = graphql(`fragment UsageReceipt on UsageReceipt { accepted warnings { meter { name } limit } }`);

type Meter = MetersQuery["meterReadings"][number]["meter"];

function recordUsage(account: AccountFragment, meters: Meter[]): Action {
  // The event's key makes it count once, so each opening of the form needs its own.
  const withKey = (key: string): Action => action("Record usage", "recordUsage", {
    on: account,
    input: { accountID: account.id, events: [{ key, meter: meters.length === 1 ? meters[0]?.key : undefined }] },
    says: "It is billed when the period ends. Usage from a period that is already billed goes on the next invoice.",
    fields: (form, { events }) => {
      const f = form.entry("events", 0);
      const aggregation = meters.find((meter) => meter.key === events?.[0]?.meter)?.aggregation;
      const isLevel = aggregation === "PEAK" || aggregation === "LATEST";
      return [
        f.choice("meter", "Meter", meters.map((meter) => ({ value: meter.key, label: meter.name }))),
        (isLevel || aggregation === "SUM") && f.decimal("quantity", isLevel ? "Reading" : "Quantity"),
        aggregation === "UNIQUE" && f.text("subject", "Who or what was counted", { hint: "Each counts once in a period." }),
        f.moment("occurredAt", "When", { ...optional, hint: "Leave it empty for now." }),
      ];
    },
    submit: "Record",
    select: Receipt,
    done: ({ accepted, warnings }) => joined([
      accepted > 0 ? "The usage is recorded." : "It had been recorded already.",
      ...warnings.map(({ meter, limit }) => `${meter.name} is near its limit of ${count(limit ?? 0)}.`),
    ], " "),
  });
  return { ...withKey(""), start: () => withKey(newKey()).start() };
}

export function Usage({ account }: { account: AccountFragment }): ReactNode {
  return (
    <Query of={Meters} with={{ id: account.id }}>
      {({ meterReadings }) => {
        const nameOf = (key: string): string => meterReadings.find(({ meter }) => meter.key === key)?.meter.name ?? words(key);
        const recordable = meterReadings.filter(({ recordsItself }) => !recordsItself).map(({ meter }) => meter);
        return (
          <Section title="Usage" about="Each use or reading that the plans' meters count." actions={[recordable.length > 0 && recordUsage(account, recordable)]}>
            <Table
              list="usageEvents"
              row={Row}
              where={{ hasAccountWith: { id: account.id } }}
              empty={meterReadings.length > 0 ? "No usage has been recorded yet." : "No plan of this account has a meter."}
              columns={[
                ["Meter", ({ meter, subject }) => <Two below={subject}>{nameOf(meter)}</Two>],
                ["When", ({ occurredAt }) => time(occurredAt), { sort: "OCCURRED_AT" }],
                ["Quantity", ({ quantity, retracted }) => <Two below={retracted && <Status>Taken back</Status>}>{count(quantity)}</Two>, end],
              ]}
              actions={(event) => [
                !event.retracted && action("Take back", "retractUsage", {
                  on: event, id: event.id, rare: true, danger: true, done: "It no longer counts.",
                  says: "It will count for nothing, and this cannot be undone. If it has been billed, it is credited on the next billing day.",
                }),
              ]}
            />
          </Section>
        );
      }}
    </Query>
  );
}
