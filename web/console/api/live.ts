import { createClient } from "graphql-ws";
import { useEffect, useState } from "react";
import { CombinedError } from "urql";

import { endpoint } from "../../api/request.ts";
import { showFailure } from "../ui/toast.ts";
import { type Failure, failureOf } from "./failure.ts";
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

export interface Live<Result> {
  event?: Result;
  /** Whether more events can come. */
  connected: boolean;
  /** The server's refusal, which a toast has told of. A lost connection is none, since it is made again. */
  failure?: Failure;
}

/** Returns a subscription's latest event. With false for its variables, it listens to nothing. */
export function useLive<Result, Variables extends object>(subscription: Typed<Result, Variables>, variables: NoInfer<Variables> | false): Live<Result> {
  const wanted = JSON.stringify(variables);
  const [latest, setLatest] = useState<Live<Result> & { of?: string }>({ connected: false });
  useEffect(() => {
    if (wanted === "false") {
      return;
    }
    const lose = (): void => {
      setLatest((before) => ({ ...before, connected: false }));
    };
    const refuse = (errors: readonly object[]): void => {
      const failure = failureOf(new CombinedError({ graphQLErrors: [...errors] }));
      showFailure(failure);
      setLatest((before) => ({ of: wanted, event: before.of === wanted ? before.event : undefined, connected: false, failure }));
    };
    const stopWatching = socket.on("closed", lose);
    const unsubscribe = socket.subscribe<Result>(
      { query: complete(subscription), variables: JSON.parse(wanted) as Record<string, unknown> },
      {
        next({ data, errors }) {
          if (errors?.length) {
            refuse(errors);
          } else if (data) {
            setLatest({ of: wanted, event: data, connected: true });
          }
        },
        error(cause) {
          if (Array.isArray(cause)) {
            refuse(cause as object[]);
          } else {
            lose();
          }
        },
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
