import { authExchange } from "@urql/exchange-auth";
import { cacheExchange, Client, fetchExchange, mapExchange } from "urql";

import { endpoint } from "../../api/request.ts";
import { complete, type Typed } from "./graphql.ts";
import { credentials, isRefreshDue, refresh } from "./signIn.ts";

const signedIn = authExchange((utilities) =>
  Promise.resolve({
    addAuthToOperation: (operation) => utilities.appendHeaders(operation, credentials()),
    willAuthError: isRefreshDue,
    didAuthError: (error) => (error.response as Response | undefined)?.status === 401,
    refreshAuth: refresh,
  }),
);

/** Holds an error back until its wording has loaded. If that fails, the server's English is shown. */
const withWordings = mapExchange({
  async onResult(result) {
    if (result.error?.graphQLErrors.length) {
      await import("./causes.ts").catch(() => undefined);
    }
    return result;
  },
});

/** Tells its listeners of a refusal for want of two-step sign-in, which an admin can come to require while a tab is open. */
export const twoStepRefusals = new EventTarget();

const watchingForTwoStep = mapExchange({
  onError({ graphQLErrors }) {
    if (graphQLErrors.some(({ extensions }) => extensions.reason === "TOTP_REQUIRED")) {
      twoStepRefusals.dispatchEvent(new Event("refused"));
    }
  },
});

export const client = new Client({
  url: endpoint,
  preferGetMethod: false,
  requestPolicy: "cache-and-network",
  exchanges: [cacheExchange, withWordings, watchingForTwoStep, signedIn, fetchExchange],
});

/** Asks the server once, outside of a screen's own data. */
export async function ask<Result, Variables extends object>(query: Typed<Result, Variables>, variables: Variables): Promise<Result> {
  const { data, error } = await client.query<Result>(complete(query), variables, { requestPolicy: "network-only" });
  if (error || !data) {
    throw error ?? new Error("the answer has no data");
  }
  return data;
}

const watchers = new Set<() => void>();

export function onChange(watcher: () => void): () => void {
  watchers.add(watcher);
  return () => watchers.delete(watcher);
}

/** Has all that is on screen read again. One step can change an invoice, a wallet and a lock, so no screen guesses which. */
export function noteChange(): void {
  for (const watcher of watchers) {
    watcher();
  }
}

document.addEventListener("visibilitychange", () => {
  if (!document.hidden) {
    noteChange();
  }
});
