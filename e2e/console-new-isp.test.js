// An ISP on an installation with no sample data follows its First steps to its first paid subscriber, using only screens.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { launchBrowser } from "./support/browser.js";
import { Installation } from "./support/installation.js";
import { startEmptyServer } from "./support/server.js";

let server, browser;

before(async () => {
  [server, browser] = await Promise.all([startEmptyServer(), launchBrowser()]);
});

after(() => Promise.all([browser?.close(), server?.stop()]));

/** It is of Madhya Pradesh, with a PAN that nobody can have. */
const gstin = "23TESXT0000T1Z4";

async function takeFirstStep(tab, step) {
  await tab.visit("/");
  await tab.follow(step);
}

test("an ISP registers, and reaches its first paid subscriber", async (t) => {
  const site = new Installation(t, browser, server);
  const isp = await site.newTenant({ kind: "ISP", name: "Lake Net", email: "owner@lake.example" });

  await takeFirstStep(isp, "Give your country and address");
  await isp.fill({ Address: "2 Lake Road", City: "Bhopal", "Postal code": "462001", Country: /^India$/, State: "Madhya Pradesh", GSTIN: gstin });
  await isp.fill({ "Usual HSN or SAC": "998422" });
  await isp.press("Save");
  await isp.sees("Your invoices carry 18% GST");

  await takeFirstStep(isp, "Set your bandwidth, and open a point of sale");
  await isp.take("Set the total bandwidth", { "Mbit/s in all": "1000" });
  await isp.take("New point of sale", { Name: "Lakeside", "Mbit/s from the pool": "500" });
  await isp.take("Appoint a manager", { Email: "counter@lake.example" }, isp.row("Lakeside"));
  await isp.sees("counter@lake.example is invited");

  await takeFirstStep(isp, "Build a plan");
  await isp.press("New plan");
  await isp.fill({ Name: "Fibre 50", Product: "Broadband", Download: "50", Upload: "10", Prepaid: true, Price: "800" });
  await isp.press("Save the plan");
  await isp.sees(/₹800 a month/);

  const counter = await site.join("counter@lake.example", "Ravi");
  await counter.choose("Subscribers");
  await counter.take("Register a subscriber", {
    Name: "Asha Rao", Phone: "98260 12345", Email: "asha@subscriber.example", "Installation address": "1 Hill Road", State: "Madhya Pradesh",
  });
  assert.match(await counter.dialog.locator("[data-copy='PPPoE password']").innerText(), /^\S{16}$/);
  await counter.press("Done");
  await counter.dialog.waitFor({ state: "detached" });
  await counter.take("Choose a plan", { Plan: /Fibre 50/ });
  await counter.sees(/^Waiting for payment$/);
  await counter.take("Take ₹944");
  await counter.sees(/^In service$/);
  await counter.sees("Balance ₹0");
  await counter.sees("50 / 10 Mbit/s");

  await counter.follow("Invoices");
  await counter.follow(/INV/);
  await counter.sees(/^Paid$/);
  const invoice = (await counter.main.innerText()).replace(/\s+/g, " ");
  for (const amount of [/Fibre 50.* ₹800/, /CGST[^₹]*9%.*? ₹72/, /SGST[^₹]*9%.*? ₹72/, /Total ₹944/]) {
    assert.match(invoice, amount);
  }
  assert.doesNotMatch(invoice, /\$|USD|IGST/);
});

test("an ISP outside India starts with its own currency and time zone", async (t) => {
  const site = new Installation(t, browser, server);
  const form = await site.open("/register", { timezoneId: "Africa/Nairobi" });
  const isp = await site.newTenant({ kind: "ISP", name: "Rift Net", email: "owner@rift.example", fields: { Country: /^Kenya$/ }, tab: form });

  await takeFirstStep(isp, "Give your country and address");
  await isp.fill({ Address: "1 Valley Road", "Usual rate": "16", "Its name": "VAT" });
  await isp.press("Save");
  await isp.sees("Your invoices carry 16% VAT");
  await isp.page.reload();
  assert.equal(await isp.main.getByLabel("Time zone").inputValue(), "Africa/Nairobi");

  await takeFirstStep(isp, "Build a plan");
  await isp.press("New plan");
  await isp.fill({ Name: "Home 10", Download: "10", Upload: "5", Price: "2500" });
  await isp.press("Save the plan");
  await isp.sees(/KES\s2,500 a month, plus VAT/);
});
