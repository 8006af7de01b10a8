import { Checkbox, FileInput, Group, NativeSelect, NumberInput, PasswordInput, TagsInput, Textarea, TextInput } from "@mantine/core";
import type { ReactNode } from "react";

import { type Amount, wallClock } from "../format.ts";
import { useField } from "./state.ts";

export interface Options {
  /** A field is required unless it says this. A group of boxes may be empty unless this is false. */
  optional?: boolean;
  hint?: string;
  placeholder?: string;
  autoComplete?: string;
  disabled?: boolean;
}

export interface ControlProps extends Options {
  path: string;
  label: string;
}

export interface Choice {
  value: string;
  label: string;
}

export const isRequired = ({ optional, disabled }: Options): boolean => !optional && !disabled;

export function common({ label, optional, hint, placeholder, autoComplete = "off", disabled }: ControlProps, error?: string): object {
  return { label, description: hint, placeholder, autoComplete, disabled, error, required: !optional, withAsterisk: !optional, "data-autofocus": true };
}

export function TextControl({ type, ...props }: ControlProps & { type: "text" | "email" | "tel" | "url" | "date" | "time" | "color" | "password" | "long" }): ReactNode {
  const { value = "", set, error } = useField<string>(props.path);
  const onChange = ({ currentTarget }: { currentTarget: { value: string } }): void => {
    set(type === "date" ? currentTarget.value || undefined : currentTarget.value);
  };
  const bound = { ...common(props, error), value, onChange };
  if (type === "long") {
    return <Textarea {...bound} rows={3} resize="vertical" />;
  }
  return type === "password" ? <PasswordInput {...bound} aria-invalid={Boolean(error)} /> : <TextInput {...bound} type={type} />;
}

export function MomentControl(props: ControlProps): ReactNode {
  const { value, set, error } = useField<string>(props.path);
  return (
    <TextInput
      {...common(props, error)}
      type="datetime-local"
      max="9999-12-31T23:59"
      defaultValue={value ? wallClock(new Date(value)) : ""}
      onChange={({ currentTarget }) => { set(currentTarget.value ? new Date(currentTarget.value).toISOString() : undefined); }}
    />
  );
}

export function NumberControl({ fractions, ...props }: ControlProps & { fractions?: boolean }): ReactNode {
  const { value = "", set, error } = useField<number | string>(props.path);
  return <NumberInput {...common(props, error)} hideControls allowDecimal={Boolean(fractions)} value={value} onChange={(typed) => { set(typed === "" ? undefined : typed); }} />;
}

// Commas go only where they surely group digits: 1,5 may mean one and a half, and is refused.
const ungrouped = (typed: string): string => (/^-?\d+(,\d{2,3})*,\d{3}(\.\d*)?$/.test(typed) ? typed.replaceAll(",", "") : typed).trim();

/** A decimal is kept as the text that was typed. With a currency, the field is a whole amount of money. */
export function DecimalControl({ currency, unit = currency, ...props }: ControlProps & { currency?: string; unit?: string }): ReactNode {
  const { value = "", set, error } = useField<string | Amount>(props.path);
  return (
    <TextInput
      {...common(props, error)}
      inputMode="decimal"
      pattern="-?\d+(\.\d+)?"
      title="A number, such as 1250.50"
      rightSection={unit}
      rightSectionWidth={unit && 16 + 8 * unit.length}
      rightSectionPointerEvents="none"
      value={typeof value === "string" ? value : value.amount}
      onChange={({ currentTarget }) => {
        const amount = ungrouped(currentTarget.value);
        set(amount && currency ? { amount, currency } : amount || undefined);
      }}
    />
  );
}

export function CheckControl({ path, label, hint, disabled }: ControlProps): ReactNode {
  const { value = false, set, error } = useField<boolean>(path);
  return <Checkbox label={label} description={hint} error={error} disabled={disabled} checked={value} onChange={({ currentTarget }) => { set(currentTarget.checked); }} />;
}

export function ChoiceControl({ choices, ...props }: ControlProps & { choices: Choice[] }): ReactNode {
  const { value = "", set, error } = useField<string>(props.path);
  const blank = props.optional === true || value === "" ? [{ value: "", label: props.placeholder ?? "" }] : [];
  return <NativeSelect {...common({ ...props, placeholder: undefined }, error)} data={[...blank, ...choices]} value={value} onChange={({ currentTarget }) => { set(currentTarget.value || undefined); }} />;
}

export function ChoicesControl({ choices, path, label, hint, optional }: ControlProps & { choices: Choice[] }): ReactNode {
  const { value = [], set, error } = useField<string[]>(path, optional === false);
  return (
    <Checkbox.Group label={label} description={hint} error={error} value={value} onChange={set}>
      <Group gap="xs" my={4} style={{ columnGap: 18 }}>{choices.map((choice) => <Checkbox key={choice.value} {...choice} />)}</Group>
    </Checkbox.Group>
  );
}

export function TagsControl({ numbers, ...props }: ControlProps & { numbers?: boolean }): ReactNode {
  const { value = [], set, error } = useField<(string | number)[]>(props.path);
  return (
    <TagsInput
      {...common({ optional: true, placeholder: "Press Enter after each", ...props }, error)}
      value={value.map(String)}
      onChange={(tags) => { set(numbers ? tags.map(Number).filter(Number.isInteger) : tags); }}
    />
  );
}

export function FileControl({ accept, ...props }: ControlProps & { accept: string }): ReactNode {
  const { value = null, set, error } = useField<File>(props.path, isRequired(props));
  return <FileInput {...common({ placeholder: "Choose a file", ...props }, error)} accept={accept} value={value} onChange={(file) => { set(file ?? undefined); }} />;
}
