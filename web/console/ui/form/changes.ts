// What an edit form sends. The API's mutations leave alone a field that is absent or null, and replace a nested object or a list whole.
import { tidied } from "./values.ts";

type Input = Record<string, unknown>;

/** The fields of a mutation's input with their GraphQL types, and those that the schema gives a default. */
export interface InputShape {
  fields: Record<string, string>;
  defaulted: string[];
}

export interface EditRules {
  shape: InputShape;
  /** The fields that are sent whether they changed or not, such as the record's id. */
  fixed: string[];
  /** The mutation resets what it is not given. */
  replaces: boolean;
  /** What to send for a field that was emptied, where the schema does not tell. */
  whenCleared: Partial<Record<string, object>>;
  /** There is an input even if no field changed. */
  evenIfUnchanged: boolean;
}

export interface Edit {
  /** Undefined if nothing changed. */
  input?: Input;
  /** Fields that were emptied, and that the mutation has no way to clear. */
  unclearable: string[];
}

export function isEmpty(value: unknown): boolean {
  return value == null || value === "" || (Array.isArray(value) && value.length === 0);
}

const isTree = (value: unknown): value is Input => typeof value === "object" && value !== null && !(value instanceof File);

/** Whether two values mean the same to a person, for whom a box that was never ticked is one that is unticked. */
export function isSame(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b) && a.length !== b.length) {
    return false;
  }
  if (isTree(a) && isTree(b)) {
    const keys = Object.keys({ ...a, ...b }).filter((key) => key !== "__typename");
    return keys.every((key) => isSame(a[key], b[key]));
  }
  const isBlank = (value: unknown): boolean => isEmpty(value) || value === false;
  return a === b || (isBlank(a) && isBlank(b));
}

/** What clears a field: its `clear…` flag if the input has one, and otherwise empty text or an empty list. */
function clearing(name: string, { shape, whenCleared }: EditRules): object | undefined {
  if (whenCleared[name]) {
    return whenCleared[name];
  }
  const flag = `clear${name.charAt(0).toUpperCase()}${name.slice(1)}`;
  const found = [flag, flag.replace(/ID$/, "")].find((one) => one in shape.fields);
  if (found) {
    return { [found]: true };
  }
  const type = shape.fields[name] ?? "";
  if (type.startsWith("[")) {
    return { [name]: [] };
  }
  return type === "String" ? { [name]: "" } : undefined;
}

/** A non-null field cannot be left out: it would be refused, or take the schema's default in place of its present value. */
function mustBeSent(name: string, rules: EditRules): boolean {
  return rules.replaces || rules.fixed.includes(name) || Boolean(rules.shape.fields[name]?.endsWith("!"));
}

/** Compares what a form holds with what it was opened with, and returns the input that makes just that change. */
export function editOf(before: object, after: object, rules: EditRules): Edit {
  const was = (tidied(before) ?? {}) as Input;
  const now = (tidied(after, before) ?? {}) as Input;
  const changed = Object.keys({ ...was, ...now }).filter((name) => !isSame(was[name], now[name]));
  if (changed.length === 0 && !rules.evenIfUnchanged) {
    return { unclearable: [] };
  }

  const input = Object.fromEntries(Object.entries(now).filter(([name]) => changed.includes(name) || mustBeSent(name, rules)));
  const unclearable: string[] = [];
  for (const name of changed.filter((one) => isEmpty(now[one]))) {
    if (rules.replaces && !rules.whenCleared[name]) {
      continue;
    }
    const cleared = clearing(name, rules);
    if (cleared) {
      Object.assign(input, { [name]: undefined }, cleared);
    } else {
      unclearable.push(name);
    }
  }
  return { input, unclearable };
}

/** The fields that the schema requires and an input lacks. */
export function missingFrom(input: object, { fields, defaulted }: InputShape): string[] {
  const required = Object.keys(fields).filter((name) => fields[name]?.endsWith("!") && !defaulted.includes(name));
  return required.filter((name) => (input as Input)[name] === undefined);
}
