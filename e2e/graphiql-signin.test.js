import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { run } from "./support/api.js";
import { launchBrowser, openWindow } from "./support/browser.js";
import { eventually, GraphiQL } from "./support/graphiql.js";
import { startServer } from "./support/server.js";

let server, browser;
before(async () => {
  server = await startServer();
  browser = await launchBrowser();
});
after(() => Promise.all([browser?.close(), server?.stop()]));

const open = async (t, options) => GraphiQL.open(await openWindow(t, browser, server.origin, options));
const nextRequest = (page, operation) => page.waitForRequest((request) => request.postData()?.includes(operation));
const storedTokens = (page) => page.evaluate(() => JSON.parse(globalThis.sessionStorage.getItem("teleops:signIn"))?.tokens);
const letMinutesPass = (page, minutes) => page.clock.setSystemTime(Date.now() + minutes * 60_000);

test("a wrong password is named, and the right one signs in until after a reload", async (t) => {
  const graphiql = await open(t);
  await graphiql.submitSignIn("circle", "not the password");
  assert.equal(await graphiql.account.getByRole("alert").textContent(), "The mail address or the password is wrong.");
  assert.equal((await graphiql.run()).errors[0].extensions.code, "UNAUTHENTICATED");

  await graphiql.signIn("circle");
  await graphiql.page.reload();
  assert.equal(await graphiql.account.getByRole("status").textContent(), "Signed in as circle@demo.example for Sample Mobile MPCG");
  assert.equal(await graphiql.account.getByLabel("Tenant").count(), 0);
  assert.equal((await graphiql.run()).data.viewer.user.email, "circle@demo.example");
});

test("signing out closes the subscription, and leaves no token or result", async (t) => {
  const graphiql = await open(t);
  await graphiql.signIn("circle");
  const opened = graphiql.page.waitForEvent("websocket");
  assert.ok((await graphiql.runTab("WatchProgress")).data);
  const socket = await opened;
  assert.equal(socket.isClosed(), false);

  await Promise.all([socket.waitForEvent("close"), graphiql.button("Sign out").click()]);
  assert.equal(await storedTokens(graphiql.page), undefined);
  assert.equal(await eventually(() => graphiql.text("response")), "");
  assert.equal((await graphiql.runTab("WhoAmI")).errors[0].extensions.code, "UNAUTHENTICATED");
});

test("tokens are refreshed before their hour is up", async (t) => {
  const graphiql = await open(t);
  await graphiql.signIn("circle");
  const first = await storedTokens(graphiql.page);
  await letMinutesPass(graphiql.page, 55);

  const asked = nextRequest(graphiql.page, "WhoAmI");
  assert.equal((await graphiql.run()).data.viewer.user.email, "circle@demo.example");
  const second = await storedTokens(graphiql.page);
  assert.notEqual(second.refreshToken, first.refreshToken);
  assert.equal((await asked).headers().authorization, `Bearer ${second.accessToken}`);
});

test("a sign-in that cannot be refreshed ends with a notice", async (t) => {
  const graphiql = await open(t);
  await graphiql.signIn("circle");
  const { accessToken } = await storedTokens(graphiql.page);
  await eventually(() => graphiql.text("response"));
  await graphiql.page.waitForLoadState("networkidle");
  await run(server, `mutation { logout }`, {}, { Authorization: `Bearer ${accessToken}` });
  await letMinutesPass(graphiql.page, 55);

  await graphiql.button("Run operation").click();
  assert.equal(await graphiql.account.getByRole("alert").textContent(), "Your sign-in has ended. Sign in again.");
});

test("a person of two tenants picks the one that requests are for", async (t) => {
  const graphiql = await open(t, { expectedError: /status of 403/ });
  // No sample person has two tenants, so the page is told of one more, which the server then refuses.
  const second = { id: "tenant_01h455vb4pex5vsknk084sn02q", name: "A second tenant" };
  await graphiql.page.route("/graphql", async (route) => {
    if (!route.request().postData().includes("query Viewer")) {
      return route.continue();
    }
    const json = await (await route.fetch()).json();
    json.data.viewer.tenants.push(second);
    return route.fulfill({ json });
  });
  await graphiql.signIn("circle");
  await graphiql.account.getByLabel("Tenant").selectOption(second.name);
  await graphiql.account.getByText(`for ${second.name}`).waitFor();

  const asked = nextRequest(graphiql.page, "WhoAmI");
  assert.equal((await graphiql.run()).errors[0].extensions.code, "FORBIDDEN");
  assert.equal((await asked).headers()["x-tenant-id"], second.id);
});
