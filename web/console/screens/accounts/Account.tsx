import type { ReactNode } from "react";

import type { AccountFragment } from "../../api/generated/graphql.ts";
import { isOwn } from "../../api/viewer.ts";
import { joined, time } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Callout, Status } from "../../ui/Status.tsx";
import { InvoiceTable } from "../invoices/InvoiceTable.tsx";
import { newInvoice } from "../invoices/writing.ts";
import { PaymentTable } from "../selling/PaymentTable.tsx";
import { Credits } from "./Credits.tsx";
import { NoticeTable } from "./NoticeTable.tsx";
import { Overview } from "./Overview.tsx";
import { Statement } from "./Statement.tsx";
import { Account as Detail, stepsOf } from "./steps.ts";
import { choosePlan } from "./Subscription.tsx";
import { Wallet } from "./Wallet.tsx";

export function AccountPage({ account, title, more }: { account: AccountFragment; title?: string; more?: Record<string, ReactNode> }): ReactNode {
  const seller = isOwn(account.seller);
  const ofIt = { hasAccountWith: { id: account.id } };
  return (
    <Page
      title={title ?? (isOwn(account.payer) ? (account.seller?.name ?? "Account") : account.details.name)}
      about={joined([`Account ${account.code}`, !seller && `with ${account.seller?.name ?? "a seller"}`], " ")}
      back={seller ? ["Customers", "/customers"] : undefined}
      status={account.lockedAt && <Status tone="bad">Locked</Status>}
      actions={[seller && newInvoice(account.id), ...stepsOf(account), seller && { ...choosePlan("Add a subscription", account), rare: true }]}
    >
      {account.sandbox && <Callout tone="warn">This is a test account. Its clock says {time(account.clockAt)}.</Callout>}
      {account.billedTo && <Callout>Its charges go on the corporate’s consolidated invoice.</Callout>}
      <Tabs
        of={{
          Overview: <Overview account={account} />,
          Invoices: <InvoiceTable where={ofIt} empty="No invoices yet." next={[seller && newInvoice(account.id)]} />,
          Payments: <PaymentTable where={ofIt} empty="No payments yet." />,
          Wallet: <Wallet account={account} />,
          Credits: <Credits account={account} />,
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
