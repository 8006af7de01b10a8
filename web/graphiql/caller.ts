import type { Account } from "../api/account.ts";
import type { Credentials } from "../api/request.ts";

/** Whom requests are sent as: the page's own sign-in, or the console's. */
export type Caller = Pick<Account, "state" | "subscribe" | "signOut" | "chooseTenant" | "credentials" | "noteRefused">;

/** Adds the caller's credentials to headers, unless those have credentials of their own. The names come back in lower case. */
export async function withCredentials(given: HeadersInit | undefined, caller: Caller): Promise<Credentials> {
  const headers = new Headers(given);
  if (!headers.has("Authorization")) {
    for (const [name, value] of Object.entries(await caller.credentials())) {
      headers.set(name, headers.get(name) ?? value);
    }
  }
  return Object.fromEntries(headers);
}
