import type { ReactNode } from "react";

import type { AccountFragment } from "../../api/generated/graphql.ts";
import { isOwn } from "../../api/viewer.ts";
import type { Action } from "../../ui/Actions.tsx";
import { joined, time } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Callout, Status } from "../../ui/Status.tsx";
import { InvoiceTable } from "../invoices/InvoiceTable.tsx";
import { newInvoice } from "../invoices/writing.ts";
import { PaymentTable } from "../selling/PaymentTable.tsx";
import { Credits } from "./Credits.tsx";
import { CurrencyCallout } from "./currency.tsx";
import { NoticeTable } from "./NoticeTable.tsx";
import { Overview } from "./Overview.tsx";
import { Statement } from "./Statement.tsx";
import { Account as Detail, stepsOf } from "./steps.ts";
import { choosePlan } from "./Subscription.tsx";
import { Usage } from "./Usage.tsx";
import { Wallet } from "./Wallet.tsx";

export function AccountPage({ account, title, more }: { account: AccountFragment; title?: string; more?: Record<string, ReactNode> }): ReactNode {
  const seller = isOwn(account.seller);
  const ofIt = { hasAccountWith: { id: account.id } };
  const invoice: Action = { ...newInvoice(account.id), on: account, mutation: "createInvoice" };
  const { paidBy, unknownState } = account.invoicing;
  return (
    <Page
      title={title ?? (isOwn(account.payer) ? (account.seller?.name ?? "Account") : account.details.name)}
      about={`${joined([`Account ${account.code}`, !seller && `with ${account.seller?.name ?? "a seller"}`], " ")}, in ${account.currency}`}
      back={seller ? ["Customers", "/customers"] : undefined}
      status={account.lockedAt && <Status tone="bad">Locked</Status>}
      actions={[invoice, ...stepsOf(account), seller && { ...choosePlan("Add a subscription", account), on: account, mutation: "subscribe", rare: true }]}
    >
      {account.sandbox && <Callout tone="warn">This is a test account. Its clock says {time(account.clockAt)}.</Callout>}
      {paidBy && <Callout>{paidBy} pays for this account. Its charges go on the corporate’s consolidated invoice, and it gets none of its own.</Callout>}
      {unknownState && <Callout tone="warn">GST does not know the state “{account.details.state}”, so invoices are taxed as if it were the seller’s own. Correct it under Billing details.</Callout>}
      <CurrencyCallout account={account} />
      <Tabs
        of={{
          Overview: <Overview account={account} />,
          Invoices: <InvoiceTable where={ofIt} empty="No invoices yet." next={[invoice]} />,
          Payments: <PaymentTable where={ofIt} empty="No payments yet." />,
          Wallet: <Wallet account={account} />,
          Credits: <Credits account={account} />,
          Usage: !account.forSubscriber && <Usage account={account} />,
          Statement: <Statement accountID={account.id} />,
          Notices: <NoticeTable accountID={account.id} />,
          ...more,
        }}
      />
    </Page>
  );
}

export default function Account(): ReactNode {
  return <One of={Detail}>{(account) => <AccountPage account={account} />}</One>;
}
