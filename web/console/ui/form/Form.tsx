import { Button, Checkbox, Group, Stack, Text } from "@mantine/core";
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";
import { flushSync } from "react-dom";

import { causeIn, type Failure, failureOf, failureOfFields, summaryOf } from "../../api/failure.ts";
import { mutations } from "../../api/generated/catalog.ts";
import { mutate, type MutationName, newKey } from "../../api/mutate.ts";
import { Callout } from "../Status.tsx";
import { tell } from "../toast.ts";
import { type Edit, editOf, isEmpty, missingFrom } from "./changes.ts";
import { FieldMaker, together } from "./Fields.tsx";
import { FormContext, isAbout, type Shown } from "./state.ts";
import { type Confirmation, type Danger, type Step, tellDone, type Values } from "./step.ts";
import { useValues } from "./useValues.ts";
import { tidied, valueAt } from "./values.ts";

export interface FormProps<Name extends MutationName, Selected, Extra> extends Step<Name, Selected, Extra> {
  run: Name;
  danger?: boolean;
  cancel?: () => void;
  /** The button fills the width. */
  block?: boolean;
  /** Hears of the values, and whether every field has one that the browser accepts. */
  onChange?: (values: Values<Name, Extra>, valid: boolean) => void;
}

/** The name of the confirmation that a form's own `confirm` asks for. The others have the name of a refusal's reason. */
const ownConfirmation = "confirm";

/** The input for a form's values: all of them, or for an edit form those that differ from the baseline. */
function inputOf<Name extends MutationName, Selected, Extra>(form: FormProps<Name, Selected, Extra>, values: object, baseline: object, evenIfUnchanged: boolean): Edit {
  const prepared = (from: object): object => Object.assign({}, from, form.prepare?.(from as Values<Name, Extra>), { extra: undefined });
  if (!form.current) {
    return { input: (tidied(prepared(values), form.input) ?? {}) as Edit["input"], unclearable: [] };
  }
  return editOf(prepared(baseline), prepared(values), {
    shape: mutations[form.run],
    fixed: Object.keys(form.input ?? {}),
    replaces: form.replaces ?? false,
    whenCleared: form.whenCleared ?? {},
    evenIfUnchanged,
  });
}

/** Runs a mutation with what a person fills in. */
export function Form<Name extends MutationName, Selected = undefined, Extra = object>(props: FormProps<Name, Selected, Extra> & Danger<Name, Extra>): ReactNode {
  const form: FormProps<Name, Selected, Extra> = props;
  const held = useValues(form);
  const values = held.values as Values<Name, Extra>;
  const [failure, setFailure] = useState<Failure>();
  const [confirmations, setConfirmations] = useState<Record<string, Confirmation<Name>>>({});
  const [busy, setBusy] = useState(false);
  const [shown] = useState(() => new Set<Shown>());
  // The key lasts until the step has worked, so a second click or a retry after a lost answer does nothing twice.
  const attempt = useRef({ key: newKey(), running: false, unanswered: false });
  const element = useRef<HTMLFormElement>(null);
  const report = useEffectEvent(() => form.onChange?.(values, !element.current?.querySelector(":invalid")));
  const asText = JSON.stringify(values);
  useEffect(() => { report(); }, [asText]);

  function fail(failed: Failure): void {
    const faults = failed.faults.map((fault) => ({ ...fault, path: form.faultsAt?.[fault.path] ?? fault.path }));
    flushSync(() => { setFailure({ ...failed, faults }); });
    element.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }

  function askToConfirm(name: string, confirmation: Confirmation<Name>): void {
    setFailure(undefined);
    setConfirmations((before) => ({ ...before, [name]: confirmation }));
  }

  function refused(failed: Failure): void {
    for (const [reason, { says, ...rest }] of Object.entries(form.ifRefused ?? {})) {
      const cause = causeIn(failed, reason);
      if (cause && !(reason in confirmations)) {
        askToConfirm(reason, { ...rest, says: says?.(cause.params) ?? cause.message });
        return;
      }
    }
    fail(failed);
  }

  async function send(input: object): Promise<void> {
    attempt.current.running = true;
    setBusy(true);
    try {
      const answer = await mutate(form.run, input, attempt.current.key, form);
      setFailure(undefined);
      tellDone(form, answer, values);
      form.then?.(answer);
      if (form.cancel) {
        return; // A dialog stays busy while it closes.
      }
      attempt.current.key = newKey();
      attempt.current.unanswered = false;
      setConfirmations({});
      held.markSaved();
    } catch (error) {
      const failed = failureOf(error);
      attempt.current.unanswered ||= failed.mayHaveWorked ?? false;
      refused(failed);
    }
    attempt.current.running = false;
    setBusy(false);
  }

  function leaveUnchanged(): void {
    if (form.ifUnchanged) {
      form.ifUnchanged();
    } else {
      // After a lost answer, the form cannot know that the record is as it was.
      tell(attempt.current.unanswered ? "Nothing more was sent. Check whether your earlier change went through." : "Nothing was changed.");
    }
    form.cancel?.();
  }

  function submit(): void {
    // The browser cannot tell that a file or a picker has no value.
    const unfilled = [...shown].filter(({ path, required }) => required && isEmpty(valueAt(values, path))).map(({ path }) => path);
    if (unfilled.length > 0) {
      fail(failureOfFields("REQUIRED", unfilled));
      return;
    }
    const confirmation = form.confirm?.(values);
    // A confirmation with an input of its own has something to send, even if no field changed.
    const { input, unclearable } = inputOf(form, held.values, held.baseline, Boolean(confirmation && confirmation.input));
    if (!input) {
      leaveUnchanged();
      return;
    }
    if (unclearable.length > 0) {
      fail(failureOfFields("CANNOT_BE_CLEARED", unclearable));
      return;
    }
    const missing = missingFrom(input, mutations[form.run]);
    if (missing.length > 0) {
      fail(failureOfFields("REQUIRED", missing));
      return;
    }
    if (confirmation && !(ownConfirmation in confirmations)) {
      askToConfirm(ownConfirmation, confirmation);
      return;
    }
    // Their boxes are required, so the browser has seen to it that each is ticked.
    const agreed = Object.values(confirmations).flatMap((one) => Object.entries(one.input ?? {}));
    void send({ ...input, ...Object.fromEntries(agreed) });
  }

  function set(path: string, value: unknown): void {
    held.set(path, value);
    setConfirmations({}); // They were about other values.
    setFailure((before) => {
      const faults = before?.faults.filter((fault) => !isAbout(fault, path)) ?? [];
      return before && faults.length > 0 ? { ...before, faults } : undefined;
    });
  }

  const says = typeof form.says === "function" ? form.says(values) : form.says;
  const unshown = failure?.faults.filter((fault) => ![...shown].some(({ path }) => isAbout(fault, path))) ?? [];
  return (
    <FormContext value={{ values, set, faults: failure?.faults ?? [], shown }}>
      <form
        ref={element}
        data-mutation={form.run}
        data-edits={form.current && true}
        onSubmit={(event) => {
          event.preventDefault();
          if (!attempt.current.running) {
            submit();
          }
        }}
      >
        <Stack gap="sm">
          {says && <Text component="div">{says}</Text>}
          {together(form.fields?.(new FieldMaker(""), values) ?? [])}
          {Object.entries(confirmations).map(([name, confirmation]) => (
            <Callout key={name} tone="warn">
              {confirmation.says}
              <Checkbox mt="xs" required label={confirmation.agree ?? "I understand, and want to go ahead"} />
            </Callout>
          ))}
          {failure && <Callout tone="bad">{summaryOf(failure, unshown)}</Callout>}
          <Group justify={form.cancel ? "flex-end" : undefined} gap="xs" mt="xs" grow={form.block}>
            {form.cancel && <Button variant="default" onClick={form.cancel}>Back</Button>}
            <Button type="submit" size={form.block ? "sm" : "xs"} color={form.danger ? "red.9" : undefined} loading={busy}>{form.submit ?? "Save"}</Button>
          </Group>
        </Stack>
      </form>
    </FormContext>
  );
}
