import { createContext, use, useEffect } from "react";

import type { Fault } from "../../api/failure.ts";
import { valueAt } from "./values.ts";

/** A field that is on screen. */
export interface Shown {
  path: string;
  required: boolean;
}

export interface FormState {
  values: unknown;
  set: (path: string, value: unknown) => void;
  faults: Fault[];
  /** The fields on screen, which show their own faults. */
  shown: Set<Shown>;
}

export const FormContext = createContext<FormState>({ values: {}, set: () => undefined, faults: [], shown: new Set() });

export const isAbout = (fault: Fault, path: string): boolean => fault.path === path || fault.path.startsWith(`${path}.`);

export interface Bound<Value> {
  value: Value | undefined;
  set: (value: Value | undefined) => void;
  error: string | undefined;
}

/** Binds a control to a place in the form's input. The form is not sent while a required one is empty. */
export function useField<Value>(path: string, required = false): Bound<Value> {
  const { values, set, faults, shown } = use(FormContext);
  useEffect(() => {
    const field = { path, required };
    shown.add(field);
    return () => void shown.delete(field);
  }, [shown, path, required]);
  const own = faults.filter((fault) => isAbout(fault, path)).map(({ message }) => message);
  return { value: (valueAt(values, path) ?? undefined) as Value | undefined, set: (value) => { set(path, value); }, error: own.join(" ") || undefined };
}
