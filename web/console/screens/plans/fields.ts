import { Text } from "@mantine/core";
import { createElement, type ReactNode } from "react";

import { allAggregation, allNoticeChannel } from "../../api/generated/catalog.ts";
import type { BillingCycle, InternetTermsInput, PlanTermsInput, PriceBasis, PriceInput } from "../../api/generated/graphql.ts";
import { isKind } from "../../api/viewer.ts";
import type { Choice } from "../../ui/form/controls.tsx";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import type { Draft } from "../../ui/form/values.ts";
import { keyOf, unsavedKey } from "./draft.ts";
import { flatInWords } from "./prices.ts";

const models = {
  FLAT: "A flat amount", PER_UNIT: "For each unit", GRADUATED: "In tiers, each at its price", VOLUME: "In tiers, all at one price", PACKAGE: "By the package", PERCENTAGE: "A percentage",
};
const repeating = { MONTH: "Each month", PERIOD: "Each period, however long" };
/** Only a charge with no meter can be billed once. */
const repeatingOrOnce = { ...repeating, ONCE: "Once" };
const cycles: BillingCycle[] = ["HALF_MONTHLY", "MONTHLY", "QUARTERLY", "HALF_ANNUAL", "ANNUAL", "EVERY_N_DAYS"];
const flat = { model: "FLAT" } as const;

function priceFields(f: Fields<PriceInput>, price: Draft<PriceInput> | null | undefined, currency: string): ReactNode[] {
  const model = price?.model;
  const tiered = model === "GRADUATED" || model === "VOLUME";
  return [
    f.row(
      f.choice("model", "Priced", models),
      !tiered && f.decimal("amount", "Price", { unit: model === "PERCENTAGE" ? "%" : currency }),
      model === "PACKAGE" && f.decimal("packageSize", "Units in a package"),
    ),
    model !== "FLAT" && f.row(f.decimal("includedQuantity", "Free units", optional), f.decimal("minimumQuantity", "Fewest units billed", optional)),
    tiered && f.list("tiers", "tier", {}, (tier) => [
      tier.row(tier.decimal("upTo", "Up to", { ...optional, placeholder: "No end" }), tier.decimal("unitAmount", "Each unit", { ...optional, unit: currency }), tier.decimal("flatAmount", "Flat", { ...optional, unit: currency })),
    ]),
  ];
}

interface Priced {
  per?: PriceBasis | null;
  price?: Draft<PriceInput> | null;
}

/** Says what a flat amount comes to in each of the ticked cycles. */
function priceByCycle({ per, price }: Priced, terms: Draft<PlanTermsInput> | null | undefined, currency: string): ReactNode {
  const amount = price?.amount ?? "";
  if (!per || price?.model !== "FLAT" || !/^\d+(\.\d+)?$/.test(amount) || !currency || !terms?.cycles?.length) {
    return null;
  }
  const text = flatInWords(amount, per, currency, { cycles: terms.cycles, cycleDays: terms.cycleDays });
  const isSameForAll = per === "PERIOD" && terms.cycles.length > 1;
  return createElement(Text<"p">, { size: "sm", c: isSameForAll ? "var(--bad)" : "dimmed" }, `Before tax, that is ${text}.${isSameForAll ? " To have longer periods cost more, bill it each month." : ""}`);
}

const needsMeter = (price?: Draft<PriceInput> | null): boolean =>
  price?.model !== "FLAT" && (price?.model !== "PER_UNIT" || Boolean(price.includedQuantity ?? price.minimumQuantity));

export function internetFields(f: Fields<InternetTermsInput>, terms: Draft<InternetTermsInput> | null | undefined, currency: string): ReactNode[] {
  const [speed, cap] = [{ unit: "Mbit/s" }, terms?.dataCap];
  return [
    f.row(f.decimal("downloadMbps", "Download", speed), f.decimal("uploadMbps", "Upload", speed), f.decimal("dataCap.gigabytes", "Data cap", { ...optional, unit: "GB" })),
    cap?.gigabytes && f.row(
      f.choice("dataCap.then", "At the cap", { THROTTLE: "Slow down", SUSPEND: "Suspend", CHARGE: "Charge for more" }),
      f.choice("dataCap.per", "It starts afresh", { MONTH: "Each month" }, { ...optional, placeholder: "Each period" }),
      f.number("dataCap.notifyAtPercent", "Warn at %", { ...optional, placeholder: "80" }),
    ),
    cap?.gigabytes && cap.then === "THROTTLE" && f.row(f.decimal("dataCap.downloadMbps", "Download past the cap", speed), f.decimal("dataCap.uploadMbps", "Upload past the cap", speed)),
    cap?.gigabytes && cap.then === "CHARGE" && f.decimal("dataCap.pricePerGigabyte", "Each GB past the cap", { unit: currency }),
    f.check("prepaid", "Prepaid", { hint: "Service begins once the first invoice is paid, and the wallet pays for renewals." }),
  ];
}

export const meterChoices = (terms?: Draft<PlanTermsInput> | null): Choice[] =>
  (terms?.meters ?? []).filter(({ name }) => name).map((meter) => ({ value: keyOf(meter), label: meter.name ?? "" }));

export function chargeFields(f: Fields<PlanTermsInput>, terms: Draft<PlanTermsInput> | null | undefined, currency: string, segments: Choice[]): ReactNode[] {
  const meters = meterChoices(terms);
  return [
    f.heading("Billing"),
    f.choices("cycles", "Cycles to choose among", cycles, { optional: false }),
    f.row(
      terms?.cycles?.includes("EVERY_N_DAYS") && f.number("cycleDays", "Days in a cycle"),
      !terms?.internet && f.choice("timing", "Invoiced", { AHEAD: "At a period's start", ARREARS: "At its end", BY_HAND: "By hand" }),
      f.number("trialDays", "Trial days", optional),
      !terms?.internet?.prepaid && f.number("dueDays", "Days to pay", { ...optional, placeholder: "7" }),
      f.number("graceDays", "Days of grace", { ...optional, placeholder: "7" }),
    ),
    f.heading("Meters", isKind("PLATFORM") ? "Those named Users, Sites and the like count by themselves." : "What is measured, to be charged for or limited."),
    f.list("meters", "meter", { key: unsavedKey(terms?.meters), aggregation: "SUM" }, (meter) => [meter.row(meter.text("name", "Meter"), meter.choice("aggregation", "Counted as", allAggregation))]),
    f.heading("Charges"),
    f.list("charges", "charge", { per: "MONTH", price: flat }, (charge, value) => [
      charge.row(
        charge.text("name", "Charge"),
        charge.choice("per", "Billed", value.meter && value.per !== "ONCE" ? repeating : repeatingOrOnce),
        ((meters.length > 0 && value.per !== "ONCE") || needsMeter(value.price) || Boolean(value.meter)) &&
          charge.choice("meter", "For the meter", meters, { ...optional, placeholder: meters.length > 0 ? "None" : "Add a meter above" }),
      ),
      ...priceFields(charge.within("price"), value.price, currency),
      priceByCycle(value, terms, currency),
      isKind("PLATFORM") && charge.list("segmentPrices", "price for a segment", { price: flat }, (own, { segment, price }) => [
        own.choice("segment", "Segment", !segment || segments.some((one) => one.value === segment) ? segments : [segment, ...segments], { hint: "A circle's own price comes before its tier's." }),
        ...priceFields(own.within("price"), price, currency),
      ]),
    ]),
  ];
}

/** What most plans do without. */
export function extraFields(f: Fields<PlanTermsInput>, terms: Draft<PlanTermsInput> | null | undefined, currency: string): ReactNode[] {
  const [meters, unit] = [meterChoices(terms), currency];
  return [
    f.heading("Limits, add-ons, discounts and credits"),
    meters.length + (terms?.limits?.length ?? 0) > 0 && f.list("limits", "limit", {}, (limit) => [
      limit.row(limit.choice("meter", "Limit on", meters), limit.decimal("maximum", "At most", optional), limit.decimal("trialMaximum", "In the trial", optional)),
    ]),
    f.list("addOns", "add-on", { per: "MONTH", price: flat }, (addOn, value) => [
      addOn.row(addOn.text("name", "Add-on"), addOn.choice("per", "Billed", repeating), addOn.number("trialDays", "Free days", optional)),
      ...priceFields(addOn.within("price"), value.price, currency),
      priceByCycle(value, terms, currency),
    ]),
    f.list("discounts", "discount", {}, (off) => [
      off.row(off.text("name", "Discount"), off.decimal("percent", "Share off", { ...optional, unit: "%" }), off.decimal("amount", "Or amount off", { ...optional, unit })),
      off.row(off.choice("cycle", "Only when billed", terms?.cycles ?? [], optional), off.number("firstPeriods", "Only the first periods", optional)),
    ]),
    f.list("credits", "credit allowance", { per: "MONTH" }, (credit) => [
      credit.row(credit.text("type", "Kind of credit"), credit.number("quantity", "Quantity"), credit.choice("per", "Given", repeating)),
      credit.row(credit.text("channel", "Only for the channel", optional), credit.number("validDays", "Valid for days", optional)),
    ]),
    f.list("creditOffers", "credit pack", {}, (pack) => [
      pack.row(pack.text("name", "Pack"), pack.text("type", "Kind of credit")),
      pack.row(pack.number("size", "Credits"), pack.decimal("amount", "Price", { unit }), pack.number("validDays", "Valid for days", optional)),
    ]),
    isKind("PLATFORM") && f.list("noticeCosts", "cost of a notice", { quantity: 1 }, (cost) => [
      cost.row(cost.choice("channel", "Channel", allNoticeChannel), cost.text("type", "Kind of credit"), cost.number("quantity", "Credits")),
    ]),
    f.heading("Deposit", "What the wallet must hold, in months of the plan."),
    f.row(f.decimal("deposit.startMonths", "To start", optional), f.decimal("deposit.warnMonths", "Warn below", optional), f.decimal("deposit.lockMonths", "Lock below", optional)),
  ];
}
