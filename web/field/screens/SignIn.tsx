import { useLiveQuery } from "dexie-react-hooks";
import { type JSX, useState } from "react";

import { ApiError } from "../../api/request.ts";
import { signIn } from "../store/account.ts";
import { db } from "../store/database.ts";
import { syncNow } from "../sync/schedule.ts";
import { useAction } from "../ui/action.ts";
import { Fault, Page } from "../ui/Page.tsx";
import { href } from "../ui/route.ts";

export function SignIn(): JSX.Element {
  const [given, setGiven] = useState({ email: "", password: "", code: "" });
  const [needsCode, setNeedsCode] = useState(false);
  const { run, busy, failure } = useAction();
  const holdsWork = useLiveQuery(async () => (await db.parcels.count()) > 0);
  const bind = (name: keyof typeof given): JSX.IntrinsicElements["input"] => ({
    name, required: true, value: given[name], onChange: ({ target }) => { setGiven({ ...given, [name]: target.value }); },
  });
  async function enter(): Promise<void> {
    try {
      await signIn(given);
      location.replace(href());
      syncNow();
    } catch (error) {
      if (needsCode || !(error instanceof ApiError && error.next === "code")) {
        throw error;
      }
      setNeedsCode(true);
    }
  }
  return (
    <Page title="Sign in">
      {holdsWork && <p className="notice warn">This phone has unsent work, locked away. It is sent when the person who did it signs in.</p>}
      <form className="stack" onSubmit={(event) => { event.preventDefault(); run(enter); }}>
        <label>Email<input {...bind("email")} type="email" autoComplete="username" /></label>
        <label>Password<input {...bind("password")} type="password" autoComplete="current-password" /></label>
        {needsCode && <label>Code from your authenticator<input {...bind("code")} autoComplete="one-time-code" autoCapitalize="none" autoFocus /></label>}
        <Fault>{failure}</Fault>
        <button className="primary" disabled={busy}>Sign in</button>
      </form>
      <a className="button" href="/reset">Forgot your password?</a>
    </Page>
  );
}
