import type { ReactNode } from "react";

import type { AccountFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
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
import { withTax } from "../plans/prices.ts";

const Balances = graphql(`
  query Credits($id: ID!) {
    billingStatus(accountID: $id) { credits { type channel available nextExpiryOn } subscriptions { plan { currency terms { creditOffers { key name amount } } } } }
  }
`);
const Grant = graphql(`fragment GrantRow on CreditGrant { id createdAt type channel source quantity remaining expiresOn availableActions }`);
const Left = graphql(`fragment CreditsLeft on CreditBalance { available }`);

const kindOf = ({ type, channel }: Kind): string => joined([words(type), channel && words(channel.toUpperCase())]);

interface Kind {
  type: string;
  channel?: string | null;
}

function spendCredits(account: AccountFragment, kinds: Kind[]): Action {
  return action("Spend credits", "spendCredits", {
    on: account,
    rare: true,
    input: { accountID: account.id },
    extra: { kind: "0" },
    says: "They are taken from those that expire first, and cannot be given back. This may set off an automatic purchase.",
    fields: (f) => [
      f.row(f.choice("extra.kind", "Kind of credit", kinds.map((kind, i) => ({ value: String(i), label: kindOf(kind) }))), f.number("quantity", "Quantity")),
      f.text("description", "What for", optional),
    ],
    prepare: ({ extra }) => ({ type: kinds[Number(extra?.kind)]?.type, channel: kinds[Number(extra?.kind)]?.channel }),
    submit: "Spend",
    select: Left,
    done: ({ available }) => `They are spent, and ${count(available)} are left.`,
  });
}

export function Credits({ account }: { account: AccountFragment }): ReactNode {
  const input = { accountID: account.id };
  return (
    <Query of={Balances} with={{ id: account.id }}>
      {({ billingStatus: { credits, subscriptions } }) => {
        const packs = subscriptions.flatMap(({ plan }) => plan?.terms.creditOffers.map(({ key, name, amount }) => ({
          value: key, label: withTax(`${name}: ${price(amount, plan.currency)}`, account.invoicing.addedTax),
        })) ?? []);
        return (
          <Section
            title="Credits"
            actions={[
              packs.length > 0 && action("Buy a pack", "buyCredits", {
                on: account, input: { ...input, offer: packs[0]?.value, count: 1 }, says: "An invoice is issued now. The credits come once it is paid, which the wallet does at once if it can.",
                fields: (f) => [f.choice("offer", "Pack", packs), f.number("count", "How many")], submit: "Buy", then: ({ id }) => { go(`/invoices/${id}`); },
              }),
              packs.length > 0 && isAvailable(account, "buyCredits") && action("Buy automatically", "updateBillingAccount", {
                on: account, id: account.id, current: { autoPurchases: account.autoPurchases }, submit: "Save", done: "The rules are saved.",
                says: "A pack is invoiced each time that the credits fall below its level, and at once if they are below it now.",
                fields: (f) => [f.list("autoPurchases", "rule", { count: 1 }, (rule) => [rule.choice("offer", "Pack", packs), rule.row(rule.number("below", "When credits are below"), rule.number("count", "How many"))])],
              }),
              action("Grant credits", "grantCredits", {
                on: account, input: { ...input, type: credits[0]?.type }, done: "The credits are granted.",
                fields: (f) => [f.row(f.text("type", "Kind of credit"), f.number("quantity", "Quantity")), f.date("expiresOn", "Expire on", optional), f.text("description", "Why")],
                prepare: ({ type }) => ({ type: typedKey(type) }),
              }),
              credits.length > 0 && spendCredits(account, credits),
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
              actions={(grant) => [
                grant.remaining > 0 && action("Withdraw", "withdrawCredits", {
                  on: grant, rare: true, danger: true, input: { grantID: grant.id }, fields: why, done: "The credits are withdrawn.",
                  says: `The ${count(grant.remaining)} that are left are taken away. Nothing is refunded, and this cannot be undone.`,
                }),
              ]}
            />
          </Section>
        );
      }}
    </Query>
  );
}
