import { createContext, use, useEffect } from "react";

import { type Fault, sentence } from "../../api/failure.ts";
import { valueAt } from "./values.ts";

export interface FormState {
  values: unknown;
  set: (path: string, value: unknown) => void;
  faults: Fault[];
  /** The fields on screen, which show their own faults. */
  shown: Set<string>;
}

export const FormContext = createContext<FormState>({ values: {}, set: () => undefined, faults: [], shown: new Set() });

export const isAbout = (fault: Fault, path: string): boolean => fault.path === path || fault.path.startsWith(`${path}.`);

export interface Bound<Value> {
  value: Value | undefined;
  set: (value: Value | undefined) => void;
  error: string | undefined;
}

/** Binds a control to a place in the form's input. */
export function useField<Value>(path: string): Bound<Value> {
  const { values, set, faults, shown } = use(FormContext);
  useEffect(() => {
    shown.add(path);
    return () => void shown.delete(path);
  }, [shown, path]);
  const own = faults.filter((fault) => isAbout(fault, path)).map(({ message }) => sentence(message.replace(/^(is|has|must|needs) /, "It $1 ")));
  return { value: (valueAt(values, path) ?? undefined) as Value | undefined, set: (value) => { set(path, value); }, error: own.join(" ") || undefined };
}
