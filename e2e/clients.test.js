import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { mkdtemp, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries";
import { Client as McpClient } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { Client as UrqlClient, fetchExchange } from "@urql/core";
import { persistedExchange } from "@urql/exchange-persisted";

import { run, signIn } from "./support/api.js";
import { binary, startServer } from "./support/server.js";

let server;
before(async () => (server = await startServer()));
after(() => server?.stop());

const sha256 = (text) => createHash("sha256").update(text).digest("hex");

async function keyOf(mailbox, permissions, more = {}) {
  const input = { name: randomUUID(), permissions, ...more };
  return (await run(server, `mutation ($input: CreateAPIKeyInput!) { createAPIKey(input: $input) { secret } }`, { input }, await signIn(server, mailbox))).createAPIKey.secret;
}

/** Each returns a function that runs a query through the library, with the given fetch. */
const libraries = {
  "@apollo/client": (headers, fetch, byGet) => {
    const link = new PersistedQueryLink({ sha256, useGETForHashedQueries: byGet }).concat(new HttpLink({ uri: server.url, headers, fetch }));
    const client = new ApolloClient({ link, cache: new InMemoryCache() });
    return (text) => client.query({ query: gql(text), fetchPolicy: "no-cache" });
  },
  urql: (headers, fetch, byGet) => {
    const exchanges = [persistedExchange({ preferGetForPersistedQueries: byGet }), fetchExchange];
    const client = new UrqlClient({ url: server.url, exchanges, fetch, fetchOptions: { headers }, preferGetMethod: byGet });
    return (text) => client.query(text, {}).toPromise();
  },
};

for (const [name, connect] of Object.entries(libraries)) {
  for (const byGet of [false, true]) {
    test(`${name} sends a query's text once, and then only its hash, by ${byGet ? "GET" : "POST"}`, async () => {
      const hadText = [];
      const query = connect(await signIn(server, "circle"), (url, options) => {
        hadText.push(new URL(url).searchParams.has("query") || Boolean(options.body?.includes('"query"')));
        return fetch(url, options);
      }, byGet);
      const text = `query Q${randomUUID().slice(0, 8)} { sites(where: { code: "MP-BPL-001" }) { totalCount } }`;
      for (const { data } of [await query(text), await query(text)]) {
        assert.equal(data.sites.totalCount, 1);
      }
      assert.deepEqual(hadText, [false, true, false]);
    });
  }
}

test("@apollo/client runs with a limited key what was pushed, and nothing else", async () => {
  const query = libraries["@apollo/client"]({ Authorization: `Bearer ${await keyOf("circle", ["sites.read"], { registeredOnly: true })}` }, fetch, false);
  const body = "query Trusted {\n  sites {\n    totalCount\n    __typename\n  }\n}";
  await assert.rejects(query(body), /only registered operations/);
  const pushing = promisify(execFile)(binary, ["operations", "push", "-", "--data-dir", server.dataDir]);
  pushing.child.stdin.end(JSON.stringify({ format: "apollo-persisted-query-manifest", version: 1, operations: [{ id: sha256(body), name: "Trusted", type: "query", body }] }));
  await pushing;
  assert.ok((await query(body)).data.sites.totalCount > 0);
});

async function mcpAs(t, key) {
  const client = new McpClient({ name: "a test", version: "1" });
  await client.connect(new StreamableHTTPClientTransport(new URL("/mcp", server.origin), { requestInit: { headers: { Authorization: `Bearer ${key}` } } }));
  t.after(() => client.close());
  return client;
}

test("@modelcontextprotocol/sdk lists the tools, and finds each result to fit its schema", async (t) => {
  const client = await mcpAs(t, await keyOf("vendor", ["billing.read", "billing.manage", "mcp.spend", "tasks.read", "projects.read", "sites.read"]));
  const { tools } = await client.listTools();
  assert.deepEqual(tools.filter(({ annotations }) => !annotations.readOnlyHint).map(({ name }) => name), ["buy_credit_pack"]);
  const call = async (name, given = {}, by = client) => {
    const { isError, content, structuredContent } = await by.callTool({ name, arguments: given });
    assert.ok(!isError, `${name}: ${content[0].text}`);
    return structuredContent;
  };
  const accountID = (await call("list_billing_accounts", { text: "cement" })).items[0].id;
  const { offer } = (await call("list_credit_packs", { accountID })).subscriptions[0].plan.terms.packs[0];
  const invoice = await call("buy_credit_pack", { accountID, offer, idempotencyKey: randomUUID() });
  assert.equal((await call("get_invoice", { invoiceID: invoice.id })).subtotal, "90.00 INR");
  assert.equal((await call("task_progress", { taskID: (await call("find_tasks", { status: "IN_PROGRESS" })).items[0].id })).progress.total, 48);
  for (const name of ["billing_status", "next_bill", "usage", "plan_advice", "list_invoices", "project_progress", "vendor_performance", "find_sites"]) {
    await call(name);
  }
  const isp = await mcpAs(t, await keyOf("isp", ["subscribers.read"]));
  await isp.listTools();
  assert.equal((await call("find_subscribers", {}, isp)).items.length, 10);
  assert.equal((await isp.callTool({ name: "find_sites" })).isError, true);
  await assert.rejects(mcpAs(t, "teleops_key_wrong"), { code: 401 });
});

test("the manual's TypeScript is generated from the schema, checked and run", async (t) => {
  const page = await readFile(new URL("../docs/clients.md", import.meta.url), "utf8");
  const dir = await mkdtemp(join(tmpdir(), "teleops-typed-"));
  t.after(() => rm(dir, { recursive: true }));
  await symlink(fileURLToPath(new URL("../web/node_modules", import.meta.url)), join(dir, "node_modules"));
  for (const [, name, text] of page.matchAll(/```ts\n\/\/ (\S+)\n(.*?)```/gs)) {
    await writeFile(join(dir, name), text);
  }
  const env = { ...process.env, PATH: `${dirname(binary)}:${process.env.PATH}`, TELEOPS_URL: server.origin, TELEOPS_API_KEY: await keyOf("circle", ["tasks.read"]) };
  const shell = (script) => promisify(execFile)("sh", ["-ec", script], { cwd: dir, env });
  const steps = /```sh\n(teleops schema.*?)```/s.exec(page)[1];
  assert.match((await shell(steps)).stdout, /Dismantle 2G at Arera Hills \d+ of 48/);
  await assert.rejects(shell(`sed -i s/progress.total/progress.totl/ bot.ts\n${/^npx tsc.*/m.exec(steps)[0]}`), ({ stdout }) => stdout.includes("totl"));
});
