import { client, noteChange } from "./client.ts";
import { answerName, failureOf } from "./failure.ts";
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

/** A record of which the server says what the viewer can do to it now. */
export interface Actionable {
  availableActions: readonly string[];
}

export const isAvailable = (record: Actionable, name: MutationName): boolean => record.availableActions.includes(name);

/** randomUUID is only for secure pages. */
export const newKey = (): string => crypto.getRandomValues(new BigUint64Array(2)).join("-");

/** Runs a mutation, and throws if its answer has any error. Give the same key for every try at one step, so that it happens once. */
export async function mutate<Name extends MutationName, Selected = undefined>(name: Name, input: object, key: string, { id, select }: Call<Selected> = {}): Promise<AnswerOf<Name, Selected>> {
  const { takes, keyed, selection } = mutations[name];
  const taken = Object.entries<string>(takes);
  const declared = taken.map(([argument, type]) => `$${argument}: ${type}`).join(", ");
  const passed = taken.map(([argument]) => `${argument}: $${argument}`).join(", ");
  const fields = select ? `...${partsOf(select).name}` : selection;
  const text = `mutation ${name}(${declared}) { ${answerName}: ${name}(${passed}) ${fields && `{ ${fields} }`} }`.replaceAll("()", "");
  const valueOf = (argument: string): unknown => {
    if (argument === "input") {
      return { ...input, ...(keyed && { idempotencyKey: key }) };
    }
    return argument === "idempotencyKey" ? key : id;
  };
  const variables = Object.fromEntries(taken.map(([argument]) => [argument, valueOf(argument)]));
  const { data, error } = await client.mutation<Record<typeof answerName, AnswerOf<Name, Selected>>>(complete(text), variables);

  // A refusal often means that the screen is out of date. Bad input does not.
  if (!error || failureOf(error).code !== "INVALID_INPUT") {
    noteChange();
  }
  if (error || !data) {
    throw error ?? new Error("the answer has no data");
  }
  return data[answerName];
}

/** How long the same call counts as a retry of one whose answer was lost. After that, the person means to do it again. */
const retryWindow = 10 * 60_000;
const unanswered = new Map<string, { key: string; until: number }>();

/** Runs a mutation that has no form to hold its key. If the answer is lost, the next call with the same arguments has the same key. */
export async function mutateOnce<Name extends MutationName, Selected = undefined>(name: Name, input: object, call: Call<Selected> = {}): Promise<AnswerOf<Name, Selected>> {
  const signature = JSON.stringify([name, call.id, input]);
  const earlier = unanswered.get(signature);
  const key = earlier && earlier.until > Date.now() ? earlier.key : newKey();
  try {
    const answer = await mutate(name, input, key, call);
    unanswered.delete(signature);
    return answer;
  } catch (error) {
    if (failureOf(error).mayHaveWorked) {
      unanswered.set(signature, { key, until: Date.now() + retryWindow });
    }
    throw error;
  }
}
