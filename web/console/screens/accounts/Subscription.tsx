import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import type { AccountFragment, SubscriptionFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can, isOwn, isSubscriber, type Needs } from "../../api/viewer.ts";
import { action, view } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { Facts } from "../../ui/figures.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { addDays, day, dayOf, joined } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { words } from "../../ui/words.ts";
import { feeInWords, forSegments, headline, priceInWords, speedInWords } from "../plans/terms.tsx";
import { ChoosePlan } from "./ChoosePlan.tsx";

graphql(`
  fragment Subscription on PlanSubscription {
    id status cycle startedAt endedAt renewsOn expiresOn cancelsOn renewsByHand renewedUntil internet agreed addOns { key quantity until } plan { ...Plan }
  }
`);

const OwnPrices = graphql(`query OwnPrices($id: ID!) { accountPrices(last: 200, where: { hasAccountWith: { id: $id } }) { nodes { charge startsOn endsOn plan { id } price { ...Price } } } }`);

const serving = ["billing.manage", "subscribers.manage"];

const mayChange = (account?: AccountFragment): Needs => (isOwn(account?.seller) ? serving : "billing.pay");

export const choosePlan = (label: string, account?: AccountFragment, present?: SubscriptionFragment): Action => ({
  ...view(label, label, <ChoosePlan account={account} present={present} />, false),
  needs: mayChange(account),
});

export const renew = ({ id, endedAt }: SubscriptionFragment): Action => action("Renew", "renewSubscription", {
  needs: serving,
  input: { subscriptionID: id },
  says: endedAt ? "It starts again today, and is invoiced now." : "One more period is added, and is invoiced when it starts.",
  done: "It is renewed.",
});

function stepsOf(account: AccountFragment, subscription: SubscriptionFragment): ActionList {
  const { plan, status, cancelsOn, renewsOn } = subscription;
  const [input, seller, needs] = [{ subscriptionID: subscription.id }, isOwn(account.seller), mayChange(account)];
  const leaving = isSubscriber() ? undefined : needs;
  if (subscription.agreed && !seller) {
    return []; // Its seller alone changes or ends it.
  }
  const offered = plan?.terms.addOns ?? [];
  return [
    seller && renewsOn && !cancelsOn && (subscription.renewsByHand || Boolean(subscription.expiresOn)) && renew(subscription),
    cancelsOn && action("Keep it", "resumeSubscription", { needs: leaving, input, done: "It goes on." }),
    seller && status === "PAUSED" && action("Resume", "resumeSubscription", { needs, input }),
    choosePlan("Change plan", account, subscription),
    plan && offered.length > 0 && action("Add-ons", "setAddOns", {
      needs, input, submit: "Save",
      extra: { taken: offered.map(({ key }) => ({ quantity: subscription.addOns.find((one) => one.key === key && !one.until)?.quantity })) },
      says: "How many of each? A change is prorated from today.",
      fields: (f) => offered.map((addOn, i) => f.entry("extra.taken", i).number("quantity", addOn.name, { ...optional, placeholder: "None", hint: feeInWords(plan, addOn) })),
      prepare: ({ extra }) => ({ addOns: offered.map(({ key }, i) => ({ key, quantity: extra?.taken?.[i]?.quantity })).filter(({ quantity }) => quantity) }),
    }),
    seller && plan && !plan.free && action("Set their own price", "setAccountPrice", {
      needs: "catalog.manage", rare: true, input: { accountID: account.id, planID: plan.id }, submit: "Save",
      fields: (f) => [
        f.choice("charge", "Charge", plan.terms.charges.filter(({ price }) => price.tiers.length === 0).map(({ key, name }) => ({ value: key, label: name }))),
        f.row(f.decimal("price.amount", "Price", { ...optional, unit: plan.currency, placeholder: "The plan's" }), f.date("startsOn", "From", optional)),
      ],
      prepare: ({ charge, price }) => ({ price: price?.amount ? { ...plan.terms.charges.find(({ key }) => key === charge)?.price, amount: price.amount } : undefined }),
    }),
    seller && renewsOn && !cancelsOn && action("Pause", "pauseSubscription", { needs, rare: true, input, says: "Service stops, and the rest of the period is credited." }),
    !cancelsOn && action("End the subscription", "cancelSubscription", {
      needs: leaving, rare: true, danger: true, input: { ...input, atPeriodEnd: Boolean(renewsOn) },
      says: ({ atPeriodEnd }) => (atPeriodEnd ? "It is not renewed, and service stops when the period ends." : "Service stops now. This cannot be undone."),
      fields: (f) => [renewsOn && f.check("atPeriodEnd", `Let it run until ${day(addDays(renewsOn, -1))}`, { hint: "Otherwise it ends now, and what is unused is credited." })],
    }),
  ];
}

export function SubscriptionCard({ account, subscription }: { account: AccountFragment; subscription: SubscriptionFragment }): ReactNode {
  const { plan, renewsOn, cancelsOn, expiresOn, renewsByHand, renewedUntil } = subscription;
  const agreed = useData(OwnPrices, can("billing.read") && { id: account.id }).data?.accountPrices.nodes ?? [];
  const ownPrices = agreed.filter((one) => one.plan?.id === plan?.id && !one.endsOn);
  const byHandUntil = renewsByHand ? [renewedUntil, renewsOn].filter(Boolean).sort().at(-1) : undefined;
  const ends = cancelsOn ?? byHandUntil ?? expiresOn;
  const addOns = subscription.addOns.filter(({ until }) => !until).map(({ key, quantity }) => joined([plan?.terms.addOns.find((one) => one.key === key)?.name, quantity > 1 && `× ${String(quantity)}`], " "));
  return (
    <Section title={plan?.name ?? "A plan"} about={plan && speedInWords(plan)} boxed actions={stepsOf(account, subscription)}>
      <Facts
        of={{
          Status: <Status of={subscription.status} />,
          "List price": plan && headline(forSegments(plan, account.segments)),
          "Agreed price": plan && ownPrices.map(({ charge, price, startsOn }) => `${plan.terms.charges.find(({ key }) => key === charge)?.name ?? charge}: ${priceInWords(price, plan.currency)}, from ${day(startsOn)}`).join("\n"),
          Billed: words(subscription.cycle),
          Since: dayOf(subscription.startedAt),
          Renews: ends !== renewsOn && day(renewsOn),
          "Last day": ends && day(addDays(ends, -1)),
          "Add-ons": addOns.join("\n"),
        }}
      />
    </Section>
  );
}
