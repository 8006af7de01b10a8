// People, their rights and their sign-ins, and the audit trail of those.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, before, test } from "node:test";

import { run, signIn } from "./support/api.js";
import { launchBrowser, openWindow } from "./support/browser.js";
import { Console } from "./support/console.js";
import { mailedLink } from "./support/mail.js";
import { password, startServer } from "./support/server.js";
import { totpCode } from "./support/totp.js";

let server, browser;

before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
});

after(() => Promise.all([browser?.close(), server?.stop()]));

const open = async (t, options) => Console.open(await openWindow(t, browser, server.origin, options));
const as = async (t, who, options) => (await open(t, options)).signIn(who);
const ask = async (who, query, variables) => run(server, query, variables, await signIn(server, who));

async function managersRights() {
  const query = `{ members(where: {email: "manager@demo.example"}) { nodes { extras restrictions extrasScope { regionIDs } } } }`;
  return (await ask("circle", query)).members.nodes[0];
}

test("a circle's admin manages people, roles and keys", async (t) => {
  const circle = await as(t, "circle", { expectedError: /ERR_FAILED/ });
  async function openManager() {
    await circle.page.goto("/people");
    await circle.follow(/manager@demo.example/);
  }

  await t.test("an extra permission stays in the person's region, and keeps their restrictions", async () => {
    await openManager();
    await circle.take("Restrict permissions", { "Tasks: approve": true });
    await circle.take("Give extra permissions", { "Projects: approve": true });
    const { extras, restrictions, extrasScope } = await managersRights();
    assert.deepEqual({ extras, restrictions }, { extras: ["projects.approve"], restrictions: ["tasks.approve"] });
    assert.equal(extrasScope?.regionIDs.length, 1);

    await circle.take("Restrict permissions", { "Teams: manage": true });
    assert.deepEqual((await managersRights()).extras, ["projects.approve"]);
  });

  await t.test("giving it everywhere asks first", async () => {
    await openManager();
    await circle.press("Give extra permissions");
    await circle.settled();
    await circle.dialog.getByLabel("In the regions").and(circle.page.locator("input")).press("Backspace");
    await circle.press("Save");
    await circle.sees("would cover the whole organisation");
    await circle.fill({ "Give them everywhere": true });
    await circle.submit();
    assert.equal((await managersRights()).extrasScope, null);
  });

  await t.test("the audit trail names the person, and is exported for them alone", async () => {
    await openManager();
    await circle.press("Audit trail", circle.main);
    await circle.sees("manager@demo.example", circle.row("Member changed"));
    await circle.press("Export by person or period");
    const saving = circle.page.waitForEvent("download");
    await circle.submit();
    const [, ...rows] = (await readFile(await (await saving).path(), "utf8")).trim().split("\n");
    assert.ok(rows.length > 3);
    assert.deepEqual(rows.filter((row) => !row.includes("manager@demo.example")), []);
  });

  await t.test("clearing Reports to moves a designation under Super Admin", async () => {
    await circle.page.goto("/designations");
    await circle.press("Edit", circle.main.locator(".card", { hasText: "Technician" }));
    await circle.dialog.locator("[aria-label=Clear]").click();
    await circle.submit();
    const { designations } = await ask("circle", `{ designations(where: {name: "Technician"}) { nodes { parent { name } } } }`);
    assert.equal(designations.nodes[0].parent.name, "Super Admin");
  });

  await t.test("an empty category of permissions is deleted", async () => {
    await circle.page.goto("/designations?tab=your-own-permissions");
    await circle.take("New category", { Title: "Fleet", Name: "fleet" });
    await circle.take("Delete", {}, circle.row("Fleet"));
    assert.deepEqual((await ask("circle", `{ permissionCategories { nodes { name } } }`)).permissionCategories.nodes, [{ name: "Stores" }]);
  });

  await t.test("a key whose answer was lost is made once, and its secret is shown", async () => {
    await circle.page.goto("/api-keys");
    await circle.press("New key");
    await circle.fill({ Name: "Lost answer", "Sites: read": true });
    let isLost = false;
    await circle.page.route("**/graphql*", async (route) => {
      if (isLost || !route.request().postData()?.includes("createAPIKey")) {
        return route.continue();
      }
      isLost = true;
      await route.fetch();
      return route.abort();
    });
    await circle.press("Create");
    await circle.sees("cannot be reached");
    await circle.press("Create");
    const secret = await circle.dialog.locator("[data-copy=Key]").innerText();
    await run(server, `{ sites { totalCount } }`, {}, { Authorization: `Bearer ${secret}` });
    assert.equal((await ask("circle", `{ apiKeys(where: {name: "Lost answer"}) { totalCount } }`)).apiKeys.totalCount, 1);
  });

  await t.test("the trail has a key by its name, in plain words", async () => {
    await circle.page.goto("/audit");
    await circle.sees("Lost answer", circle.row("API key created"));
    await circle.sees("Create API key", circle.row("API key created"));
  });

  await t.test("an expired key is not green", async () => {
    const input = { name: "Short-lived", permissions: ["sites.read"], expiresAt: new Date(Date.now() + 3000).toISOString() };
    await ask("circle", `mutation ($input: CreateAPIKeyInput!) { createAPIKey(input: $input) { secret } }`, { input });
    await new Promise((resolve) => setTimeout(resolve, Date.parse(input.expiresAt) - Date.now() + 50));
    await circle.page.goto("/api-keys");
    const status = circle.row("Short-lived").locator(".status");
    assert.deepEqual([await status.innerText(), await status.getAttribute("data-tone")], ["Expired", "plain"]);
  });
});

async function turnOnTwoStep(tab) {
  await tab.press("Turn on");
  await tab.fill({ "Your password": password });
  await tab.press("Next");
  await tab.fill({ "The code that the app shows": totpCode(await tab.dialog.locator("[data-copy=Key]").innerText()) });
  await tab.press("Turn on");
  await tab.sees("Recovery codes");
  await tab.press("Done");
}

test("two-step sign-in is required, lost and reset", async (t) => {
  const expectedError = /status of 40[013]/; // What was on screen is refused as soon as the rule holds.
  const crew = await as(t, "crew", { expectedError });
  const technician = await as(t, "technician", { expectedError });
  await crew.choose("Organisation");
  await crew.press("Change");
  await crew.fill({ "Everyone must use two-step sign-in": true });
  await crew.press("Save");
  await crew.fill({ "I understand, and want to go ahead": true });
  await crew.press("Save");
  await crew.sees("To work in Sample Field Crew, you need a code");
  await turnOnTwoStep(crew);

  await technician.choose("Sites"); // A tab that was open already is led there by its next refusal.
  await technician.sees("To work in Sample Field Crew, you need a code");
  await turnOnTwoStep(technician);
  await technician.choose("Tasks");

  await crew.choose("People");
  await crew.sees(/^On$/, crew.row("technician@demo.example"));
  await crew.follow(/technician@demo.example/);
  await crew.take("Reset two-step sign-in", { Reason: "Lost the phone." });
  await crew.sees("Two-step sign-in is off for them");
  await signIn(server, "technician");

  const operator = await as(t, "operator");
  await operator.choose("Tenants");
  await operator.follow(/Sample Field Crew/);
  await operator.take("Reset someone's two-step sign-in", { "Their email": "crew@demo.example", Reason: "Confirmed by phone." });
  await signIn(server, "crew");
});

test("a person changes their address", async (t) => {
  const backup = await as(t, "backup");
  await backup.visit("/profile");
  await backup.take("Change email", { "New email": "moved@demo.example", "Your password": password });
  await backup.page.goto(await mailedLink(server, "moved@demo.example", "/email"));
  await backup.press("Confirm");
  await backup.sees("From now on you sign in as moved@demo.example");
  await signIn(server, "moved");
});

test("a link that no longer works says so in plain words", async (t) => {
  const tab = await open(t);
  await tab.page.goto("/join#withdrawn");
  await tab.sees(/^This link has expired or has been used/);
});

test("the page of a point of sale's last manager says how to deactivate them", async (t) => {
  const isp = await as(t, "isp");
  await isp.choose("People");
  await isp.follow(/counter@demo.example/);
  await isp.sees("A point of sale keeps its last manager");
  assert.equal(await isp.pressIfOffered("Deactivate", isp.main), false);
});
