import { useState } from "react";

import { isSame } from "./changes.ts";
import { valueAt, withValue } from "./values.ts";

type Tree = Record<string, unknown>;

interface Source {
  input?: object;
  current?: object;
  extra?: unknown;
  follows?: object;
}

export interface FormValues {
  values: Tree;
  /** What the form was opened with, or last saved. A change is a difference from this. */
  baseline: Tree;
  set: (path: string, value: unknown) => void;
  markSaved: () => void;
}

const overlap = (a: string, b: string): boolean => `${a}.`.startsWith(`${b}.`) || `${b}.`.startsWith(`${a}.`);

/** Holds what a form's fields show. */
export function useValues({ input, current, extra, follows = {} }: Source): FormValues {
  const start: Tree = { ...input, ...current, extra };
  const record = JSON.stringify(current);
  const [state, setState] = useState({ record, baseline: start, typed: start, touched: [] as string[] });

  // A form on a page outlasts the record that it was opened with. Fields that the person has not changed take the new values.
  if (state.record !== record) {
    const edited = Object.entries(state.typed).filter(([name, value]) => !isSame(value, state.baseline[name]));
    setState({ ...state, record, baseline: start, typed: { ...start, ...Object.fromEntries(edited) } });
  }

  let values = state.typed;
  for (const [path, derive] of Object.entries(follows as Record<string, (values: Tree) => unknown>)) {
    const derived = derive(values);
    const isTouched = state.touched.some((touched) => overlap(touched, path));
    // In an edit form the record's own value stands, until what it follows has changed.
    const isAsOpened = current !== undefined && isSame(derived, derive(state.baseline));
    if (!isTouched && !isAsOpened && derived !== valueAt(values, path)) {
      values = withValue(values, path, derived);
    }
  }

  return {
    values,
    baseline: state.baseline,
    set(path, value) {
      setState((before) => ({ ...before, typed: withValue(before.typed, path, value), touched: [...new Set([...before.touched, path])] }));
    },
    markSaved() {
      setState((before) => ({ ...before, baseline: values, typed: before.typed === state.typed ? values : before.typed }));
    },
  };
}
