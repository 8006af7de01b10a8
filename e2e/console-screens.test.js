import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, before, test } from "node:test";

import { run, signIn } from "./support/api.js";
import { launchBrowser, openWindow } from "./support/browser.js";
import { Console } from "./support/console.js";
import { mailedLink } from "./support/mail.js";
import { startServer } from "./support/server.js";
import { inspect, screenOf, tour } from "./support/tour.js";

let server, browser;

before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
});

after(() => Promise.all([browser?.close(), server?.stop()]));

const open = async (t, options) => Console.open(await openWindow(t, browser, server.origin, options));

test("every screen loads, fits a phone, and has no serious barrier", async (all) => {
  const seen = new Map();
  for (const who of ["circle", "vendor", "corporate", "isp", "operator", "subscriber", "counter", "technician"]) {
    await all.test(who, async (t) => {
      const tab = await (await open(t)).signIn(who);
      const faults = [];
      for await (const name of tour(tab, seen)) {
        faults.push(...(await inspect(tab, `${who}-${name}`)));
      }
      assert.deepEqual(faults, []);
    });
  }

  await all.test("those that no link leads to", async (t) => {
    const tab = await open(t);
    const faults = await inspect(tab, "sign-in");
    async function look(...paths) {
      for (const path of paths) {
        await tab.visit(path);
        seen.set(screenOf(path), "full");
        faults.push(...(await inspect(tab, screenOf(path))));
      }
    }
    const circle = await signIn(server, "circle");
    const input = { email: "masts@vendor.example", kind: "BACKUP", terms: { rate: { amount: "100", currency: "INR" }, per: "TASK" } };
    await run(server, `mutation ($input: InviteVendorInput!) { inviteVendor(input: $input) { id } }`, { input }, circle);
    await look("/register", "/verify", "/reset", "/email", await mailedLink(server, input.email, "/hire"));
    await tab.visit("/");
    await tab.signIn("circle");
    await look("/profile", "/import/sites", "/plans/new");
    assert.deepEqual(faults, []);
  });

  const routes = (await readFile(new URL("../web/console/shell/routes.ts", import.meta.url), "utf8")).matchAll(/^ {2}"(\/.*)":/gm);
  const missed = [...routes].map(([, path]) => screenOf(path.replace("$id", "1"))).filter((name) => !seen.has(name));
  assert.deepEqual(missed, ["join", "import-one"]); // The journeys open an invitation, and an import is named, not numbered.
});

test("under 350 KB is fetched up to the home page", async (t) => {
  const window = await openWindow(t, browser, server.origin);
  const sizes = [];
  window.on("requestfinished", (request) => sizes.push(request.sizes()));
  await (await Console.open(window)).signIn("circle");
  const bytes = (await Promise.all(sizes)).reduce((sum, { responseBodySize }) => sum + Math.max(responseBodySize, 0), 0);
  t.diagnostic(`${bytes} bytes`);
  assert.ok(bytes > 100_000 && bytes < 350_000, `${bytes} bytes`);
});

test("a sign-in outlasts a reload and its access token, out of scripts' reach, until signing out", async (t) => {
  const tab = await (await open(t, { expectedError: /status of 401/ })).signIn("circle");
  const { page } = tab;
  const [cookie, ...others] = await page.context().cookies();
  assert.deepEqual([cookie.httpOnly, cookie.sameSite, others], [true, "Strict", []]);
  assert.doesNotMatch(await page.evaluate(() => JSON.stringify([globalThis.document.cookie, localStorage, sessionStorage])), /[\w.-]{40}/);

  await page.reload();
  await tab.settled();
  const [stale] = await Promise.all([page.waitForRequest("**/graphql"), tab.choose("Teams")]);
  await page.route("**/graphql", (route) => {
    const headers = route.request().headers();
    return route.continue(headers.authorization === stale.headers().authorization ? { headers: { ...headers, authorization: `${headers.authorization}x` } } : {});
  });
  await tab.choose("Tasks");
  await tab.sees("Audit Indore tower 104");

  await page.getByRole("banner").getByRole("button").last().click();
  await page.getByRole("menuitem", { name: "Sign out" }).click();
  await tab.sees("Sample people");
  assert.deepEqual(await page.context().cookies(), []);
});

test("a table keeps its search, order and page in the address, and exports all its rows", async (t) => {
  const tab = await (await open(t)).signIn("circle");
  const { page } = tab;
  await tab.choose("Sites");
  await tab.main.getByLabel("Search by code or name").fill("Gwalior");
  await tab.sees("36 rows");
  await tab.press("Code");
  await tab.press("Next");
  await page.waitForURL(/after=/);
  await page.reload();
  await tab.settled();
  assert.match(await tab.main.getByRole("row").nth(1).innerText(), /MP-GWL-111/);
  const [download] = await Promise.all([page.waitForEvent("download"), tab.press("Export")]);
  assert.equal((await readFile(await download.path(), "utf8")).match(/MP-GWL-\d+/g).length, 36);
});
