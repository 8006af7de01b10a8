import type { ReactNode } from "react";

import type { AccountFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isOwn, isSubscriber } from "../../api/viewer.ts";
import { Actions } from "../../ui/Actions.tsx";
import { Columns, Meter, Stat, Stats, Two } from "../../ui/figures.tsx";
import { count, day, money, period } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { Empty } from "../../ui/states.tsx";
import { Callout } from "../../ui/Status.tsx";
import { end, Rows } from "../../ui/table/Rows.tsx";
import { Lines } from "../invoices/Lines.tsx";
import { pay, recordPayment } from "../invoices/paying.tsx";
import { choosePlan, renew, SubscriptionCard } from "./Subscription.tsx";

const Standing = graphql(`
  query Standing($id: ID!) {
    billingStatus(accountID: $id) {
      unpaid { ...Money } alerts { kind urgent message } period { start end }
      subscriptions { ...Subscription }
      usage { meter { key name } used limit }
      unpaidInvoices { ...Payable acceptance dueOn due { ...Money } payments(first: 1, where: { status: CLAIMED }) { nodes { id } } }
      nextInvoice { issuesOn lines { ...Line } taxes { ...Tax } subtotal { ...Money } total { ...Money } }
      account { subscriptions(last: 1) { nodes { ...Subscription } } }
    }
  }
`);

/** Where an account stands, for either side of it. */
export function Overview({ account, children }: { account: AccountFragment; children?: ReactNode }): ReactNode {
  const [seller, payer] = [isOwn(account.seller), isOwn(account.payer) || isSubscriber()];
  return (
    <Query of={Standing} with={{ id: account.id }}>
      {({ billingStatus: { subscriptions, usage, unpaidInvoices, nextInvoice, ...status } }) => {
        const last = status.account?.subscriptions.nodes[0];
        return (
          <>
            {status.alerts.filter(({ kind }) => kind !== "OVERDUE").map(({ urgent, message }) => <Callout key={message} tone={urgent ? "bad" : "warn"}>{message}</Callout>)}
            <Stats>
              <Stat label="Unpaid" value={money(status.unpaid)} />
              <Stat label="Wallet" value={money(account.wallet)} note={account.available.amount !== account.wallet.amount && `${money(account.available)} available`} />
              {nextInvoice && !isSubscriber() && <Stat label="Next invoice" value={money(nextInvoice.total)} note={`Expected on ${day(nextInvoice.issuesOn)}`} />}
            </Stats>
            {unpaidInvoices.length > 0 && (
              <Section title="To be paid" boxed>
                <Rows
                  of={unpaidInvoices}
                  href={({ id }) => `/invoices/${id}`}
                  columns={[["Invoice", (one) => <Two below={one.payments.nodes.length > 0 ? "A payment is being confirmed" : `Due on ${day(one.dueOn)}`}>{one.number}</Two>], ["Unpaid", ({ due }) => money(due), end]]}
                  actions={(one) => (one.payments.nodes.length > 0 ? [] : [seller && recordPayment(one), payer && ["NOT_NEEDED", "ACCEPTED"].includes(one.acceptance) && pay(one)])}
                />
              </Section>
            )}
            {subscriptions.map((subscription) => <SubscriptionCard key={subscription.id} account={account} subscription={subscription} />)}
            {subscriptions.length === 0 && (seller || account.platform || isSubscriber()) && (
              <div className="card">
                <Empty next={<Actions primary of={[seller && last && renew(last), choosePlan("Choose a plan", account)]} />}>{last ? `${last.plan?.name ?? "The plan"} has ended.` : "There is no plan yet."}</Empty>
              </div>
            )}
            {children}
            {usage.length > 0 && !account.forSubscriber && (
              <Section title="Usage" about={period(status.period)} boxed>
                <Columns least={200} fill>
                  {usage.map(({ meter, used, limit }) => limit
                    ? <Meter key={meter.key} limit value={Number(used)} of={Number(limit)} label={`${meter.name}: ${count(used)} of ${count(limit)}`} />
                    : <div key={meter.key}>{meter.name}: {count(used)}</div>)}
                </Columns>
              </Section>
            )}
            {nextInvoice && <Section title="The next invoice" about={`On ${day(nextInvoice.issuesOn)}, as things stand.`} boxed><Lines of={nextInvoice} /></Section>}
          </>
        );
      }}
    </Query>
  );
}
