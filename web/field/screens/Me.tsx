import { useLiveQuery } from "dexie-react-hooks";
import { type JSX, useState } from "react";

import { chooseTenant, setConsent, signOut } from "../store/account.ts";
import type { Account } from "../store/database.ts";
import { unsentWork } from "../store/parcels.ts";
import { syncNow } from "../sync/schedule.ts";
import { useAction } from "../ui/action.ts";
import { Choice } from "../ui/Choice.tsx";
import { Fault, Page } from "../ui/Page.tsx";
import { Sheet } from "../ui/Sheet.tsx";
import { count } from "../ui/words.ts";

export function Me({ account }: { account: Account }): JSX.Element {
  const { run, busy, failure } = useAction();
  const [asking, setAsking] = useState<"signOut" | "discard" | "consent">();
  const unsent = useLiveQuery(async () => Object.values(await unsentWork()).flat().length);
  const close = (): void => { setAsking(undefined); };
  const answer = (work: () => Promise<void>) => (): void => {
    close();
    run(work);
  };
  return (
    <Page title={account.user.name}>
      <p>{account.user.email}<br />{account.tenant.name}</p>
      {account.tenants.length > 1 && (
        <Choice label="Work for" layout="stack" options={Object.fromEntries(account.tenants.map(({ id, name }) => [id, name]))} value={account.tenant.id}
          onChange={(id) => { run(() => chooseTenant(account, id).then(syncNow)); }} />
      )}
      <Fault>{failure}</Fault>
      {account.consented && <button type="button" disabled={busy} onClick={() => { setAsking("consent"); }}>Stop recording my location</button>}
      <button type="button" className="primary" disabled={busy || unsent === undefined} onClick={() => { setAsking("signOut"); }}>Sign out</button>

      {asking === "consent" && (
        <Sheet title="Stop recording your location?" onClose={close}>
          <p>You can verify nothing until you agree again{unsent ? ", and what is unsent waits until then" : ""}. What was sent stays.</p>
          <button type="button" className="danger" onClick={answer(() => setConsent(account, false))}>Stop recording</button>
        </Sheet>
      )}
      {asking === "signOut" && (
        <Sheet title={unsent ? `${count(unsent, "change")} not sent` : "Sign out?"} onClose={close}>
          <p>{unsent ? "If you sign out, your work stays on this phone, locked, and is sent only when you sign in here again." : "Your tasks leave this phone. Signing in again needs a signal."}</p>
          <button type="button" className="primary" onClick={answer(() => signOut(account))}>{unsent ? "Keep it and sign out" : "Sign out"}</button>
          {Boolean(unsent) && <button type="button" className="danger" onClick={() => { setAsking("discard"); }}>Delete it and sign out</button>}
        </Sheet>
      )}
      {asking === "discard" && (
        <Sheet title="Delete your unsent work?" onClose={close}>
          <p>There is no other copy. You would have to go back to the site.</p>
          <button type="button" className="danger" onClick={answer(() => signOut(account, { discard: true }))}>Delete for good</button>
        </Sheet>
      )}
    </Page>
  );
}
