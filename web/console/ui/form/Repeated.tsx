import { ActionIcon, Button, Group, Stack, Text } from "@mantine/core";
import { IconPlus, IconTrash } from "@tabler/icons-react";
import { type ReactNode, use, useState } from "react";

import { FormContext } from "./state.ts";
import { valueAt } from "./values.ts";

interface Props {
  path: string;
  /** What one entry is called, such as "line". */
  noun: string;
  blank: unknown;
  entry: (path: string, value: unknown) => ReactNode;
}

/** A list in a form, whose entries can be added and removed. */
export function Repeated({ path, noun, blank, entry }: Props): ReactNode {
  const { values, set } = use(FormContext);
  const [removals, setRemovals] = useState(0); // The controls below a removed entry must not keep its state.
  const entries = (valueAt(values, path) ?? []) as unknown[];
  return (
    <Stack gap="xs">
      {entries.map((value, i) => (
        <Group key={`${String(removals)} ${String(i)}`} role="group" aria-label={`${noun} ${String(i + 1)}`} className="card" p="sm" gap="xs" wrap="nowrap" align="flex-start">
          <Stack gap="xs" flex={1} miw={0}>{entry(`${path}.${String(i)}`, value)}</Stack>
          <ActionIcon
            variant="subtle"
            color="gray"
            aria-label={`Remove ${noun} ${String(i + 1)}`}
            onClick={() => {
              set(path, entries.toSpliced(i, 1));
              setRemovals(removals + 1);
            }}
          >
            <IconTrash size={15} />
          </ActionIcon>
        </Group>
      ))}
      <Text component="div">
        <Button variant="default" size="compact-sm" leftSection={<IconPlus size={14} />} onClick={() => { set(path, [...entries, blank]); }}>Add {noun}</Button>
      </Text>
    </Stack>
  );
}
