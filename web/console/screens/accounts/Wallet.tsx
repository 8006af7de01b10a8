import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import type { AccountFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isOwn, isSubscriber } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { type Amount, isZero, joined, money, time } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { asPayer, checkoutOptions, collecting, receiptFields } from "../invoices/paying.tsx";

const Row = graphql(`fragment WalletRow on WalletTransaction { id createdAt kind description amount { ...Money } held { ...Money } balanceAfter { ...Money } invoice { id } releases(first: 1) { nodes { id } } }`);
const Online = graphql(`query OnlineProviders($id: ID!) { onlineProviders(accountID: $id) }`);

export const takePayment = ({ id, currency }: AccountFragment, label: string, amount?: Amount): Action => action(label, "topUpWallet", {
  needs: collecting,
  input: { accountID: id, method: "CASH", amount },
  says: "It goes to the wallet, which pays the oldest invoices that it covers.",
  fields: (f) => receiptFields(f, currency),
  submit: "Record",
  done: "The payment is recorded.",
});

/** A payer's top-up, where the seller has a gateway. */
export function useTopUp(account: AccountFragment, { label = "Top up", amount }: { label?: string; amount?: Amount } = {}): Action | false {
  const providers = useData(Online, (isOwn(account.payer) || isSubscriber()) && { id: account.id }).data?.onlineProviders ?? [];
  return providers.length > 0 && !account.billedTo && action(label, "startCheckout", {
    ...checkoutOptions({ accountID: account.id, provider: providers[0], amount }),
    needs: asPayer(),
    fields: (f) => [f.money("amount", "Amount", account.currency), providers.length > 1 && f.choice("provider", "Pay with", providers)],
    submit: "Go on to pay",
  });
}

function moves({ id, currency }: AccountFragment): ActionList {
  const move = (label: string, name: "adjustWallet" | "refundWallet" | "debitWallet" | "holdInWallet", says: string): Action => action(label, name, {
    needs: "payments.manage", rare: true, says, input: { accountID: id }, fields: (f) => [f.money("amount", "Amount", currency), f.text("description", "What it is for")],
  });
  return [
    move("Adjust", "adjustWallet", "A correction. A negative amount takes money out."),
    move("Pay out", "refundWallet", "Money that you give back to them."),
    move("Charge", "debitWallet", "Money that they spend, with no invoice."),
    move("Hold", "holdInWallet", "Money that stays theirs, and cannot be spent."),
  ];
}

export function Wallet({ account }: { account: AccountFragment }): ReactNode {
  const [topUp, seller] = [useTopUp(account), isOwn(account.seller)];
  return (
    <Section
      title={`${money(account.available)} available`}
      about={joined(["The wallet pays invoices by itself.", !isZero(account.bonus) && `${money(account.bonus)} of it is a bonus.`, !seller && !topUp && "To top it up, pay the seller, who records it."], " ")}
      actions={[topUp, ...(seller ? [takePayment(account, "Record a top-up"), ...moves(account)] : [])]}
    >
      <Table
        list="walletTransactions"
        row={Row}
        where={{ hasAccountWith: { id: account.id } }}
        href={({ invoice }) => (invoice ? `/invoices/${invoice.id}` : undefined)}
        empty="The wallet has not been used yet."
        columns={[
          ["What", ({ description, kind }) => <Two below={words(kind)}>{description}</Two>],
          ["When", ({ createdAt }) => time(createdAt), { sort: "CREATED_AT" }],
          ["Amount", ({ amount, held }) => (isZero(amount) ? `${money({ ...held, amount: held.amount.replace("-", "") })} ${held.amount.startsWith("-") ? "released" : "held"}` : money(amount)), end],
          ["Balance", ({ balanceAfter }) => money(balanceAfter), end],
        ]}
        actions={seller ? ({ id, kind, releases }) => [kind === "HOLD" && releases.nodes.length === 0 && action("Release", "releaseHold", { needs: "payments.manage", input: { holdID: id } })] : undefined}
      />
    </Section>
  );
}
