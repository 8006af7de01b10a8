import { MultiSelect, Select } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { type ReactNode, useState } from "react";

import { showsFailure, useData } from "../../api/data.ts";
import type { Typed } from "../../api/graphql.ts";
import { type ListName, type Page, pageOf, type Where } from "../../api/lists.ts";
import { type Choice, common, type ControlProps, isRequired } from "./controls.tsx";
import { useField } from "./state.ts";

/** Records that a person picks among by their names. */
export interface Source {
  query: Typed<{ page: Page<{ id: string }> }, { first: number; where: object }>;
  label: (row: { id: string }) => string;
  matching: (text: string) => object[];
  /** Where to make the first record, for when there is none to pick. */
  whenEmpty?: string;
}

/** Without `search`, a list must be short enough to show whole. */
export function source<List extends ListName, Row extends { id: string }>(list: List, row: Typed<Row>, label: (row: Row) => string, search?: (text: string) => Where<List>) {
  return (where?: Where<List>): Source => ({
    query: pageOf(list, row),
    label: label as Source["label"],
    matching: (text) => [where ?? {}, text && search ? search(text) : {}],
  });
}

function useChoices({ query, label, matching, whenEmpty }: Source, chosen: string[], typed: string): { choices: Choice[]; nothing: string } {
  const known = useData(query, chosen.length > 0 && { first: 200, where: { idIn: chosen.slice(-200) } }).data?.page.nodes ?? [];
  const [text] = useDebouncedValue(known.some((row) => label(row) === typed) ? "" : typed.trim(), 200);
  const found = useData(query, { first: text ? 30 : 100, where: { and: matching(text).filter((where) => Object.keys(where).length > 0) } }, showsFailure);
  const rows = new Map([...(found.data?.page.nodes ?? []), ...known].map((row) => [row.id, row]));
  const none = (text ? undefined : whenEmpty) ?? "Nothing found";
  return {
    choices: [...rows.values()].map((row) => ({ value: row.id, label: label(row) })),
    nothing: found.failure?.message ?? (found.busy ? "Looking…" : none),
  };
}

const clearButtonProps = { "aria-label": "Clear" };

export function Picker({ from, value, onChange, ...rest }: { from: Source; value?: string; onChange: (id?: string) => void; placeholder?: string; size?: "xs"; "aria-label"?: string; clearable?: boolean }): ReactNode {
  const [typed, setTyped] = useState("");
  const { choices, nothing } = useChoices(from, value ? [value] : [], typed);
  return (
    <Select
      {...rest}
      searchable
      openOnFocus={false}
      allowDeselect={false}
      data={choices}
      value={value ?? null}
      onChange={(id) => { onChange(id ?? undefined); }}
      onSearchChange={setTyped}
      nothingFoundMessage={nothing}
      clearButtonProps={clearButtonProps}
    />
  );
}

export function PickControl({ from, ...props }: ControlProps & { from: Source }): ReactNode {
  const { value, set, error } = useField<string>(props.path, isRequired(props));
  return <Picker {...common(props, error)} from={from} value={value} onChange={set} clearable={props.optional} />;
}

export function PicksControl({ from, ...props }: ControlProps & { from: Source }): ReactNode {
  const { value = [], set, error } = useField<string[]>(props.path, isRequired(props));
  const [typed, setTyped] = useState("");
  const { choices, nothing } = useChoices(from, value, typed);
  return <MultiSelect {...common(props, error)} searchable openOnFocus={false} hidePickedOptions data={choices} value={value} onChange={set} onSearchChange={setTyped} nothingFoundMessage={nothing} />;
}
