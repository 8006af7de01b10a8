import { client, noteChange } from "./client.ts";
import { failureOf } from "./failure.ts";
import { type Mutations, mutations } from "./generated/catalog.ts";
import { complete, partsOf, type Typed } from "./graphql.ts";

export type MutationName = keyof Mutations;
export type InputOf<Name extends MutationName> = Omit<Mutations[Name]["input"], "idempotencyKey">;

/** What a mutation answers, with a selection of its own or, for `undefined`, the usual one. */
export type AnswerOf<Name extends MutationName, Selected> = undefined extends Selected ? Mutations[Name]["answer"] : Mutations[Name]["answer"] extends unknown[] ? Selected[] : Selected;

export interface Call<Selected> {
  /** For a mutation that takes an id beside its input, or in place of one. */
  id?: string | number;
  select?: Typed<Selected>;
}

/** randomUUID is only for secure pages. */
export const newKey = (): string => crypto.getRandomValues(new BigUint64Array(2)).join("-");

/** Runs a mutation. Give the same key for every try at one step, so that it happens once. */
export async function mutate<Name extends MutationName, Selected = undefined>(name: Name, input: object, key: string, { id, select }: Call<Selected> = {}): Promise<AnswerOf<Name, Selected>> {
  const { takes, keyed, selection } = mutations[name];
  const taken = Object.entries<string>(takes);
  const declared = taken.map(([argument, type]) => `$${argument}: ${type}`).join(", ");
  const passed = taken.map(([argument]) => `${argument}: $${argument}`).join(", ");
  const fields = select ? `...${partsOf(select).name}` : selection;
  const text = `mutation ${name}(${declared}) { answer: ${name}(${passed}) ${fields && `{ ${fields} }`} }`.replaceAll("()", "");
  const variables = Object.fromEntries(taken.map(([argument]) => [argument, argument === "input" ? { ...input, ...(keyed && { idempotencyKey: key }) } : id]));
  const { data, error } = await client.mutation<{ answer: AnswerOf<Name, Selected> }>(complete(text), variables);
  if (!data && failureOf(error).mayHaveWorked) {
    noteChange();
  }
  if (!data) {
    throw error ?? new Error("the answer has no data");
  }
  noteChange();
  return data.answer;
}
