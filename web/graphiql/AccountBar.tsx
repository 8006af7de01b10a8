import { Button, Select, useGraphiQLSettings } from "@graphiql/react";

import type { Account, AccountState, Viewer } from "../api/account.ts";
import { SignInForm } from "./SignInForm.tsx";

export function AccountBar({ account, viewer, notice }: { account: Account } & AccountState) {
  const { resolvedTheme } = useGraphiQLSettings();
  return (
    <section className="account-bar graphiql-theme" data-theme={resolvedTheme} aria-label="Account">
      <h1>Teleops</h1>
      {viewer ? <SignedIn account={account} viewer={viewer} /> : <SignInForm account={account} notice={notice} />}
    </section>
  );
}

function SignedIn({ account, viewer: { user, tenant, tenants } }: { account: Account; viewer: Viewer }) {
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
              account.chooseTenant(event.target.value);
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
          void account.signOut();
        }}
      >
        Sign out
      </Button>
    </>
  );
}
