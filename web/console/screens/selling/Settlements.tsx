import type { ReactNode } from "react";

import { allSettlementStatus } from "../../api/generated/catalog.ts";
import type { AgreementRowFragment, PayoutAgreementInput, SettlementRowFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isKind } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { Stat, Stats, Two } from "../../ui/figures.tsx";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import { type Amount, day, dayOf, money, percent } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { Status } from "../../ui/Status.tsx";
import { byChoice } from "../../ui/table/filters.tsx";
import { type Column, end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { own, tenants } from "../sources.ts";

const Terms = graphql(`query PayoutTerms { payoutTerms { feePercent linkedAccount } unsettled { ...Money } }`);
const Row = graphql(`fragment SettlementRow on Settlement { id status availableActions madeOn failure reference seller { name } gross { ...Money } fee { ...Money } net { ...Money } }`);
const Item = graphql(`
  fragment SettlementItemRow on SettlementItem { id createdAt viaPlatform seller { name } payment { invoice { number } } gross { ...Money } fee { ...Money } net { ...Money } }
`);
const Agreement = graphql(`fragment AgreementRow on PayoutAgreement { id linkedAccount feePercent seller { id name } }`);

const sums: Column<Record<"gross" | "fee" | "net", Amount>>[] = [["Paid", ({ gross }) => money(gross), end], ["Fee", ({ fee }) => money(fee), end], ["Net", ({ net }) => money(net), end]];

const Settled = graphql(`fragment Settled on Settlement { net { ...Money } }`);

/** A settlement with a negative amount takes back part of an earlier transfer, for a refund. */
function whatIsAsked({ amount, currency }: Amount): string {
  if (amount.startsWith("-")) {
    return `take back ${money({ amount: amount.slice(1), currency })}`;
  }
  return `transfer ${money({ amount, currency })}`;
}

const termsFields = (f: Fields<PayoutAgreementInput>, forOneSeller: boolean): ReactNode => f.row(
  f.decimal("feePercent", "The platform's fee", { ...optional, unit: "%", placeholder: "The usual" }),
  forOneSeller && f.text("linkedAccount", "Razorpay linked account", optional),
);

const agreeing = { needs: "platform.manage", submit: "Save", done: "The agreement is saved. It holds for later payments." };

const newAgreement = (): Action => action("New agreement", "setPayoutAgreement", {
  ...agreeing,
  current: {},
  replaces: true,
  says: "It takes the place of any agreement that the seller already has.",
  fields: (f, { sellerID }) => [
    f.pick("sellerID", "Seller", tenants({ not: own() }), { ...optional, placeholder: "All that have no agreement" }),
    termsFields(f, Boolean(sellerID)),
  ],
});

function agreementSteps({ seller, linkedAccount, feePercent }: AgreementRowFragment): ActionList {
  return [
    action("Edit", "setPayoutAgreement", {
      ...agreeing,
      title: seller ? `The agreement with ${seller.name}` : "The usual fee",
      input: { sellerID: seller?.id },
      current: { linkedAccount, feePercent },
      replaces: true,
      fields: (f) => [termsFields(f, Boolean(seller))],
    }),
    seller && linkedAccount && action("Settle now", "settleSeller", {
      needs: "platform.manage",
      id: seller.id,
      says: `All that is waiting for ${seller.name} is transferred now. If refunds outweigh it, the difference is taken back from them. This cannot be undone.`,
      select: Settled,
      done: (made) => (made.length > 0 ? `The gateway is being asked to ${made.map(({ net }) => whatIsAsked(net)).join(" and ")}.` : "Nothing was waiting to be transferred."),
    }),
  ];
}

const retry = (settlement: SettlementRowFragment): Action => action("Try again", "retrySettlement", {
  on: settlement,
  id: settlement.id,
  says: "The money is sent to the seller’s present linked account, less anything that was refunded since.",
  select: Row,
  done: ({ status, net }) => (status === "FAILED" ? "Refunds have left nothing to transfer." : `The gateway is being asked to ${whatIsAsked(net)}.`),
});

function Agreements(): ReactNode {
  return (
    <Table
      list="payoutAgreements"
      row={Agreement}
      empty="No agreements. With a linked account, a seller's payers can pay through the platform's gateway."
      next={[newAgreement()]}
      columns={[["Seller", ({ seller }) => seller?.name ?? "All others"], ["Linked account", ({ linkedAccount }) => linkedAccount], ["Fee", ({ feePercent }) => percent(feePercent) || "The usual", end]]}
      actions={agreementSteps}
    />
  );
}

export default function Settlements(): ReactNode {
  const operator = isKind("PLATFORM");
  return (
    <Page title="Settlements" about="Money that came through the platform's gateway is passed on daily, less its fee." actions={[operator && newAgreement()]}>
      {!operator && (
        <Query of={Terms} with={{}}>
          {({ payoutTerms, unsettled }) => (
            <Stats>
              <Stat label="Waiting to be settled" value={money(unsettled)} note={payoutTerms.linkedAccount ? `To ${payoutTerms.linkedAccount}` : "The operator has not linked an account of yours."} />
              <Stat label="The platform's fee" value={percent(payoutTerms.feePercent)} note="Of online payments" />
            </Stats>
          )}
        </Query>
      )}
      <Tabs
        of={{
          Transfers: (
            <Table
              list="settlements"
              row={Row}
              filters={[byChoice("Status", allSettlementStatus, (status) => ({ status }))]}
              empty="Nothing has been settled yet."
              columns={[
                ["Transfer", (one) => <Two below={operator ? one.seller?.name : one.reference}>{day(one.madeOn)}</Two>, { sort: "CREATED_AT" }],
                ["Status", ({ status, failure }) => <Two below={failure}><Status of={status} /></Two>],
                ...sums,
              ]}
              actions={(settlement) => [retry(settlement)]}
            />
          ),
          Fees: (
            <Table
              list="settlementItems"
              row={Item}
              empty="No online payments yet."
              columns={[
                ["Payment", (one) => <Two below={operator ? one.seller?.name : one.payment?.invoice?.number}>{dayOf(one.createdAt)}</Two>, { sort: "CREATED_AT" }],
                ["Through", ({ viaPlatform }) => (viaPlatform ? "The platform" : "The seller's gateway")],
                ...sums,
              ]}
            />
          ),
          Agreements: operator && <Agreements />,
        }}
      />
    </Page>
  );
}
