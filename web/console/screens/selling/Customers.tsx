import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { isKind } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { go } from "../../ui/address.ts";
import { Two } from "../../ui/figures.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { joined } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { To } from "../../ui/To.tsx";
import { AccountsToCheck } from "../accounts/AccountsToCheck.tsx";
import { currencyField } from "../accounts/currency.tsx";
import { editCustomer } from "../accounts/steps.ts";
import { partyFields } from "../party.ts";
import { SetupWarning } from "../settings/setup.tsx";
import { customers, own, sold, tenants } from "../sources.ts";
import { AccountTable } from "./AccountTable.tsx";

const Row = graphql(`fragment CustomerRow on Customer { ...CustomerContact accounts(first: 10) { nodes { id code } } }`);

const Opened = graphql(`fragment AccountOpened on BillingAccount { id currency }`);

const needs = "billing.manage";

const openAccount = (label: string, sandbox: boolean, customerID?: string, name?: string | null): Action => action(label, "openBillingAccount", {
  needs,
  title: name ? `Billing details of ${name}` : label,
  input: { customerID, sandbox },
  says: name && "They are saved as a customer. To finish later, find them under “Contacts”.",
  extra: { tenant: isKind("PLATFORM") && !customerID && !sandbox },
  fields: (f, { extra, settings }) => [
    !customerID && !sandbox && f.check("extra.tenant", "It is for an organisation on Teleops"),
    !customerID && (extra?.tenant ? f.pick("payerID", "Organisation", tenants({ not: own() })) : f.pick("customerID", "Customer", customers())),
    ...(extra?.tenant ? [] : partyFields(f.within("settings.details"), settings?.details, false, { usualName: name })),
    currencyField(f.within("settings")),
  ],
  prepare: ({ extra }) => (extra?.tenant ? { customerID: undefined } : { payerID: undefined }),
  submit: "Open the account",
  select: Opened,
  done: ({ currency }) => `The account is open, in ${currency}.`,
  then: ({ id }) => { go(`/accounts/${id}`); },
});

function newCustomer(label: string, sandbox: boolean): Action {
  let name: string | null | undefined;
  return action(label, "createCustomer", {
    needs,
    says: <SetupWarning />,
    fields: (f) => [f.text("name", "Name"), f.row(f.text("email", "Email", { ...optional, type: "email" }), f.text("phone", "Phone", { ...optional, type: "tel" })), f.text("reference", "Your reference", optional)],
    prepare: (values) => ({ name: (name = values.name) }),
    submit: "Next",
    then: ({ id }) => void openAccount(label, sandbox, id, name).start(),
  });
}

export default function Customers(): ReactNode {
  const [customer, test] = [newCustomer("New customer", false), newCustomer("New test customer", true)];
  return (
    <Page title={isKind("PLATFORM") ? "Billing accounts" : "Customers"} actions={[customer, { ...openAccount("Open another account", false), rare: true }, { ...test, rare: true }]}>
      <AccountsToCheck />
      <Tabs
        of={{
          Accounts: <AccountTable where={{ ...sold(), sandbox: false }} empty="No customers yet. A client whose work you invoice gets an account by itself." next={[customer]} />,
          Contacts: (
            <Table
              list="customers"
              row={Row}
              where={sold()}
              order="NAME"
              search={["Search by name", (nameContains) => ({ nameContains })]}
              empty="Nobody yet. Whoever you bill outside Teleops is listed here, with or without an account."
              next={[customer]}
              columns={[
                ["Customer", ({ name, reference }) => <Two below={reference}>{name}</Two>, { sort: "NAME" }],
                ["Reach them at", ({ email, phone }) => joined([email, phone])],
                ["Accounts", ({ accounts }) => accounts.nodes.map(({ id, code }) => <div key={id}><To href={`/accounts/${id}`}>{code}</To></div>)],
              ]}
              actions={(one) => [one.accounts.nodes.length === 0 && { ...openAccount("Open an account", false, one.id, one.name), on: one }, editCustomer("Edit", one)]}
            />
          ),
          "Test clocks": <AccountTable where={{ ...sold(), sandbox: true }} empty="A test customer has a clock of its own. Move it forward to see renewals and dunning, with no mail sent and no real invoice." next={[test]} />,
        }}
      />
    </Page>
  );
}
