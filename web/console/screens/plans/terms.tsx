import { List, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { PlanFragment, PriceFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import type { Choice } from "../../ui/form/controls.tsx";
import type { Fields } from "../../ui/form/Fields.tsx";
import { count, counted, joined, percent, price } from "../../ui/format.ts";
import { words } from "../../ui/words.ts";

graphql(`fragment Price on Price { model amount packageSize includedQuantity minimumQuantity tiers { upTo unitAmount flatAmount } }`);

export const Plan = graphql(`
  fragment Plan on Plan {
    id key version name description visibility current free currency tenantKinds product { id key name }
    terms {
      cycles cycleDays timing trialDays graceDays dueDays
      meters { key name aggregation }
      charges { key name per meter sac price { ...Price } segmentPrices { segment price { ...Price } } }
      addOns { key name per sac trialDays price { ...Price } }
      limits { meter maximum trialMaximum }
      credits { type channel quantity trialQuantity per meter validDays neverExpire }
      creditOffers { key name type channel size amount validDays }
      discounts { name percent amount cycle firstPeriods }
      deposit { startMonths warnMonths lockMonths }
      noticeCosts { channel type quantity }
      internet { downloadMbps uploadMbps prepaid dataCap { gigabytes per notifyAtPercent then downloadMbps uploadMbps pricePerGigabyte } }
    }
  }
`);

export function priceInWords({ model, amount, packageSize, includedQuantity, tiers }: PriceFragment, currency: string): string {
  const figure = price(amount ?? "0", currency);
  const lowest = tiers.map((tier) => tier.unitAmount ?? tier.flatAmount ?? "0").sort((a, b) => Number(a) - Number(b))[0] ?? "0";
  const tiered = `in tiers, from ${price(lowest, currency)}`;
  const text = { FLAT: figure, PER_UNIT: `${figure} each`, PACKAGE: `${figure} for ${count(packageSize ?? 0)}`, PERCENTAGE: percent(amount), GRADUATED: tiered, VOLUME: tiered }[model];
  return joined([text, includedQuantity && `after the first ${count(includedQuantity)}`], " ");
}

const cycleSpans = { HALF_MONTHLY: "a half month", MONTHLY: "a month", QUARTERLY: "a quarter", HALF_ANNUAL: "a half year", ANNUAL: "a year", EVERY_N_DAYS: "a period" };

export function feeInWords({ terms, currency }: PlanFragment, charge: Pick<PlanFragment["terms"]["charges"][number], "price" | "per">): string {
  const span = { PERIOD: cycleSpans[terms.cycles[0] ?? "MONTHLY"], MONTH: "a month", ONCE: "once" }[charge.per];
  return joined([priceInWords(charge.price, currency), charge.price.model === "FLAT" && span], " ");
}

/** What a plan costs, in a few words. */
export function headline(plan: PlanFragment): string {
  const [first, ...others] = plan.terms.charges;
  return first ? joined([feeInWords(plan, first), others.length > 0 && "and more"], ", ") : "Free";
}

/** The plan with the prices of an account's segments, which come best match first. */
export function forSegments(plan: PlanFragment, segments: string[]): PlanFragment {
  const charges = plan.terms.charges.map((charge) => ({
    ...charge, price: segments.flatMap((segment) => charge.segmentPrices.filter((own) => own.segment === segment))[0]?.price ?? charge.price,
  }));
  return { ...plan, terms: { ...plan.terms, charges } };
}

export function speedInWords({ terms: { internet } }: PlanFragment): string {
  return internet ? joined([`${count(internet.downloadMbps)} down, ${count(internet.uploadMbps)} up Mbit/s`, internet.dataCap && `${count(internet.dataCap.gigabytes)} GB`, internet.prepaid ? "prepaid" : "postpaid"]) : "";
}

export const planChoices = (plans: PlanFragment[]): Choice[] => plans.map((plan) => ({ value: plan.id, label: `${plan.name}: ${headline(plan)}` }));

export function PlanSummary({ plan }: { plan: PlanFragment }): ReactNode {
  const { terms } = plan;
  const meterName = (key: string): string => terms.meters.find((meter) => meter.key === key)?.name ?? key;
  const lines = [
    speedInWords(plan),
    ...terms.charges.map((charge) => `${charge.name}: ${feeInWords(plan, charge)}`),
    ...terms.limits.map(({ meter, maximum }) => maximum && `${meterName(meter)}: up to ${count(maximum)}`),
    ...terms.credits.map(({ type, quantity }) => `${count(quantity)} ${words(type).toLowerCase()} credits`),
    ...terms.discounts.map((discount) => `${discount.name}: ${discount.amount ? price(discount.amount, plan.currency) : percent(discount.percent)} off`),
    terms.trialDays > 0 && !plan.free && `Free for the first ${counted(terms.trialDays, "day")}`,
  ].filter((line) => typeof line === "string" && line);
  return (
    <div>
      {plan.description && <Text>{plan.description}</Text>}
      <List size="sm" c="dimmed">{lines.map((line, i) => <List.Item key={i}>{line}</List.Item>)}</List>
    </div>
  );
}

/** Left alone, it is the plan's first cycle. */
export const cycleField = (f: Fields<{ cycle?: unknown }>, { terms: { cycles: [usual, ...others] } }: PlanFragment): ReactNode =>
  others.length > 0 && f.choice("cycle", "Billed", others, { optional: true, placeholder: words(usual) });
