// What the server does with the rest of a period that is cut short, in words for a confirmation.
import type { PlanFragment, SubscriptionFragment } from "../../api/generated/graphql.ts";
import { addDays, day, joined } from "../../ui/format.ts";

export function whatBecomesOfThePeriod({ plan, status, renewsOn, paidElsewhereUntil }: SubscriptionFragment, step?: "cancel"): string | undefined {
  if (!plan || !renewsOn || plan.free || plan.terms.timing === "BY_HAND" || status === "TRIAL") {
    return undefined;
  }
  const lessData = step === "cancel" && plan.terms.internet?.dataCap ? ", less the days whose share of the data cap is used" : "";
  if (paidElsewhereUntil && paidElsewhereUntil >= renewsOn) {
    return `The paid days from today to ${day(addDays(paidElsewhereUntil, -1))} are credited to the wallet, at this plan’s price with tax${lessData}.`;
  }
  if (plan.terms.timing !== "AHEAD") {
    return "The days so far are invoiced now.";
  }
  const hasCredits = plan.terms.credits.some(({ meter }) => !meter);
  return joined([
    `What is left of the present period is credited${lessData}.`,
    hasCredits && "Credits that were spent are paid for: if half of the period’s are gone, at least half of the period is charged.",
  ], " ");
}

export function whatAChangeDoes(present: SubscriptionFragment, next?: PlanFragment): string {
  if (next?.free) {
    return joined([whatBecomesOfThePeriod(present), "The new plan starts today."], " ");
  }
  if (present.status === "TRIAL") {
    return "The trial goes on for as long as the new plan’s would have, counted from the same first day. If that is over, the new plan is billed from today.";
  }
  return joined([whatBecomesOfThePeriod(present), "The new plan is billed from today."], " ");
}
