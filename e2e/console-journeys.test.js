import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { run, signIn, uploadPhoto, verify } from "./support/api.js";
import { launchBrowser, openWindow } from "./support/browser.js";
import { Console } from "./support/console.js";
import { eventually } from "./support/graphiql.js";
import { mailedLink } from "./support/mail.js";
import { password, startServer } from "./support/server.js";

let server, browser;

before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
});

after(() => Promise.all([browser?.close(), server?.stop()]));

const open = async (t, path) => Console.open(await openWindow(t, browser, server.origin), path);
const as = async (t, who) => (await open(t)).signIn(who);

async function importSheet(tab, text) {
  await tab.press("Import");
  await tab.page.locator("input[type=file]").setInputFiles({ name: "sheet.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
  await tab.sees("2. Match the columns");
}

test("a company registers, is approved, and creates its first task", async (t) => {
  const email = "founder@towers.example";
  const founder = await open(t, "/register");
  await founder.fill({ "We are": /contractor/, Organisation: "Test <b>Towers</b>", Country: /^India$/, "Your name": "Test founder", Email: email, Password: "short" });
  await founder.press("Register");
  await founder.page.getByLabel("Password").and(founder.page.locator("[aria-invalid=true]:focus")).waitFor();
  await founder.fill({ Password: password });
  await founder.press("Register");
  await founder.sees("Check your email");
  await founder.page.goto(await mailedLink(server, email, "/verify"));
  await founder.press("Confirm");
  await founder.sees("Test <b>Towers</b> now waits for approval");

  const operator = await as(t, "operator");
  await operator.choose("Approvals");
  await operator.press("Approve", operator.row("Test <b>Towers</b>"));
  await operator.sees("Test <b>Towers</b> is approved.");

  await founder.page.goto("/");
  await founder.signIn(email);
  await founder.sees("First steps");
  await founder.choose("Sites");
  await founder.take("New site", { Code: "T-1", Name: "Hilltop", Latitude: "23.2", Longitude: "77.4" });
  await founder.choose("Tasks");
  await founder.press("New task");
  await founder.fill({ Title: "Count the antennas", Sites: /Hilltop/ });
  await founder.press("Add item");
  await founder.fill({ "Or a name": "Antenna" });
  await founder.submit();
  await founder.sees("0 of 1 verified");
  assert.equal(await founder.page.title(), "Count the antennas · Teleops");
});

test("work goes from a spreadsheet to a paid invoice", async (t) => {
  const [circle, vendor] = [await as(t, "circle"), await as(t, "backup")];
  const title = "Lake clearance";

  await t.test("sites are imported, with a column to match and a bad row", async () => {
    await circle.choose("Sites");
    await importSheet(circle, "code,What we call it,latitude,longitude\nE2E-1,Lakeside,23.25,77.35\nE2E-2,Nowhere,north,77.36\n");
    await circle.fill({ Name: /What we call it/ });
    await circle.sees("Lakeside");
    await circle.press("Check first");
    await circle.sees("Nothing is stored yet");
    assert.match(await circle.main.getByRole("table").last().innerText(), /3\s+.*latitude/i);
    await circle.fill({ "Import the good rows, even if others have problems": true });
    await circle.press("Import");
    await circle.sees("Imported: 1 new, 0 changed, 0 unchanged, 1 with problems.");
  });

  await t.test("a project is designed, stocked and handed over", async () => {
    await circle.choose("Projects");
    await circle.take("New project", { Name: "Lake clearance" });
    await circle.fill({ CXU: true });
    await circle.press("Next");
    await circle.page.getByRole("group", { name: "CXU" }).getByLabel("CXU").check();
    await circle.press("Next");
    await circle.press("Validate");
    await circle.press("Approve the design");
    await circle.take("Add a line", { Site: /E2E-1/, Model: /CXU/, Quantity: "2" });
    await circle.take("Create tasks");
    await circle.main.getByLabel("Select all on this page").check();
    await circle.take("Hand over", { Vendor: /Sample Backup Works/ });
    await circle.sees("Sample Backup Works", circle.row(title));
    await circle.follow(title);
  });

  await t.test("the circle sees each item as it is verified", async () => {
    await vendor.choose("Tasks");
    await vendor.follow(title);
    await vendor.take("Offer to a team", { Team: /MPCG team/ });
    await vendor.press("Accept");
    await vendor.sees("Assigned");
    await circle.sees(/^Live$/);
    const headers = await signIn(server, "backup");
    const id = new URL(vendor.page.url()).pathname.split("/").at(-1);
    const items = `query ($id: ID!) { verifications(where: { hasTaskWith: { id: $id } }) { nodes { id site { latitude longitude } } } }`;
    for (const [i, item] of (await run(server, items, { id }, headers)).verifications.nodes.entries()) {
      await verify(server, headers, item, { result: "NOT_FOUND", notFoundReason: "NOT_FOUND", note: "The rack is empty." });
      await circle.sees("1 waiting for photos");
      await uploadPhoto(server, headers, item, "NOT_FOUND_AREA", await circle.page.screenshot());
      await circle.sees(`${i + 1} of 2 verified`);
    }
  });

  await t.test("the evidence is approved by keyboard", async () => {
    await circle.main.getByRole("button", { name: "Review" }).click();
    await circle.sees("The rack is empty.");
    await circle.main.getByRole("img", { name: /not found area/i }).evaluate((photo) => photo.decode());
    await circle.page.keyboard.press("j");
    await circle.page.waitForURL(/item=/);
    await circle.page.keyboard.press("a");
    await circle.sees("You approve 2 items");
    await circle.page.keyboard.press("Enter");
    await circle.sees("Approved.");
  });

  await t.test("the invoice is accepted, paid once, and confirmed", async () => {
    await circle.choose("Earnings");
    // A job makes the earning and its invoice, a moment after the approval.
    await eventually(async () => {
      await circle.page.reload();
      await circle.settled();
      assert.match(await circle.row(title).innerText({ timeout: 100 }), /INV.*₹43,200/);
    });
    const number = await circle.row(title).getByRole("link", { name: /^INV/ }).innerText();
    await circle.follow(number);
    await circle.take("Accept");
    await circle.sees("It can now be paid.");
    await circle.press("Pay");
    await circle.fill({ Reference: "UTR 4411" });
    await circle.dialog.locator("input[type=file]").setInputFiles({ name: "receipt.png", mimeType: "image/png", buffer: await circle.page.screenshot() });
    await circle.dialog.getByRole("button", { name: "I have paid" }).dblclick();
    await circle.sees("The seller has been told.");

    await vendor.choose("Payments");
    assert.equal(await vendor.main.getByRole("row").filter({ hasText: "UTR 4411" }).count(), 1);
    await vendor.take("Confirm", {}, vendor.row("UTR 4411"));
    await vendor.choose("Invoices");
    await vendor.sees(/^Paid$/, vendor.row(number));
  });
});

test("a new designation decides what its holder sees and does", async (t) => {
  const email = "surveyor@demo.example";
  const admin = await as(t, "circle");
  await admin.choose("Designations");
  await admin.take("New designation", { Name: "Surveyor", "Sites: read": true });
  await admin.choose("People");
  await admin.take("Invite someone", { Email: email, Designation: /Surveyor/ });

  const surveyor = await open(t, await mailedLink(server, email, "/join"));
  await surveyor.fill({ "Your name": "Test surveyor", "Choose a password": password });
  await surveyor.press("Accept");
  await surveyor.follow("Sign in");
  await surveyor.signIn(email);
  assert.deepEqual(await surveyor.menu.getByRole("link").allInnerTexts(), ["Home", "Inbox", "Sites"]);
  await surveyor.choose("Sites");
  assert.equal(await surveyor.main.getByRole("button", { name: "New site" }).count(), 0);

  await admin.choose("Designations");
  await admin.follow("Permission matrix");
  await admin.main.getByLabel("Surveyor, Sites: manage").click();
  await admin.main.getByLabel("Surveyor, Sites: manage").and(admin.page.locator(":checked")).waitFor();
  await surveyor.page.reload();
  await surveyor.take("New site", { Code: "S-1", Name: "Surveyed", Latitude: "23", Longitude: "77" });
  await surveyor.sees("The site is added.");
});

test("a plan is built with a live quote", async (t) => {
  const seller = await as(t, "vendor");
  await seller.choose("Plans");
  await seller.press("New plan");
  await seller.fill({ Name: "Upkeep", Product: "Maintenance", Price: "150000" });
  const quote = seller.page.locator("[data-quote]");
  await quote.getByText("₹1,50,000").waitFor();
  await seller.press("Add meter");
  await seller.fill({ Meter: "Visits" });
  await seller.press("Add charge");
  await seller.fill({ Charge: "Site visits", "For the meter": /Visits/, Priced: /For each unit/, Price: "250.50", "Free units": "2", "Visits used": "5" });
  await quote.getByText("₹1,50,751.50").waitFor();
  await seller.press("Save the plan");
  await seller.sees("The plan is saved.");
  await seller.follow("Upkeep");
  await seller.fill({ "Visits used": "3" });
  await quote.getByText("₹1,50,250.50").waitFor();
});

test("a subscriber is registered, takes a plan, pays, and sees it in the portal", async (t) => {
  const email = "cafe@subscriber.example";
  const counter = await as(t, "counter");
  await counter.choose("Subscribers");
  await counter.take("Register a subscriber", { Name: "Test Cafe", Phone: "98260 12345", Email: email, "Installation address": "1 Lake Road", State: "Madhya Pradesh" });
  assert.match(await counter.dialog.locator("[data-copy='PPPoE password']").innerText(), /^\S{12,}$/);
  await counter.press("Done");
  await counter.dialog.waitFor({ state: "detached" });
  await counter.take("Choose a plan", { Plan: /Home/ });
  await counter.press("Invite to the portal");
  await counter.sees("An invitation is on its way");
  await counter.follow("Invoices");
  await counter.follow(/INV/);
  await counter.take("Record a payment");
  await counter.sees(/^Paid$/);

  const subscriber = await open(t, await mailedLink(server, email, "/join"));
  await subscriber.fill({ "Your name": "Test Cafe", "Choose a password": password });
  await subscriber.press("Accept");
  await subscriber.follow("Sign in");
  await subscriber.signIn(email);
  await subscriber.sees(/Home/, subscriber.main);
  await subscriber.choose("Bills");
  await subscriber.sees(/^Paid$/, subscriber.row("INV/"));
});

test("a payment whose answer is lost is taken once, and the person is told so", async (t) => {
  const counter = await (await Console.open(await openWindow(t, browser, server.origin, { expectedError: /ERR_FAILED/ }))).signIn("counter");
  await counter.choose("Subscribers");
  await counter.main.getByLabel("Name, phone or user name").fill("Household");
  await counter.follow("Sample Household");
  await counter.press("Take a payment");
  await counter.fill({ Amount: "123.45" });
  await counter.page.route("**/graphql", (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await counter.press("Record");
  await counter.sees("The server cannot be reached");
  await counter.fill({ Reference: "Receipt 7" });
  await counter.press("Record");
  await counter.sees("Your earlier try did go through");
  await counter.press("Back");
  await counter.follow("Payments");
  assert.equal(await counter.main.getByRole("row").filter({ hasText: "₹123.45" }).count(), 1);
});

test("a sync conflict is decided in one step", async (t) => {
  const circle = await as(t, "circle");
  await circle.choose("Sync conflicts");
  await circle.take("Use this one", { Reason: "The first result was right." });
  await circle.sees("No conflicts.");
});
