import { Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { PayableFragment, StartCheckoutInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { isOwn, isSubscriber, type Needs } from "../../api/viewer.ts";
import { action, view } from "../../ui/action.tsx";
import { type Action, Actions } from "../../ui/Actions.tsx";
import { closeDialog } from "../../ui/dialog.tsx";
import type { Fields } from "../../ui/form/Fields.tsx";
import { Form } from "../../ui/form/Form.tsx";
import type { Draft } from "../../ui/form/values.ts";
import { isZero, money, today } from "../../ui/format.ts";
import { Query } from "../../ui/Query.tsx";
import { Callout } from "../../ui/Status.tsx";
import { words } from "../../ui/words.ts";
import { byHand } from "./receipts.ts";
import { leaveForGateway } from "./returning.ts";

export { recordPayment } from "./recording.tsx";

graphql(`
  fragment Payable on Invoice {
    id number status currency availableActions account { id forSubscriber paymentMethod } seller { id }
    toPay { amount { ...Money } withheld { ...Money } }
    paymentPreview { amount { ...Money } withheld { ...Money } }
  }
`);

const Ways = graphql(`query Ways($accountID: ID!) { onlineProviders(accountID: $accountID) waysToPay(accountID: $accountID) { id method name instructions } }`);
const PlatformWays = graphql(`
  query PlatformWays($accountID: ID!, $hasAccount: Boolean!) {
    paymentOptions(first: 200, where: { onOffer: true }) { nodes { method country } }
    onlineProviders(accountID: $accountID) @include(if: $hasAccount)
  }
`);
const Checkout = graphql(`fragment Begun on Checkout { id url }`);

/** A subscriber pays for themself, with no permission. */
export const asPayer = (): Needs | undefined => (isSubscriber() ? undefined : "billing.pay");

/** A seller that has set no ways to pay takes them all. A gateway needs no way of its own. */
function methodsTaken(ways: { method: string }[], hasGateway: boolean): string[] {
  const offered = ways.length > 0 ? ways.map(({ method }) => method) : byHand;
  return [...new Set(hasGateway ? [...offered, "ONLINE"] : offered)];
}

export const usualWay = (f: Fields<{ paymentMethod?: unknown }>, { id, paymentMethod }: { id: string; paymentMethod?: string | null }): ReactNode => (
  <Query of={Ways} with={{ accountID: id }}>
    {({ onlineProviders, waysToPay }) => {
      const methods = new Set([...methodsTaken(waysToPay, onlineProviders.length > 0), ...(paymentMethod ? [paymentMethod] : [])]);
      return f.choice("paymentMethod", "Usual way to pay", [...methods], { optional: !paymentMethod });
    }}
  </Query>
);

/** How a payer will pay for its first paid plan. With no account it is the platform's, whose ways go by the country that is being typed. */
export function firstWay(f: Fields<{ paymentMethod?: unknown }>, account?: { id: string; platform: boolean }, country?: string | null): ReactNode {
  const field = (ways: { method: string }[], providers: string[] = []): ReactNode => f.choice("paymentMethod", "You will pay by", methodsTaken(ways, providers.length > 0));
  if (account && !account.platform) {
    return <Query of={Ways} with={{ accountID: account.id }}>{({ waysToPay, onlineProviders }) => field(waysToPay, onlineProviders)}</Query>;
  }
  return (
    <Query of={PlatformWays} with={{ accountID: account?.id ?? "", hasAccount: Boolean(account) }}>
      {({ paymentOptions, onlineProviders }) => field(paymentOptions.nodes.filter((way) => !way.country || way.country === country), onlineProviders)}
    </Query>
  );
}

/** Where a gateway sends the payer back to. The server takes no plain http address but its own. */
export const checkoutOptions = (input: Draft<StartCheckoutInput>) => ({
  select: Checkout,
  input: { ...input, returnURL: location.origin + location.pathname },
  then: leaveForGateway,
});

function Pay({ invoice }: { invoice: PayableFragment }): ReactNode {
  const { id, account, toPay } = invoice;
  return (
    <Query of={Ways} with={{ accountID: account?.id ?? "" }}>
      {({ onlineProviders, waysToPay }) => {
        const ways = waysToPay.filter(({ method }) => method !== "ONLINE");
        const methods = waysToPay.length > 0 ? [...new Set(ways.map(({ method }) => method))] : byHand;
        return (
          <Stack>
            <div>
              <Text fz={26} fw={600}>{money(toPay.amount)}</Text>
              {!isZero(toPay.withheld) && <Text c="dimmed">You withhold {money(toPay.withheld)} as tax.</Text>}
            </div>
            <Actions primary shown={3} of={onlineProviders.map((provider) => action(`Pay with ${words(provider)}`, "startCheckout", { on: invoice, ...checkoutOptions({ invoiceID: id, provider }) }))} />
            {ways.map((way) => <Callout key={way.id} tone="plain"><b>{way.name}</b>{`\n${way.instructions}`}</Callout>)}
            {methods.length > 0 && isAvailable(invoice, "claimPayment") && (
              <Form
                run="claimPayment"
                input={{ invoiceID: id, amount: toPay.amount, method: methods.find((method) => method === "BANK_TRANSFER") ?? methods[0], receivedOn: today() }}
                fields={(f) => [
                  f.heading(onlineProviders.length > 0 ? "Or have you paid in another way?" : "Have you paid?", "The invoice counts as paid once the seller confirms it."),
                  f.row(f.choice("method", "Paid by", methods), f.date("receivedOn", "Paid on")),
                  f.row(f.text("reference", "Reference"), f.file("proof", "Receipt", "application/pdf,image/*")),
                ]}
                prepare={({ receivedOn }) => ({ receivedOn: receivedOn === today() ? undefined : receivedOn })} // The account's day may be another.
                submit="I have paid"
                done="The seller has been told."
                cancel={closeDialog}
                then={closeDialog}
              />
            )}
          </Stack>
        );
      }}
    </Query>
  );
}

/** A seller may start an online payment too, but its screens record a payment instead. */
export function pay(invoice: PayableFragment): Action | false {
  const mayPay = isAvailable(invoice, "claimPayment") || isAvailable(invoice, "startCheckout");
  return mayPay && !isOwn(invoice.seller) && view("Pay", `Pay ${invoice.number ?? ""}`, <Pay invoice={invoice} />, false);
}
