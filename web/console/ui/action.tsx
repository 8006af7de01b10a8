import { Button, Group, Stack } from "@mantine/core";
import type { ReactNode } from "react";

import { type AnswerOf, type MutationName, mutate, newKey } from "../api/mutate.ts";
import type { Action } from "./Actions.tsx";
import { download } from "./address.ts";
import { closeDialog, openDialog } from "./dialog.tsx";
import { Form, type Step } from "./form/Form.tsx";
import { tell } from "./toast.ts";

interface Options<Name extends MutationName, Selected, Extra> extends Step<Name, Selected, Extra>, Pick<Action, "needs" | "rare" | "danger"> {
  title?: string;
  wide?: boolean;
  /** What to show in the dialog afterwards, such as a secret. */
  show?: (answer: AnswerOf<Name, NoInfer<Selected>>) => ReactNode;
}

export function showResult(title: string, result: ReactNode): void {
  openDialog({ title, content: <Stack>{result}<Group justify="flex-end"><Button onClick={closeDialog} data-autofocus>Done</Button></Group></Stack> });
}

/** An action that runs a mutation: in a dialog if it has fields or something to say first, and otherwise at once. */
export function action<Name extends MutationName, Selected = undefined, Extra = object>(label: string, name: Name, options: Options<Name, Selected, Extra> = {}): Action {
  const { needs, rare, danger, title = label, wide, show, then, ...step } = options;
  function finish(answer: AnswerOf<Name, Selected>): void {
    const result = show?.(answer);
    if (result) {
      showResult(title, result);
    } else {
      closeDialog();
    }
    if (name.startsWith("export")) {
      download((answer as { url: string }).url);
    }
    then?.(answer);
  }
  async function runAtOnce(): Promise<void> {
    finish(await mutate(name, step.input ?? {}, newKey(), step));
    if (step.done) {
      tell(step.done);
    }
  }
  function ask(): void {
    openDialog({ title, wide, content: <Form run={name} submit={label} {...step} danger={danger} then={finish} cancel={closeDialog} /> });
  }
  return { label, needs, rare, danger, start: (step.fields ?? step.says) ? ask : runAtOnce };
}

/** An action that only shows something. */
export const view = (label: string, title: string, content: ReactNode, wide = true): Action => ({ label, start: () => { openDialog({ title, content, wide }); } });
