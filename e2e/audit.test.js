import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { auditServer } from "graphql-http";

import { startServer } from "./support/server.js";

let server;
before(async () => (server = await startServer()));
after(() => server?.stop());

test("every MUST and SHOULD of the graphql-http audit holds", async (t) => {
  const results = await auditServer({ url: server.url });
  const missed = {};
  for (const level of ["MUST", "SHOULD", "MAY"]) {
    const audits = results.filter(({ name }) => name.startsWith(level));
    assert.notEqual(audits.length, 0, `no audit is a ${level}`);
    missed[level] = audits.filter(({ status }) => status !== "ok").map(({ id, name, reason }) => `${id} ${name}: ${reason}`);
    t.diagnostic(`${level}: ${audits.length - missed[level].length} of ${audits.length}`);
  }
  missed.MAY.forEach((audit) => t.diagnostic(`not met: ${audit}`));
  assert.deepEqual([...missed.MUST, ...missed.SHOULD], []);
});
