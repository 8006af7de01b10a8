import type { graphql as generated } from "./generated/gql.ts";

/** An operation or a fragment, with the types of its result and its variables. */
export interface Typed<Result, Variables = never> {
  __apiType?: (variables: Variables) => Result;
  toString(): string;
}

export type ResultOf<T> = T extends Typed<infer Result> ? Result : never;

const fragments = new Map<string, string>();
const fragmentStart = /^\s*fragment (\w+) on (\w+)/;

function remember(source: string): string {
  const name = fragmentStart.exec(source)?.[1];
  if (name) {
    fragments.set(name, source);
  }
  return source;
}

/** Takes only its types from the generated function, which would put every screen's operations in the first download. */
export const graphql = remember as unknown as typeof generated;

export function partsOf(fragment: Typed<unknown>): { name: string; type: string } {
  const [, name = "", type = ""] = fragmentStart.exec(fragment.toString()) ?? [];
  return { name, type };
}

/** Returns an operation with the fragments that it uses, however deep. */
export function complete(operation: Typed<unknown>): string {
  const parts = new Set([operation.toString()]);
  for (const part of parts) {
    for (const [, name = ""] of part.matchAll(/\.\.\.(\w+)/g)) {
      parts.add(fragments.get(name) ?? "");
    }
  }
  return [...parts].join("\n");
}

graphql(`fragment Money on Money { amount currency }`);
graphql(`fragment Party on Party { name address city postalCode state country gstin taxNumber email phone }`);
