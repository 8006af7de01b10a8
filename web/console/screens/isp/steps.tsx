import { Stack } from "@mantine/core";
import type { ReactNode } from "react";

import { allOneOffKind } from "../../api/generated/catalog.ts";
import type { ConnectionInput, SubscriberFragment, UpdateSubscriberInput } from "../../api/generated/graphql.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { go } from "../../ui/address.ts";
import { Copyable, ShownOnce } from "../../ui/figures.tsx";
import { type Fields, optional, why } from "../../ui/form/Fields.tsx";
import { type Draft, only } from "../../ui/form/values.ts";
import { countries, stateHint } from "../party.ts";
import { pointsOfSale } from "../sources.ts";

const Made = graphql(`fragment Made on SubscriberResult { password subscriber { id username } }`);

const needs = "subscribers.manage";

const credentialsOf = ({ password, subscriber }: ResultOf<typeof Made>): ReactNode =>
  password && <Stack gap="sm"><Copyable label="PPPoE user name" value={subscriber.username ?? ""} /><ShownOnce label="PPPoE password" value={password} /></Stack>;

const detailFields = (f: Fields<UpdateSubscriberInput>): ReactNode[] => [
  f.text("name", "Name"),
  f.row(f.text("phone", "Phone", { type: "tel" }), f.text("email", "Email", { type: "email" })),
  f.text("address.line", "Installation address"),
  f.row(f.text("address.city", "City", optional), f.text("address.postalCode", "Postal code", optional)),
  f.row(f.text("address.state", "State", { ...optional, hint: stateHint }), f.choice("address.country", "Country", countries, { ...optional, placeholder: "Yours" })),
  f.text("nationalID", "National ID", { ...optional, hint: "It is stored encrypted." }),
  f.check("autoRenew", "Renew their plan automatically"),
];

const connectionFields = (f: Fields<ConnectionInput>, { type }: Draft<ConnectionInput>): ReactNode[] => [
  f.choice("type", "Connection", { PPPOE: "PPPoE, with a user name and password", STATIC: "Static, with a fixed address", DYNAMIC: "Dynamic" }),
  type === "PPPOE" ? f.check("staticAddress", "With a static address too") : f.text("macAddress", "MAC address", { ...optional, hint: "What RADIUS knows them by." }),
];

/** Leaves out what was typed for another type. */
const settled = (connection?: Draft<ConnectionInput> | null): Draft<ConnectionInput> =>
  connection?.type === "PPPOE" ? { type: "PPPOE", staticAddress: connection.staticAddress } : { type: connection?.type, macAddress: connection?.macAddress };

export const register = (onlyPOS?: string): Action => action("Register a subscriber", "registerSubscriber", {
  needs,
  select: Made,
  input: { pointOfSaleID: onlyPOS, autoRenew: true, connection: { type: "PPPOE" } },
  fields: (f, { connection }) => [
    !onlyPOS && f.pick("pointOfSaleID", "Point of sale", pointsOfSale({ active: true })),
    ...detailFields(f),
    ...connectionFields(f.within("connection"), connection ?? {}),
    can("billing.manage") && f.check("sandbox", "A test subscriber, with a clock of their own"),
  ],
  prepare: ({ connection }) => ({ connection: settled(connection) }),
  submit: "Register",
  show: credentialsOf,
  then: ({ subscriber }) => { go(`/subscribers/${subscriber.id}`); },
});

export const requestCredentials = ({ id, username }: SubscriberFragment): Action => action("Ask for new credentials", "requestCredentials", {
  input: { subscriberID: id, newUsername: username },
  says: "Your present ones work until a manager approves the new ones.",
  fields: (f) => [
    f.text("currentUsername", "Present user name"),
    f.row(f.text("newUsername", "New user name"), f.text("newPassword", "New password", { type: "password", autoComplete: "new-password" })),
    ...why(f),
  ],
  submit: "Ask",
  done: "Your request is sent.",
});

export function stepsOf(who: SubscriberFragment): ActionList {
  const { id, status } = who;
  const [input, rare, present] = [{ subscriberID: id }, true, status !== "TERMINATED"];
  return [
    status === "SUSPENDED" && action("Resume", "resumeSubscriber", { needs, input, fields: (f) => [f.text("note", "Why", optional)] }),
    present && action("Suspend", "suspendSubscriber", {
      needs, input, danger: true, rare: status === "SUSPENDED", says: "They are disconnected at once. Their plan goes on.",
      fields: (f, { reason }) => [f.choice("reason", "Reason", ["NON_PAYMENT", "VIOLATION", "MAINTENANCE", "OTHER"]), f.text("note", "Note for staff", { optional: reason !== "OTHER" })],
    }),
    action("Edit", "updateSubscriber", { needs, id, input: only(who, "name", "phone", "email", "address", "autoRenew"), fields: detailFields, submit: "Save" }),
    present && action("Make a one-off charge", "chargeSubscriber", {
      needs: [needs, "billing.manage"], rare, input: { ...input, kind: "INSTALLATION" }, submit: "Invoice it", done: "It is invoiced.",
      fields: (f, { kind }) => [f.row(f.choice("kind", "For", allOneOffKind), f.decimal("amount", "Before tax", { unit: who.balance.currency })), f.text("description", "Description", { optional: kind !== "OTHER" })],
    }),
    present && action("Change the connection", "changeConnection", {
      needs, rare, select: Made, show: credentialsOf, submit: "Save",
      input: { ...input, connection: { type: who.connectionType, macAddress: who.macAddress, staticAddress: who.connectionType === "PPPOE" && Boolean(who.ipAddress) } },
      fields: (f, { connection }) => connectionFields(f.within("connection"), connection ?? {}),
      prepare: ({ connection }) => ({ connection: settled(connection) }),
    }),
    who.username && action("Reset the PPPoE password", "resetPPPoEPassword", { needs, id, rare, select: Made, show: credentialsOf, says: "They are disconnected until their router has the new one." }),
    present && !who.hasSignIn && action("Invite to the portal", "inviteSubscriber", { needs, id, rare, done: `An invitation is on its way to ${who.email}.` }),
    who.hasSignIn && action("Remove their sign-in", "removeSubscriberSignIn", { needs, id, rare, says: "They can no longer use the portal." }),
    who.nationalIDEnding && action("Show the national ID", "revealNationalID", { needs, id, rare, says: "The audit trail will say that you saw it.", show: (text) => <Copyable label="National ID" value={text ?? ""} /> }),
    present && can("network.manage") && action("Move to another point of sale", "moveSubscriber", { needs, input, rare, fields: (f) => [f.pick("pointOfSaleID", "Point of sale", pointsOfSale({ active: true }))] }),
    present && action("Terminate", "terminateSubscriber", { needs, input, rare, danger: true, says: "This is final. End their subscription first.", fields: why }),
  ];
}
