// A subscriber's page, the portal and the counter say what is so, and offer what an ISP needs.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { after, before, test } from "node:test";

import { run, signIn } from "./support/api.js";
import { launchBrowser, openWindow } from "./support/browser.js";
import { Console } from "./support/console.js";
import { playOutside } from "./support/outside.js";
import { startServer } from "./support/server.js";

let outside, server, browser, asAdmin;

before(async () => {
  outside = await playOutside();
  [server, browser] = await Promise.all([startServer("--stripe-url", outside.origin), launchBrowser()]);
  asAdmin = await signIn(server, "isp");
});

after(() => Promise.all([browser?.close(), server?.stop(), outside?.stop()]));

async function as(t, who, options) {
  const tab = await Console.open(await openWindow(t, browser, server.origin, { otherOrigin: outside.origin, ...options }));
  return tab.signIn(who);
}

const ask = (query, variables) => run(server, query, variables, asAdmin);

async function mutate(name, input, selection = "id") {
  const type = `${name[0].toUpperCase()}${name.slice(1)}Input!`;
  const { answer } = await ask(`mutation ($input: ${type}) { answer: ${name}(input: $input) { ${selection} } }`, { input });
  return answer;
}

const keyed = (input) => ({ idempotencyKey: randomUUID(), ...input });

async function firstID(list, where) {
  const { found } = await ask(`{ found: ${list}(first: 1, where: ${where}) { nodes { id } } }`);
  return found.nodes[0].id;
}

/** Registers a PPPoE subscriber at North, on one of the sample's plans. */
async function connect(name, planKey, more = {}) {
  const { subscriber } = await mutate("registerSubscriber", {
    pointOfSaleID: await firstID("pointsOfSale", `{ name: "North" }`),
    name,
    phone: "98260 12345",
    email: `${randomUUID()}@subscriber.example`,
    address: { line: "1 Lake Road", state: "Madhya Pradesh" },
    connection: { type: "PPPOE" },
    ...more,
  }, "subscriber { id account { id } }");
  await mutate("subscribe", keyed({ accountID: subscriber.account.id, planID: await firstID("plans", `{ key: "${planKey}", current: true }`) }));
  return subscriber;
}

const fact = (tab, label) => tab.main.locator(".facts > div", { has: tab.page.getByText(label, { exact: true }) }).locator("dd").first().innerText();

const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
const inWords = (day) => new Date(day).toLocaleDateString("en-US", { dateStyle: "medium", timeZone: "UTC" });

test("a prepaid subscriber who was cut off pays what the page asks, and has service", async (t) => {
  const { id, account } = await connect("Cut Off", "starter", { sandbox: true });
  await mutate("topUpWallet", keyed({ accountID: account.id, amount: { amount: "469.64", currency: "INR" }, method: "CASH" }));
  await mutate("advanceClock", { accountID: account.id, to: new Date(Date.now() + 70 * 86_400_000).toISOString() });

  const isp = await as(t, "isp");
  await isp.visit(`/subscribers/${id}`);
  await isp.sees("Paying ₹939.28 gives service at once: ₹469.64 that is unpaid and ₹469.64 for a new period");
  await isp.take("Take ₹939.28");
  await isp.sees(/^In service$/);
  await isp.sees("Balance ₹0");
  await isp.follow("History");
  const events = await isp.main.locator("tbody tr td:first-child").allInnerTexts();
  assert.deepEqual(events.slice(0, 6).map((text) => text.split("\n")[0]), ["Invoiced", "Subscribed", "Suspension lifted", "Paid", "Subscription ended", "Suspended"]);
});

test("an expired subscriber is not shown as active", async (t) => {
  const { account } = await connect("Ran Out", "home", { sandbox: true, autoRenew: false });
  await mutate("topUpWallet", keyed({ accountID: account.id, amount: { amount: "942.82", currency: "INR" }, method: "CASH" }));
  await mutate("advanceClock", { accountID: account.id, to: new Date(Date.now() + 40 * 86_400_000).toISOString() });
  const isp = await as(t, "isp");
  await isp.visit("/subscribers?status=NO_PLAN_IN_FORCE");
  await isp.sees(/^Expired$/, isp.row("Ran Out"));
  assert.equal(await isp.main.getByRole("table").getByText("In service").count(), 0);
});

test("the home page counts no sandbox, and the portal lists no drafts", async (t) => {
  const isp = await as(t, "isp");
  const suspended = () => isp.main.getByRole("link", { name: /Suspended/ }).innerText();
  await t.test("the count", async () => {
    const counted = await suspended();
    const { id } = await connect("Only A Test", "home", { sandbox: true });
    await mutate("suspendSubscriber", { subscriberID: id, reason: "NON_PAYMENT" });
    await isp.page.reload();
    await isp.settled();
    assert.equal(await suspended(), counted);
  });

  const subscriber = await as(t, "subscriber");
  await subscriber.visit("/bills");
  await t.test("the filter", async () => {
    const views = await subscriber.main.getByLabel("Show").locator("option").allInnerTexts();
    assert.deepEqual(views.filter((view) => /^(Paid|Draft|Pending)/.test(view)), ["Paid"]);
  });
  await t.test("the export's headings", async () => {
    const [file] = await Promise.all([subscriber.page.waitForEvent("download"), subscriber.press("Export")]);
    assert.match(await readFile(await file.path(), "utf8"), /"Total","Total currency"/);
  });
});

test("a payment from the portal's home page shows on return, before any webhook", async (t) => {
  const isp = await as(t, "isp");
  await isp.visit("/gateways");
  await isp.take("Connect a gateway", { Provider: /Stripe/, "Secret key": "sk_live_for_the_tests", "Webhook signing secret": outside.webhookSecret });
  outside.webhookURL = `${outside.origin}/tiles/a-webhook-that-is-lost`;
  const subscriberID = await firstID("subscribers", `{ name: "Sample Household" }`);
  await mutate("chargeSubscriber", keyed({ subscriberID, kind: "EQUIPMENT", amount: "50000" }));
  await mutate("suspendSubscriber", { subscriberID, reason: "NON_PAYMENT" });

  const subscriber = await as(t, "subscriber");
  await subscriber.sees("The connection is suspended");
  await subscriber.press("Pay");
  await subscriber.press("Pay with Stripe");
  await subscriber.page.getByText("The connection is suspended").waitFor({ state: "detached" });
  await subscriber.sees("100 / 20 Mbit/s");
  await subscriber.main.getByRole("button", { name: /^Pay/ }).first().waitFor({ state: "detached" });
});

test("a subscription began on the day of joining, in any browser's zone", async (t) => {
  const { id } = await connect("Same Day", "home");
  const isp = await as(t, "isp", { timezoneId: "America/New_York" });
  await isp.visit(`/subscribers/${id}`);
  assert.equal(await fact(isp, "Since"), await fact(isp, "Joined"));
});

test("a registration whose answer is lost shows the password on the next try", async (t) => {
  const counter = await as(t, "counter", { expectedError: /ERR_FAILED/ });
  await counter.choose("Subscribers");
  await counter.press("Register a subscriber");
  await counter.fill({ Name: "Lost Answer", Phone: "98260 12345", Email: "lost@subscriber.example", "Installation address": "1 Lake Road", State: "Madhya Pradesh" });
  await counter.settled();
  await counter.page.route("**/graphql", (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await counter.press("Register");
  await counter.sees("The server cannot be reached");
  await counter.submit();
  assert.match(await counter.dialog.locator("[data-copy='PPPoE password']").innerText(), /^\S{16}$/);
  const { subscribers } = await ask(`{ subscribers(where: { name: "Lost Answer" }) { totalCount } }`);
  assert.equal(subscribers.totalCount, 1);
});

test("staff reserve and choose an address, set credentials, and correct the paid day", async (t) => {
  const { id } = await connect("Moved In", "home");
  const isp = await as(t, "isp");
  await isp.choose("Address pools");
  await isp.press("Reserve", isp.row("198.51.100.9"));
  await isp.sees(/^Reserved$/, isp.row("198.51.100.9"));

  await isp.visit(`/subscribers/${id}`);
  await isp.take("Change the connection", { "With a static address too": true, "IP address": /198.51.100.9 \(reserved\)/ });
  assert.match(await fact(isp, "IP address"), /^198\.51\.100\.9\n/);
  await isp.take("Set the PPPoE name and password", { "PPPoE user name": "moved01", "PPPoE password": "from the old router" });
  assert.equal(await fact(isp, "User name"), "moved01");
  assert.match(await fact(isp, "IP address"), /^198\.51\.100\.9\n/);

  await isp.take("Correct the paid-until date", { "Last paid day": inDays(150) });
  await isp.sees("Balance ₹0");
  assert.equal(await fact(isp, "Paid through"), inWords(inDays(150)));
  assert.equal(await fact(isp, "Renews"), inWords(inDays(151)));
  await isp.press("Change plan");
  await isp.sees(`The paid days from today to ${inWords(inDays(150))} are credited to the wallet`);
});

test("an import names the columns that it does not use, and shows the passwords that it made", async (t) => {
  const sheet = "Name,Mobile,Email,Address,State,Branch,Type,User ID,Pwd\nImported One,9826012345,one@subscriber.example,2 Lake Road,MP,North,PPPoE,one01,secret\n";
  const isp = await as(t, "isp");
  await isp.visit("/import/subscribers");
  await isp.page.locator("input[type=file]").setInputFiles({ name: "sheet.csv", mimeType: "text/csv", buffer: Buffer.from(sheet) });
  await isp.sees("User ID, Pwd");
  await isp.press("Check first");
  await isp.sees("1 row has no PPPoE password");
  await isp.press("Import");
  await isp.sees("1 password was made");
  assert.match(await isp.row("imported.one.north").locator("code").innerText(), /^\S{16}$/);
});

test("a test subscriber's data passes the cap, and is charted by their own clock", async (t) => {
  const { id, account } = await connect("Heavy User", "starter", { sandbox: true });
  await mutate("topUpWallet", keyed({ accountID: account.id, amount: { amount: "5000", currency: "INR" }, method: "CASH" }));
  const isp = await as(t, "isp");
  await isp.visit(`/subscribers/${id}`);
  await isp.follow("Usage");
  await isp.take("Record a day’s data", { Day: inDays(0), "GB downloaded": "280.5", "GB uploaded": "20" });
  assert.equal(await fact(isp, "Uploaded"), "20 GB");
  await isp.follow("Overview");
  await isp.sees("300.5 GB of 300 GB used");
  await isp.sees("2 / 0.512 Mbit/s");

  await isp.take("Advance the clock", { "Days to go forward": "40" });
  await isp.sees("30 / 10 Mbit/s");
  await isp.follow("Usage");
  await isp.sees("No data has been used in this time.");
});

test("a subscriber's page says what RADIUS lacks, and what becomes of a deposit", async (t) => {
  const { id, account } = await connect("Has A Deposit", "home", { connection: { type: "DYNAMIC" } });
  const isp = await as(t, "isp");
  await isp.visit(`/subscribers/${id}`);
  await isp.sees("They have no MAC address, so RADIUS does not know them");

  await isp.press("End the subscription");
  await isp.dialog.getByRole("checkbox").uncheck();
  await isp.submit();
  await mutate("topUpWallet", keyed({ accountID: account.id, amount: { amount: "1000", currency: "INR" }, method: "CASH" }));
  await isp.follow("Wallet");
  await isp.take("Hold", { Amount: "1000", "What it is for": "For the router" });
  await isp.take("Make a one-off charge", { "Before tax": "500" });
  await isp.press("Release", isp.row("For the router"));
  await isp.sees("The ₹1,000 at once pays any unpaid invoice that it covers", isp.dialog);
  await isp.submit();
  await isp.press("Terminate");
  await isp.sees("Their wallet still has ₹410, which this does not give back.");
});
