import { useState, useSyncExternalStore } from "react";

import type { Account } from "../api/account.ts";
import { AccountBar } from "./AccountBar.tsx";
import type { Caller } from "./caller.ts";
import { Explorer } from "./Explorer.tsx";

/** `account` is the page's own sign-in. Where the console has one, the page starts with that. */
export function Page({ account, fromConsole }: { account: Account; fromConsole?: Caller }) {
  const [caller, setCaller] = useState(fromConsole ?? account);
  const { viewer, notice } = useSyncExternalStore(caller.subscribe, caller.state);
  // Each caller gets a new explorer, so no subscription or result outlives the one who asked for it.
  const who = [viewer?.user.id, viewer?.tenant?.id].join();
  const leaveConsole = () => {
    setCaller(account);
  };
  return (
    <>
      <AccountBar account={account} caller={caller} viewer={viewer} notice={notice} leaveConsole={caller === fromConsole ? leaveConsole : undefined} />
      <Explorer key={who} caller={caller} signedIn={viewer !== undefined} />
    </>
  );
}
