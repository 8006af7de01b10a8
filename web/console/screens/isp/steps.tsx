// What staff can do to a subscriber. The server says which of it is possible now.
import type { ReactNode } from "react";

import { allOneOffKind } from "../../api/generated/catalog.ts";
import type { SubscriberFragment, UpdateSubscriberInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { go } from "../../ui/address.ts";
import { Copyable } from "../../ui/figures.tsx";
import { type Fields, optional, why } from "../../ui/form/Fields.tsx";
import { type Draft, only } from "../../ui/form/values.ts";
import { day, isZero, joined, money } from "../../ui/format.ts";
import { words } from "../../ui/words.ts";
import { currencyField } from "../accounts/currency.tsx";
import { countries, stateField } from "../party.ts";
import { SetupWarning } from "../settings/setup.tsx";
import { pointsOfSale } from "../sources.ts";
import { connectionFields, forItsType, Made, madeCredentials } from "./connectionSteps.tsx";

const Resumed = graphql(`fragment Resumed on Subscriber { service suspendedFor }`);
const Charged = graphql(`fragment Charged on Invoice { number status total { ...Money } }`);
const PaidThrough = graphql(`fragment PaidThrough on Subscriber { paidThrough }`);
const Moved = graphql(`fragment Moved on Subscriber { pointOfSale { name } ipAddress { address } }`);

/** Stands for the digits of a national ID that are not shown. */
const hidden = "••••";
const bytesInGigabyte = 1e9;

function detailFields(f: Fields<UpdateSubscriberInput>, { address }: Draft<UpdateSubscriberInput>, who?: SubscriberFragment): ReactNode[] {
  const idHint = who?.nationalIDEnding ? "Type the whole of another in its place, or empty it to erase it." : "It is stored encrypted.";
  return [
    f.text("name", "Name"),
    f.row(f.text("phone", "Phone", { type: "tel" }), f.text("email", "Email", { type: "email" })),
    f.text("address.line", "Installation address"),
    f.row(f.text("address.city", "City", optional), f.text("address.postalCode", "Postal code", optional)),
    f.row(stateField(f.within("address"), address?.country), f.choice("address.country", "Country", countries, { ...optional, placeholder: "Yours" })),
    f.row(
      f.text("nationalID", "National ID", { ...optional, hint: idHint }),
      f.date("joinedOn", "Joined on", who ? undefined : { ...optional, hint: "Today, unless you give a day." }),
    ),
    f.check("autoRenew", "Renew their plan automatically"),
  ];
}

export const register = (onlyPOS?: string): Action => action("Register a subscriber", "registerSubscriber", {
  needs: "subscribers.manage",
  select: Made,
  input: { pointOfSaleID: onlyPOS, autoRenew: true, connection: { type: "PPPOE" } },
  fields: (f, values) => [
    <SetupWarning besideTheForm />,
    !onlyPOS && f.pick("pointOfSaleID", "Point of sale", pointsOfSale({ active: true })),
    ...detailFields(f, values),
    ...connectionFields(f.within("connection"), values.connection ?? {}, values.pointOfSaleID),
    currencyField(f),
    can("billing.manage") && f.check("sandbox", "A test subscriber, with a clock of their own"),
  ],
  prepare: ({ connection }) => ({ connection: forItsType(connection) }),
  submit: "Register",
  show: madeCredentials,
  then: ({ subscriber }) => { go(`/subscribers/${subscriber.id}`); },
});

const edit = (who: SubscriberFragment): Action => action("Edit", "updateSubscriber", {
  on: who,
  id: who.id,
  current: { ...only(who, "name", "phone", "email", "address", "autoRenew", "joinedOn"), nationalID: who.nationalIDEnding && hidden + who.nationalIDEnding },
  fields: (f, values) => detailFields(f, values, who),
  confirm: ({ nationalID }) => Boolean(nationalID?.includes("•")) && nationalID !== hidden + (who.nationalIDEnding ?? "") && {
    says: "The national ID still has dots in it, and would be stored with them. Type the whole of it.",
    agree: "Store it as it is",
  },
  submit: "Save",
  done: "The details are saved.",
});

const resume = (who: SubscriberFragment): Action => action("Resume", "resumeSubscriber", {
  on: who,
  input: { subscriberID: who.id },
  says: "This lifts the suspensions that staff imposed. One for an overdue invoice or a data cap stays.",
  fields: (f) => [f.text("note", "Why", optional)],
  select: Resumed,
  done: ({ service, suspendedFor }) => {
    if (service === "SUSPENDED") {
      return `It is lifted, but they are still suspended: ${suspendedFor.map(words).join(", ").toLowerCase()}.`;
    }
    return service === "IN_SERVICE" ? "They have service again." : "It is lifted, but they have no service until a plan is in force.";
  },
});

const suspend = (who: SubscriberFragment): Action => action("Suspend", "suspendSubscriber", {
  on: who,
  input: { subscriberID: who.id },
  danger: true,
  rare: who.service !== "IN_SERVICE",
  says: "They are disconnected at once. Their plan goes on, and is still billed.",
  fields: (f, { reason }) => [
    f.choice("reason", "Reason", ["NON_PAYMENT", "VIOLATION", "MAINTENANCE", "OTHER"]),
    f.text("note", "Note for staff", { optional: reason !== "OTHER" }),
  ],
  done: "They are suspended.",
});

const correctPaidDay = (who: SubscriberFragment): Action => action("Correct the paid-until date", "setPaidThrough", {
  on: who,
  rare: true,
  input: { subscriberID: who.id },
  current: { paidThrough: who.paidThrough },
  says: "This is for what they paid outside Teleops, such as in your earlier system. Their plan’s unpaid invoices are credited, which cannot be undone, and nothing more is invoiced until the day after.",
  fields: (f) => [f.date("paidThrough", "Last paid day")],
  submit: "Save",
  select: PaidThrough,
  done: ({ paidThrough }) => `They are paid through ${day(paidThrough)}.`,
});

const charge = (who: SubscriberFragment): Action => action("Make a one-off charge", "chargeSubscriber", {
  on: who,
  rare: true,
  input: { subscriberID: who.id, kind: "INSTALLATION" },
  says: "It is invoiced at once, with tax, and their wallet pays it if it can. Only a credit note can take it back.",
  fields: (f, { kind }) => [
    f.row(f.choice("kind", "For", allOneOffKind), f.decimal("amount", "Before tax", { unit: who.balance.currency })),
    f.text("description", "Description", { optional: kind !== "OTHER" }),
  ],
  submit: "Invoice it",
  select: Charged,
  done: ({ number, status, total }) => {
    if (!number) {
      return `The invoice for ${money(total)} waits for approval.`;
    }
    return status === "PAID" ? `Invoice ${number} for ${money(total)} is issued, and paid from the wallet.` : `Invoice ${number} for ${money(total)} is issued.`;
  },
});

const noDayYet: { day?: string; download?: number; upload?: number } = {};

export const recordData = (who: SubscriberFragment): Action => action("Record a day’s data", "recordDailyUsage", {
  on: who,
  extra: noDayYet,
  says: "This takes the place of what was recorded by hand for that day, and adds to what routers reported. It counts towards a data cap.",
  fields: (f) => [
    f.date("extra.day", "Day"),
    f.row(f.number("extra.download", "GB downloaded", { fractions: true }), f.number("extra.upload", "GB uploaded", { fractions: true })),
  ],
  prepare: ({ extra }) => ({
    days: [{
      subscriberID: who.id,
      day: extra?.day,
      downloadBytes: Math.round((extra?.download ?? 0) * bytesInGigabyte),
      uploadBytes: Math.round((extra?.upload ?? 0) * bytesInGigabyte),
    }],
  }),
  faultsAt: { "days.0.day": "extra.day", "days.0.downloadBytes": "extra.download", "days.0.uploadBytes": "extra.upload" },
  submit: "Record",
  done: "The day is recorded.",
});

const move = (who: SubscriberFragment): Action => action("Move to another point of sale", "moveSubscriber", {
  on: who,
  rare: true,
  input: { subscriberID: who.id },
  says: who.ipAddress && `They give up ${who.ipAddress.address} for an address of the new pool, and are disconnected until their router has it.`,
  fields: (f) => [f.pick("pointOfSaleID", "Point of sale", pointsOfSale({ active: true }))],
  submit: "Move",
  select: Moved,
  done: ({ pointOfSale, ipAddress }) => `${pointOfSale?.name ?? "It"} serves them now${ipAddress ? `, at ${ipAddress.address}` : ""}.`,
});

export function stepsOf(who: SubscriberFragment): ActionList {
  const rare = { on: who, id: who.id, rare: true };
  return [
    resume(who),
    suspend(who),
    edit(who),
    correctPaidDay(who),
    charge(who),
    action("Invite to the portal", "inviteSubscriber", { ...rare, done: `An invitation is on its way to ${who.email}.` }),
    who.hasSignIn && action("Remove their sign-in", "removeSubscriberSignIn", { ...rare, says: "They can no longer use the portal, until you invite them again.", done: "Their sign-in is removed." }),
    who.nationalIDEnding && action("Show the national ID", "revealNationalID", {
      ...rare,
      says: "The audit trail will say that you saw it.",
      show: (text) => <Copyable label="National ID" value={text ?? ""} />,
    }),
    move(who),
    action("Terminate", "terminateSubscriber", {
      on: who,
      rare: true,
      danger: true,
      input: { subscriberID: who.id },
      says: joined([
        "This cannot be undone. Their user name and addresses are freed for others, and they are told. What they owe stays due.",
        !isZero(who.account?.wallet) && `Their wallet still has ${money(who.account?.wallet)}, which this does not give back.`,
      ], " "),
      fields: why,
      done: "Their connection is closed.",
    }),
  ];
}
