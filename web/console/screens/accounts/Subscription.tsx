import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import type { AccountFragment, SubscriptionFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can, isOwn } from "../../api/viewer.ts";
import { action, view } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { Facts } from "../../ui/figures.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { addDays, day, joined } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { words } from "../../ui/words.ts";
import { agreedPriceInWords, forAccount, headline, speedInWords } from "../plans/terms.tsx";
import { editAddOns } from "./addOns.ts";
import { ChoosePlan } from "./ChoosePlan.tsx";
import { whatBecomesOfThePeriod } from "./unusedDays.ts";

graphql(`
  fragment Subscription on PlanSubscription {
    id availableActions status cycle startedOn endedAt renewsOn expiresOn cancelsOn trialEndsOn paidElsewhereUntil renewsByHand renewedUntil internet
    addOns { key quantity until } plan { ...Plan }
  }
`);

const OwnPrices = graphql(`query OwnPrices($id: ID!) { accountPrices(last: 200, where: { hasAccountWith: { id: $id } }) { nodes { charge startsOn endsOn plan { id } price { ...Price } } } }`);

const Renewed = graphql(`fragment Renewed on PlanSubscription { status renewsOn cancelsOn expiresOn renewsByHand renewedUntil }`);

type Term = Pick<SubscriptionFragment, "renewsOn" | "cancelsOn" | "expiresOn" | "renewsByHand" | "renewedUntil">;

/** The day from which a subscription no longer runs, if nobody renews it. It has none while it renews by itself. */
export function firstDayWithout({ renewsOn, cancelsOn, expiresOn, renewsByHand, renewedUntil }: Term): string | undefined {
  const byHand = renewsByHand ? [renewedUntil, renewsOn].filter(Boolean).sort().at(-1) : undefined;
  return [cancelsOn, byHand, expiresOn].filter(Boolean).sort().at(0) ?? undefined;
}

export function choosePlan(label: string, account?: AccountFragment, present?: SubscriptionFragment): Action {
  const dialog = view(label, label, <ChoosePlan account={account} present={present} />, false);
  if (present) {
    return { ...dialog, on: present, mutation: "changePlan" };
  }
  return account ? { ...dialog, on: account, mutation: "subscribe" } : { ...dialog, needs: "billing.pay" };
}

export const renew = (subscription: SubscriptionFragment): Action => action("Renew", "renewSubscription", {
  on: subscription,
  input: { subscriptionID: subscription.id },
  says: subscription.endedAt
    ? "It starts again today, at the plan’s present price. Days that are not paid for yet are invoiced as usual."
    : "One more period is added, and is invoiced when it starts.",
  select: Renewed,
  done: (renewed) => {
    if (renewed.status === "PENDING_PAYMENT") {
      return "It is renewed, and starts once it is paid for.";
    }
    const ends = firstDayWithout(renewed);
    return ends ? `It is renewed, and runs until ${day(addDays(ends, -1))}.` : "It is renewed.";
  },
});

function resume(subscription: SubscriptionFragment): Action {
  const step = { on: subscription, input: { subscriptionID: subscription.id } };
  if (subscription.cancelsOn) {
    return action("Keep it", "resumeSubscription", { ...step, done: "The cancellation is withdrawn." });
  }
  return action("Resume", "resumeSubscription", { ...step, says: "Service starts again today, and the rest of the period is billed.", done: "It is resumed." });
}

function setOwnPrice(account: AccountFragment, plan: NonNullable<SubscriptionFragment["plan"]>): Action {
  const charges = plan.terms.charges.filter(({ price }) => price.tiers.length === 0);
  return action("Set their own price", "setAccountPrice", {
    on: account,
    rare: true,
    input: { accountID: account.id, planID: plan.id },
    current: {},
    says: "From a past day, it changes what was billed since. The difference is settled on the next billing day.",
    fields: (f) => [
      f.choice("charge", "Charge", charges.map(({ key, name }) => ({ value: key, label: name }))),
      f.row(
        f.decimal("price.amount", "Price", { ...optional, unit: plan.currency, placeholder: "The plan's" }),
        f.date("startsOn", "From", { ...optional, hint: "Today, unless you give a day." }),
      ),
    ],
    prepare: ({ charge, price }) => ({ price: price?.amount ? { ...charges.find(({ key }) => key === charge)?.price, amount: price.amount } : undefined }),
    submit: "Save",
    done: "The price is saved.",
  });
}

function cancel(subscription: SubscriptionFragment): Action {
  const { renewsOn, cancelsOn } = subscription;
  const lastDay = renewsOn && !cancelsOn ? day(addDays(renewsOn, -1)) : undefined;
  return action("End the subscription", "cancelSubscription", {
    on: subscription,
    rare: true,
    danger: true,
    input: { subscriptionID: subscription.id, atPeriodEnd: Boolean(lastDay) },
    says: ({ atPeriodEnd }) => {
      if (atPeriodEnd) {
        return `It is not renewed, and service stops after ${lastDay ?? ""}. Until then this can be withdrawn.`;
      }
      return joined(["Service stops now, which cannot be undone.", whatBecomesOfThePeriod(subscription, "cancel")], " ");
    },
    fields: (f) => [lastDay && f.check("atPeriodEnd", `Let it run until ${lastDay}`)],
    done: (_, { atPeriodEnd }) => (atPeriodEnd ? `It runs until ${lastDay ?? ""}, and then ends.` : "It has ended."),
  });
}

function stepsOf(account: AccountFragment, subscription: SubscriptionFragment): ActionList {
  const { plan } = subscription;
  return [
    renew(subscription),
    resume(subscription),
    choosePlan("Change plan", account, subscription),
    editAddOns(subscription),
    plan && !plan.free && isOwn(account.seller) && setOwnPrice(account, plan),
    action("Pause", "pauseSubscription", {
      on: subscription,
      rare: true,
      input: { subscriptionID: subscription.id },
      says: joined(["Service and billing stop until you resume it.", whatBecomesOfThePeriod(subscription)], " "),
      done: "It is paused.",
    }),
    cancel(subscription),
  ];
}

export function SubscriptionCard({ account, subscription }: { account: AccountFragment; subscription: SubscriptionFragment }): ReactNode {
  const { plan, cycle, renewsOn, trialEndsOn } = subscription;
  const agreed = useData(OwnPrices, can("billing.read") && { id: account.id }).data?.accountPrices.nodes ?? [];
  const ownPrices = agreed.filter((one) => one.plan?.id === plan?.id && !one.endsOn);
  const ends = firstDayWithout(subscription);
  const addOns = subscription.addOns.filter(({ until }) => !until).map(({ key, quantity }) => joined([plan?.terms.addOns.find((one) => one.key === key)?.name, quantity > 1 && `× ${String(quantity)}`], " "));
  return (
    <Section title={plan?.name ?? "A plan"} about={plan && speedInWords(plan)} boxed actions={stepsOf(account, subscription)}>
      <Facts
        of={{
          Status: <Status of={subscription.status} />,
          "List price": plan && headline(forAccount(plan, account), cycle),
          "Agreed price": plan && ownPrices.map(({ charge, price, startsOn }) => `${agreedPriceInWords(plan, charge, price, cycle)}, from ${day(startsOn)}`).join("\n"),
          Billed: words(cycle),
          Since: day(subscription.startedOn),
          "Trial until": subscription.status === "TRIAL" && trialEndsOn && day(addDays(trialEndsOn, -1)),
          Renews: ends !== renewsOn && day(renewsOn),
          "Last day": ends && day(addDays(ends, -1)),
          "Add-ons": addOns.join("\n"),
        }}
      />
    </Section>
  );
}
