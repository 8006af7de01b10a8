import { Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { UpdateRouterInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { Copyable, ShownOnce, Two } from "../../ui/figures.tsx";
import type { Fields } from "../../ui/form/Fields.tsx";
import { only } from "../../ui/form/values.ts";
import { count } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { SessionTable } from "./SessionTable.tsx";

const Row = graphql(`
  fragment RouterRow on Router { id availableActions name address disconnectPort signsRequests reconnectAfterMinutes reachable online: networkSessions(where: { status: OPEN }) { totalCount } }
`);
const Key = graphql(`fragment RadiusKey on APIKeySecret { secret }`);

const needs = "network.manage";

const fields = (isNew: boolean) => (f: Fields<UpdateRouterInput>): ReactNode[] => [
  f.row(f.text("name", "Name"), f.text("address", "IP address")),
  f.text("secret", "RADIUS secret", { type: "password", autoComplete: "new-password", optional: !isNew, placeholder: isNew ? undefined : "As it is" }),
  f.row(f.number("disconnectPort", "Disconnect port", { optional: isNew, placeholder: "3799", hint: "RouterOS has 1700." }), f.number("reconnectAfterMinutes", "Reconnect after minutes", { optional: true, placeholder: "Never" })),
  f.check("signsRequests", "It signs its requests with a Message-Authenticator"),
];

const add = action("Add a router", "createRouter", { needs, input: { signsRequests: true }, fields: fields(true), submit: "Add", done: "The router is added." });

const setUp = action("Set up FreeRADIUS", "createAPIKey", {
  needs: "keys.manage",
  select: Key,
  input: { name: "FreeRADIUS", permissions: ["network.serve"] },
  says: "This makes the key with which your FreeRADIUS server asks about subscribers.",
  fields: (f) => [f.text("name", "A name for the key")],
  submit: "Make the key",
  show: ({ secret }) => (
    <Stack gap="sm">
      <Copyable label="Write its configuration" value={`teleops radius-config --server ${location.origin} > radiusd.conf`} />
      <Text>Start FreeRADIUS with that file, and with this in TELEOPS_RADIUS_KEY.</Text>
      <ShownOnce label="Key" value={secret} />
    </Stack>
  ),
});

export default function Routers(): ReactNode {
  return (
    <Page title="Routers" actions={[add, setUp]}>
      <Tabs
        of={{
          Routers: (
            <Table
              list="routers"
              row={Row}
              order="NAME"
              empty="No routers yet. RADIUS answers only those that are listed here."
              next={[add]}
              columns={[
                ["Router", ({ name, address }) => <Two below={address}>{name}</Two>, { sort: "NAME" }],
                ["Disconnects", ({ reachable, disconnectPort }) => (reachable ? `To port ${String(disconnectPort)}` : <Two below="Its address is not public. Ask the operator to allow its network."><Status tone="warn">Not sent</Status></Two>)],
                ["Online", ({ online }) => count(online.totalCount), end],
              ]}
              actions={(router) => [
                action("Edit", "updateRouter", {
                  on: router,
                  id: router.id,
                  current: { ...only(router, "name", "address", "disconnectPort", "signsRequests"), reconnectAfterMinutes: router.reconnectAfterMinutes || undefined },
                  whenCleared: { reconnectAfterMinutes: { reconnectAfterMinutes: 0 } },
                  fields: fields(false),
                  submit: "Save",
                  done: "The router is saved.",
                }),
                action("Remove", "deleteRouter", {
                  on: router,
                  id: router.id,
                  rare: true,
                  danger: true,
                  says: "RADIUS stops answering it, so nobody can connect through it. What it reported is kept.",
                  done: "The router is removed.",
                }),
              ]}
            />
          ),
          Connections: can("subscribers.read") && <SessionTable />,
        }}
      />
    </Page>
  );
}
