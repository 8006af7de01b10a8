import { Box, Group, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { useAll } from "../../api/useAll.ts";
import { can, isOwn } from "../../api/viewer.ts";
import { type Action, Actions } from "../../ui/Actions.tsx";
import { Meter, Two } from "../../ui/figures.tsx";
import { count, counted, joined } from "../../ui/format.ts";
import { Empty, Loaded } from "../../ui/states.tsx";
import { Status } from "../../ui/Status.tsx";
import { To } from "../../ui/To.tsx";
import { words } from "../../ui/words.ts";
import { termsInWords } from "./terms.ts";

export const Link = graphql(`
  fragment Link on Relationship {
    id kind status parent { id } client { id name } vendor { id name } profile { invitee }
    terms { rate { ...Money } sharePercent per } proposedTerms { rate { ...Money } sharePercent per }
  }
`);
const Progress = graphql(`query ChainProgress { vendorPerformance(by: CHAIN) { relationship { id } record { tasks delivered overdue } } }`);

type Link = ResultOf<typeof Link>;
type Records = Map<string | undefined, { tasks: number; delivered: number; overdue: number }>;

export const vendorOf = (link: Pick<Link, "vendor" | "profile">): string => link.vendor?.name ?? link.profile?.invitee ?? "An invited vendor";

function Branch({ link, all, records }: { link: Link; all: Link[]; records: Records }): ReactNode {
  const record = records.get(link.id);
  const below = all.filter(({ parent }) => parent?.id === link.id);
  return (
    <li>
      <Group className="card" justify="space-between" gap="xs">
        <Text component="div">
          <Two below={joined([words(link.kind), termsInWords(link.terms ?? link.proposedTerms)])}>
            <To href={`/vendors/${link.id}`}>{vendorOf(link)}</To> {link.status !== "ACTIVE" && <Status of={link.status} />}
          </Two>
        </Text>
        {record && (
          <Box w={230}>
            <Meter value={record.delivered} of={record.tasks} label={joined([`${count(record.delivered)} of ${counted(record.tasks, "task")} delivered`, record.overdue > 0 && `${count(record.overdue)} late`])} />
          </Box>
        )}
      </Group>
      {below.length > 0 && <ul>{below.map((one) => <Branch key={one.id} link={one} all={all} records={records} />)}</ul>}
    </li>
  );
}

/** Who works for whom, as far down as the viewer sees. */
export function Chain({ invite }: { invite?: Action }): ReactNode {
  const links = useAll("relationships", Link, { where: { statusIn: ["PENDING_APPROVAL", "INVITED", "ACTIVE", "SUSPENDED"] } });
  const records: Records = new Map(useData(Progress, can("tasks.read") && {}).data?.vendorPerformance.map(({ relationship, record }) => [relationship?.id, record]));
  return (
    <Loaded of={links}>
      {(all) => {
        const tops = all.filter(({ parent }) => !all.some(({ id }) => id === parent?.id));
        if (tops.length === 0) {
          return <Empty next={<Actions of={[invite]} />}>You work with nobody yet. Invite a vendor, and hand tasks to them once they accept your terms.</Empty>;
        }
        return (
          <ul className="tree">
            {[...new Map(tops.map(({ client }) => [client?.id, client])).values()].map((client) => (
              <li key={client?.id}>
                <Text className="card" fw={600} bg="var(--surface)">{client?.name}{isOwn(client) && " (you)"}</Text>
                <ul>{tops.filter((link) => link.client?.id === client?.id).map((link) => <Branch key={link.id} link={link} all={all} records={records} />)}</ul>
              </li>
            ))}
          </ul>
        );
      }}
    </Loaded>
  );
}
