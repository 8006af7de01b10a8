import { NativeSelect, TextInput } from "@mantine/core";
import { useDebouncedCallback } from "@mantine/hooks";
import { IconSearch } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";

import { type Choices, choicesOf } from "../form/Fields.tsx";
import { Picker, type Source } from "../form/Picker.tsx";

/** One way to narrow a table. Its value is in the address, under its label in lower case. */
export interface Filter<Where> {
  label: string;
  where: (value: string) => Where | undefined;
  control: (value: string | undefined, set: (value?: string) => void) => ReactNode;
}

function dropdown(label: string, choices: Choices): Filter<never>["control"] {
  return function control(value, set) {
    const data = [{ value: "", label: `${label}: all` }, ...choicesOf(choices)];
    return <NativeSelect size="xs" aria-label={label} data={data} value={value ?? ""} onChange={({ currentTarget }) => { set(currentTarget.value || undefined); }} />;
  };
}

/** By one of an enum's values. An address that has any other is not obeyed. */
export function byChoice<Value extends string, Where>(label: string, values: readonly Value[], where: (value: Value) => Where): Filter<Where> {
  return { label, control: dropdown(label, values), where: (value) => (values.includes(value as Value) ? where(value as Value) : undefined) };
}

/** By conditions that have names such as TO_ACCEPT. */
export function byView<Where>(label: string, views: Record<string, Where>): Filter<Where> {
  return { label, control: dropdown(label, Object.keys(views)), where: (value) => (Object.hasOwn(views, value) ? views[value] : undefined) };
}

export function byRecord<Where>(label: string, from: Source, where: (id: string) => Where): Filter<Where> {
  return { label, where, control: (value, set) => <Picker size="xs" aria-label={label} placeholder={`${label}: all`} clearable from={from} value={value} onChange={set} /> };
}

export function SearchBox({ label, value = "", set }: { label: string; value?: string; set: (value?: string) => void }): ReactNode {
  const [typed, setTyped] = useState<string>();
  const send = useDebouncedCallback(set, 250);
  return (
    <TextInput
      size="xs"
      type="search"
      w={230}
      maxLength={200}
      aria-label={label}
      placeholder={label}
      leftSection={<IconSearch size={14} />}
      value={typed ?? value}
      onChange={({ currentTarget }) => {
        setTyped(currentTarget.value);
        send(currentTarget.value.trim() || undefined);
      }}
      onBlur={() => {
        send.flush();
        setTyped(undefined);
      }}
    />
  );
}
