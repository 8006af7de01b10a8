import { List, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { AccountFragment, BillingCycle, PlanFragment, PriceFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import type { Choice } from "../../ui/form/controls.tsx";
import type { Fields } from "../../ui/form/Fields.tsx";
import { count, counted, joined, percent, price } from "../../ui/format.ts";
import { words } from "../../ui/words.ts";
import { costInWords, withTax } from "./prices.ts";

graphql(`fragment Price on Price { model amount packageSize includedQuantity minimumQuantity tiers { upTo unitAmount flatAmount } }`);

export const Plan = graphql(`
  fragment Plan on Plan {
    id key version name description visibility current free currency tenantKinds addedTax availableActions product { id key name }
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

type Charge = Pick<PlanFragment["terms"]["charges"][number], "price" | "per"> & { meter?: string | null };

function feeBeforeTax({ terms, currency }: PlanFragment, { price: cost, per, meter }: Charge, cycle?: BillingCycle | null): string {
  const aggregation = terms.meters.find(({ key }) => key === meter)?.aggregation;
  const isCounted = aggregation === "SUM" || aggregation === "COUNT" || aggregation === "UNIQUE";
  const cycles = cycle && terms.cycles.includes(cycle) ? [cycle] : terms.cycles;
  return costInWords(cost, per, isCounted, currency, { cycles, cycleDays: terms.cycleDays });
}

/** What a charge or an add-on costs in a cycle, or else in each of the plan's. */
export const feeInWords = (plan: PlanFragment, charge: Charge, cycle?: BillingCycle | null): string => withTax(feeBeforeTax(plan, charge, cycle), plan.addedTax);

/** An account's own price, which is for the same stretch of time as the charge that it replaces. */
export function agreedPriceInWords(plan: PlanFragment, key: string, agreed: PriceFragment, cycle?: BillingCycle | null): string {
  const charge = [...plan.terms.charges, ...plan.terms.addOns].find((one) => one.key === key);
  return `${charge?.name ?? words(key)}: ${feeInWords(plan, { per: "PERIOD", ...charge, price: agreed }, cycle)}`;
}

/** What a plan costs, in a few words. */
export function headline(plan: PlanFragment, cycle?: BillingCycle | null): string {
  const [first, ...others] = plan.terms.charges;
  if (!first || plan.free) {
    return plan.free ? "Free" : "Invoiced by hand";
  }
  return withTax(joined([feeBeforeTax(plan, first, cycle), others.length > 0 && "and more"], ", "), plan.addedTax);
}

/** The plan with an account's tax, and the prices of its segments, which come best match first. */
export function forAccount(plan: PlanFragment, { segments, invoicing }: AccountFragment): PlanFragment {
  const charges = plan.terms.charges.map((charge) => ({
    ...charge, price: segments.flatMap((segment) => charge.segmentPrices.filter((own) => own.segment === segment))[0]?.price ?? charge.price,
  }));
  return { ...plan, addedTax: invoicing.addedTax, terms: { ...plan.terms, charges } };
}

export function speedInWords({ terms: { internet } }: PlanFragment): string {
  return internet ? joined([`${count(internet.downloadMbps)} down, ${count(internet.uploadMbps)} up Mbit/s`, internet.dataCap && `${count(internet.dataCap.gigabytes)} GB`, internet.prepaid ? "prepaid" : "postpaid"]) : "";
}

function conditionsOf({ cycle, firstPeriods }: PlanFragment["terms"]["discounts"][number]): string {
  const conditions = joined([cycle && `billing is ${words(cycle).toLowerCase()}`, Boolean(firstPeriods) && `the first ${counted(firstPeriods ?? 0, "period")} only`], ", ");
  return conditions && ` (${conditions})`;
}

export const planChoices = (plans: PlanFragment[]): Choice[] => plans.map((plan) => ({ value: plan.id, label: `${plan.name}: ${headline(plan)}` }));

/** With no cycle, it has the price in each of the plan's. */
export function PlanSummary({ plan, cycle }: { plan: PlanFragment; cycle?: BillingCycle | null }): ReactNode {
  const { terms } = plan;
  const meterName = (key: string): string => terms.meters.find((meter) => meter.key === key)?.name ?? key;
  const lines = [
    speedInWords(plan),
    ...terms.charges.map((charge) => `${charge.name}: ${feeInWords(plan, charge, cycle)}`),
    ...terms.limits.map(({ meter, maximum }) => maximum && `${meterName(meter)}: up to ${count(maximum)}`),
    ...terms.credits.map(({ type, quantity }) => `${count(quantity)} ${words(type).toLowerCase()} credits`),
    ...terms.discounts.map((discount) => `${discount.name}: ${discount.amount ? price(discount.amount, plan.currency) : percent(discount.percent)} off${conditionsOf(discount)}`),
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
