import { Stack } from "@mantine/core";
import type { ReactNode } from "react";

import type { AccountFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isOwn } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { type Action, Actions } from "../../ui/Actions.tsx";
import { go } from "../../ui/address.ts";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import { isZero, joined, money } from "../../ui/format.ts";
import { Callout } from "../../ui/Status.tsx";
import { To } from "../../ui/To.tsx";
import { currencies } from "../party.ts";

const Changed = graphql(`fragment AccountInCurrency on BillingAccount { id code currency }`);

/** For a new account. Left alone, the server chooses by the address. */
export const currencyField = (f: Fields<{ currency?: unknown }>): ReactNode =>
  f.choice("currency", "Currency", currencies, { ...optional, placeholder: "By the address", hint: "It can be changed freely until the first invoice." });

function replaceAccount(account: AccountFragment): Action {
  const { addressCurrency } = account.invoicing;
  return action("Change the currency", "moveAccountToCurrency", {
    on: account,
    rare: true,
    input: { accountID: account.id, currency: addressCurrency === account.currency ? undefined : addressCurrency },
    says: ({ currency }) => joined([
      `This account has invoices or money in ${account.currency}, so a new account${currency ? ` in ${currency}` : ""} takes its place.`,
      "The present period of each plan is credited here, and invoiced again there. A plan with usage or credits is split at today.",
      "The wallet is converted and moves, as do credits, agreed prices and settings. Automatic payments must be set up again.",
      "Earlier invoices stay here, with anything that is unpaid on them. The credit notes and new invoices cannot be undone.",
      !isZero(account.wallet) && `The wallet now has ${money(account.wallet)}.`,
    ], " "),
    fields: (f) => [f.choice("currency", "Currency", currencies.filter(({ value }) => value !== account.currency))],
    select: Changed,
    done: ({ code, currency }) => `They are now billed in ${currency}, on account ${code}.`,
    then: ({ id }) => {
      if (location.pathname === `/accounts/${account.id}`) {
        go(`/accounts/${id}`);
      }
    },
  });
}

/** The seller's way to another currency: in place until the first invoice, and by a new account after it. */
export function changeCurrency(account: AccountFragment): Action | false {
  if (!isOwn(account.seller)) {
    return false;
  }
  if (account.invoicing.currencyFixed) {
    return replaceAccount(account);
  }
  return action("Change the currency", "updateBillingAccount", {
    on: account,
    rare: true,
    id: account.id,
    current: { currency: account.currency },
    says: "Its invoices and its wallet will be in this currency. A plan in another one is converted at the day's rate.",
    fields: (f) => [f.choice("currency", "Currency", currencies)],
    select: Changed,
    done: ({ currency }) => `They are now billed in ${currency}.`,
  });
}

/** Points to the account that replaced this one, or tells the seller of a currency that does not fit the address. */
export function CurrencyCallout({ account }: { account: AccountFragment }): ReactNode {
  const { replacedBy, currency, invoicing, details } = account;
  if (replacedBy) {
    return <Callout>This account keeps its invoices in {currency}. <To href={`/accounts/${replacedBy.id}`}>Account {replacedBy.code}, in {replacedBy.currency}</To>, has taken its place.</Callout>;
  }
  const change = changeCurrency(account);
  // A tenant's account is in the currency of the work's terms, wherever the tenant is.
  const followsAddress = Boolean(account.customer) || account.platform;
  if (!change || !followsAddress || !details.country || invoicing.addressCurrency === currency) {
    return null;
  }
  return (
    <Callout tone="warn">
      <Stack gap="xs">
        <div>They are billed in {currency}, though {invoicing.addressCurrency} is usual at their address.</div>
        <Actions of={[{ ...change, rare: false }]} />
      </Stack>
    </Callout>
  );
}
