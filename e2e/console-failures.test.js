// What the console shows when the server refuses, fails or is not heard.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { launchBrowser, openWindow } from "./support/browser.js";
import { Console } from "./support/console.js";
import { startServer } from "./support/server.js";

let server, browser;

before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
});

after(() => Promise.all([browser?.close(), server?.stop()]));

const as = async (t, who, options) => (await Console.open(await openWindow(t, browser, server.origin, options))).signIn(who);

/** Has `handle` answer each request whose text has a name in it. */
function intercept(tab, name, handle) {
  return tab.page.route("**/graphql", (route) => (route.request().postData().includes(name) ? handle(route) : route.fallback()));
}

const fault = { message: "the records are being moved", extensions: { code: "UNAVAILABLE" } };

/** Adds an error to the server's real answer, as when one field of it fails. */
async function withAnError(route) {
  const { data } = await (await route.fetch()).json();
  await route.fulfill({ json: { data, errors: [fault] } });
}

test("an error beside an answer's data is shown", async (t) => {
  await t.test("for a mutation that gives null", async (step) => {
    const operator = await as(step, "operator");
    await intercept(operator, "setFeatureFlag", (route) => route.fulfill({ json: { data: { answer: null }, errors: [fault] } }));
    await operator.choose("Feature flags");
    await operator.press("Set a flag");
    await operator.fill({ Feature: "Imports" });
    await operator.dialog.locator("[type=submit]").click();
    await operator.sees("The records are being moved.", operator.dialog);
  });

  await t.test("for a screen's own query, and for one that it asks on the side", async (step) => {
    const circle = await as(step, "circle");
    await intercept(circle, "query SellerSettings", withAnError);
    await circle.choose("Invoicing");
    await circle.sees(/could not be loaded. The records are being moved/, circle.main);

    await intercept(circle, "query Unread", (route) => route.fulfill({ json: { data: null, errors: [{ ...fault, message: "the inbox is being moved" }] } }));
    await circle.page.reload();
    await circle.sees("The inbox is being moved.");
  });

  await t.test("for a subscription", async (step) => {
    const window = await openWindow(step, browser, server.origin);
    await window.routeWebSocket("**/graphql", (socket) => {
      socket.onMessage((text) => {
        const { type, id } = JSON.parse(text);
        socket.send(JSON.stringify(type === "connection_init" ? { type: "connection_ack" } : { type: "error", id, payload: [fault] }));
      });
    });
    const circle = await (await Console.open(window)).signIn("circle");
    await circle.choose("Tasks");
    await circle.follow("Audit Indore tower 104");
    await circle.sees("The records are being moved.");
  });
});

test("a required file that is missing is named at its field, and nothing is sent", async (t) => {
  const seller = await as(t, "vendor");
  const sent = [];
  await intercept(seller, "mutation", (route) => {
    sent.push(route.request().postData());
    return route.fallback();
  });
  await seller.choose("Plans");
  await seller.press("Load a price list");
  await seller.dialog.locator("[type=submit]").click();
  await seller.sees("This is required.", seller.dialog);
  assert.deepEqual(sent, []);
});

test("a step with no form keeps its key when its answer is lost", async (t) => {
  const seller = await as(t, "vendor", { expectedError: /ERR_FAILED/ });
  await seller.choose("Customers");
  await seller.follow("Sample Cement Works");
  await seller.follow("Wallet");
  await seller.take("Record a top-up", { Amount: "150000" });
  await seller.take("Hold", { Amount: "1000", "What it is for": "A deposit" });

  const keys = [];
  await intercept(seller, "releaseHold", (route) => {
    keys.push(route.request().postDataJSON().variables.input.idempotencyKey);
    return keys.length === 1 ? route.abort() : route.fallback();
  });
  await seller.press("Release", seller.row("A deposit"));
  await seller.sees("The server cannot be reached");
  await seller.press("Release", seller.row("A deposit"));
  await seller.sees("₹1,000 released");
  assert.deepEqual(keys, [keys[0], keys[0]]);
});

test("a rate and a quantity are shown with all their digits", async (t) => {
  const seller = await as(t, "vendor");
  await seller.choose("Invoices");
  await seller.take("New invoice", { "Bill to": /Sample Cement Works/, Description: "Copper", Quantity: "2.0625", "Unit price": "16000", Tax: "0.125" });
  await seller.sees("IGST at 0.125%");
  await seller.sees("2.0625");
});
