import { useSyncExternalStore } from "react";

import type { Account } from "../api/account.ts";
import { AccountBar } from "./AccountBar.tsx";
import { Explorer } from "./Explorer.tsx";

export function Page({ account }: { account: Account }) {
  const { viewer, notice } = useSyncExternalStore(account.subscribe, account.state);
  // Each caller gets a new explorer, so no subscription or result outlives the one who asked for it.
  const caller = [viewer?.user.id, viewer?.tenant?.id].join();
  return (
    <>
      <AccountBar account={account} viewer={viewer} notice={notice} />
      <Explorer key={caller} account={account} signedIn={viewer !== undefined} />
    </>
  );
}
