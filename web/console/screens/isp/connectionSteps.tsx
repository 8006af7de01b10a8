// The forms for how a subscriber is connected: the type, the static address, and the PPPoE user name and password.
import { Stack } from "@mantine/core";
import type { ReactNode } from "react";

import type { ConnectionInput, SubscriberFragment } from "../../api/generated/graphql.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { isSubscriber } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { Copyable, ShownOnce } from "../../ui/figures.tsx";
import { type Fields, optional, why } from "../../ui/form/Fields.tsx";
import type { Draft } from "../../ui/form/values.ts";
import { Query } from "../../ui/Query.tsx";

export const Made = graphql(`fragment Made on SubscriberResult { password subscriber { id username ipAddress { address } } }`);

const FreeAddresses = graphql(`
  query FreeAddresses($id: ID!) {
    ipAddresses(first: 200, orderBy: { field: ADDRESS }, where: { hasPointOfSaleWith: { id: $id }, statusIn: [AVAILABLE, RESERVED] }) {
      nodes { address status }
      pageInfo { hasNextPage }
    }
  }
`);

/** The password that a step made, if it made one. */
export function madeCredentials({ password, subscriber }: ResultOf<typeof Made>): ReactNode {
  return password && (
    <Stack gap="sm">
      <Copyable label="PPPoE user name" value={subscriber.username ?? ""} />
      <ShownOnce label="PPPoE password" value={password} />
    </Stack>
  );
}

/** A pool that is too large for a list takes a typed address. */
function addressField(f: Fields<ConnectionInput>, pointOfSaleID: string, held?: string): ReactNode {
  const options = { ...optional, placeholder: held ?? "The lowest that is available" };
  return (
    <Query of={FreeAddresses} with={{ id: pointOfSaleID }}>
      {({ ipAddresses: { nodes, pageInfo } }) => {
        if (pageInfo.hasNextPage) {
          return f.text("ipAddress", "IP address", { ...options, hint: "One that is available or reserved in the pool." });
        }
        const free = nodes.map(({ address, status }) => ({ value: address, label: status === "RESERVED" ? `${address} (reserved)` : address }));
        const hint = nodes.length === 0 ? "The pool has no free address. Add some under Address pools." : undefined;
        return f.choice("ipAddress", "IP address", held ? [{ value: held, label: held }, ...free] : free, { ...options, hint });
      }}
    </Query>
  );
}

function credentialFields(f: Fields<ConnectionInput>, present?: string | null): ReactNode {
  return f.row(
    f.text("username", "PPPoE user name", { optional: !present, placeholder: "Made from their name" }),
    f.text("password", "PPPoE password", { ...optional, autoComplete: "off", placeholder: present ? "As it is" : "A random one" }),
  );
}

const hasStaticAddress = ({ type, staticAddress }: Draft<ConnectionInput>): boolean => type === "STATIC" || (type === "PPPOE" && Boolean(staticAddress));

export function connectionFields(f: Fields<ConnectionInput>, connection: Draft<ConnectionInput>, pointOfSaleID?: string | null, who?: SubscriberFragment): ReactNode[] {
  const isPPPoE = connection.type === "PPPOE";
  return [
    f.choice("type", "Connection", { PPPOE: "PPPoE, with a user name and password", STATIC: "Static, with a fixed address", DYNAMIC: "Dynamic" }),
    isPPPoE && credentialFields(f, who?.username),
    isPPPoE && f.check("staticAddress", "With a static address too"),
    !isPPPoE && f.text("macAddress", "MAC address", { ...optional, hint: "What the network knows them by." }),
    hasStaticAddress(connection) && pointOfSaleID && addressField(f, pointOfSaleID, who?.ipAddress?.address),
  ];
}

/** Leaves out what was typed for another type. */
export function forItsType(connection?: Draft<ConnectionInput> | null): Draft<ConnectionInput> {
  const { type, username, password, staticAddress, macAddress, ipAddress } = connection ?? {};
  const address = hasStaticAddress({ type, staticAddress }) ? ipAddress : undefined;
  return type === "PPPOE" ? { type, username, password, staticAddress, ipAddress: address } : { type, macAddress, ipAddress: address };
}

export const requestCredentials = (who: SubscriberFragment): Action => action("Ask for new credentials", "requestCredentials", {
  on: who,
  rare: !isSubscriber(),
  input: { subscriberID: who.id, newUsername: who.username },
  says: "The present ones work until a manager approves the new ones.",
  fields: (f) => [
    f.text("currentUsername", "Present user name"),
    f.row(f.text("newUsername", "New user name"), f.text("newPassword", "New password", { type: "password", autoComplete: "new-password" })),
    ...why(f),
  ],
  submit: "Ask",
  done: "The request waits for a manager.",
});

export function connectionSteps(who: SubscriberFragment): ActionList {
  const { id, connectionType: type, username, macAddress, ipAddress } = who;
  const input = { subscriberID: id };
  return [
    action("Change the connection", "changeConnection", {
      on: who,
      input,
      current: { connection: { type, username, macAddress, ipAddress: ipAddress?.address, staticAddress: type === "PPPOE" && Boolean(ipAddress) } },
      says: "If they are online, they are disconnected, and connect again with what you save.",
      fields: (f, { connection }) => connectionFields(f.within("connection"), connection ?? {}, who.pointOfSale?.id, who),
      prepare: ({ connection }) => ({ connection: forItsType(connection) }),
      submit: "Save",
      select: Made,
      show: madeCredentials,
      done: ({ subscriber }) => (subscriber.ipAddress ? `The connection is saved, with the address ${subscriber.ipAddress.address}.` : "The connection is saved."),
    }),
    username && action("Set the PPPoE name and password", "changeConnection", {
      on: who,
      input,
      current: { connection: { type, username } },
      says: "They are disconnected until their router has these.",
      fields: (f) => [credentialFields(f.within("connection"), username)],
      submit: "Save",
      done: "The new credentials are in force.",
    }),
    action("Reset the PPPoE password", "resetPPPoEPassword", {
      on: who,
      id,
      rare: true,
      says: "A random password takes the place of theirs, which cannot be brought back. They are disconnected until their router has it.",
      select: Made,
      show: madeCredentials,
    }),
  ];
}
