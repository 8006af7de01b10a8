import type { ReactNode } from "react";

import type { Params } from "../../../api/request.ts";
import type { AnswerOf, Call, InputOf, MutationName } from "../../api/mutate.ts";
import { tell } from "../toast.ts";
import type { FieldMaker } from "./Fields.tsx";
import type { At, Draft, Path } from "./values.ts";

export type WithExtra<Name extends MutationName, Extra> = InputOf<Name> & { extra: Extra };

/** What a form holds. */
export type Values<Name extends MutationName, Extra> = Draft<WithExtra<Name, Extra>>;

/** A warning that the person must tick before the form is sent. */
export interface Confirmation<Name extends MutationName> {
  says: ReactNode;
  /** The label of its box. */
  agree?: string;
  /** What to send as well once it is ticked, such as a flag that allows the step. */
  input?: Draft<InputOf<Name>>;
}

export type Says<Name extends MutationName, Extra> = ReactNode | ((values: Values<Name, Extra>) => ReactNode);

/** A mutation, as a person fills it in. */
export interface Step<Name extends MutationName, Selected, Extra> extends Call<Selected> {
  /** What is always sent: all that has no field, and what a new record's fields start from. */
  input?: Draft<InputOf<Name>>;
  /** A record's present values. They make it an edit form, which sends only what changes, and nothing if nothing does. */
  current?: Draft<InputOf<Name>>;
  /** The mutation resets what it is not given, so any change sends all of `current`. */
  replaces?: boolean;
  /** What to send when one of `current` is emptied, if that is not its `clear…` flag, empty text or an empty list. */
  whenCleared?: { [Field in keyof InputOf<Name>]?: Draft<InputOf<Name>> };
  /** Called in place of `then` when an edit form is saved with no change. By default a toast says so. */
  ifUnchanged?: () => void;
  /** Choices that shape the form, and are not sent. Their fields are named "extra.…". */
  extra?: Extra;
  /** What a person should know first. */
  says?: Says<Name, NoInfer<Extra>>;
  fields?: (f: FieldMaker<WithExtra<Name, Extra>>, values: Values<Name, Extra>) => ReactNode[];
  /** Fields whose values come from the others, each until the person changes it. */
  follows?: { [Field in Path<WithExtra<Name, Extra>>]?: (values: Values<Name, NoInfer<Extra>>) => NoInfer<Draft<At<WithExtra<Name, Extra>, Field>>> | null | undefined };
  /** Changes to the input, just before it is sent. An edit form also calls it on the present values, to compare the two. */
  prepare?: (values: Values<Name, Extra>) => Draft<InputOf<Name>>;
  /** Asks once more before these values are sent. */
  confirm?: (values: Values<Name, NoInfer<Extra>>) => Confirmation<Name> | false | null | undefined;
  /** Refusals that the person can overrule, by their reasons. Each is asked in the refusal's own words, unless it has `says`. */
  ifRefused?: Record<string, Omit<Confirmation<Name>, "says"> & { says?: (params: Params) => ReactNode }>;
  /** The field that shows a fault, where `prepare` sends its value under another name. */
  faultsAt?: Record<string, string>;
  submit?: string;
  /** What to say when it has worked. */
  done?: string | ((answer: AnswerOf<Name, NoInfer<Selected>>, values: Values<Name, NoInfer<Extra>>) => string | undefined);
  then?: (answer: AnswerOf<Name, NoInfer<Selected>>) => void;
}

/** What destroys something or cannot be undone must first say what will happen. */
export type Danger<Name extends MutationName, Extra> = { danger?: false } | { danger: boolean; says: NonNullable<Says<Name, NoInfer<Extra>>> };

export function tellDone<Name extends MutationName, Selected, Extra>({ done }: Step<Name, Selected, Extra>, answer: AnswerOf<Name, Selected>, values: Values<Name, Extra>): void {
  const message = typeof done === "function" ? done(answer, values) : done;
  if (message) {
    tell(message);
  }
}
