/** An input as far as it has been filled in. */
export type Draft<T> = T extends File ? T : T extends readonly (infer Item)[] ? Draft<Item>[] : T extends object ? { [Key in keyof T]?: Draft<T[Key]> | null } : T;

type Leaf = string | number | boolean | File | readonly unknown[];

/** The dotted names of an input's fields, down to its lists. */
export type Path<T> = { [Key in keyof T & string]-?: Key | (NonNullable<T[Key]> extends Leaf ? never : `${Key}.${Path<NonNullable<T[Key]>>}`) }[keyof T & string];

export type At<T, P> = P extends keyof T ? NonNullable<T[P]> : P extends `${infer Key}.${infer Rest}` ? At<At<T, Key>, Rest> : never;

type Tree = Record<string, unknown>;

export function valueAt(values: unknown, path: string): unknown {
  return path.split(".").reduce((inner, key) => (inner as Tree | null | undefined)?.[key], values);
}

export function withValue<T>(values: T, path: string, value: unknown): T {
  const [key = "", ...rest] = path.split(".");
  const inner = rest.length > 0 ? withValue(valueAt(values, key), rest.join("."), value) : value;
  return (Array.isArray(values) ? values.with(Number(key), inner) : { ...values, [key]: inner }) as T;
}

/** Leaves out what is empty, and what only a query's answer has. A text that was emptied stays, since that is how the API clears one. */
export function tidied(value: unknown, before?: unknown): unknown {
  if (Array.isArray(value)) {
    return value.map((item) => tidied(item) ?? {});
  }
  if (typeof value === "object" && value !== null && !(value instanceof File)) {
    const entries = Object.entries(value).map(([key, inner]) => [key, key === "__typename" ? undefined : tidied(inner, valueAt(before, key))] as const);
    const kept = entries.filter(([, inner]) => inner !== undefined);
    return kept.length > 0 ? Object.fromEntries(kept) : undefined;
  }
  return value === null || (value === "" && !before) ? undefined : value;
}

/** Copies some fields of a record, as the start of a form that changes them. */
export function only<T extends object, Key extends keyof T>(record: T, ...keys: Key[]): Pick<T, Key> {
  return Object.fromEntries(keys.map((key) => [key, record[key]])) as Pick<T, Key>;
}
