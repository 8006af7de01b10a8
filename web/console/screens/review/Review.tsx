import { Box, Checkbox, Flex, Group, Kbd, Stack, Text, UnstyledButton } from "@mantine/core";
import { useHotkeys } from "@mantine/hooks";
import { type ReactNode, useEffect, useState } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { useAll } from "../../api/useAll.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { go, useAddress } from "../../ui/address.ts";
import { Two } from "../../ui/figures.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { counted, joined } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Status } from "../../ui/Status.tsx";
import { words } from "../../ui/words.ts";
import { TaskStatus } from "../work/TaskTable.tsx";
import { Evidence } from "./Evidence.tsx";

const Reviewed = graphql(`fragment Reviewed on Task { id title status awaitsYourReview progress { sequence } }`);
const Item = graphql(`fragment ReviewItem on Verification { id equipment result serialNumber serialMatches flags(first: 1) { nodes { id } } }`);

type Task = ResultOf<typeof Reviewed>;
type Item = ResultOf<typeof Item>;

const isSuspect = (item: Item): boolean => item.flags.nodes.length > 0 || item.serialMatches === false;

function decisions(task: Task, items: Item[], doubted: Item[]) {
  const then = (): void => { go("/review"); };
  const suspects = items.filter(isSuspect).length;
  return {
    approve: action("Approve", "approveTask", {
      input: { taskID: task.id, sequence: task.progress.sequence },
      says: joined([`You approve ${counted(items.length, "item")}, and your vendor earns for the task.`, suspects > 0 && `Flagged: ${counted(suspects, "item")}.`], " "),
      fields: (f) => [f.text("note", "Note", optional)],
      done: "Approved.",
      then,
    }),
    sendBack: action("Send back", "sendBackTask", {
      title: `Send back ${counted(doubted.length, "item")}`,
      input: { taskID: task.id, items: doubted.map(({ id }) => ({ verificationID: id })) },
      fields: (f) => doubted.flatMap((item, i) => {
        const entry = f.entry("items", i);
        return [entry.text("reason", `What is wrong with ${joined([item.equipment, item.serialNumber], " ")}`), entry.check("retakePhotos", "Its photos must be taken again")];
      }),
      done: "Sent back.",
      then,
    }),
  };
}

function Desk({ task, items }: { task: Task; items: Item[] }): ReactNode {
  const [address, setAddress] = useAddress();
  const [marked, setMarked] = useState<string[]>([]);
  const at = Math.max(items.findIndex(({ id }) => id === address.item), 0);
  const current = items[at];
  const mayDecide = task.awaitsYourReview && can("tasks.approve");
  const { approve, sendBack } = decisions(task, items, items.filter(({ id }) => (marked.length > 0 ? marked.includes(id) : id === current?.id)));
  const move = (by: number): void => { setAddress({ item: (items[at + by] ?? current)?.id }, true); };
  const mark = (id = ""): void => { setMarked(marked.includes(id) ? marked.filter((one) => one !== id) : [...marked, id]); };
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
      actions={mayDecide ? [approve, sendBack] : []}
    >
      <Flex gap="lg" direction={{ base: "column", md: "row" }}>
        <Stack data-items className="card" gap={0} p={4} w={{ md: 270 }} mah={{ base: 180, md: "70vh" }} flex="none" pos="relative" style={{ overflowY: "auto" }}>
          {items.map((item) => (
            <Group key={item.id} className="menu-link" wrap="nowrap" data-current={item === current || undefined}>
              {mayDecide && <Checkbox size="xs" color="red.9" aria-label={`Mark ${item.equipment} to send back`} checked={marked.includes(item.id)} onChange={() => { mark(item.id); }} />}
              <UnstyledButton flex={1} fz="md" aria-current={item === current} onClick={() => { setAddress({ item: item.id }, true); }}>
                <Two below={item.serialNumber ?? words(item.result)}>{item.equipment}</Two>
              </UnstyledButton>
              {isSuspect(item) && <Status tone="warn">Flagged</Status>}
            </Group>
          ))}
        </Stack>
        <Box flex={1} miw={0}>{current ? <Evidence id={current.id} /> : <Text>It has no items.</Text>}</Box>
      </Flex>
    </Page>
  );
}

function WithItems({ task }: { task: Task }): ReactNode {
  return <Loaded of={useAll("verifications", Item, { where: { hasTaskWith: { id: task.id } } })}>{(items) => <Desk task={task} items={items} />}</Loaded>;
}

export default function Review(): ReactNode {
  return <One of={Reviewed}>{(task) => <WithItems task={task} />}</One>;
}
