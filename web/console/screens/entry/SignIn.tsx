import { Button, Group, PasswordInput, Stack, Text, TextInput, UnstyledButton } from "@mantine/core";
import { type ReactNode, useRef, useState } from "react";

import { ApiError } from "../../../api/request.ts";
import { failureOf } from "../../api/failure.ts";
import { useInstallation } from "../../api/installation.ts";
import { signIn } from "../../api/signIn.ts";
import { action } from "../../ui/action.tsx";
import { Actions } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { Section } from "../../ui/Page.tsx";
import { Callout } from "../../ui/Status.tsx";
import { To } from "../../ui/To.tsx";
import { Door } from "./Door.tsx";

const resendVerification = action("Send the confirmation mail again", "resendVerificationEmail", {
  says: "If you have registered with this address and not confirmed it yet, a new link is mailed to it.",
  fields: (f) => [f.text("email", "Email", { type: "email" })],
  submit: "Send",
  done: "If that address has a registration waiting, the mail is on its way.",
});

/** Loads the same address again once it has worked. `register` is where someone who is new goes. */
export function SignInForm({ register = "/register" }: { register?: string }): ReactNode {
  const installation = useInstallation();
  const [input, setInput] = useState<{ email: string; password: string; code?: string }>({ email: "", password: "" });
  const [{ busy, problem }, setState] = useState<{ busy?: boolean; problem?: string }>({});
  const password = useRef<HTMLInputElement>(null);
  const bind = (name: keyof typeof input) => ({
    required: true,
    withAsterisk: false,
    value: input[name],
    onChange: ({ currentTarget }: { currentTarget: HTMLInputElement }) => { setInput({ ...input, [name]: currentTarget.value }); },
  });
  function fail(error: unknown): void {
    const wantsCode = error instanceof ApiError && error.next === "code" && input.code === undefined;
    if (wantsCode) {
      setInput({ ...input, code: "" });
    }
    setState({ problem: wantsCode ? undefined : failureOf(error).message });
  }
  return (
    <>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          setState({ busy: true });
          signIn(input).then(() => { location.reload(); }, fail);
        }}
      >
        <Stack gap="sm">
          <TextInput label="Email" type="email" autoComplete="username" autoFocus {...bind("email")} />
          <PasswordInput label="Password" autoComplete="current-password" ref={password} {...bind("password")} />
          {input.code !== undefined && <TextInput label="Code" description="From your authenticator app, or a recovery code. If you have lost both, ask your administrator to reset two-step sign-in." autoComplete="one-time-code" autoFocus {...bind("code")} />}
          {problem && <Callout tone="bad">{problem}</Callout>}
          <Button type="submit" size="sm" loading={busy}>Sign in</Button>
        </Stack>
      </form>
      <Group justify="space-between">
        <To href="/reset">Forgot your password?</To>
        {installation && installation.registration !== "CLOSED" && <To href={register}>Register an organisation</To>}
      </Group>
      {problem && installation?.registration !== "CLOSED" && <Actions of={[resendVerification]} />}
      {installation && installation.samplePeople.length > 0 && (
        <Section title="Sample people" about="The server printed their password when it started." boxed>
          <Stack gap={0} mx={-10}>
            {installation.samplePeople.map(({ email, description }) => (
              <UnstyledButton key={email} className="menu-link" onClick={() => { setInput({ ...input, email }); password.current?.focus(); }}>
                <Text span><Two below={description}>{email}</Two></Text>
              </UnstyledButton>
            ))}
          </Stack>
        </Section>
      )}
    </>
  );
}

export default function SignIn(): ReactNode {
  return <Door title="Sign in"><SignInForm /></Door>;
}
