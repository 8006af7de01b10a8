import { NumberInput, Stack } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { useData } from "../../api/data.ts";
import type { AccountFragment, GatewayProvider, PrepaymentFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { can } from "../../api/viewer.ts";
import { view } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { closeDialog } from "../../ui/dialog.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { Form } from "../../ui/form/Form.tsx";
import { isZero, money, percent } from "../../ui/format.ts";
import { Query } from "../../ui/Query.tsx";
import { Callout } from "../../ui/Status.tsx";
import { asPayer, checkoutOptions } from "../invoices/paying.tsx";
import { byHand, likelyMethod } from "../invoices/receipts.ts";
import { confirmingRepeats, refusingRepeats } from "../invoices/references.ts";

graphql(`fragment Prepayment on Prepayment { cost { ...Money } bonus { ...Money } credit { ...Money } bonusPercent }`);

const Offer = graphql(`query PrepaymentOffer($id: ID!, $months: Int!) { prepayment(accountID: $id, months: $months) { ...Prepayment } }`);
const PaidPlans = graphql(`
  query PaidPlans($id: ID!) { planSubscriptions(where: { hasAccountWith: { id: $id }, not: { statusIn: [CANCELLED, EXPIRED] }, hasPlanWith: { free: false } }) { totalCount } }
`);

const mostMonths = 60;

function describe({ cost, bonus, credit, bonusPercent }: PrepaymentFragment): string {
  const gift = isZero(bonus) ? "So few months earn no bonus." : `That includes a bonus of ${money(bonus)} (${percent(bonusPercent)}), which cannot be refunded.`;
  return `Paying ${money(cost)} puts ${money(credit)} in the wallet. ${gift} These months are priced before tax and usage.`;
}

interface Props {
  account: AccountFragment;
  /** The gateways through which a payer pays. With none, the seller records the money. */
  providers: GatewayProvider[];
}

function Prepay({ account, providers }: Props): ReactNode {
  const [typed, setTyped] = useState<string | number>(12);
  const months = Number(typed);
  const closing = { cancel: closeDialog, then: closeDialog };
  return (
    <Stack>
      <NumberInput label="Months" required min={1} max={mostMonths} clampBehavior="strict" allowDecimal={false} value={typed} onChange={setTyped} />
      {months >= 1 && (
        <Query key={months} of={Offer} with={{ id: account.id, months }}>
          {({ prepayment }) => (
            <>
              <Callout tone="plain">{describe(prepayment)}</Callout>
              {providers.length > 0 && (
                <Form
                  run="startCheckout"
                  {...closing}
                  {...checkoutOptions({ accountID: account.id, months, provider: providers[0] })}
                  fields={(f) => [providers.length > 1 && f.choice("provider", "Pay with", providers)]}
                  submit="Go on to pay"
                />
              )}
              {providers.length === 0 && (
                <Form
                  run="topUpWallet"
                  {...closing}
                  input={{ accountID: account.id, months, amount: prepayment.cost, method: likelyMethod(account), ...refusingRepeats }}
                  fields={(f) => [f.choice("method", "Paid by", byHand), f.row(f.text("reference", "Reference", optional), f.date("receivedOn", "Received on", optional))]}
                  ifRefused={confirmingRepeats}
                  submit={`Record ${money(prepayment.cost)}`}
                  done={`${money(prepayment.credit)} went to the wallet.`}
                />
              )}
            </>
          )}
        </Query>
      )}
    </Stack>
  );
}

/** Paying some months of a plan ahead, which can earn a bonus: online by the payer, or recorded by the seller. */
export function usePrepay({ account, providers }: Props): Action | false {
  const mayPay = providers.length > 0 ? can(asPayer()) : isAvailable(account, "topUpWallet");
  const paidPlans = useData(PaidPlans, mayPay && { id: account.id }).data?.planSubscriptions.totalCount ?? 0;
  return paidPlans > 0 && view("Prepay months", "Prepay months", <Prepay account={account} providers={providers} />, false);
}
