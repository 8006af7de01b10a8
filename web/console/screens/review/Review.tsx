import { Box, Checkbox, Flex, Group, Kbd, Stack, Text, UnstyledButton } from "@mantine/core";
import { useHotkeys } from "@mantine/hooks";
import { type ReactNode, useEffect, useState } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { useAll } from "../../api/useAll.ts";
import { useAddress } from "../../ui/address.ts";
import { closeDialog } from "../../ui/dialog.tsx";
import { Two } from "../../ui/figures.tsx";
import { counted } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { One, Query } from "../../ui/Query.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Callout, Status } from "../../ui/Status.tsx";
import { Rows } from "../../ui/table/Rows.tsx";
import { words } from "../../ui/words.ts";
import { useFollowedTask } from "../work/live.ts";
import { TaskStatus } from "../work/TaskTable.tsx";
import { undecided } from "./decisions.ts";
import { Evidence } from "./Evidence.tsx";
import { conflictActions, conflictColumns, heldPhotoActions, heldPhotoColumns } from "./undecided.tsx";
import { approval, isSuspect, sendingBack } from "./verdicts.ts";

const Reviewed = graphql(`fragment Reviewed on Task { id title status updatedAt awaitsYourReview availableActions progress { sequence total reviewLevel } }`);
const Item = graphql(`fragment ReviewItem on Verification { id updatedAt equipment result withdrawn serialNumber serialMatches flags(first: 1) { nodes { id } } }`);
const Undecided = graphql(`
  query UndecidedEvidence($taskID: ID!, $undecided: FindingWhereInput!) {
    findings(first: 25, where: { and: [$undecided], hasTaskWith: { id: $taskID } }) { totalCount nodes { ...ConflictRow } }
    photos(first: 25, where: { status: HELD, hasTaskWith: { id: $taskID } }) { totalCount nodes { ...HeldPhoto } }
  }
`);

type Task = ResultOf<typeof Reviewed>;
type Item = ResultOf<typeof Item>;
type Undecided = ResultOf<typeof Undecided>;

/** Keeps the page current, and returns when the task had last changed as the page opened, if it has changed since. */
function useChangedSince({ id, updatedAt, progress: { sequence } }: Task): string | undefined {
  const [opened] = useState({ sequence, updatedAt });
  useFollowedTask(id, sequence);
  useEffect(() => {
    // An open approval is of the task as it was, and would be refused at every try.
    if (document.querySelector("[data-mutation=approveTask]")) {
      closeDialog();
    }
  }, [sequence]);
  return sequence > opened.sequence ? opened.updatedAt : undefined;
}

function UndecidedEvidence({ of: { findings, photos } }: { of: Undecided }): ReactNode {
  // A photo that was taken for one of these results is shown, and decided, with it.
  const loosePhotos = photos.nodes.filter(({ id }) => !findings.nodes.some((finding) => finding.photos.some((photo) => photo.id === id)));
  const unlisted = findings.totalCount - findings.nodes.length + photos.totalCount - photos.nodes.length;
  return findings.totalCount + photos.totalCount > 0 && (
    <Section title="Held or in conflict" about={`These do not count unless they are accepted.${unlisted > 0 ? ` Sync conflicts has ${counted(unlisted, "more", "more")}.` : ""}`}>
      {findings.nodes.length > 0 && <Rows of={findings.nodes} columns={conflictColumns} actions={conflictActions} />}
      {loosePhotos.length > 0 && <Rows of={loosePhotos} columns={heldPhotoColumns} actions={heldPhotoActions} />}
    </Section>
  );
}

function Desk({ task, items, waiting }: { task: Task; items: Item[]; waiting: Undecided }): ReactNode {
  const [address, setAddress] = useAddress();
  const [markedIDs, setMarkedIDs] = useState<string[]>([]);
  const changedSince = useChangedSince(task);
  const at = Math.max(items.findIndex(({ id }) => id === address.item), 0);
  const current = items[at];
  const mayDecide = isAvailable(task, "approveTask");
  const marked = items.filter(({ id }) => markedIDs.includes(id));
  const approve = approval(task, { items, marked, undecided: waiting.findings.totalCount + waiting.photos.totalCount });
  const sendBack = sendingBack(task, marked.length > 0 ? marked : items.filter((item) => item === current));
  const disputed = new Set([...waiting.findings.nodes, ...waiting.photos.nodes].map(({ verification }) => verification?.id));

  const move = (by: number): void => { setAddress({ item: (items[at + by] ?? current)?.id }, true); };
  const mark = (id = ""): void => { setMarkedIDs(markedIDs.includes(id) ? markedIDs.filter((one) => one !== id) : [...markedIDs, id]); };
  const key = (name: string, step: () => unknown, allowed = true): [string, () => void] => [name, () => allowed && !document.querySelector("[role=dialog]") && step()];
  useHotkeys([
    key("j", () => { move(1); }), key("k", () => { move(-1); }),
    key("x", () => { mark(current?.id); }, mayDecide), key("a", approve.start, mayDecide), key("s", sendBack.start, mayDecide),
  ], ["TEXTAREA"]);
  useEffect(() => {
    const row = document.querySelector<HTMLElement>("[data-items] [data-current]");
    row?.parentElement?.scrollTo({ top: row.offsetTop - 80 });
  }, [at]);

  return (
    <Page
      title={task.title}
      back={["The task", `/tasks/${task.id}`]}
      status={<TaskStatus {...task} />}
      about={<Box component="span" visibleFrom="sm"><Kbd>J</Kbd> <Kbd>K</Kbd> next and previous{mayDecide && <> · <Kbd>X</Kbd> mark · <Kbd>S</Kbd> send back · <Kbd>A</Kbd> approve</>}</Box>}
      actions={[approve, sendBack]}
    >
      {changedSince && <Callout tone="warn">This task has changed since you opened it. The page shows it as it is now, and marks the items that changed.</Callout>}
      <UndecidedEvidence of={waiting} />
      <Flex gap="lg" direction={{ base: "column", md: "row" }}>
        <Stack data-items className="card" gap={0} p={4} w={{ md: 270 }} mah={{ base: 180, md: "70vh" }} flex="none" pos="relative" style={{ overflowY: "auto" }}>
          {items.map((item) => (
            <Group key={item.id} className="menu-link" wrap="nowrap" data-current={item === current || undefined}>
              {mayDecide && <Checkbox size="xs" color="red.9" aria-label={`Mark ${item.equipment} to send back`} checked={markedIDs.includes(item.id)} onChange={() => { mark(item.id); }} />}
              <UnstyledButton flex={1} fz="md" aria-current={item === current} onClick={() => { setAddress({ item: item.id }, true); }}>
                <Two below={item.withdrawn ? "Withdrawn" : (item.serialNumber ?? words(item.result))}>{item.equipment}</Two>
              </UnstyledButton>
              <Stack gap={2} align="flex-end">
                {changedSince && Date.parse(item.updatedAt) > Date.parse(changedSince) && <Status tone="info">Changed</Status>}
                {disputed.has(item.id) && <Status tone="warn">To decide</Status>}
                {isSuspect(item) && <Status tone="warn">Flagged</Status>}
              </Stack>
            </Group>
          ))}
        </Stack>
        <Box flex={1} miw={0}>{current ? <Evidence id={current.id} /> : <Text>It has no items.</Text>}</Box>
      </Flex>
    </Page>
  );
}

function WithItems({ task }: { task: Task }): ReactNode {
  const items = useAll("verifications", Item, { where: { hasTaskWith: { id: task.id } } });
  return (
    <Query of={Undecided} with={{ taskID: task.id, undecided }}>
      {(waiting) => <Loaded of={items}>{(all) => <Desk task={task} items={all} waiting={waiting} />}</Loaded>}
    </Query>
  );
}

export default function Review(): ReactNode {
  return <One of={Reviewed}>{(task) => <WithItems key={task.id} task={task} />}</One>;
}
