import type { ReactNode } from "react";

import type { AccountFragment, SubscriberFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { Facts, Two } from "../../ui/figures.tsx";
import { addDays, day, joined, money, time, wallClock } from "../../ui/format.ts";
import { Page, Section, Tabs } from "../../ui/Page.tsx";
import { One, Query } from "../../ui/Query.tsx";
import { Callout } from "../../ui/Status.tsx";
import { end, Rows } from "../../ui/table/Rows.tsx";
import { words } from "../../ui/words.ts";
import { changeCurrency, CurrencyCallout } from "../accounts/currency.tsx";
import { Overview } from "../accounts/Overview.tsx";
import { advanceClock } from "../accounts/steps.ts";
import { takePayment, Wallet } from "../accounts/Wallet.tsx";
import { InvoiceTable } from "../invoices/InvoiceTable.tsx";
import { stateName } from "../party.ts";
import { PaymentTable } from "../selling/PaymentTable.tsx";
import { Connection, Subscriber as Detail } from "./Connection.tsx";
import { connectionSteps } from "./connectionSteps.tsx";
import { ServiceNotice, ServiceStatus } from "./Service.tsx";
import { SessionTable } from "./SessionTable.tsx";
import { recordData, stepsOf } from "./steps.tsx";
import { UsageChart } from "./UsageChart.tsx";

const Events = graphql(`query SubscriberHistory($id: ID!) { subscriberHistory(subscriberID: $id) { at kind description by amount { ...Money } } }`);

/** The end of a suspension is not yet service, so it is not called "Resumed". */
const eventName = (kind: string): string => (kind === "RESUMED" ? "Suspension lifted" : words(kind));

function History({ id }: { id: string }): ReactNode {
  return (
    <Query of={Events} with={{ id }}>
      {({ subscriberHistory }) => (
        <Rows
          of={subscriberHistory}
          columns={[
            ["What", ({ kind, description }) => <Two below={kind !== "REGISTERED" && description.replace(/(?<=^|: )[A-Z_]{4,}(?=$|: )/g, words)}>{eventName(kind)}</Two>],
            ["When", ({ at, by }) => <Two below={by}>{time(at)}</Two>],
            ["Amount", ({ amount }) => money(amount), end],
          ]}
        />
      )}
    </Query>
  );
}

/** A test subscriber's last 30 days go by their own clock. For any other, the server knows them. */
function recentDays({ sandbox, clockAt }: AccountFragment): { from?: string } {
  if (!sandbox || !clockAt) {
    return {};
  }
  const theirToday = wallClock(new Date(clockAt)).slice(0, 10);
  return { from: addDays(theirToday, -30) };
}

function Screen({ who, account }: { who: SubscriberFragment; account: AccountFragment }): ReactNode {
  const ofIt = { hasAccountWith: { id: account.id } };
  const { address } = who;
  const toPay = who.reconnection?.toPay;
  return (
    <Page
      title={who.name}
      about={joined([who.phone, who.pointOfSale?.name, `Balance ${money(who.balance)}`])}
      back={["Subscribers", "/subscribers"]}
      status={<ServiceStatus of={who.service} />}
      actions={[takePayment(account, "Take a payment"), account.sandbox && advanceClock(account), ...stepsOf(who), changeCurrency(account)]}
    >
      {account.sandbox && <Callout tone="warn">This is a test subscriber. Their clock says {time(account.clockAt)}.</Callout>}
      <CurrencyCallout account={account} />
      <ServiceNotice who={who} paying={[takePayment(account, `Take ${money(toPay)}`, toPay)]} />
      <Tabs
        of={{
          Overview: (
            <Overview account={account}>
              <Connection who={who} actions={connectionSteps(who)} />
              <Section title="Details" boxed>
                <Facts
                  of={{
                    Email: who.email,
                    Address: joined([address.line, joined([address.city, address.postalCode], " "), stateName(address.state, address.country)], "\n"),
                    Joined: day(who.joinedOn),
                    Currency: account.currency,
                    Renewal: who.autoRenew ? "Automatic" : "By hand",
                    "National ID": who.nationalIDEnding && `Ends in ${who.nationalIDEnding}`,
                    Portal: who.hasSignIn ? "Has a sign-in" : "No sign-in",
                  }}
                />
              </Section>
            </Overview>
          ),
          Invoices: <InvoiceTable where={ofIt} empty="No invoices yet. Choose a plan for them." />,
          Payments: <PaymentTable where={ofIt} empty="No payments yet." />,
          Wallet: <Wallet account={account} />,
          Usage: (
            <>
              <Section title="Data in the last 30 days" boxed actions={[recordData(who)]}>
                <UsageChart input={{ subscriberID: who.id, ...recentDays(account) }} />
              </Section>
              <SessionTable where={{ hasSubscriberWith: { id: who.id } }} />
            </>
          ),
          History: <History id={who.id} />,
        }}
      />
    </Page>
  );
}

export default function Subscriber(): ReactNode {
  return <One of={Detail}>{(who) => who.account && <Screen who={who} account={who.account} />}</One>;
}
