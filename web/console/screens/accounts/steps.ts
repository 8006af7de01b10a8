import { allEarningsSchedule, allNoticeChannel } from "../../api/generated/catalog.ts";
import type { AccountFragment, AccountSavedFragment, CustomerContactFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isOwn } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { optional, why } from "../../ui/form/Fields.tsx";
import { only } from "../../ui/form/values.ts";
import { day, time, today } from "../../ui/format.ts";
import { usualWay } from "../invoices/paying.tsx";
import { partyFields } from "../party.ts";
import { placesOfSupply } from "../states.tsx";
import { changeCurrency } from "./currency.tsx";

const CustomerContact = graphql(`fragment CustomerContact on Customer { id name email phone reference availableActions }`);

export const Account = graphql(`
  fragment Account on BillingAccount {
    id code currency platform forSubscriber sandbox clockAt lockedAt details { ...Party } contacts contactPhones mutedChannels paymentMethod segments
    withholdingPercent taxPercent placeOfSupply sez earningsSchedule autoPurchases { offer below count } availableActions
    invoicing { addedTax addressCurrency currencyFixed unknownState paidBy }
    seller { id name } payer { id } customer { ...CustomerContact } billedTo { id } replacedBy { id code currency }
    wallet { ...Money } available { ...Money } bonus { ...Money }
  }
`);

const Saved = graphql(`fragment AccountSaved on BillingAccount { currency lockedAt unlockedUntil }`);

const dayInMilliseconds = 86_400_000;

export const advanceClock = ({ id, clockAt, availableActions }: Pick<AccountFragment, "id" | "clockAt" | "availableActions">): Action => action("Advance the clock", "advanceClock", {
  on: { availableActions },
  input: { accountID: id },
  extra: { days: 30 },
  says: `Its time is ${time(clockAt)}. All that would happen in the days between happens now, and the clock cannot go back.`,
  fields: (f) => [f.number("extra.days", "Days to go forward")],
  prepare: ({ extra }) => ({ to: new Date(Date.parse(clockAt ?? "") + (extra?.days ?? 0) * dayInMilliseconds).toISOString() }),
  submit: "Advance",
  done: "The clock has moved.",
});

export function editDetails(account: AccountFragment): Action {
  const seller = isOwn(account.seller);
  const shared = only(account, "details", "contacts", "contactPhones", "mutedChannels", "withholdingPercent", "paymentMethod");
  // A subscriber's place of supply follows their address.
  const setsPlace = seller && !account.forSubscriber && account.invoicing.addedTax === "GST";
  return action("Billing details", "updateBillingAccount", {
    on: account,
    id: account.id,
    current: { ...shared, ...(seller && only(account, "code", "taxPercent", "placeOfSupply", "sez", "segments", "earningsSchedule")) },
    whenCleared: { withholdingPercent: { withholdingPercent: "0" } },
    says: "Changes hold from the next invoice on.",
    fields: (f, { details }) => [
      ...partyFields(f.within("details"), details),
      f.heading("Notices"),
      f.tags("contacts", "More emails to write to"),
      f.tags("contactPhones", "More phones"),
      f.choices("mutedChannels", "Send nothing by", allNoticeChannel),
      f.heading("Paying"),
      f.row(usualWay(f, account), f.decimal("withholdingPercent", "Tax withheld at source", { ...optional, unit: "%" })),
      seller && f.row(f.text("code", "Account code"), f.decimal("taxPercent", "Its own tax rate", { ...optional, unit: "%", placeholder: "Your usual one" })),
      setsPlace && f.choice("placeOfSupply", "Place of supply", placesOfSupply, { ...optional, placeholder: "Their state" }),
      seller && account.platform && f.tags("segments", "Price segments", { hint: "A plan's price for the first of these applies, from the next period." }),
      seller && account.payer && !account.platform && f.choice("earningsSchedule", "Invoice approved work", allEarningsSchedule, { ...optional, placeholder: "As usual" }),
      seller && f.check("sez", "It is in a special economic zone"),
    ],
    submit: "Save",
    select: Saved,
    done: ({ currency }) => (currency === account.currency ? "The billing details are saved." : `The billing details are saved, and the account is now in ${currency}.`),
  });
}

export const editCustomer = (label: string, customer: CustomerContactFragment): Action => action(label, "updateCustomer", {
  on: customer,
  id: customer.id,
  current: only(customer, "name", "email", "phone", "reference"),
  fields: (f) => [
    f.text("name", "Name", { hint: "New invoices have it too, unless their account has another name for invoices." }),
    f.row(f.text("email", "Email", optional), f.text("phone", "Phone", optional)),
    f.text("reference", "Your reference", optional),
  ],
  submit: "Save",
  select: CustomerContact,
  done: ({ name }) => `${name} is saved.`,
});

function unlockedInWords({ lockedAt, unlockedUntil }: AccountSavedFragment): string {
  if (lockedAt) {
    return "Your own lock is lifted, but the account is still locked for another reason.";
  }
  return unlockedUntil && unlockedUntil > today() ? `The account is unlocked. It can lock by itself again from ${day(unlockedUntil)}.` : "The account is unlocked.";
}

export function stepsOf(account: AccountFragment): ActionList {
  const input = { accountID: account.id };
  return [
    advanceClock(account),
    editDetails(account),
    account.customer && { ...editCustomer("Edit the customer", account.customer), rare: true },
    changeCurrency(account),
    action("Bill what is due now", "runBilling", {
      on: account, rare: true, input, done: "The account is up to date.",
      says: "Whatever has fallen due is invoiced and sent now, and not at the next billing run.",
    }),
    account.lockedAt && action("Unlock", "unlockAccount", {
      on: account, input, select: Saved, done: unlockedInWords,
      fields: (f) => [f.date("until", "Waive locks for unpaid invoices until", { ...optional, hint: "If the account locked by itself, the usual is 7 days." })],
    }),
    !account.lockedAt && action("Lock", "lockAccount", {
      on: account, rare: true, danger: true, input, fields: why, done: "The account is locked.",
      says: "What you sell them stops until you unlock it, and no payment lifts this. They are told your reason.",
    }),
  ];
}
