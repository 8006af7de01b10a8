import { allEarningsSchedule, allNoticeChannel } from "../../api/generated/catalog.ts";
import type { AccountFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isOwn } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { optional, why } from "../../ui/form/Fields.tsx";
import { only } from "../../ui/form/values.ts";
import { time } from "../../ui/format.ts";
import { usualWay } from "../invoices/paying.tsx";
import { partyFields } from "../party.ts";

export const Account = graphql(`
  fragment Account on BillingAccount {
    id code currency platform forSubscriber sandbox clockAt lockedAt details { ...Party } contacts contactPhones mutedChannels paymentMethod segments
    withholdingPercent taxPercent sez earningsSchedule autoPurchases { offer below count }
    seller { id name } payer { id } customer { id name email phone reference } billedTo { id }
    wallet { ...Money } available { ...Money } bonus { ...Money }
  }
`);

const needs = "billing.manage";
const dayInMilliseconds = 86_400_000;

export const advanceClock = ({ id, clockAt }: { id: string; clockAt?: string | null }): Action => action("Advance the clock", "advanceClock", {
  needs,
  input: { accountID: id },
  extra: { days: 30 },
  says: `Its time is ${time(clockAt)}. All that would happen in the days between happens now.`,
  fields: (f) => [f.number("extra.days", "Days to go forward")],
  prepare: ({ extra }) => ({ to: new Date(Date.parse(clockAt ?? "") + (extra?.days ?? 0) * dayInMilliseconds).toISOString() }),
  submit: "Advance",
  done: "The clock has moved.",
});

function editDetails(account: AccountFragment, seller: boolean): Action {
  const shared = only(account, "details", "contacts", "contactPhones", "mutedChannels", "withholdingPercent");
  return action("Billing details", "updateBillingAccount", {
    needs: seller ? needs : "billing.pay",
    id: account.id,
    input: { ...shared, paymentMethod: account.paymentMethod, ...(seller && only(account, "code", "taxPercent", "sez", "earningsSchedule")) },
    fields: (f, { details }) => [
      ...partyFields(f.within("details"), details),
      f.heading("Notices"),
      f.tags("contacts", "More emails to write to"),
      f.tags("contactPhones", "More phones"),
      f.choices("mutedChannels", "Send nothing by", allNoticeChannel),
      f.heading("Paying"),
      f.row(usualWay(f, account), f.decimal("withholdingPercent", "Tax withheld at source", { ...optional, unit: "%" })),
      seller && f.row(f.text("code", "Account code"), f.decimal("taxPercent", "Its own tax rate", { ...optional, unit: "%" })),
      seller && account.payer && !account.platform && f.choice("earningsSchedule", "Invoice approved work", allEarningsSchedule, { ...optional, placeholder: "As usual" }),
      seller && f.check("sez", "It is in a special economic zone"),
    ],
    prepare: ({ taxPercent, withholdingPercent, paymentMethod }) => ({
      clearTaxPercent: seller && !taxPercent,
      withholdingPercent: withholdingPercent ?? (account.withholdingPercent && "0"),
      paymentMethod: paymentMethod === account.paymentMethod ? undefined : paymentMethod,
    }),
    submit: "Save",
  });
}

export function stepsOf(account: AccountFragment): ActionList {
  const { customer } = account;
  const [input, seller, rare] = [{ accountID: account.id }, isOwn(account.seller), true];
  return [
    seller && account.sandbox && advanceClock(account),
    (seller || isOwn(account.payer)) && editDetails(account, seller),
    seller && customer && !account.forSubscriber && action("Edit the customer", "updateCustomer", {
      needs, rare, id: customer.id, submit: "Save", input: only(customer, "name", "email", "phone", "reference"),
      fields: (f) => [f.text("name", "Name"), f.row(f.text("email", "Email", optional), f.text("phone", "Phone", optional)), f.text("reference", "Your reference", optional)],
    }),
    seller && action("Bill what is due now", "runBilling", { needs, rare, input, done: "The account is up to date." }),
    seller && account.lockedAt && action("Unlock", "unlockAccount", { needs, input, fields: (f) => [f.date("until", "Waive locks for unpaid invoices until", optional)] }),
    seller && !account.lockedAt && action("Lock", "lockAccount", { needs, rare, danger: true, input, says: "What you sell them stops until you unlock it.", fields: why }),
  ];
}
