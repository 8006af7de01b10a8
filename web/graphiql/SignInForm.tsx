import { Button, Input } from "@graphiql/react";
import { type SubmitEvent, useState } from "react";

import type { Account } from "../api/account.ts";
import { ApiError, explain } from "../api/request.ts";

export function SignInForm({ account, notice }: { account: Account; notice?: string }) {
  const [email, setEmail] = useState("");
  const [password, setPassword] = useState("");
  const [code, setCode] = useState<string>(); // Undefined until the server asks for one.
  const [waiting, setWaiting] = useState(false);
  const [problem, setProblem] = useState<string>();
  const alert = problem ?? notice;

  function submit(event: SubmitEvent) {
    event.preventDefault();
    setWaiting(true);
    setProblem("");
    account.signIn(email, password, code).catch((error: unknown) => {
      if (error instanceof ApiError && error.next === "code") {
        setCode("");
      } else {
        setProblem(explain(error));
      }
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
            setCode(undefined); // Another account may need none.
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
      {code !== undefined && (
        <label>
          Authenticator or recovery code
          <Input
            autoComplete="one-time-code"
            autoFocus
            spellCheck={false}
            required
            value={code}
            onChange={(event) => {
              setCode(event.target.value);
            }}
          />
        </label>
      )}
      <Button type="submit" variant="primary" disabled={waiting}>
        Sign in
      </Button>
      {alert && <p role="alert">{alert}</p>}
    </form>
  );
}
