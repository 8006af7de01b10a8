import { AppShell, Box, Burger, Group, Stack, Text } from "@mantine/core";
import { useDisclosure } from "@mantine/hooks";
import { Outlet, useLocation } from "@tanstack/react-router";
import { type ReactNode, useEffect } from "react";

import { useData } from "../api/data.ts";
import { graphql } from "../api/graphql.ts";
import { actFor } from "../api/signIn.ts";
import { isSubscriber, viewer } from "../api/viewer.ts";
import { closeDialog, DialogHost } from "../ui/dialog.tsx";
import { Callout, Status } from "../ui/Status.tsx";
import { To } from "../ui/To.tsx";
import { type Entry, menu } from "./menu.ts";
import { SearchButton } from "./SearchButton.tsx";
import { TenantMenu, UserMenu } from "./switchers.tsx";

const Unread = graphql(`query Unread { inboxItems(where: { read: false }) { totalCount } }`);

const isUnder = (path: string, href: string): boolean => path === href || path.startsWith(`${href}/`);

function Links({ entries, path, unread }: { entries: Entry[]; path: string; unread: number }): ReactNode {
  return entries.map(([label, href, Icon]) => (
    <To key={href} href={href} className="menu-link" data-current={isUnder(path, href) || undefined}>
      <Icon size={16} stroke={1.7} aria-hidden />
      {label}
      {href === "/inbox" && unread > 0 && <Box ml="auto"><Status tone="info">{unread}</Status></Box>}
    </To>
  ));
}

function Standing(): ReactNode {
  const { lockedAt, memberID, tenant } = viewer();
  return (
    <>
      {lockedAt && <Callout tone="bad">Your organisation is locked until its platform account is settled. <To href="/billing">See what is due</To></Callout>}
      {!memberID && !isSubscriber() && (
        <Callout tone="warn">You are acting for {tenant?.name}, and its audit trail shows it. <a className="text-link" href="/" onClick={() => { actFor(null); }}>Go back</a></Callout>
      )}
    </>
  );
}

export function Shell(): ReactNode {
  const [opened, { toggle, close }] = useDisclosure();
  const path = useLocation({ select: ({ pathname }) => pathname });
  const unread = useData(Unread, Boolean(viewer().memberID ?? viewer().subscriber) && {}).data?.inboxItems.totalCount ?? 0;
  useEffect(close, [path, close]);
  useEffect(() => {
    addEventListener("popstate", closeDialog);
    return () => { removeEventListener("popstate", closeDialog); };
  }, []);
  return (
    <AppShell header={{ height: 48 }} navbar={{ width: 224, breakpoint: "sm", collapsed: { mobile: !opened } }} padding={{ base: "md", sm: "xl" }} transitionDuration={0}>
      <a className="skip-link" href="#main">Skip to the content</a>
      <AppShell.Header px="sm">
        <Group h="100%" gap="xs" wrap="nowrap">
          <Burger opened={opened} onClick={toggle} hiddenFrom="sm" size="sm" aria-label="Menu" aria-expanded={opened} />
          <Box flex={1} miw={0}><TenantMenu /></Box>
          {!isSubscriber() && <SearchButton />}
          <UserMenu />
        </Group>
      </AppShell.Header>
      <AppShell.Navbar aria-label="Main" p="xs" bg="var(--surface)" visibleFrom={opened ? undefined : "sm"} style={{ overflowY: "auto" }}>
        {menu().map(({ title, folded, entries }) =>
          title ? (
            <details key={title} className="menu-group" open={!folded || entries.some(([, href]) => isUnder(path, href))}>
              <summary>{title}</summary>
              <Links entries={entries} path={path} unread={unread} />
            </details>
          ) : (
            <Text component="div" key={title}><Links entries={entries} path={path} unread={unread} /></Text>
          ),
        )}
      </AppShell.Navbar>
      <AppShell.Main id="main">
        <Stack maw={isSubscriber() ? 720 : 1200} mx="auto">
          <Standing />
          <Outlet />
        </Stack>
      </AppShell.Main>
      <DialogHost />
    </AppShell>
  );
}
