import { createTransport, type SubscriptionClient, type Transport } from "@graphiql/toolkit";
import { type Client, createClient } from "graphql-ws";

import type { Account } from "../api/account.ts";
import { endpoint } from "../api/request.ts";

export interface Connection {
  transport: Transport;
  /** Ends the subscriptions. */
  close: () => void;
}

/** Sends queries and mutations over HTTP and subscriptions over a websocket, as whoever is signed in. */
export function connect(account: Account): Connection {
  const socket = createClient({
    url: location.origin.replace(/^http/, "ws") + endpoint,
    // Asked again at each reconnection, as when the server closes the socket of an expired token.
    connectionParams: () => account.credentials(),
    shouldRetry: () => true,
  });
  return {
    transport: createTransport({
      url: endpoint,
      supportedMethods: ["POST"],
      enableIncrementalDelivery: false,
      fetch: fetchAs(account),
      subscriptionClient: withReadableFailures(socket),
    }),
    close() {
      // It rejects if the socket never opened, and then there is nothing to close.
      Promise.resolve(socket.dispose()).catch(() => undefined);
    },
  };
}

function fetchAs(account: Account): typeof fetch {
  return async (url, options) => {
    const headers = new Headers(options?.headers);
    // Credentials typed into the Headers editor win.
    if (!headers.has("Authorization")) {
      for (const [name, value] of Object.entries(await account.credentials())) {
        headers.set(name, headers.get(name) ?? value);
      }
    }
    const response = await fetch(url, { ...options, headers });
    if (response.status === 401) {
      account.noteRefused(headers.get("Authorization"));
    }
    return response;
  };
}

/** graphql-ws throws the socket's own event, which GraphiQL would show as {"isTrusted": true}. */
function withReadableFailures(socket: Client): SubscriptionClient {
  return {
    iterate(request) {
      const results = socket.iterate<Record<string, unknown>, Record<string, unknown>>(request);
      const next = results.next.bind(results);
      results.next = () =>
        next().catch((failure: unknown) => {
          if (!(failure instanceof Event)) {
            throw failure;
          }
          const reason = failure instanceof CloseEvent ? failure.reason : "";
          return { value: { errors: [{ message: reason || "the connection to the server was lost" }] } };
        });
      return results;
    },
  };
}
