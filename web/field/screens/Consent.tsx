import type { JSX } from "react";

import { setConsent } from "../store/account.ts";
import type { Account } from "../store/database.ts";
import { syncNow } from "../sync/schedule.ts";
import { useAction } from "../ui/action.ts";
import { Fault, Page } from "../ui/Page.tsx";

export function Consent({ account }: { account: Account }): JSX.Element {
  const { run, busy, failure } = useAction();
  return (
    <Page title="Your location">
      <p>Each result and photo that you save records where this phone was, to show that you were at the site.</p>
      <p>{account.tenant.name} and the clients above it on that task can see those places. Nothing is recorded in between, or while the app is closed.</p>
      <p>You can take this back under Me. Without it, you cannot verify equipment.</p>
      <Fault>{failure}</Fault>
      <button type="button" className="primary" disabled={busy} onClick={() => { run(() => setConsent(account, true).then(syncNow)); }}>I agree</button>
    </Page>
  );
}
