// A price in words always has the stretch of time that it pays for.
import type { BillingCycle, PriceBasis, PriceFragment } from "../../api/generated/graphql.ts";
import { count, joined, percent, price } from "../../ui/format.ts";

/** What of a plan's terms decides the length of its periods. */
export interface Cycles {
  cycles: readonly BillingCycle[];
  cycleDays?: number | null;
}

const daysInMonth = 30;
const nominalDays = { HALF_MONTHLY: 15, MONTHLY: 30, QUARTERLY: 90, HALF_ANNUAL: 180, ANNUAL: 360 };
const spans = { HALF_MONTHLY: "a half month", MONTHLY: "a month", QUARTERLY: "a quarter", HALF_ANNUAL: "a half year", ANNUAL: "a year" };

export function spanOf(cycle: BillingCycle, cycleDays?: number | null): string {
  if (cycle !== "EVERY_N_DAYS") {
    return spans[cycle];
  }
  return cycleDays === 1 ? "a day" : `for ${String(cycleDays ?? "so many")} days`;
}

/** What a month's amount comes to in some days, to at least two decimals. It works on whole numbers, so that no digit goes through a float. */
function forDays(monthly: string, days: number): string {
  const [whole = "0", fraction = ""] = monthly.split(".");
  const digits = Math.max(fraction.length, 2);
  const units = BigInt(whole + fraction.padEnd(digits, "0"));
  const rounded = (units * BigInt(days) + BigInt(daysInMonth / 2)) / BigInt(daysInMonth);
  const text = String(rounded).padStart(digits + 1, "0");
  return `${text.slice(0, -digits)}.${text.slice(-digits)}`;
}

/** A flat amount, as each of the cycles bills it: "₹800 a month or ₹9,600 a year". */
export function flatInWords(amount: string, per: PriceBasis, currency: string, { cycles, cycleDays }: Cycles): string {
  if (per === "ONCE") {
    return `${price(amount, currency)} once`;
  }
  return cycles.map((cycle) => {
    const days = cycle === "EVERY_N_DAYS" ? (cycleDays ?? daysInMonth) : nominalDays[cycle];
    return `${price(per === "MONTH" ? forDays(amount, days) : amount, currency)} ${spanOf(cycle, cycleDays)}`;
  }).join(" or ");
}

function figureOf({ model, amount, packageSize, tiers }: PriceFragment, currency: string): string {
  const figure = price(amount ?? "0", currency);
  const lowest = tiers.map((tier) => tier.unitAmount ?? tier.flatAmount ?? "0").sort((a, b) => Number(a) - Number(b))[0] ?? "0";
  const tiered = `in tiers, from ${price(lowest, currency)}`;
  return { FLAT: figure, PER_UNIT: `${figure} each`, PACKAGE: `${figure} for ${count(packageSize ?? 0)}`, PERCENTAGE: percent(amount), GRADUATED: tiered, VOLUME: tiered }[model];
}

/**
 * A price with its stretch of time. Something that is counted, such as pages, costs the same in any period, and only what is included is
 * for a stretch. Anything else, such as seats, is paid for again in each.
 */
export function costInWords(cost: PriceFragment, per: PriceBasis, isCounted: boolean, currency: string, terms: Cycles): string {
  if (cost.model === "FLAT") {
    return flatInWords(cost.amount ?? "0", per, currency, terms);
  }
  const span = { ONCE: "once", MONTH: spans.MONTHLY, PERIOD: terms.cycles.map((cycle) => spanOf(cycle, terms.cycleDays)).join(" or ") }[per];
  const included = cost.includedQuantity && `after the first ${count(cost.includedQuantity)}`;
  const figure = figureOf(cost, currency);
  return joined(isCounted ? [figure, included, included && span] : [figure, span, included], " ");
}

export function withTax(text: string, addedTax?: string | null): string {
  if (!addedTax) {
    return `${text}, with no tax added`;
  }
  return `${text}, plus ${addedTax === "Tax" ? "tax" : addedTax}`;
}
