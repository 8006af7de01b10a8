// GraphiQL with credentials that do not come from its own form: an API key, or the console's sign-in.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { run, signIn, taskInProgress } from "./support/api.js";
import { launchBrowser, openWindow } from "./support/browser.js";
import { Console } from "./support/console.js";
import { eventually, GraphiQL } from "./support/graphiql.js";
import { startServer } from "./support/server.js";

let server, browser, key, watching;

before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
  const circle = await signIn(server, "circle");
  const input = { name: "Notebook", permissions: ["tasks.read", "sites.read"] };
  key = (await run(server, `mutation ($input: CreateAPIKeyInput!) { createAPIKey(input: $input) { secret } }`, { input }, circle)).createAPIKey.secret;
  watching = `subscription { taskProgress(taskID: "${(await taskInProgress(server, circle)).id}") { total } }`;
});

after(() => Promise.all([browser?.close(), server?.stop()]));

const open = async (t, options) => GraphiQL.open(await openWindow(t, browser, server.origin, options));

async function pasteKey(graphiql, secret) {
  await graphiql.page.getByText("Headers", { exact: true }).click();
  await graphiql.replaceText("Variables and Headers", JSON.stringify({ Authorization: `Bearer ${secret}` }));
  assert.match(await graphiql.text("request-headers"), /Authorization/);
}

test("a subscription runs with the key in the Headers editor", async (t) => {
  const graphiql = await open(t);
  await graphiql.replaceText("Operation Editor", watching);
  await pasteKey(graphiql, key);
  const { data, errors } = await graphiql.run();
  assert.equal(errors, undefined);
  assert.ok(data.taskProgress.total > 0);
});

test("a wrong key in the Headers editor is refused for a subscription, though someone is signed in", async (t) => {
  const graphiql = await open(t, { expectedError: /status of 401/ });
  await graphiql.signIn("circle");
  await graphiql.replaceText("Operation Editor", watching);
  await pasteKey(graphiql, `${key.slice(0, -4)}0000`);
  const { data, errors } = await graphiql.run();
  assert.equal(data, undefined);
  assert.match(errors[0].message, /key|token/);
  await graphiql.account.getByText("Signed in as circle@demo.example").waitFor();
});

test("a key that is pasted once serves every tab, until it is removed", async (t) => {
  const graphiql = await open(t);
  await pasteKey(graphiql, key);
  const { data, errors } = await graphiql.runTab("Sites");
  assert.equal(errors, undefined);
  assert.ok(data.sites.nodes.length > 0);
  assert.ok((await graphiql.runTab("WatchProgress")).data.taskProgress.total > 0);

  await graphiql.replaceText("Variables and Headers", "");
  await graphiql.openTab("WhoAmI");
  await eventually(async () => assert.equal(await graphiql.text("request-headers"), ""));
  assert.equal((await graphiql.run()).errors[0].extensions.code, "UNAUTHENTICATED");
});

test("Explore the API arrives signed in as the console is, and another account leaves the console signed in", async (t) => {
  const tab = await (await Console.open(await openWindow(t, browser, server.origin))).signIn("circle");
  await tab.page.getByRole("banner").getByRole("button").last().click();
  await tab.page.getByRole("menuitem", { name: "Explore the API" }).click();
  const graphiql = new GraphiQL(tab.page);
  await graphiql.account.getByText("Signed in as circle@demo.example for Sample Mobile MPCG").waitFor();
  assert.equal((await graphiql.run()).data.viewer.user.email, "circle@demo.example");
  assert.ok((await graphiql.runTab("WatchProgress")).data.taskProgress.total > 0);

  await graphiql.button("Use another account").click();
  await graphiql.signIn("vendor");
  assert.equal((await graphiql.runTab("WhoAmI")).data.viewer.user.email, "vendor@demo.example");
  await tab.page.goto("/profile");
  await tab.sees("circle@demo.example", tab.main);
});
