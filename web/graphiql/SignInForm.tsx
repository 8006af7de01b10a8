import { Button, Input } from "@graphiql/react";
import { type SubmitEvent, useState } from "react";

import type { Account } from "../api/account.ts";
import { explain } from "../api/request.ts";

export function SignInForm({ account, expired }: { account: Account; expired?: boolean }) {
  const [email, setEmail] = useState("");
  const [password, setPassword] = useState("");
  const [waiting, setWaiting] = useState(false);
  const [problem, setProblem] = useState(expired ? "Your sign-in has ended. Sign in again." : "");

  function submit(event: SubmitEvent) {
    event.preventDefault();
    setWaiting(true);
    setProblem("");
    account.signIn(email, password).catch((error: unknown) => {
      setProblem(explain(error));
      setWaiting(false);
    });
  }

  return (
    <form aria-label="Sign in" onSubmit={submit}>
      <label>
        Mail address
        <Input
          type="email"
          autoComplete="username"
          required
          value={email}
          onChange={(event) => {
            setEmail(event.target.value);
          }}
        />
      </label>
      <label>
        Password
        <Input
          type="password"
          autoComplete="current-password"
          required
          value={password}
          onChange={(event) => {
            setPassword(event.target.value);
          }}
        />
      </label>
      <Button type="submit" variant="primary" disabled={waiting}>
        Sign in
      </Button>
      {problem && <p role="alert">{problem}</p>}
    </form>
  );
}
