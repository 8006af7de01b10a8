// The first release left a phone with unsent work, and saved its server. Today's app and server take both over.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";

import { run } from "./support/api.js";
import { launchBrowser } from "./support/browser.js";
import { Phone } from "./support/field.js";
import { eventually } from "./support/graphiql.js";
import { openNetwork } from "./support/network.js";
import { startRestoredServer } from "./support/server.js";

const savedPassword = "sample password";
const areraHills = { latitude: 23.2381, longitude: 77.418 };
const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

let server, browser;

before(async () => {
  [server, browser] = await Promise.all([startRestoredServer(pathOf("processes/testdata/saved-2.zip")), launchBrowser()]);
});

after(() => Promise.all([browser?.close(), server?.stop()]));

async function tokensOf(mailbox) {
  const input = { email: `${mailbox}@demo.example`, password: savedPassword };
  return (await run(server, `mutation ($input: LoginInput!) { login(input: $input) { accessToken refreshToken } }`, { input })).login;
}

async function askAs(mailbox) {
  const { accessToken } = await tokensOf(mailbox);
  return (query, variables) => run(server, query, variables, { Authorization: `Bearer ${accessToken}` });
}

/** The saved phone has no tokens, since they would have run out. It gets those of a sign-in made today. */
async function savedPhone() {
  const saved = JSON.parse(await readFile(pathOf("testdata/saved-phone-1.json"), "utf8"));
  const [account] = saved.tables.find(({ name }) => name === "account").rows;
  account.tokens = await tokensOf("technician");
  return saved;
}

/** Waits until the server has one finding and one photo of the item with this serial number. */
async function assertArrived(ask, serialNumber) {
  const query = `query ($serialNumber: String!) {
    verifications(where: { serialNumber: $serialNumber }) { nodes { result findings { totalCount } photos { totalCount } } }
  }`;
  await eventually(async () => {
    const { verifications } = await ask(query, { serialNumber });
    assert.deepEqual(verifications.nodes, [{ result: "FOUND", findings: { totalCount: 1 }, photos: { totalCount: 1 } }]);
  });
}

test("a phone's unsent work outlasts an upgrade from the first release", async (t) => {
  const technician = await askAs("technician");
  const phone = await Phone.open(t, browser, await openNetwork(t, server), areraHills);
  await phone.restore(await savedPhone());

  await t.test("what was waiting is sent", async () => {
    await assertArrived(technician, "UNSENT-1");
    await phone.shows("1 not saved");
    const { tasks } = await technician(`{ tasks(where: { title: "Audit the Indore link" }) { nodes { status } } }`);
    assert.deepEqual(tasks.nodes, [{ status: "ASSIGNED" }]);
  });

  await t.test("a half-filled form opens with its photo, and can be saved", async () => {
    await phone.follow("Arera Hills");
    await phone.follow("MPBPL001-S06");
    await phone.page.getByRole("img").first().waitFor();
    await phone.save();
    await assertArrived(technician, "HALF-TYPED");
    await phone.shows("All sent");
  });

  await t.test("work that was locked away at a sign-out is sent when its owner is back", async () => {
    await phone.follow("Me");
    await phone.press("Sign out");
    await phone.press("Sign out");
    await phone.signIn("rigger", savedPassword);
    await assertArrived(await askAs("rigger"), "LOCKED-AWAY-1");
  });
});
