import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { createClient as createEventsClient } from "graphql-sse";
import { createClient as createSocketClient } from "graphql-ws";
import WebSocket from "ws";

import { signIn, taskInProgress, verify } from "./support/api.js";
import { startServer } from "./support/server.js";

let server;
before(async () => (server = await startServer()));
after(() => server?.stop());

const timeout = 30_000;
const query = `subscription ($taskID: ID!) { taskProgress(taskID: $taskID) { sequence step found pending } }`;

// Without retries, a dropped connection fails the test and is not papered over.
const clients = {
  "graphql-ws": (connectionParams) =>
    createSocketClient({ url: server.url.replace(/^http/, "ws"), webSocketImpl: WebSocket, connectionParams, retryAttempts: 0 }),
  "graphql-sse": (headers) => createEventsClient({ url: server.url, headers, retryAttempts: 0 }),
};

/** Returns all that a subscription says until it ends. A websocket's last errors are thrown. */
async function untilEnd(subscription) {
  const results = [];
  try {
    for await (const result of subscription) {
      results.push(result);
    }
  } catch (errors) {
    assert.ok(Array.isArray(errors), errors);
    results.push({ errors });
  }
  return results;
}

for (const [name, createClient] of Object.entries(clients)) {
  function watch(t, headers, taskID) {
    const client = createClient(headers);
    t.after(() => client.dispose());
    return client.iterate({ query, variables: { taskID } });
  }

  test(`${name} gets a task's progress now, and after a verification`, { timeout }, async (t) => {
    const technician = await signIn(server, "technician");
    const { id, progress, nextItem } = await taskInProgress(server, technician);
    const events = watch(t, await signIn(server, "circle"), id);
    assert.deepEqual((await events.next()).value, { data: { taskProgress: progress } });

    await verify(server, technician, nextItem);
    const changed = { sequence: progress.sequence + 1, step: "VERIFY", found: progress.found + 1, pending: progress.pending - 1 };
    assert.deepEqual((await events.next()).value, { data: { taskProgress: changed } });
    await events.return();
  });

  for (const [who, mailbox, code] of [["an outsider", "outsider", "NOT_FOUND"], ["a stranger", undefined, "UNAUTHENTICATED"]]) {
    test(`${name} gives ${who} ${code} and no data`, { timeout }, async (t) => {
      const { id } = await taskInProgress(server, await signIn(server, "circle"));
      const results = await untilEnd(watch(t, mailbox ? await signIn(server, mailbox) : {}, id));
      const told = results.map(({ data, errors }) => ({ data: data ?? null, codes: errors?.map((error) => error.extensions.code) }));
      assert.deepEqual(told, [{ data: null, codes: [code] }]);
    });
  }
}
