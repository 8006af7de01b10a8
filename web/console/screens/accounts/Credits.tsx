import type { ReactNode } from "react";

import type { AccountFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isOwn } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { go } from "../../ui/address.ts";
import { Columns, Stat, Two } from "../../ui/figures.tsx";
import { optional, why } from "../../ui/form/Fields.tsx";
import { count, day, dayOf, joined, price } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { typedKey } from "../plans/draft.ts";

const Balances = graphql(`
  query Credits($id: ID!) {
    billingStatus(accountID: $id) { credits { type channel available nextExpiryOn } subscriptions { plan { currency terms { creditOffers { key name amount } } } } }
  }
`);
const Grant = graphql(`fragment GrantRow on CreditGrant { id createdAt type channel source quantity remaining expiresOn }`);

const kindOf = ({ type, channel }: { type: string; channel?: string | null }): string => joined([words(type), channel && words(channel.toUpperCase())]);

export function Credits({ account }: { account: AccountFragment }): ReactNode {
  const [input, seller] = [{ accountID: account.id }, isOwn(account.seller)];
  const needs = seller ? "billing.manage" : "billing.pay";
  return (
    <Query of={Balances} with={{ id: account.id }}>
      {({ billingStatus: { credits, subscriptions } }) => {
        const packs = subscriptions.flatMap(({ plan }) => plan?.terms.creditOffers.map(({ key, name, amount }) => ({ value: key, label: `${name}: ${price(amount, plan.currency)}` })) ?? []);
        return (
          <Section
            title="Credits"
            actions={[
              packs.length > 0 && action("Buy a pack", "buyCredits", {
                needs, input: { ...input, offer: packs[0]?.value, count: 1 }, says: "The credits come once its invoice is paid.",
                fields: (f) => [f.choice("offer", "Pack", packs), f.number("count", "How many")], submit: "Buy", then: ({ id }) => { go(`/invoices/${id}`); },
              }),
              packs.length > 0 && action("Buy automatically", "updateBillingAccount", {
                needs, id: account.id, input: { autoPurchases: account.autoPurchases }, submit: "Save",
                fields: (f) => [f.list("autoPurchases", "rule", { count: 1 }, (rule) => [rule.choice("offer", "Pack", packs), rule.row(rule.number("below", "When credits are below"), rule.number("count", "How many"))])],
              }),
              seller && action("Grant credits", "grantCredits", {
                needs: "payments.manage", input: { ...input, type: credits[0]?.type },
                fields: (f) => [f.row(f.text("type", "Kind of credit"), f.number("quantity", "Quantity")), f.date("expiresOn", "Expire on", optional), f.text("description", "Why")],
                prepare: ({ type }) => ({ type: typedKey(type) }),
              }),
            ]}
          >
            <Columns least={170} fill>{credits.map((one) => <Stat key={kindOf(one)} label={kindOf(one)} value={count(one.available)} note={one.nextExpiryOn && `Some expire on ${day(one.nextExpiryOn)}`} />)}</Columns>
            <Table
              list="creditGrants"
              row={Grant}
              where={{ hasAccountWith: { id: account.id } }}
              empty="No credits. They come with some plans, or in packs."
              columns={[
                ["Credits", (grant) => <Two below={words(grant.source)}>{kindOf(grant)}</Two>],
                ["Given", ({ createdAt }) => dayOf(createdAt), { sort: "CREATED_AT" }],
                ["Expire", ({ expiresOn }) => day(expiresOn) || "Never"],
                ["Left", ({ remaining, quantity }) => `${count(remaining)} of ${count(quantity)}`, end],
              ]}
              actions={seller ? ({ id, remaining }) => [remaining > 0 && action("Withdraw", "withdrawCredits", { needs: "payments.manage", rare: true, input: { grantID: id }, fields: why })] : undefined}
            />
          </Section>
        );
      }}
    </Query>
  );
}
