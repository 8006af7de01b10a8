// Invoices and payments in the console: what its forms send, and what it says will happen and did.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { after, before, test } from "node:test";

import { run, signIn } from "./support/api.js";
import { launchBrowser, openWindow } from "./support/browser.js";
import { Console } from "./support/console.js";
import { eventually } from "./support/graphiql.js";
import { playOutside } from "./support/outside.js";
import { startServer } from "./support/server.js";

let outside, server, browser;

before(async () => {
  outside = await playOutside();
  [server, browser] = await Promise.all([startServer("--stripe-url", outside.origin), launchBrowser()]);
});

after(() => Promise.all([browser?.close(), server?.stop(), outside?.stop()]));

const rupees = (amount) => ({ amount, currency: "INR" });

/** One of the sample's tenants, through the API: to arrange what a test needs, and to read what the console stored. */
class Seller {
  static async signIn(mailbox) {
    return Object.assign(new Seller(), { headers: await signIn(server, mailbox) });
  }

  async mutate(name, type, input, selection = "id") {
    return (await run(server, `mutation ($input: ${type}!) { answer: ${name}(input: $input) { ${selection} } }`, { input }, this.headers)).answer;
  }

  once(name, type, input) {
    return this.mutate(name, type, { idempotencyKey: randomUUID(), ...input });
  }

  async read(id, type, selection) {
    return (await run(server, `query ($id: ID!) { node(id: $id) { ... on ${type} { ${selection} } } }`, { id }, this.headers)).node;
  }

  async newAccount(name, { email = "buyer@demo.example", sandbox = false, ...settings } = {}) {
    const customer = await this.mutate("createCustomer", "CreateCustomerInput", { name, email });
    const input = { customerID: customer.id, sandbox, settings: { currency: "INR", ...settings } };
    return (await this.mutate("openBillingAccount", "OpenBillingAccountInput", input)).id;
  }

  updateAccount(id, input) {
    return run(server, "mutation ($id: ID!, $input: BillingAccountInput!) { updateBillingAccount(id: $id, input: $input) { id } }", { id, input }, this.headers);
  }

  /** An invoice for ₹1,000 before tax. */
  async bill(accountID, { issue = true, ...more } = {}) {
    return (await this.once("createInvoice", "CreateInvoiceInput", { accountID, issue, lines: [{ description: "Survey", unitAmount: "1000" }], ...more })).id;
  }

  topUp(accountID, amount, more) {
    return this.once("topUpWallet", "TopUpWalletInput", { accountID, amount: rupees(amount), method: "CASH", ...more });
  }

  async wallet(accountID) {
    return (await this.read(accountID, "BillingAccount", "wallet { amount }")).wallet.amount;
  }

  /** The id of the account in which another tenant pays this one. */
  async accountOf(payer) {
    const { viewer } = await run(server, "{ viewer { tenant { id } } }", {}, payer.headers);
    const accounts = "query ($id: ID!) { billingAccounts(where: { hasPayerWith: { id: $id } }) { nodes { id } } }";
    return (await run(server, accounts, { id: viewer.tenant.id }, this.headers)).billingAccounts.nodes[0].id;
  }

  async refreshLastCheckout() {
    const { checkouts } = await run(server, "{ checkouts(last: 1) { nodes { id } } }", {}, this.headers);
    await run(server, "mutation ($id: ID!) { refreshCheckout(id: $id) { id } }", checkouts.nodes[0], this.headers);
  }

  /** Says, as a payer, that an invoice has been paid. */
  async claim(invoiceID, amount, reference) {
    const input = { idempotencyKey: randomUUID(), invoiceID, amount: rupees(amount), method: "BANK_TRANSFER", reference, proof: null };
    const body = new FormData();
    body.set("operations", JSON.stringify({ query: "mutation ($input: ClaimPaymentInput!) { claimPayment(input: $input) { id } }", variables: { input } }));
    body.set("map", JSON.stringify({ 0: ["variables.input.proof"] }));
    body.set("0", new Blob(["%PDF-1.4 a receipt"]), "receipt.pdf");
    const answer = await (await fetch(server.url, { method: "POST", headers: this.headers, body })).json();
    assert.equal(answer.errors, undefined);
  }
}

async function openAs(t, mailbox) {
  const tab = await Console.open(await openWindow(t, browser, server.origin, { otherOrigin: outside.origin }));
  return tab.signIn(mailbox);
}

/** Each step starts on a freshly loaded page, so that one that fails leaves no dialog in the way of the next. */
async function load(tab, path) {
  await tab.page.goto(server.origin + path);
  await tab.settled();
}

async function overruleRepeat(tab) {
  await tab.dialog.locator("[type=submit]").click();
  await tab.sees("already has the reference", tab.dialog);
  await tab.fill({ "This is a separate payment with the same reference": true });
  await tab.submit();
}

test("a seller writes, issues and corrects invoices", async (t) => {
  const [seller, tab] = await Promise.all([Seller.signIn("vendor"), openAs(t, "vendor")]);

  await t.test("an edited draft still follows its account's rate, and the dialog has the total that is issued", async () => {
    const accountID = await seller.newAccount("Draft Mill");
    const id = await seller.bill(accountID, { issue: false });
    await load(tab, `/invoices/${id}`);
    await tab.take("Edit", { Note: "Thank you." });
    await tab.take("Edit", { Description: "Site survey" });
    await seller.updateAccount(accountID, { taxPercent: "5" });
    await tab.press("Issue");
    await tab.sees("₹1,050", tab.dialog);
    await tab.submit();
    await tab.sees(/is issued for ₹1,050(\.00)?, and sent/);
    assert.equal((await seller.read(id, "Invoice", "total { amount }")).total.amount, "1050.00");
  });

  await t.test("an invoice that reaches nobody is not said to be sent", async () => {
    await load(tab, `/invoices/${await seller.bill(await seller.newAccount("Silent Mill", { email: null }), { issue: false })}`);
    await tab.press("Issue");
    await tab.sees("It will not be sent", tab.dialog);
    await tab.submit();
    await tab.sees("It was not sent to anybody.");
  });

  await t.test("a void invoice is issued again, with the right place of supply", async () => {
    const accountID = await seller.newAccount("Moved Mill");
    await load(tab, `/invoices/${await seller.bill(accountID)}`);
    await tab.sees("Place of supply", tab.main);
    await tab.take("Void", { Reason: "The wrong state" });
    await seller.updateAccount(accountID, { placeOfSupply: "27" });
    await tab.take("Issue again", { Reason: "The wrong state" });
    await tab.sees("In place of", tab.main);
    await tab.sees("Maharashtra (27)", tab.main);
    await tab.sees("IGST at 18%", tab.main);
  });

  await t.test("a test account's rows are apart, and overdue by its own clock", async () => {
    const accountID = await seller.newAccount("Trial Mill", { sandbox: true });
    await seller.bill(accountID);
    await seller.topUp(accountID, "77");
    await seller.mutate("advanceClock", "AdvanceClockInput", { accountID, to: new Date(Date.now() + 20 * 86_400_000).toISOString() });
    await load(tab, "/payments");
    assert.equal(await tab.row("Trial Mill").count(), 0);
    await tab.follow("Tests");
    await tab.sees("Trial Mill", tab.main);
    await load(tab, "/invoices?tab=tests&show=OVERDUE");
    await tab.sees("Overdue", tab.row("Trial Mill"));
  });

  await t.test("an invoice that needs approval is not said to be sent", async () => {
    await seller.mutate("setSellerSettings", "SellerSettingsInput", { invoicesNeedApproval: true }, "footer");
    try {
      await load(tab, `/invoices/${await seller.bill(await seller.newAccount("Careful Mill"), { issue: false })}`);
      await tab.take("Send for approval");
      await tab.sees("It is waiting for approval, and has not been sent.");
    } finally {
      await seller.mutate("setSellerSettings", "SellerSettingsInput", { invoicesNeedApproval: false }, "footer");
    }
  });
});

test("a seller records payments", async (t) => {
  const [seller, tab] = await Promise.all([Seller.signIn("vendor"), openAs(t, "vendor")]);

  await t.test("the withheld tax follows the amount, and a part payment shows as one", async () => {
    const accountID = await seller.newAccount("Withholding Mill", { withholdingPercent: "10" });
    const paidInFull = await seller.bill(accountID);
    await load(tab, `/invoices/${paidInFull}`);
    await tab.take("Record a payment", { Amount: "1180" });
    assert.equal((await seller.read(paidInFull, "Invoice", "withheld { amount }")).withheld.amount, "0.00");
    assert.equal(await seller.wallet(accountID), "0.00");
    const { payments } = await seller.read(paidInFull, "Invoice", "payments { nodes { method } }");
    assert.deepEqual(payments.nodes, [{ method: "BANK_TRANSFER" }], "a business is not taken to have paid in cash");

    await load(tab, `/invoices/${await seller.bill(accountID)}`);
    await tab.press("Record a payment");
    await tab.fill({ Amount: "540" });
    await tab.sees(/₹50(\.00)? counts as tax withheld/, tab.dialog);
    await tab.submit();
    await tab.sees(/^Partly paid$/, tab.main);
    await tab.sees(/₹590(\.00)? left to pay, of ₹1,180/, tab.main);
    await tab.sees(/^Tax withheld$/, tab.main);
    assert.deepEqual(await tab.barriers(), []);
    await load(tab, `/accounts/${accountID}?tab=invoices`);
    await tab.sees(/₹50(\.00)? tax withheld/, tab.main);
  });

  await t.test("what the wallet holds comes off the amount that is asked for", async () => {
    const accountID = await seller.newAccount("Wallet Mill");
    const id = await seller.bill(accountID);
    await seller.topUp(accountID, "1000");
    await load(tab, `/invoices/${id}`);
    await tab.press("Record a payment");
    assert.equal(Number(await tab.dialog.getByLabel(/^Amount/).inputValue()), 180);
    await tab.submit();
    await tab.sees(/^Paid$/, tab.main.locator(".status"));
    assert.equal(await seller.wallet(accountID), "0.00");
  });

  await t.test("a top-up pays part of an invoice, and a second one with its reference must be confirmed", async () => {
    const accountID = await seller.newAccount("Twice Mill");
    await seller.bill(accountID);
    await load(tab, `/accounts/${accountID}?tab=wallet`);
    await tab.take("Record a top-up", { Amount: "1000", Reference: "UTR 9001" });
    await tab.sees(/₹180(\.00)? is left to pay/);
    await tab.press("Record a top-up");
    await tab.fill({ Amount: "1000", Reference: "utr9001" });
    await overruleRepeat(tab);
    assert.equal(await seller.wallet(accountID), "820.00");
  });

  await t.test("a claim's reference is pointed out when it is recorded, and when the claim is confirmed", async () => {
    const payer = await Seller.signIn("circle");
    const id = await seller.bill(await seller.accountOf(payer));
    await payer.claim(id, (await seller.read(id, "Invoice", "toPay { amount { amount } }")).toPay.amount.amount, "UTR 9002");
    await load(tab, `/invoices/${id}`);
    await tab.press("Record a payment");
    await tab.fill({ Reference: "UTR 9002" });
    await overruleRepeat(tab);

    await load(tab, "/payments?tab=to-confirm");
    await tab.sees("Repeated reference", tab.row("UTR 9002"));
    await tab.row("UTR 9002").getByRole("checkbox").check();
    await tab.take("Confirm");
    await tab.sees("was left as it is", tab.dialog);
    await tab.press("Done");
    await tab.dialog.waitFor({ state: "detached" });
    const statuses = async () => (await seller.read(id, "Invoice", "payments { nodes { status } }")).payments.nodes.map(({ status }) => status);
    assert.deepEqual(await statuses(), ["CLAIMED", "RECEIVED"]);

    await tab.press("Confirm", tab.row("UTR 9002"));
    await overruleRepeat(tab);
    assert.deepEqual(await statuses(), ["RECEIVED", "RECEIVED"]);
  });

  await t.test("what is over goes towards another invoice", async () => {
    const accountID = await seller.newAccount("Two Bills Mill");
    const [id, other] = [await seller.bill(accountID), await seller.bill(accountID)];
    await load(tab, `/invoices/${id}`);
    await tab.press("Record a payment");
    await tab.fill({ Amount: "2000", "What is over goes to": /₹1,180 unpaid/ });
    await tab.sees("The ₹820 that is over goes towards", tab.dialog);
    await tab.submit();
    assert.equal((await seller.read(other, "Invoice", "due { amount }")).due.amount, "360.00");
    assert.equal(await seller.wallet(accountID), "0.00");
  });

  await t.test("part of a hold is charged, and the rest is free again", async () => {
    const accountID = await seller.newAccount("Holding Mill");
    await seller.topUp(accountID, "600");
    await load(tab, `/accounts/${accountID}?tab=wallet`);
    await tab.take("Hold", { Amount: "500", "What it is for": "A router" });
    await tab.take("Charge from it", { Amount: "350" }, tab.row("A router"));
    await tab.sees("₹250 available", tab.main);
  });

  await t.test("a written-off invoice takes a payment", async () => {
    await load(tab, `/invoices/${await seller.bill(await seller.newAccount("Late Mill"))}`);
    await tab.take("Write off", { Reason: "No answer" });
    await tab.take("Record a payment");
    await tab.sees(/^Paid$/, tab.main.locator(".status"));
  });

  await t.test("a year is paid ahead, for a bonus", async () => {
    await tab.choose("Customers");
    await tab.follow("Sample Cement Works");
    await tab.follow("Wallet");
    await tab.press("Prepay months");
    await tab.sees(/a bonus of .* \(15%\)/, tab.dialog);
    await tab.submit();
    await tab.sees("Prepayment of 12 months", tab.main);
  });
});

test("money comes through a gateway", async (t) => {
  const seller = await Seller.signIn("vendor");
  const gateway = { provider: "STRIPE", live: true, enabled: true, secret: "sk_live_for_the_tests", webhookSecret: outside.webhookSecret };
  await seller.mutate("setPaymentGateway", "PaymentGatewayInput", gateway);
  // With no webhook, a payment is booked when somebody asks the gateway, so a test can choose the moment.
  outside.webhookURL = `${outside.origin}/tiles/a-webhook-that-is-lost`;

  await t.test("a payer sees a top-up that is booked while the page that they return to loads", async () => {
    const accountID = await seller.accountOf(await Seller.signIn("circle"));
    const expected = Number(await seller.wallet(accountID)) + 7;
    const payer = await openAs(t, "circle");
    await load(payer, `/accounts/${accountID}?tab=wallet`);
    // The page reads the wallet first, and the account's standing after it.
    await payer.page.route("**/graphql", async (route) => {
      if (route.request().postData().includes("query Standing")) {
        await seller.refreshLastCheckout();
      }
      await route.continue();
    });
    await payer.press("Top up");
    await payer.fill({ Amount: "7" });
    await payer.press("Go on to pay");
    await payer.sees(new RegExp(`^₹${expected.toLocaleString("en-IN")}$`), payer.main);
    await payer.sees("Your payment of ₹7 was received.");
  });

  await t.test("a wrong amount waits on the home page, says whose it is, and is applied and refunded", async () => {
    const id = await seller.bill(await seller.newAccount("Short Mill"));
    const { number, publicURL } = await seller.read(id, "Invoice", "number publicURL");
    const tab = await openAs(t, "vendor");
    await tab.page.goto(publicURL);
    outside.wrongAmount = 59_000;
    await tab.press("Pay with Stripe");
    await tab.sees("A payment for this invoice is being confirmed.");

    await load(tab, "/");
    await tab.follow("Held payments");
    await tab.sees(number, tab.row("Short Mill"));
    await tab.take("Apply payment", {}, tab.row("Short Mill"));
    await load(tab, `/invoices/${id}`);
    await tab.sees("₹590 left to pay");
    await tab.take("Refund", { Amount: "118", Reason: "Less work" }, tab.row("Online"));
    await tab.sees(/The gateway is being asked to refund ₹118\. .* credits ₹118\./);
    await eventually(async () => {
      const { payments } = await seller.read(id, "Invoice", "payments { nodes { refunds { nodes { status } } } }");
      assert.deepEqual(payments.nodes[0].refunds.nodes, [{ status: "DONE" }]);
    });
  });
});

test("settling a refund is said to take money back", async (t) => {
  const operator = await openAs(t, "operator");
  await load(operator, "/settlements?tab=agreements");
  // Only Razorpay makes settlements, and it is not played here, so this is the server's answer for a reversal.
  const reversal = { data: { answer: [{ net: rupees("-1150.50") }] } };
  await operator.page.route("**/graphql", (route) => (route.request().postData().includes("settleSeller") ? route.fulfill({ json: reversal }) : route.continue()));
  await operator.take("Settle now");
  await operator.sees("The gateway is being asked to take back ₹1,150.50.");
});

test("invoices that went out without invoicing details are reissued in one step", async (t) => {
  const [seller, tab] = await Promise.all([Seller.signIn("rival"), openAs(t, "rival")]);
  const accountID = await seller.newAccount("Early Mill");
  await seller.bill(accountID);
  await seller.bill(accountID);
  const details = { name: "Sample Rival", address: "1 Lake Road", gstin: "24AAQCA8719H1ZC" };
  await seller.mutate("setSellerSettings", "SellerSettingsInput", { details, sac: "998314" }, "footer");

  await load(tab, "/invoices");
  await tab.sees("2 invoices went out before you set your present invoicing details.");
  await tab.take("Reissue them");
  await tab.sees(/is replaced\. .* is issued for ₹1,180/, tab.dialog);
  const { invoices } = await seller.read(accountID, "BillingAccount", "invoices { nodes { status total { amount } } }");
  assert.deepEqual(invoices.nodes.map(({ status, total }) => `${status} ${total.amount}`), ["VOID 1000.00", "VOID 1000.00", "ISSUED 1180.00", "ISSUED 1180.00"]);
});
