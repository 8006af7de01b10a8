// A seller that has set nothing up: its details, plans, customers and accounts.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { after, before, test } from "node:test";

import { run, signIn } from "./support/api.js";
import { launchBrowser, openWindow } from "./support/browser.js";
import { Console } from "./support/console.js";
import { Installation } from "./support/installation.js";
import { startServer } from "./support/server.js";

let server, browser, headers;

before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
  headers = await signIn(server, "backup");
});

after(() => Promise.all([browser?.close(), server?.stop()]));

const gstin = "23TESXT0000T1Z4";

async function as(t, who, options) {
  return (await Console.open(await openWindow(t, browser, server.origin, options))).signIn(who);
}

async function call(name, type, input, selection = "id") {
  return (await run(server, `mutation ($input: ${type}!) { answer: ${name}(input: $input) { ${selection} } }`, { input }, headers)).answer;
}

const settings = async (selection) => (await run(server, `{ sellerSettings { ${selection} } }`, {}, headers)).sellerSettings;

/** Opens an account with a subscription to a new plan, and returns the account's id. */
async function subscribed(name, currency, terms) {
  const key = name.toLowerCase();
  const [{ plan }] = await call("applyPriceList", "ApplyPriceListInput", { products: [{ key, name, plans: [{ key, name, currency: "INR", terms }] }] }, "plan { id }");
  const customer = await call("createCustomer", "CreateCustomerInput", { name: `${name} Buyer` });
  const account = await call("openBillingAccount", "OpenBillingAccountInput", { customerID: customer.id, settings: { currency, details: { country: "IN", state: "23" } } });
  await call("subscribe", "SubscribeInput", { idempotencyKey: randomUUID(), accountID: account.id, planID: plan.id });
  return account.id;
}

const flat = (key, name, amount) => ({ key, name, price: { model: "FLAT", amount } });

const optionsOf = (field) => field.locator("option").allInnerTexts();

async function picture(tab, name) {
  if (process.env.SCREENSHOTS) {
    await tab.page.screenshot({ path: `${process.env.SCREENSHOTS}/selling-${name}.png`, fullPage: true });
  }
}

test("a new seller is warned until it has given its details, and a GSTIN brings 18%", async (t) => {
  const seller = await as(t, "backup");

  await t.test("the home page and a new customer's form say what is missing", async () => {
    await seller.sees("Your tax details are not set");
    await seller.choose("Customers");
    await seller.press("New customer");
    await seller.sees("your invoices carry no tax", seller.dialog);
    await seller.press("Fill in your invoicing details");
    await seller.sees("We are not registered for GST", seller.dialog);
    await picture(seller, "details");
    assert.deepEqual(await seller.barriers(), []);
    await seller.press("Back");
  });

  await t.test("accepting a client's terms asks for them first", async () => {
    const { viewer } = await run(server, "{ viewer { tenant { slug } } }", {}, headers);
    const input = { vendorSlug: viewer.tenant.slug, kind: "SUBCONTRACTOR", terms: { rate: { amount: "100", currency: "INR" } } };
    const { inviteVendor } = await run(server, "mutation ($input: InviteVendorInput!) { inviteVendor(input: $input) { id } }", { input }, await signIn(server, "mumbai"));
    await seller.visit(`/vendors/${inviteVendor.id}`);
    await seller.press("Accept");
    await seller.sees("is invoiced in your name", seller.dialog);
    await seller.fill({ Address: "1 Lake Road", Country: /^India/, "We are not registered for GST, and charge no tax": true });
    await picture(seller, "accepting");
    await seller.submit();
    await seller.sees("The terms are in force.");
    assert.deepEqual(await settings("chargesNoTax"), { chargesNoTax: true });
  });

  await t.test("saving a GSTIN does not save the default rate of 0", async () => {
    await seller.choose("Invoicing");
    await seller.fill({ Address: "1 Lake Road", GSTIN: gstin, "Usual HSN or SAC": "998314" });
    await seller.press("Save");
    await seller.sees(/^Saved/);
    assert.deepEqual(await settings("taxPercent"), { taxPercent: "18" });
  });

  await t.test("the state shows by its name", async () => {
    await seller.page.reload();
    await seller.settled();
    assert.equal(await seller.main.getByLabel("State").inputValue(), "Madhya Pradesh");
  });

  await t.test("a rate of 0 that was stored beside a GSTIN is pointed out, and mended in one step", async () => {
    await call("setSellerSettings", "SellerSettingsInput", { taxPercent: "0" }, "taxPercent");
    await seller.page.reload();
    await seller.sees("your tax invoices carry no GST");
    await picture(seller, "zero-rate");
    await seller.press("Charge 18% GST");
    await seller.sees("Your invoices carry 18% GST");
    assert.deepEqual(await settings("taxPercent"), { taxPercent: "18" });
  });
});

test("plans and customers", async (t) => {
  await call("setSellerSettings", "SellerSettingsInput", { details: { address: "1 Lake Road", gstin }, sac: "998314", taxPercent: "18" }, "taxPercent");
  const seller = await as(t, "backup");

  await t.test("₹800 with Annual ticked is ₹9,600 a year, before GST", async () => {
    await seller.visit("/plans/new");
    await seller.fill({ Name: "Care", Product: "Care", Price: "800", Annual: true });
    await picture(seller, "builder");
    await seller.press("Save the plan");
    await seller.sees("₹800 a month or ₹9,600 a year, plus GST", seller.row("Care"));
  });

  await t.test("a misspelt state is refused on its field, with the near match", async () => {
    await seller.choose("Customers");
    await seller.take("New customer", { Name: "Pune Mill" });
    await seller.fill({ State: "Maharastra" });
    await seller.press("Open the account");
    await seller.sees("Did you mean Maharashtra?", seller.dialog);
    await seller.fill({ State: "Maharashtra" });
    await seller.submit();
    await seller.sees("The account is open, in INR.");
  });

  await t.test("an annual subscription is invoiced for twelve months", async () => {
    await seller.take("Choose a plan", { Plan: /Care/, Billed: /Annual/ });
    await seller.sees("₹9,600 a year, plus GST");
    await seller.sees("₹11,328");
  });

  await t.test("a renamed customer has the new name in the list", async () => {
    await seller.take("Edit the customer", { Name: "Nashik Mill" });
    await seller.choose("Customers");
    await seller.sees("Nashik Mill", seller.main);
  });

  await t.test("the builder takes two charges of one name, and shows a missing meter on its field", async () => {
    await seller.visit("/plans/new");
    await seller.fill({ Name: "Double", Price: "100" });
    await seller.press("Add charge");
    await seller.fill({ Charge: "Fee", Priced: /In tiers, each/ });
    await seller.press("Add tier");
    await seller.fill({ "Each unit": "10" });
    await seller.press("Save the plan");
    const second = seller.main.getByRole("group", { name: "charge 2" });
    await seller.sees("the charge needs a meter", second);
    assert.doesNotMatch(await seller.main.innerText(), /Products 1/);
    await picture(seller, "builder-fault");
    await seller.fill({ Priced: /A flat amount/, Price: "10" });
    await seller.press("Save the plan");
    await seller.sees("The plan is saved.");
  });

  await t.test("the builder offers to bill once only a charge with no meter", async () => {
    const repeating = ["Each month", "Each period, however long"];
    await seller.visit("/plans/new");
    const billed = seller.main.getByLabel(/^Billed/);
    assert.deepEqual(await optionsOf(billed), [...repeating, "Once"]);
    await seller.press("Add meter");
    await seller.fill({ Meter: "Pages", "For the meter": /Pages/ });
    await seller.press("Add add-on");
    await seller.press("Add credit allowance");
    for (const field of [billed.first(), billed.last(), seller.main.getByLabel(/^Given/)]) {
      assert.deepEqual(await optionsOf(field), repeating);
    }
  });
});

test("an account's steps", async (t) => {
  const seller = await as(t, "backup", { timezoneId: "America/Los_Angeles" });

  await t.test("usage is recorded, and taken back", async () => {
    const terms = { meters: [{ key: "pages", name: "Pages" }], charges: [{ key: "pages", name: "Pages", meter: "pages", price: { model: "PER_UNIT", amount: "2" } }] };
    await seller.visit(`/accounts/${await subscribed("Print", "INR", terms)}?tab=usage`);
    await seller.take("Record usage", { Quantity: "60" });
    await seller.take("Record usage", { Quantity: "150" });
    await seller.take("Take back", {}, seller.row("60"));
    await seller.sees("Taken back");
    await picture(seller, "usage");
    await seller.follow("Overview");
    await seller.sees("Pages: 150");
  });

  await t.test("a flat add-on is a box to tick", async () => {
    await seller.visit(`/accounts/${await subscribed("Guard", "INR", { charges: [flat("base", "Fee", "100")], addOns: [flat("night", "Night watch", "50")] })}`);
    await seller.take("Add-ons", { "Night watch": true });
    await seller.sees("The add-ons are saved.");
    await seller.sees("Night watch", seller.main);
  });

  await t.test("an account that was invoiced in dollars is replaced by one in rupees", async () => {
    await seller.visit(`/accounts/${await subscribed("Fibre", "USD", { charges: [flat("base", "Fee", "800")] })}`);
    await seller.sees("They are billed in USD, though INR is usual at their address.");
    await seller.press("Change the currency");
    await seller.sees("a new account in INR takes its place", seller.dialog);
    await picture(seller, "currency");
    await seller.submit();
    await seller.sees("They are now billed in INR");
    await seller.sees("₹944");
  });

  await t.test("a currency whose invoices are all credited is not said to have had none", async () => {
    await seller.choose("Revenue");
    await seller.sees("Revenue in USD comes to nothing, after credit notes.");
    await seller.sees("Nothing is collected or outstanding in USD.");
  });

  await t.test("a subscription's first day is the account's, wherever the browser is", async () => {
    const { planSubscriptions } = await run(server, `{ planSubscriptions(where: { hasPlanWith: { name: "Guard" } }) { nodes { startedOn } } }`, {}, headers);
    const firstDay = new Date(planSubscriptions.nodes[0].startedOn).toLocaleDateString("en-US", { dateStyle: "medium", timeZone: "UTC" });
    await seller.choose("Subscriptions");
    await seller.sees(firstDay, seller.row("Guard Buyer"));
  });

  await t.test("a locked test account is marked as a test", async () => {
    const customer = await call("createCustomer", "CreateCustomerInput", { name: "Play Mill" });
    const account = await call("openBillingAccount", "OpenBillingAccountInput", { customerID: customer.id, sandbox: true });
    await call("lockAccount", "LockAccountInput", { accountID: account.id, reason: "To try it" });
    await seller.visit("/dunning?tab=locked");
    await seller.sees(/· Test$/, seller.row("Play Mill"));
  });

  await t.test("cutting a period short says that its spent credits are paid for", async () => {
    await seller.visit(`/accounts/${await subscribed("Texts", "INR", { charges: [flat("base", "Fee", "100")], credits: [{ type: "sms", quantity: 100 }] })}`);
    await seller.press("Change plan");
    await seller.sees("Credits that were spent are paid for", seller.dialog);
  });
});

test("a new ISP's First steps have its invoicing, its manager and its addresses", async (t) => {
  const input = { tenant: { kind: "ISP", name: "Lake Net" }, adminEmail: "owner@lake.example" };
  await run(server, "mutation ($input: CreateTenantInput!) { createTenant(input: $input) { id } }", { input }, await signIn(server, "operator"));
  const isp = await new Installation(t, browser, server).join(input.adminEmail, "Asha Rao");
  for (const step of ["Give your country and address", "Give your GSTIN or tax rate", "Appoint a manager", "Add your IP addresses"]) {
    await isp.sees(step);
  }
  await picture(isp, "first-steps");
});

test("a consolidated circle is told that its corporate pays", async (t) => {
  const circle = await as(t, "gujarat");
  await circle.choose("Plan and wallet");
  await circle.sees("Sample Mobile pays for this account.");
  assert.doesNotMatch(await circle.main.innerText(), /Next invoice/);
  await picture(circle, "consolidated");
});

test("the platform sells vendors a paid plan, and takes only bank transfers", async (t) => {
  const asOperator = await signIn(server, "operator");
  const plan = { key: "crew", name: "Crew", currency: "INR", visibility: "PUBLIC", tenantKinds: ["VENDOR"], terms: { charges: [flat("base", "Fee", "500")] } };
  const priceList = { products: [{ key: "crews", name: "Crews", plans: [plan] }] };
  await run(server, "mutation ($priceList: ApplyPriceListInput!) { applyPriceList(input: $priceList) { plan { id } } }", { priceList }, asOperator);
  await run(server, `mutation { createPaymentOption(input: { method: BANK_TRANSFER, name: "Bank", instructions: "Account 1" }) { id } }`, {}, asOperator);

  await t.test("only a kind of tenant that has a free plan can decide later", async () => {
    const visitor = await new Installation(t, browser, server).open("/register");
    const plans = visitor.page.getByLabel(/^Plan/);
    await visitor.fill({ "We are": /internet service provider/ });
    assert.ok((await optionsOf(plans)).includes("Decide later"));
    await visitor.fill({ "We are": /contractor/ });
    assert.ok(!(await optionsOf(plans)).includes("Decide later"));
  });

  await t.test("a tenant that takes the plan is offered no other way to pay", async () => {
    const vendor = await as(t, "backup");
    await vendor.choose("Plan and wallet");
    await vendor.press("See the plans");
    await vendor.fill({ Plan: /Crew/ });
    await vendor.fill({ "You will pay by": /Bank transfer/ });
    assert.deepEqual(await optionsOf(vendor.dialog.getByLabel(/^You will pay by/)), ["Bank transfer"]);
  });
});
