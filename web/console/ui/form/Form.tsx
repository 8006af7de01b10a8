import { Button, Group, Stack, Text } from "@mantine/core";
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";
import { flushSync } from "react-dom";

import { type Failure, failureOf, reworded } from "../../api/failure.ts";
import { type AnswerOf, type Call, type InputOf, mutate, type MutationName, newKey } from "../../api/mutate.ts";
import { Callout } from "../Status.tsx";
import { tell } from "../toast.ts";
import { words } from "../words.ts";
import { FieldMaker, together } from "./Fields.tsx";
import { FormContext, isAbout } from "./state.ts";
import { type Draft, tidied, withValue } from "./values.ts";

type WithExtra<Name extends MutationName, Extra> = InputOf<Name> & { extra: Extra };

/** A mutation, as a person fills it in. */
export interface Step<Name extends MutationName, Selected, Extra> extends Call<Selected> {
  /** What it starts from, and all that has no field. */
  input?: Draft<InputOf<Name>>;
  /** Choices that shape the form, and are not sent. Their fields are named "extra.…". */
  extra?: Extra;
  /** What a person should know first. */
  says?: ReactNode;
  fields?: (f: FieldMaker<WithExtra<Name, Extra>>, values: Draft<WithExtra<Name, Extra>>) => ReactNode[];
  /** Changes to the input, just before it is sent. */
  prepare?: (values: Draft<WithExtra<Name, Extra>>) => Draft<InputOf<Name>>;
  /** The field that shows a fault, where `prepare` sends its value under another name. */
  faultsAt?: Record<string, string>;
  submit?: string;
  /** What to say when it has worked. */
  done?: string;
  then?: (answer: AnswerOf<Name, NoInfer<Selected>>) => void;
}

interface FormProps<Name extends MutationName, Selected, Extra> extends Step<Name, Selected, Extra> {
  run: Name;
  danger?: boolean;
  cancel?: () => void;
  /** The button fills the width. */
  block?: boolean;
  /** Hears of the values, and whether every field has one that the browser accepts. */
  onChange?: (values: Draft<WithExtra<Name, Extra>>, valid: boolean) => void;
}

/** What is left to say above the button, once each field has shown its own faults. */
function remainder({ message, faults }: Failure, shown: Set<string>): string {
  const homeless = faults.filter((fault) => ![...shown].some((path) => isAbout(fault, path)));
  if (faults.length === 0) {
    return message;
  }
  const named = (path: string): string => words(path.replace(/IDs?$/, "").replace(/\.(\d+)/g, (_, index: string) => ` ${String(Number(index) + 1)}`));
  return homeless.map((fault) => `${named(fault.path)} ${reworded(fault.message)}.`).join("\n") || "Some fields need another look.";
}

export function Form<Name extends MutationName, Selected = undefined, Extra = object>(props: FormProps<Name, Selected, Extra>): ReactNode {
  const [values, setValues] = useState(Object.assign({}, props.input, { extra: props.extra }) as Draft<WithExtra<Name, Extra>>);
  const [failure, setFailure] = useState<Failure>();
  const [busy, setBusy] = useState(false);
  const [shown] = useState(() => new Set<string>());
  // The key lasts until the step has worked, so a second click or a retry after a lost answer does nothing twice.
  const attempt = useRef({ key: newKey(), running: false });
  const element = useRef<HTMLFormElement>(null);
  const report = useEffectEvent((now: typeof values) => props.onChange?.(now, !element.current?.querySelector(":invalid")));
  useEffect(() => { report(values); }, [values]);

  async function send(): Promise<void> {
    attempt.current.running = true;
    setBusy(true);
    try {
      const input = tidied(Object.assign({}, values, props.prepare?.(values), { extra: undefined }), props.input) ?? {};
      const answer = await mutate(props.run, input, attempt.current.key, props);
      setFailure(undefined);
      if (props.done) {
        tell(props.done);
      }
      props.then?.(answer);
      if (props.cancel) {
        return; // A dialog stays busy while it closes.
      }
      attempt.current.key = newKey();
    } catch (error) {
      const failed = failureOf(error);
      flushSync(() => { setFailure({ ...failed, faults: failed.faults.map((fault) => ({ ...fault, path: props.faultsAt?.[fault.path] ?? fault.path })) }); });
      element.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
    }
    attempt.current.running = false;
    setBusy(false);
  }

  function set(path: string, value: unknown): void {
    setValues((before) => withValue(before, path, value));
    setFailure((before) => {
      const faults = before?.faults.filter((fault) => !isAbout(fault, path)) ?? [];
      return before && faults.length > 0 ? { ...before, faults } : undefined;
    });
  }

  return (
    <FormContext value={{ values, set, faults: failure?.faults ?? [], shown }}>
      <form
        ref={element}
        onSubmit={(event) => {
          event.preventDefault();
          if (!attempt.current.running) {
            void send();
          }
        }}
      >
        <Stack gap="sm">
          {props.says && <Text component="div">{props.says}</Text>}
          {together(props.fields?.(new FieldMaker(""), values) ?? [])}
          {failure && <Callout tone="bad">{remainder(failure, shown)}</Callout>}
          <Group justify={props.cancel ? "flex-end" : undefined} gap="xs" mt="xs" grow={props.block}>
            {props.cancel && <Button variant="default" onClick={props.cancel}>Back</Button>}
            <Button type="submit" size={props.block ? "sm" : "xs"} color={props.danger ? "red.9" : undefined} loading={busy}>{props.submit ?? "Save"}</Button>
          </Group>
        </Stack>
      </form>
    </FormContext>
  );
}
