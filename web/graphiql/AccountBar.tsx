import { Button, Select, useGraphiQLSettings } from "@graphiql/react";

import type { Account, AccountState, Viewer } from "../api/account.ts";
import type { Caller } from "./caller.ts";
import { SignInForm } from "./SignInForm.tsx";

interface Props extends AccountState {
  account: Account;
  caller: Caller;
  /** Given while the page uses the console's sign-in. It leaves the console signed in. */
  leaveConsole?: () => void;
}

export function AccountBar({ account, caller, viewer, notice, leaveConsole }: Props) {
  const { resolvedTheme } = useGraphiQLSettings();
  return (
    <section className="account-bar graphiql-theme" data-theme={resolvedTheme} aria-label="Account">
      <h1>Teleops</h1>
      {viewer ? <SignedIn caller={caller} viewer={viewer} /> : <SignInForm account={account} notice={notice} />}
      {leaveConsole && (
        <Button type="button" onClick={leaveConsole}>
          Use another account
        </Button>
      )}
      {viewer && notice && <p role="alert">{notice}</p>}
    </section>
  );
}

function SignedIn({ caller, viewer: { user, tenant, tenants } }: { caller: Caller; viewer: Viewer }) {
  return (
    <>
      <p role="status">
        Signed in as <strong>{user.email}</strong>
        {tenant && ` for ${tenant.name}`}
      </p>
      {tenants.length > 1 && (
        <label>
          Tenant
          <Select
            value={tenant?.id}
            onChange={(event) => {
              caller.chooseTenant(event.target.value);
            }}
          >
            {tenants.map(({ id, name }) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
          </Select>
        </label>
      )}
      <Button
        type="button"
        onClick={() => {
          void caller.signOut();
        }}
      >
        Sign out
      </Button>
    </>
  );
}
