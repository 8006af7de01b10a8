import { Group, Stack, Text, Title } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import { Fragment, type ReactNode } from "react";

import { type ActionList, Actions } from "./Actions.tsx";
import { useAddress } from "./address.ts";
import { Empty } from "./states.tsx";
import { To } from "./To.tsx";

interface PageProps {
  title: string;
  /** One line on what the screen is for, or on the record. */
  about?: ReactNode;
  status?: ReactNode;
  back?: [label: string, href: string];
  actions?: ActionList;
  children: ReactNode;
}

export function Page({ title, about, status, back, actions = [], children }: PageProps): ReactNode {
  useDocumentTitle(`${title} · Teleops`);
  return (
    <Stack gap="lg">
      <Group justify="space-between" align="flex-end" gap="sm">
        <Stack gap={2} miw={0} maw="100%">
          {back && <Text size="sm" c="dimmed"><To href={back[1]} className="plain-link">← {back[0]}</To></Text>}
          <Group gap="xs"><Title order={1} maw="100%">{title}</Title>{status}</Group>
          {about && <Text c="dimmed">{about}</Text>}
        </Stack>
        <Actions of={actions} primary shown={3} />
      </Group>
      {children}
    </Stack>
  );
}

export function Section({ title, about, actions = [], boxed, children }: Pick<PageProps, "title" | "about" | "actions"> & { boxed?: boolean; children?: ReactNode }): ReactNode {
  return (
    <Stack component="section" gap="sm" miw={0} className={boxed ? "card" : undefined}>
      <Group justify="space-between" gap="xs">
        <div>
          <Title order={2}>{title}</Title>
          {about && <Text size="sm" c="dimmed">{about}</Text>}
        </div>
        <Actions of={actions} />
      </Group>
      {children}
    </Stack>
  );
}

const slug = (label: string): string => label.toLowerCase().replaceAll(" ", "-");

/** Shows one of its parts, by their labels. A part that is false is left out. */
export function Tabs({ of }: { of: Record<string, ReactNode> }): ReactNode {
  const [{ tab }] = useAddress();
  const labels = Object.keys(of).filter((label) => Boolean(of[label]));
  const current = labels.find((label) => slug(label) === tab) ?? labels[0] ?? "";
  return (
    <Stack gap="md">
      {labels.length > 1 && (
        <nav className="tabs" aria-label="Parts of this page">
          {labels.map((label) => <To key={label} href={`${location.pathname}?tab=${slug(label)}`} className="" data-current={label === current || undefined}>{label}</To>)}
        </nav>
      )}
      <Fragment key={current}>{of[current]}</Fragment>
    </Stack>
  );
}

export function NotFound(): ReactNode {
  return (
    <Page title="Not found">
      <Empty next={<To href="/">Go to the home page</To>}>There is nothing here, or it is not yours to see.</Empty>
    </Page>
  );
}
