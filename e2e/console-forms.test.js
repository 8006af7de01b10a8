// The console's less travelled steps: corrections, refusals, and what calls other servers.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { launchBrowser, openWindow } from "./support/browser.js";
import { Console } from "./support/console.js";
import { eventually } from "./support/graphiql.js";
import { mailedLink } from "./support/mail.js";
import { playOutside } from "./support/outside.js";
import { startServer } from "./support/server.js";

let outside, server, browser;

before(async () => {
  outside = await playOutside();
  const flags = ["--stripe-url", outside.origin, "--map-tiles", `${outside.origin}/tiles/{z}/{x}/{y}.png`, "--map-attribution", "Tiles for the tests"];
  [server, browser] = await Promise.all([startServer(...flags), launchBrowser()]);
});

after(() => Promise.all([browser?.close(), server?.stop(), outside?.stop()]));

async function as(t, who, options) {
  const tab = await Console.open(await openWindow(t, browser, server.origin, { otherOrigin: outside.origin, ...options }));
  return tab.signIn(who);
}

const field = (tab, label) => tab.dialog.getByLabel(new RegExp(`^${label}( ?\\*)?$`)).and(tab.page.locator("input, select"));

test("a circle's corrections and refusals", async (t) => {
  const circle = await as(t, "circle", { expectedError: /ERR_FAILED|status of 4|a screen could not be loaded/ });

  await t.test("the map draws the installation's tiles, and a site's industry can be cleared", async () => {
    await circle.choose("Sites");
    await circle.sees("Tiles for the tests");
    await eventually(() => assert.match(outside.tiles[0], /^\/tiles\/\d+\/\d+\/\d+\.png$/));
    await circle.take("New site", { Code: "F-1", Name: "Foundry", Latitude: "23", Longitude: "77", Industry: /Tele/ });
    await circle.main.getByLabel("Search by code or name").fill("Foundry");
    await circle.follow(/F-1|Foundry/);
    await circle.sees("Industry", circle.main);
    await circle.press("Edit");
    await circle.dialog.locator("[aria-label=Clear]").click();
    await circle.submit();
    assert.equal(await circle.main.getByText("Industry").count(), 0);
  });

  await t.test("the audit trail names records, and shows no id or JSON", async () => {
    await circle.choose("Audit trail");
    await circle.press("Details", circle.row("Site created"));
    await circle.sees("Foundry", circle.dialog);
    await circle.settled();
    assert.doesNotMatch(await circle.dialog.getByRole("table").innerText(), /[a-z]_01\w{24}|[{}]/);
    await circle.page.keyboard.press("Escape");
  });

  await t.test("a new filter drops the selection, and a broken address has a way out", async () => {
    await circle.choose("Tasks");
    await circle.main.getByLabel("Select all on this page").check();
    await circle.sees(/^\d+ selected$/);
    await circle.main.getByLabel("Search by title or site").fill("Indore");
    await circle.main.getByText("selected").waitFor({ state: "detached" });
    await circle.visit("/tasks?after=junk");
    await circle.press("Show all");
    await circle.sees(/^\d+ rows$/);
  });

  await t.test("the plan card has the circle's own price", async () => {
    await circle.choose("Plan and wallet");
    await circle.sees("₹1,50,000 a month");
  });

  await t.test("a bill is disputed", async () => {
    await circle.visit("/bills?show=TO_ACCEPT");
    await circle.follow(/INV/);
    await circle.take("Dispute", { Reason: "Two sites were not visited." });
    await circle.sees(/^Disputed$/);
  });

  await t.test("an unknown handle is shown at its field, and a vendor accepts by mail", async (step) => {
    await circle.choose("Vendors");
    await circle.press("Invite a vendor");
    await circle.fill({ "Their email, or their handle on Teleops": "nobody-has-this", Rate: "900" });
    await circle.press("Invite");
    await field(circle, "Their email, or their handle on Teleops").and(circle.page.locator("[aria-invalid=true]")).waitFor();
    await circle.fill({ "Their email, or their handle on Teleops": "rigger@demo.example" });
    await circle.submit();

    const link = await mailedLink(server, "rigger@demo.example", "/hire");
    const vendor = await as(step, "rigger");
    await vendor.page.goto(link);
    await vendor.sees("₹900 a task");
    await vendor.press("Accept for Example Riggers");
    await vendor.sees("Work that your client approves is invoiced in your name");
    await vendor.press("Go on without them");
    await vendor.sees(/^Active$/);
  });

  await t.test("a screen that cannot be fetched says so", async () => {
    await circle.page.route("**/*", (route) => route.abort());
    await circle.menu.getByRole("link", { name: "Equipment" }).click();
    await circle.sees("This screen could not be shown.");
  });
});

test("a seller's corrections and refusals", async (t) => {
  const seller = await as(t, "vendor");

  await t.test("a charge follows its meter through a new name, and an old version warns", async () => {
    await seller.visit("/plans/new");
    await seller.fill({ Name: "Patrol", Product: "Security", Price: "100" });
    await seller.press("Add meter");
    await seller.fill({ Meter: "Rounds" });
    await seller.fill({ "For the meter": /Rounds/, Priced: /For each unit/, Meter: "Night rounds", "Night rounds used": "3" });
    await seller.page.locator("[data-quote]").getByText("₹300").waitFor();
    await seller.press("Save the plan");
    await seller.follow("Patrol");
    const first = new URL(seller.page.url()).pathname;
    await seller.fill({ Price: "110" });
    await seller.press("Save the plan");
    await seller.sees("version 2");
    await seller.visit(first);
    await seller.sees("These terms are no longer on sale.");
  });

  await t.test("a price list is loaded from a file", async () => {
    const list = "products: [{key: power, name: Power, plans: [{key: diesel, name: Diesel, currency: INR, terms: {charges: [{key: fee, name: Fee, price: {model: FLAT, amount: 12}}]}}]}]";
    await seller.choose("Plans");
    await seller.press("Load a price list");
    await seller.dialog.locator("input[type=file]").setInputFiles({ name: "power.yaml", mimeType: "text/yaml", buffer: Buffer.from(list) });
    await seller.submit();
    await seller.sees("Created", seller.dialog);
    await seller.press("Done");
    await seller.sees("₹12 a month", seller.row("Diesel"));
  });

  await t.test("a customer left without an account is found again", async () => {
    await seller.choose("Customers");
    await seller.take("New customer", { Name: "A Half-entered Mill" });
    await seller.press("Back");
    await seller.follow("Contacts");
    await seller.take("Open an account", { State: "Madhya Pradesh" }, seller.row("A Half-entered Mill"));
    await seller.sees("A Half-entered Mill", seller.main.getByRole("heading", { level: 1 }));
  });

  await t.test("a draft keeps its discount when it is edited", async () => {
    await seller.follow("Invoices");
    await seller.take("New invoice", { Description: "Earthing", "Unit price": "1000", Discount: "12.5" });
    await seller.take("Edit", { Note: "Thank you." });
    await seller.sees("₹875");
  });

  await t.test("an agreed price shows, a hold is released, and a refusal writes money as the screens do", async () => {
    await seller.choose("Customers");
    await seller.follow("Sample Cement Works");
    await seller.sees(/Monthly fee: ₹6,900/);
    await seller.follow("Wallet");
    await seller.take("Record a top-up", { Amount: "150000" });
    await seller.take("Hold", { Amount: "1000", "What it is for": "A deposit" });
    await seller.press("Release", seller.row("A deposit"));
    await seller.sees("₹1,000 released");
    await seller.press("Hold");
    await seller.fill({ Amount: "9900000", "What it is for": "Too much" });
    await seller.dialog.locator("[type=submit]").click();
    await seller.sees(/₹\d,\d\d,\d{3}/, seller.dialog);
    assert.doesNotMatch(await seller.dialog.innerText(), /INR \d/);
  });
});

test("an ISP connects a gateway, and a subscriber pays through it", async (t) => {
  const isp = await as(t, "isp");
  await isp.choose("Payment gateways");
  await isp.press("Connect a gateway");
  await isp.fill({ Provider: /Stripe/, "Secret key": "sk_live_for_the_tests", "Webhook signing secret": outside.webhookSecret });
  await isp.sees(/stripe\/live$/);
  outside.webhookURL = await isp.dialog.locator("[data-copy]").innerText();
  await isp.submit();
  await isp.press("Check", isp.row("Stripe"));
  await isp.sees("The credentials work.");
  await isp.choose("Invoices");
  await isp.take("New invoice", { "Bill to": /Sample Household/, Description: "A new router", "Unit price": "50000" });
  await isp.take("Issue");
  const invoice = new URL(isp.page.url()).pathname;

  const subscriber = await as(t, "subscriber");
  await subscriber.visit(invoice);
  await subscriber.press("Pay");
  await subscriber.press("Pay with Stripe");
  await subscriber.sees(/^Paid$/);
});

test("the operator picks a segment, and a technician's home counts their work", async (t) => {
  const operator = await as(t, "operator");
  await operator.choose("Price lists");
  await operator.follow(/^Circle/);
  assert.match(await operator.main.getByLabel(/^Segment/).first().locator("option:checked").innerText(), /Madhya Pradesh/);

  const technician = await as(t, "technician");
  await technician.follow(/Tasks to carry out/);
  await technician.sees("In progress", technician.main.getByRole("table"));
});
