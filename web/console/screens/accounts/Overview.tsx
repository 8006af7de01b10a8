import type { ReactNode } from "react";

import type { AccountFragment, StandingQuery } from "../../api/generated/graphql.ts";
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
import { OpenCheckouts } from "./OpenCheckouts.tsx";
import { choosePlan, renew, SubscriptionCard } from "./Subscription.tsx";

const Standing = graphql(`
  query Standing($id: ID!) {
    billingStatus(accountID: $id) {
      unpaid { ...Money } alerts { kind urgent message } period { start end }
      subscriptions { ...Subscription }
      usage { meter { key name } used usedOnEarlierPlans limit }
      unpaidInvoices { ...Payable dueOn due { ...Money } payments(first: 1, where: { status: CLAIMED }) { nodes { id } } }
      nextInvoice { issuesOn lines { ...Line } taxes { ...Tax } subtotal { ...Money } total { ...Money } }
      account { subscriptions(last: 1) { nodes { ...Subscription } } }
    }
  }
`);

function Reading({ meter, used, usedOnEarlierPlans, limit }: StandingQuery["billingStatus"]["usage"][number]): ReactNode {
  const earlier = Number(usedOnEarlierPlans) > 0 ? `, and ${count(usedOnEarlierPlans)} billed under the earlier plan` : "";
  if (!limit) {
    return <div>{meter.name}: {count(used)}{earlier}</div>;
  }
  const label = `${meter.name}: ${count(used)}${earlier}${earlier && ","} of ${count(limit)}`;
  return <Meter limit value={Number(used) + Number(usedOnEarlierPlans)} of={Number(limit)} label={label} />;
}

/** Where an account stands, for either side of it. */
export function Overview({ account, children }: { account: AccountFragment; children?: ReactNode }): ReactNode {
  const [seller, payer] = [isOwn(account.seller), isOwn(account.payer) || isSubscriber()];
  const { paidBy } = account.invoicing;
  return (
    <Query of={Standing} with={{ id: account.id }}>
      {({ billingStatus: { subscriptions, usage, unpaidInvoices, nextInvoice, ...status } }) => {
        const last = status.account?.subscriptions.nodes[0];
        return (
          <>
            {status.alerts.filter(({ kind }) => kind !== "OVERDUE").map(({ urgent, message }) => <Callout key={message} tone={urgent ? "bad" : "warn"}>{message}</Callout>)}
            {payer && <OpenCheckouts accountID={account.id} />}
            <Stats>
              <Stat label="Unpaid" value={money(status.unpaid)} />
              <Stat label="Wallet" value={money(account.wallet)} note={account.available.amount !== account.wallet.amount && `${money(account.available)} available`} />
              {nextInvoice && !isSubscriber() && (
                <Stat label={paidBy ? "On the corporate’s next invoice" : "Next invoice"} value={money(nextInvoice.total)} note={`Expected on ${day(nextInvoice.issuesOn)}`} />
              )}
            </Stats>
            {unpaidInvoices.length > 0 && (
              <Section title="To be paid" boxed>
                <Rows
                  of={unpaidInvoices}
                  href={({ id }) => `/invoices/${id}`}
                  columns={[["Invoice", (one) => <Two below={one.payments.nodes.length > 0 ? "A payment is being confirmed" : `Due on ${day(one.dueOn)}`}>{one.number}</Two>], ["Unpaid", ({ due }) => money(due), end]]}
                  actions={(one) => [recordPayment(one), pay(one)]}
                />
              </Section>
            )}
            {subscriptions.map((subscription) => <SubscriptionCard key={subscription.id} account={account} subscription={subscription} />)}
            {subscriptions.length === 0 && !account.replacedBy && (seller || account.platform || isSubscriber()) && (
              <div className="card">
                <Empty next={<Actions primary of={[seller && last && renew(last), choosePlan("Choose a plan", account)]} />}>{last ? `${last.plan?.name ?? "The plan"} has ended.` : "There is no plan yet."}</Empty>
              </div>
            )}
            {children}
            {usage.length > 0 && !account.forSubscriber && (
              <Section title="Usage" about={period(status.period)} boxed>
                <Columns least={200} fill>
                  {usage.map((reading) => <Reading key={reading.meter.key} {...reading} />)}
                </Columns>
              </Section>
            )}
            {nextInvoice && (
              <Section title={paidBy ? `What ${paidBy} will be invoiced for it` : "The next invoice"} about={`On ${day(nextInvoice.issuesOn)}, as things stand.`} boxed>
                <Lines of={nextInvoice} />
              </Section>
            )}
          </>
        );
      }}
    </Query>
  );
}
