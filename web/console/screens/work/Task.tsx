import { Group, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { type ActionList, open } from "../../ui/Actions.tsx";
import { Facts, Two } from "../../ui/figures.tsx";
import { why } from "../../ui/form/Fields.tsx";
import { count, counted, joined, time } from "../../ui/format.ts";
import { SiteMap } from "../../ui/map/SiteMap.tsx";
import { Page, Section, Tabs } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Callout, Status } from "../../ui/Status.tsx";
import { Rows } from "../../ui/table/Rows.tsx";
import { To, ToRecord } from "../../ui/To.tsx";
import { words } from "../../ui/words.ts";
import { undoing } from "../review/decisions.ts";
import { decisionDetails, decisionInWords } from "../review/history.ts";
import { termsInWords } from "../vendors/terms.ts";
import { Checklist } from "./Checklist.tsx";
import { useFollowedTask } from "./live.ts";
import { stepsOf } from "./steps.ts";
import { Due, TaskStatus, Verified } from "./TaskTable.tsx";

const Detail = graphql(`
  fragment TaskDetail on Task {
    ...TaskRow
    instructions doneAt
    progress { sequence level found notFound pending }
    places: sites(first: 200) { totalCount nodes { id code name latitude longitude } }
    handovers(first: 100) { nodes { id createdAt recalledAt approvedAt client { id name } vendor { name } terms { rate { ...Money } sharePercent per } } }
    reviews(first: 100) { nodes { id createdAt decision note itemsSentBack reviewer { name } handover { client { name } } } }
    refusals(first: 50) { nodes { id createdAt reason team { name } } }
    evidenceDecisions(last: 100) { nodes { ...DecisionRow } }
  }
`);

type Task = ResultOf<typeof Detail>;

function LiveProgress({ task }: { task: Task }): ReactNode {
  const { newer, connected } = useFollowedTask(task.id, task.progress.sequence);
  const progress = newer ?? task.progress;
  const unproven = progress.found + progress.notFound - progress.complete;
  return (
    <Stack gap={6}>
      <Verified {...progress} />
      <Group justify="space-between">
        <Text size="sm" c="dimmed">{count(progress.found)} found · {count(progress.notFound)} not found · {count(progress.pending)} to go{unproven > 0 && ` · ${count(unproven)} waiting for photos`}</Text>
        <Status tone={connected ? "good" : "plain"}>{connected ? "Live" : "Connecting…"}</Status>
      </Group>
    </Stack>
  );
}

interface Event {
  at: string;
  what: string;
  more: string;
  actions?: ActionList;
}

function History({ task: { handovers, reviews, refusals, evidenceDecisions } }: { task: Task }): ReactNode {
  const events: Event[] = [
    ...evidenceDecisions.nodes.map((decision) => ({ at: decision.createdAt, what: decisionInWords(decision), more: decisionDetails(decision), actions: undoing(decision) })),
    ...handovers.nodes.map(({ createdAt, client, vendor, terms, recalledAt }) => ({
      at: createdAt, what: `${client?.name ?? "The client"} handed it to ${vendor?.name ?? "a vendor"}`, more: joined([termsInWords(terms), recalledAt && `Recalled on ${time(recalledAt)}`]),
    })),
    ...refusals.nodes.map(({ createdAt, team, reason }) => ({ at: createdAt, what: `${team?.name ?? "A team"} refused it`, more: reason })),
    ...reviews.nodes.map(({ createdAt, decision, reviewer, handover, note, itemsSentBack }) => ({
      at: createdAt, what: joined([words(decision), reviewer?.name ?? handover?.client?.name], " by "), more: joined([itemsSentBack > 0 && counted(itemsSentBack, "item"), note]),
    })),
  ].sort((a, b) => Date.parse(b.at) - Date.parse(a.at));
  return (
    <Rows
      of={events}
      empty="It has not been handed over or reviewed."
      columns={[["What", ({ what, more }) => <Two below={more}>{what}</Two>], ["When", ({ at }) => time(at), { end: true }]]}
      actions={({ actions }) => actions ?? []}
    />
  );
}

function Screen({ task }: { task: Task }): ReactNode {
  const { places } = task;
  const [input, first] = [{ taskID: task.id }, places.nodes[0]];
  const mayReview = isAvailable(task, "approveTask");
  const isInHouse = task.progress.level === 0 && task.handovers.nodes.every(({ approvedAt }) => !approvedAt);
  return (
    <Page
      title={task.title}
      back={["Tasks", "/tasks"]}
      status={<TaskStatus {...task} />}
      actions={[
        mayReview && open("Review", `/review/${task.id}`),
        ...stepsOf(task),
        task.progress.pending < task.progress.total && !mayReview && open("See the evidence", `/review/${task.id}`),
        action("Completion report (PDF)", "exportTaskReport", { input, rare: true, needs: "sites.read" }),
        action("Take back the approval", "reverseApproval", {
          on: task,
          input,
          rare: true,
          danger: true,
          says: joined([!isInHouse && "What your vendor earned for it is taken back, and credited if it has been invoiced.", "Finished work is then under your review again."], " "),
          fields: why,
          done: "Your approval is taken back.",
        }),
      ]}
    >
      <Section title="Progress" boxed>
        <LiveProgress task={task} />
        <Facts
          of={{
            With: joined([task.holder?.name, task.team?.name]),
            Project: task.project && (can("projects.read") ? <ToRecord under="projects" of={task.project} /> : task.project.name),
            Site: first && <><To href={`/sites/${first.id}`}>{first.code}</To>{places.totalCount > 1 && ` and ${count(places.totalCount - 1)} more`}</>,
            Due: task.dueAt && <Due {...task} />,
            Finished: time(task.doneAt),
          }}
        />
      </Section>
      {task.instructions && <Callout tone="plain">{task.instructions}</Callout>}
      <Tabs
        of={{
          Checklist: <Checklist taskID={task.id} manySites={places.totalCount > 1} />,
          Map: first && <SiteMap sites={places.nodes.map((site) => ({ ...site, label: `${site.code} · ${site.name}`, href: `/sites/${site.id}` }))} height={400} />,
          History: <History task={task} />,
        }}
      />
    </Page>
  );
}

export default function Task(): ReactNode {
  return <One of={Detail}>{(task) => <Screen task={task} />}</One>;
}
