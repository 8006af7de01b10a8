// From an installation with no sample data to a paid GST invoice, with nothing but the console, the field app and the mail.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { launchBrowser } from "./support/browser.js";
import { Phone } from "./support/field.js";
import { eventually } from "./support/graphiql.js";
import { Installation } from "./support/installation.js";
import { password, startEmptyServer } from "./support/server.js";

const client = {
  name: "Lakeside Mobile",
  email: "head@lakeside.example",
  details: { Address: "1 Lake Road", City: "Bhopal", "Postal code": "462001", Country: /^India$/, State: "Madhya Pradesh", GSTIN: "23AAACL1234M1ZS", "Usual HSN or SAC": "998413" },
};
const contractor = {
  name: "Ridge Riggers",
  email: "owner@riggers.example",
  details: { Address: "2 Ridge Road", City: "Nagpur", "Postal code": "440001", Country: /^India$/, State: "Maharashtra", GSTIN: "27AAACR5678K1ZU", "Usual HSN or SAC": "998716" },
};
const technicianEmail = "climber@riggers.example";
const site = { latitude: 23.25, longitude: 77.35 };
const task = { title: "Count the antennas", serials: ["ANT-001", "ANT-002", "ANT-003"] };

// Three items at ₹1,250.50 are ₹3,751.50. The firms are in two states, so the tax is IGST, and 18% of that is ₹675.27.
const rate = "1250.50";
const amounts = { beforeTax: "₹3,751.50", tax: "₹675.27", total: "₹4,426.77" };

let server, browser;

before(async () => {
  [server, browser] = await Promise.all([startEmptyServer(), launchBrowser()]);
});

after(() => Promise.all([browser?.close(), server?.stop()]));

/** The amount on the line with a label, among the sums under an invoice. */
function sum(tab, label) {
  return tab.main.getByText(label, { exact: true }).last().locator("xpath=following-sibling::*").innerText();
}

async function setInvoicingDetails(tab, details) {
  await tab.choose("Invoicing");
  await tab.fill(details);
  await tab.press("Save");
  await tab.sees("Saved. Your invoices carry 18% GST.");
}

async function addTechnician(installation, vendor) {
  await vendor.choose("Designations");
  await vendor.take("New designation", { Name: "Climber", "Sites: read": true, "Tasks: read": true, "Tasks: perform": true });
  await vendor.choose("People");
  await vendor.take("Invite someone", { Email: technicianEmail, Designation: /Climber/ });
  const technician = await installation.join(technicianEmail, "Asha Pawar");
  await technician.sees("Open the field app");
  assert.equal(await technician.main.getByRole("link", { name: "Open the field app" }).getAttribute("href"), "/field/");
  await vendor.choose("Teams");
  await vendor.take("New team", { Name: "Tower team", Members: /Asha/ });
}

async function createTask(circle) {
  await circle.choose("Sites");
  await circle.take("New site", { Code: "BPL-1", Name: "Hilltop", Latitude: String(site.latitude), Longitude: String(site.longitude) });
  await circle.choose("Tasks");
  await circle.press("New task");
  await circle.fill({ Title: task.title, Sites: /Hilltop/ });
  for (const serial of task.serials) {
    await circle.press("Add item");
    await circle.fill({ "Or a name": "Antenna", "Expected serial": serial });
  }
  await circle.submit();
  await circle.sees("0 of 3 verified");
}

async function verifyOnPhone(t) {
  const phone = await Phone.open(t, browser, server, site);
  await phone.page.getByLabel("Email").fill(technicianEmail);
  await phone.page.getByLabel("Password").fill(password);
  await phone.press("Sign in");
  await phone.press("I agree");
  await phone.download(task);
  await phone.press("Accept");
  for (const serial of task.serials) {
    await phone.verify(serial);
  }
  await phone.sees("3 of 3 done");
  await phone.shows("All sent");
}

async function approveTask(tab) {
  await tab.choose("Review");
  await tab.follow(task.title);
  await tab.take("Approve");
}

test("a corporate and a vendor register, and reach a paid GST invoice for verified work", async (t) => {
  const installation = new Installation(t, browser, server);

  const circle = await installation.newTenant({ kind: "CORPORATE", name: client.name, email: client.email, fields: { "Madhya Pradesh.*": true } });
  await circle.choose("Circles");
  await circle.follow("Governance");
  await Promise.all([circle.page.waitForEvent("load"), circle.press("Work in it")]);
  await circle.sees("First steps");
  await circle.choose("Vendors");
  await circle.press("Invite a vendor");
  await circle.sees("Your vendors' invoices will lack your address and your GSTIN", circle.dialog);
  await circle.fill({ "Their email, or their handle on Teleops": contractor.email, Rate: rate, For: /a verified item/ });
  await circle.submit();

  const vendor = await installation.newTenant({ kind: "VENDOR", name: contractor.name, email: contractor.email });
  await installation.followMail(contractor.email, "/hire", vendor);
  await vendor.sees("₹1,250.50 a verified item");
  // Before its first terms, a vendor is asked for what its invoices need.
  await vendor.take(`Accept for ${contractor.name}`, contractor.details);
  await vendor.sees("Your invoices carry 18% GST.");
  await vendor.sees(/^Active$/);
  await addTechnician(installation, vendor);

  await createTask(circle);
  await circle.take("Hand over", { Vendor: /Ridge Riggers/ });

  // With its first task, the first steps are gone from the circle's home. What its vendor's invoices need is still asked for.
  await circle.choose("Home");
  await circle.sees("Your vendors' invoices will lack your address and your GSTIN");
  await setInvoicingDetails(circle, client.details);
  await circle.choose("Home");
  assert.doesNotMatch(await circle.main.innerText(), /will lack/);
  await circle.choose("Tasks");
  await circle.follow(task.title);

  await vendor.choose("Tasks");
  await vendor.follow(task.title);
  await vendor.press("Hand over");
  await vendor.dialog.getByLabel("Vendor").first().click();
  await vendor.sees("No vendor works for you yet");
  await vendor.dialog.getByRole("heading").click();
  await vendor.press("Back");
  await vendor.dialog.waitFor({ state: "hidden" });
  await vendor.take("Offer to a team", { Team: /Tower team/ });
  await verifyOnPhone(t);
  await circle.sees("3 of 3 verified");
  await approveTask(circle);

  // A job makes the earning and its invoice, a moment after the approval.
  await circle.choose("Bills");
  await eventually(async () => {
    await circle.page.reload();
    await circle.settled();
    assert.equal(await circle.main.getByRole("row").filter({ hasText: /INV\// }).count(), 1);
  });
  await circle.follow(/INV/);
  const number = await circle.main.getByRole("heading", { level: 1 }).innerText();
  await circle.sees(`GSTIN ${contractor.details.GSTIN}`, circle.main);
  await circle.sees(`GSTIN ${client.details.GSTIN}`, circle.main);
  assert.deepEqual({ beforeTax: await sum(circle, "Before tax"), tax: await sum(circle, "IGST at 18%"), total: await sum(circle, "Total") }, amounts);

  await circle.take("Accept");
  await circle.sees("It can now be paid.");
  await circle.press("Pay");
  await circle.sees(amounts.total, circle.dialog);
  await circle.fill({ Reference: "UTR 7001" });
  await circle.dialog.locator("input[type=file]").setInputFiles({ name: "receipt.png", mimeType: "image/png", buffer: await circle.page.screenshot() });
  await circle.submit();

  await vendor.choose("Payments");
  await vendor.sees(amounts.total, vendor.row("UTR 7001"));
  await vendor.take("Confirm", {}, vendor.row("UTR 7001"));
  await vendor.choose("Invoices");
  await vendor.sees(/^Paid$/, vendor.row(/INV/));
  await vendor.follow(/INV/);
  assert.equal(await vendor.main.getByRole("heading", { level: 1 }).innerText(), number);
  await vendor.sees(amounts.total, vendor.row("UTR 7001"));

  await circle.page.reload();
  await circle.sees(/^Paid$/, circle.main.locator(".status"));
  assert.equal(await circle.main.getByRole("button", { name: "Pay", exact: true }).count(), 0);

  await circle.choose("Earnings");
  await circle.sees(amounts.beforeTax, circle.main);
  assert.doesNotMatch(await circle.main.innerText(), /Owed/, "what is paid is not called owed");
});
