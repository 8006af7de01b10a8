import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import type { AccountFragment, GatewayProvider, WalletChangeFragment, WalletRowFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isOwn, isSubscriber } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { type Amount, day, isZero, joined, money, time } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { asPayer, checkoutOptions } from "../invoices/paying.tsx";
import { likelyMethod, receiptFields } from "../invoices/receipts.ts";
import { confirmingRepeats, refusingRepeats } from "../invoices/references.ts";
import { Autopay } from "./Autopay.tsx";
import { usePrepay } from "./Prepay.tsx";

const Row = graphql(`
  fragment WalletRow on WalletTransaction {
    id createdAt kind description availableActions amount { ...Money } held { ...Money } balanceAfter { ...Money } invoice { id } payment { receivedOn }
  }
`);
const Online = graphql(`query OnlineProviders($id: ID!) { onlineProviders(accountID: $id) }`);
const Owing = graphql(`query UnpaidCount($id: ID!) { invoices(where: { hasAccountWith: { id: $id }, status: ISSUED }) { totalCount } }`);

// The account is read after the wallet has paid what it can, and so may have less than the transaction left.
const Change = graphql(`fragment WalletChange on WalletTransaction { amount { ...Money } account { available { ...Money } } }`);
const Taken = graphql(`
  fragment TakenPayment on WalletTransaction {
    amount { ...Money } account { available { ...Money } invoices(first: 1, where: { status: ISSUED }) { totalCount nodes { number due { ...Money } } } }
  }
`);

const whatIsAvailable = ({ account }: WalletChangeFragment): string => `The wallet now has ${money(account?.available)} available.`;

/** Money from a payer that is for no invoice in particular. The amount is what the form starts from. */
export const takePayment = (account: AccountFragment, label: string, amount?: Amount): Action => action(label, "topUpWallet", {
  on: account,
  input: { accountID: account.id, amount, method: likelyMethod(account), payInvoicesInPart: true, ...refusingRepeats },
  says: "It pays their oldest invoices first, as far as it goes. What is over stays in their wallet.",
  fields: (f) => receiptFields(f, account.currency),
  ifRefused: confirmingRepeats,
  submit: "Record",
  select: Taken,
  done(taken) {
    const { totalCount = 0, nodes: [unpaid] = [] } = taken.account?.invoices ?? {};
    return joined([
      `The payment of ${money(taken.amount)} is recorded.`,
      unpaid && totalCount === 1 && `${money(unpaid.due)} is left to pay on ${unpaid.number ?? "an invoice"}.`,
      totalCount > 1 && `${String(totalCount)} invoices are still unpaid.`,
      !isZero(taken.account?.available) && whatIsAvailable(taken),
    ], " ");
  },
});

/** The gateways through which the viewer can top up an account of their own. */
function useProviders(account: AccountFragment): GatewayProvider[] {
  const isPayer = isOwn(account.payer) || isSubscriber();
  return useData(Online, isPayer && !account.billedTo && { id: account.id }).data?.onlineProviders ?? [];
}

/** A payer's top-up, where the seller has a gateway. */
export function useTopUp(account: AccountFragment, { label = "Top up", amount }: { label?: string; amount?: Amount } = {}): Action | false {
  const providers = useProviders(account);
  return providers.length > 0 && action(label, "startCheckout", {
    ...checkoutOptions({ accountID: account.id, amount, provider: providers[0] }),
    needs: asPayer(),
    fields: (f) => [f.money("amount", "Amount", account.currency), providers.length > 1 && f.choice("provider", "Pay with", providers)],
    submit: "Go on to pay",
  });
}

function moves(account: AccountFragment): ActionList {
  const move = (label: string, name: "adjustWallet" | "refundWallet" | "debitWallet" | "holdInWallet", says: string): Action => action(label, name, {
    on: account,
    rare: true,
    says,
    input: { accountID: account.id },
    fields: (f) => [f.money("amount", "Amount", account.currency), f.text("description", "What it is for", { hint: "The payer sees this." })],
    select: Change,
    done: whatIsAvailable,
  });
  return [
    move("Adjust", "adjustWallet", "A correction to the balance, for which no money changes hands. A negative amount lowers it."),
    move("Pay out", "refundWallet", "This records money that you give back to them, and sends none. The same share of any bonus lapses."),
    move("Charge", "debitWallet", "Money that they spend, with no invoice and no tax."),
    move("Hold", "holdInWallet", "Money that stays theirs, and cannot be spent until you release it."),
  ];
}

function holdSteps(hold: WalletRowFragment, accountID: string, hasUnpaidInvoices: boolean): ActionList {
  const answer = { on: hold, select: Change, done: whatIsAvailable };
  return [
    action("Release", "releaseHold", {
      ...answer,
      input: { holdID: hold.id },
      says: hasUnpaidInvoices && `The ${money(hold.held)} at once pays any unpaid invoice that it covers, which cannot be undone.`,
    }),
    action("Charge from it", "debitWallet", {
      ...answer,
      rare: true,
      says: `All of the ${money(hold.held)} is released, and this amount is then taken from the wallet, with no invoice and no tax.`,
      input: { accountID, holdID: hold.id, amount: hold.held, description: hold.description },
      fields: (f) => [f.money("amount", "Amount", hold.held.currency), f.text("description", "What it is for")],
    }),
  ];
}

export function Wallet({ account }: { account: AccountFragment }): ReactNode {
  const seller = isOwn(account.seller);
  const topUp = useTopUp(account);
  const prepay = usePrepay({ account, providers: useProviders(account) });
  const hasHold = account.available.amount !== account.wallet.amount;
  const unpaidCount = useData(Owing, seller && hasHold && { id: account.id }).data?.invoices.totalCount;
  return (
    <Section
      title={`${money(account.available)} available`}
      about={joined(["The wallet pays invoices by itself.", !isZero(account.bonus) && `${money(account.bonus)} of it is a bonus.`, !seller && !topUp && "To top it up, pay the seller, who records it."], " ")}
      actions={[topUp, takePayment(account, "Record a top-up"), prepay, ...moves(account)]}
    >
      <Autopay accounts={{ id: account.id }} />
      <Table
        list="walletTransactions"
        row={Row}
        where={{ hasAccountWith: { id: account.id } }}
        href={({ invoice }) => (invoice ? `/invoices/${invoice.id}` : undefined)}
        empty="The wallet has not been used yet."
        columns={[
          ["What", ({ description, kind }) => <Two below={words(kind)}>{description}</Two>],
          ["When", ({ createdAt, kind, payment }) => <Two below={kind === "TOP_UP" && payment && `Received on ${day(payment.receivedOn)}`}>{time(createdAt)}</Two>, { sort: "CREATED_AT" }],
          ["Amount", ({ amount, held }) => (isZero(amount) ? `${money({ ...held, amount: held.amount.replace("-", "") })} ${held.amount.startsWith("-") ? "released" : "held"}` : money(amount)), end],
          ["Balance", ({ balanceAfter }) => money(balanceAfter), end],
        ]}
        actions={seller ? (hold) => holdSteps(hold, account.id, unpaidCount !== 0) : undefined}
      />
    </Section>
  );
}
