import { createTransport, type SubscriptionClient, type Transport } from "@graphiql/toolkit";
import { type Client, createClient } from "graphql-ws";

import { endpoint } from "../api/request.ts";
import { type Caller, withCredentials } from "./caller.ts";

export interface Connection {
  transport: Transport;
  /** Ends the subscriptions. */
  close: () => void;
}

/** The server closes a socket with this code when it refuses the credentials, or when they expire. */
const forbidden = 4403;

/** Sends queries and mutations over HTTP and subscriptions over a websocket, each with the Headers editor's headers and the caller's credentials. */
export function connect(caller: Caller): Connection {
  // A socket takes its credentials once, as it opens, so each set of headers has a socket of its own.
  const sockets = new Map<string, Client>();
  function socketFor(typed: Record<string, string>): Client {
    const key = JSON.stringify(typed);
    const socket = sockets.get(key) ?? newSocket(caller, typed);
    sockets.set(key, socket);
    return socket;
  }

  function transportFor(typed: Record<string, string> = {}): Transport {
    return createTransport({
      url: endpoint,
      supportedMethods: ["POST"],
      enableIncrementalDelivery: false,
      fetch: fetchAs(caller),
      subscriptionClient: { iterate: (request) => withReadableFailures(socketFor(typed)).iterate(request) },
    });
  }

  // GraphiQL's transport gives a subscription none of the request's headers.
  const transport = transportFor();
  transport.send = (request) => transportFor(request.headers).send(request);
  return {
    transport,
    close() {
      for (const socket of sockets.values()) {
        // It rejects if the socket never opened, and then there is nothing to close.
        Promise.resolve(socket.dispose()).catch(() => undefined);
      }
      sockets.clear();
    },
  };
}

function newSocket(caller: Caller, typed: Record<string, string>): Client {
  const hasOwnCredentials = new Headers(typed).has("Authorization");
  return createClient({
    url: location.origin.replace(/^http/, "ws") + endpoint,
    // Asked again at each reconnection, as when the server closes the socket of an expired token.
    connectionParams: () => withCredentials(typed, caller),
    // Typed credentials are not refreshed, so they would only be refused again.
    shouldRetry: (cause) => !(hasOwnCredentials && cause instanceof CloseEvent && cause.code === forbidden),
  });
}

function fetchAs(caller: Caller): typeof fetch {
  return async (url, options) => {
    const headers = await withCredentials(options?.headers, caller);
    const response = await fetch(url, { ...options, headers });
    if (response.status === 401) {
      caller.noteRefused(headers.authorization ?? null);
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
