import { Button, Group, Stack } from "@mantine/core";
import type { ReactNode } from "react";

import { type AnswerOf, type MutationName, mutateOnce } from "../api/mutate.ts";
import type { Action } from "./Actions.tsx";
import { download } from "./address.ts";
import { closeDialog, openDialog } from "./dialog.tsx";
import { Form, type FormProps } from "./form/Form.tsx";
import { type Danger, type Step, tellDone, type Values } from "./form/step.ts";

interface Options<Name extends MutationName, Selected, Extra> extends Step<Name, Selected, Extra>, Pick<Action, "needs" | "on" | "rare" | "danger"> {
  title?: string;
  wide?: boolean;
  /** What to show in the dialog afterwards, such as a secret. */
  show?: (answer: AnswerOf<Name, NoInfer<Selected>>) => ReactNode;
}

export function showResult(title: string, result: ReactNode): void {
  openDialog({ title, content: <Stack>{result}<Group justify="flex-end"><Button onClick={closeDialog} data-autofocus>Done</Button></Group></Stack> });
}

/** An action that runs a mutation: in a dialog if it has fields or something to say first, and otherwise at once. */
export function action<Name extends MutationName, Selected = undefined, Extra = object>(label: string, name: Name, options?: Options<Name, Selected, Extra> & Danger<Name, Extra>): Action {
  const { needs, on, rare, danger, title = label, wide, show, then, ...step }: Options<Name, Selected, Extra> = options ?? {};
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
    const answer = await mutateOnce(name, step.input ?? {}, step);
    finish(answer);
    tellDone(step, answer, Object.assign({}, step.input, { extra: step.extra }) as Values<Name, Extra>);
  }
  function ask(): void {
    const form: FormProps<Name, Selected, Extra> = { run: name, submit: label, ...step, then: finish, cancel: closeDialog };
    openDialog({ title, wide, content: <Form<Name, Selected, Extra> {...form} danger={danger ?? false} says={step.says ?? ""} /> });
  }
  const asksFirst = [step.fields, step.says, step.confirm, step.ifRefused, danger].some(Boolean);
  return { label, needs, on, mutation: name, rare, danger, start: asksFirst ? ask : runAtOnce };
}

/** An action that only shows something. */
export const view = (label: string, title: string, content: ReactNode, wide = true): Action => ({ label, start: () => { openDialog({ title, content, wide }); } });
