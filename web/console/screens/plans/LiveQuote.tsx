import { Checkbox, NativeSelect, NumberInput, Text } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { type ReactNode, useState } from "react";

import { showsFailure, useData } from "../../api/data.ts";
import type { PlanInput, QuoteDraftInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { choicesOf } from "../../ui/form/Fields.tsx";
import { type Draft, tidied } from "../../ui/form/values.ts";
import { money } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { end, Rows } from "../../ui/table/Rows.tsx";
import { settledTerms } from "./draft.ts";
import { meterChoices } from "./fields.ts";
import { spanOf } from "./prices.ts";

const Quote = graphql(`query QuoteDraft($input: QuoteDraftInput!) { quoteDraft(input: $input) { lines { description amount { ...Money } } total { ...Money } } }`);

/** What the server would invoice for the plan as it stands in the form. */
export function LiveQuote({ plan, complete }: { plan: Draft<PlanInput>; complete: boolean }): ReactNode {
  const [wanted, setCycle] = useState<string>();
  const [used, setUsed] = useState<Record<string, string | number>>({});
  const [taken, setTaken] = useState<string[]>([]);
  const terms = settledTerms(plan.terms);
  const [meters, cycles, addOns] = [meterChoices(terms), terms.cycles ?? [], terms.addOns ?? []];
  const cycle = cycles.find((one) => one === wanted);
  const usage = meters.map(({ value }) => ({ meter: value, quantity: String(Number(used[value] ?? 0)) }));
  const [text] = useDebouncedValue(JSON.stringify(tidied({ currency: plan.currency, terms, cycle, usage, addOns: addOns.filter(({ key }) => taken.includes(key ?? "")).map(({ key }) => ({ key })) })), 250);
  const isSettled = text === JSON.stringify(tidied({ ...(JSON.parse(text) as object), terms, currency: plan.currency }));
  const { data, failure } = useData(Quote, complete && isSettled && { input: JSON.parse(text) as QuoteDraftInput }, showsFailure);
  const problem = failure?.faults[0]?.message ?? failure?.message;
  const waiting = complete ? "Pricing…" : "Fill in the fields with a star to see the price.";
  const span = spanOf(cycle ?? cycles[0] ?? "MONTHLY", terms.cycleDays);
  return (
    <Section title="Live quote" about={`The price ${span}, before tax, in the first full period.`} boxed>
      {cycles.length > 1 && <NativeSelect label="Billed" data={choicesOf(cycles)} value={cycle} onChange={({ currentTarget }) => { setCycle(currentTarget.value); }} />}
      {meters.map(({ value, label }) => <NumberInput key={value} label={`${label} used`} min={0} max={1e12} hideControls value={used[value] ?? ""} onChange={(typed) => { setUsed({ ...used, [value]: typed }); }} />)}
      {addOns.length > 0 && (
        <Checkbox.Group label="With the add-ons" value={taken} onChange={setTaken}>{addOns.map(({ key, name }) => name && <Checkbox key={key} mt={6} value={key ?? ""} label={name} />)}</Checkbox.Group>
      )}
      <div role="status">
        {data && !failure ? (
          <>
            {data.quoteDraft.lines.length > 0 && <Rows narrow of={data.quoteDraft.lines} columns={[["For", ({ description }) => description], ["Amount", ({ amount }) => money(amount), end]]} />}
            <Text fz={24} fw={600} ta="right" data-quote>{money(data.quoteDraft.total)}</Text>
          </>
        ) : (
          <Text c="dimmed">{problem ? `The plan cannot be priced yet. ${problem} Save it to see which field needs another look.` : waiting}</Text>
        )}
      </div>
    </Section>
  );
}
