import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { run, signIn } from "./support/api.js";
import { launchBrowser, openWindow } from "./support/browser.js";
import { eventually, GraphiQL } from "./support/graphiql.js";
import { password, startServer } from "./support/server.js";
import { totpCode } from "./support/totp.js";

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
const devicesOf = async (headers) => (await run(server, `{ devices { totalCount } }`, {}, headers)).devices.totalCount;

async function enableTOTP(mailbox) {
  const headers = await signIn(server, mailbox);
  const begin = `mutation ($input: PasswordInput!) { beginTOTP(input: $input) { secret } }`;
  const { secret } = (await run(server, begin, { input: { password } }, headers)).beginTOTP;
  const enable = `mutation ($input: TOTPInput!) { recoveryCodes: enableTOTP(input: $input) }`;
  return { secret, ...(await run(server, enable, { input: { password, code: totpCode(secret) } }, headers)) };
}

test("a wrong password is named, and the right one signs in until after a reload", async (t) => {
  const graphiql = await open(t);
  await graphiql.submitSignIn("circle", "not the password");
  assert.equal(await graphiql.account.getByRole("alert").textContent(), "The mail address or the password is wrong, or the address is not verified yet.");
  assert.equal((await graphiql.run()).errors[0].extensions.code, "UNAUTHENTICATED");

  await graphiql.signIn("circle");
  await graphiql.page.reload();
  assert.equal(await graphiql.account.getByRole("status").textContent(), "Signed in as circle@demo.example for Sample Mobile MPCG");
  assert.equal(await graphiql.account.getByLabel("Tenant").count(), 0);
  assert.equal((await graphiql.run()).data.viewer.user.email, "circle@demo.example");
});

test("with TOTP on, the form asks for a code, and takes the authenticator's or a recovery code", async (t) => {
  const { secret, recoveryCodes } = await enableTOTP("backup");
  const graphiql = await open(t);
  const field = graphiql.account.getByLabel("Authenticator or recovery code");
  async function submitCode(code) {
    await field.fill(code);
    await field.press("Enter");
  }
  await graphiql.button("Sign in").waitFor();
  assert.equal(await field.count(), 0);

  await graphiql.submitSignIn("backup", password);
  await field.waitFor();
  assert.equal(await graphiql.account.getByRole("alert").count(), 0);
  await submitCode("not a code");
  assert.equal(await graphiql.account.getByRole("alert").textContent(), "Code is wrong, or was used already.");
  await submitCode(totpCode(secret, 1)); // Enabling has spent the present one.
  await graphiql.account.getByText("Signed in as backup@demo.example").waitFor();
  assert.equal((await graphiql.run()).data.viewer.user.email, "backup@demo.example");

  await graphiql.button("Sign out").click();
  await graphiql.submitSignIn("backup", password);
  await submitCode(recoveryCodes[0]);
  await graphiql.account.getByText("Signed in as backup@demo.example").waitFor();
});

for (const [when, minutes] of [["at once", 0], ["when the tokens are due for a refresh", 55]]) {
  test(`signing out ${when} ends the sign-in on the server`, async (t) => {
    const elsewhere = await signIn(server, "mumbai");
    const devices = await devicesOf(elsewhere);
    const graphiql = await open(t);
    await graphiql.signIn("mumbai");
    assert.equal(await devicesOf(elsewhere), devices + 1);
    await graphiql.run();
    // Only the date moves: under Playwright's clock, Monaco's timers fire after its editor is gone.
    await graphiql.page.evaluate((ahead) => {
      const now = Date.now;
      Date.now = () => now() + ahead;
    }, minutes * 60_000);

    await graphiql.button("Sign out").click();
    await eventually(async () => assert.equal(await devicesOf(elsewhere), devices));
  });
}

test("signing out with the server out of reach forgets the tokens, and says what is left", async (t) => {
  const graphiql = await open(t, { expectedError: /ERR_FAILED/ });
  await graphiql.signIn("circle");
  await graphiql.page.route("/graphql", (route) => (route.request().postData().includes("mutation Logout") ? route.abort() : route.continue()));
  await graphiql.button("Sign out").click();
  assert.match(await graphiql.account.getByRole("alert").textContent(), /the server did not confirm it/);
  assert.equal(await storedTokens(graphiql.page), undefined);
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
  assert.equal((await graphiql.run()).data.viewer.user.email, "circle@demo.example");
  await run(server, `mutation { logout }`, {}, { Authorization: `Bearer ${accessToken}` });
  await letMinutesPass(graphiql.page, 55);

  await graphiql.button("Run operation").click();
  assert.equal(await graphiql.account.getByRole("alert").textContent(), "Your sign-in has ended. Sign in again.");
});

test("a person of two tenants picks the one that requests are for", async (t) => {
  // Whoever adds a circle is its Super Admin.
  const addCircle = `mutation { second: addCircle(input: { code: "DELHI" }) { id name } }`;
  const { second } = await run(server, addCircle, {}, await signIn(server, "corporate"));
  const graphiql = await open(t);
  await graphiql.signIn("corporate");
  assert.equal((await graphiql.run()).data.viewer.tenant.name, "Sample Mobile");
  await graphiql.account.getByLabel("Tenant").selectOption(second.name);
  await graphiql.account.getByText(`for ${second.name}`).waitFor();

  const asked = nextRequest(graphiql.page, "WhoAmI");
  assert.equal((await graphiql.run()).data.viewer.tenant.name, second.name);
  assert.equal((await asked).headers()["x-tenant-id"], second.id);
});
