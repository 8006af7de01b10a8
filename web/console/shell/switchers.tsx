import { ActionIcon, Button, Group, Menu, Text, useComputedColorScheme, useMantineColorScheme } from "@mantine/core";
import { IconSelector, IconUserCircle } from "@tabler/icons-react";
import type { ReactNode } from "react";

import type { Failure } from "../api/failure.ts";
import { actFor, signOut } from "../api/signIn.ts";
import { isSubscriber, viewer } from "../api/viewer.ts";
import { go } from "../ui/address.ts";
import { tellOfFailure } from "../ui/toast.ts";

interface Named {
  id: string;
  name: string;
}

/** The tenants that a person can still act for, which the server lists when it refuses one. */
export const otherTenantsIn = (failure?: Failure): Named[] => (failure?.details?.otherTenants ?? []) as Named[];

/** A way out of a tenant that is closed to the person, where there is no menu. */
export function OtherTenants({ of, choose = actFor }: { of: Named[]; choose?: (id: string) => void }): ReactNode {
  return of.length > 0 && (
    <Group gap="xs" justify="center">
      {of.map(({ id, name }) => <Button key={id} variant="default" onClick={() => { choose(id); }}>Go to {name}</Button>)}
    </Group>
  );
}

export function TenantMenu(): ReactNode {
  const { tenant, tenants, providers } = viewer();
  const all = [...tenants, ...providers.map(({ customerID, name }) => ({ id: customerID, name: `${name}, as a subscriber` }))];
  if (all.length < 2) {
    return <Text fw={600} px={8} truncate>{tenant?.name}</Text>;
  }
  return (
    <Menu position="bottom-start" shadow="md" withInitialFocusPlaceholder={false}>
      <Menu.Target>
        <Button variant="subtle" color="gray" c="var(--mantine-color-text)" fz="md" px={8} maw="100%" rightSection={<IconSelector size={15} />} title="Switch organisation">{tenant?.name}</Button>
      </Menu.Target>
      <Menu.Dropdown>{all.map(({ id, name }) => <Menu.Item key={id} onClick={() => { actFor(id); }}>{name}</Menu.Item>)}</Menu.Dropdown>
    </Menu>
  );
}

export function UserMenu(): ReactNode {
  const { setColorScheme } = useMantineColorScheme({ keepTransitions: true });
  const other = useComputedColorScheme() === "dark" ? "light" : "dark";
  return (
    <Menu position="bottom-end" shadow="md" withInitialFocusPlaceholder={false}>
      <Menu.Target><ActionIcon variant="subtle" color="gray" size="lg" aria-label="Your account"><IconUserCircle size={22} stroke={1.6} /></ActionIcon></Menu.Target>
      <Menu.Dropdown>
        <Menu.Label>{viewer().user?.email}</Menu.Label>
        <Menu.Item onClick={() => { go("/profile"); }}>Profile and security</Menu.Item>
        <Menu.Item onClick={() => { setColorScheme(other); }}>Use the {other} theme</Menu.Item>
        {!isSubscriber() && <Menu.Item component="a" href="/graphiql">Explore the API</Menu.Item>}
        <Menu.Item onClick={() => void signOut().catch(tellOfFailure)}>Sign out</Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}
