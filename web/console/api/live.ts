import { createClient } from "graphql-ws";
import { useEffect, useState } from "react";

import { endpoint } from "../../api/request.ts";
import { complete, type Typed } from "./graphql.ts";
import { credentials, isRefreshDue, refresh } from "./signIn.ts";

const longestWait = 15_000;

// Every subscription starts with the present state, so one that is made again has caught up.
const socket = createClient({
  url: location.origin.replace(/^http/, "ws") + endpoint,
  lazyCloseTimeout: 10_000,
  retryAttempts: Infinity,
  shouldRetry: () => true,
  retryWait: (tries) => new Promise((resolve) => setTimeout(resolve, Math.min(500 * 2 ** tries, longestWait) * (0.5 + Math.random() / 2))),
  async connectionParams() {
    if (isRefreshDue()) {
      await refresh().catch(() => undefined); // The server refuses the old token, and the socket tries again.
    }
    return credentials();
  },
});

/** Returns a subscription's latest event, and whether more can come. With false for its variables, it listens to nothing. */
export function useLive<Result, Variables extends object>(subscription: Typed<Result, Variables>, variables: NoInfer<Variables> | false): { event?: Result; connected: boolean } {
  const wanted = JSON.stringify(variables);
  const [latest, setLatest] = useState<{ of?: string; event?: Result; connected: boolean }>({ connected: false });
  useEffect(() => {
    if (wanted === "false") {
      return;
    }
    const lose = (): void => {
      setLatest((before) => ({ ...before, connected: false }));
    };
    const stopWatching = socket.on("closed", lose);
    const unsubscribe = socket.subscribe<Result>(
      { query: complete(subscription), variables: JSON.parse(wanted) as Record<string, unknown> },
      {
        next({ data }) {
          if (data) {
            setLatest({ of: wanted, event: data, connected: true });
          }
        },
        error: lose,
        complete: lose,
      },
    );
    return () => {
      stopWatching();
      unsubscribe();
    };
  }, [subscription, wanted]);
  return latest.of === wanted ? latest : { connected: false };
}
