import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { launchBrowser, openWindow } from "./support/browser.js";
import { eventually, GraphiQL } from "./support/graphiql.js";
import { startServer } from "./support/server.js";

let server, browser;
before(async () => {
  server = await startServer();
  browser = await launchBrowser();
});
after(() => Promise.all([browser?.close(), server?.stop()]));

async function openAs(window, mailbox) {
  const graphiql = await GraphiQL.open(window);
  await graphiql.signIn(mailbox);
  return graphiql;
}

const taskUnderWay = "Dismantle 2G at Arera Hills";

const examples = {
  WhoAmI: ({ viewer }) => assert.equal(viewer.tenant.name, "Sample Mobile MPCG"),
  Sites: ({ sites }) => assert.ok(sites.nodes.some(({ code }) => code === "MP-BPL-001")),
  Tasks: ({ tasks }) => assert.equal(tasks.nodes.find(({ title }) => title === taskUnderWay).progress.total, 48),
  CountEquipment: ({ verificationAggregates: groups }) => assert.ok(groups.some(({ keys: [category, result], count }) => category.node?.name && result.value === "FOUND" && count > 0)),
  VendorChain: ({ relationships }) => assert.equal(relationships.nodes[0].terms.rate.amount, "50000.00"),
  Vendors: ({ vendorPerformance }) => assert.ok(vendorPerformance.some(({ vendor, record }) => vendor.name === "Sample Infra" && record.tasks > 0)),
  Billing: ({ billingStatus }) => assert.ok(billingStatus.usage.length > 0),
  AuditTrail: ({ auditEntries }) => assert.equal(auditEntries.nodes[0].action, "SIGN_IN"),
  WatchProgress: ({ taskProgress }) => assert.equal(taskProgress.task.title, taskUnderWay),
  InvoicesByMonth: ({ invoiceAggregates }) => assert.ok(invoiceAggregates.filter(({ keys }) => keys[0].node?.name === "Sample Infra").length > 3),
  Earnings: ({ earnings }) => assert.ok(earnings.nodes.some(({ amount }) => amount.amount === "50000.00")),
  Subscribers: ({ subscribers }) => assert.equal(subscribers.nodes.length, 5),
  VerifyEquipment: ({ verifyEquipment }) => assert.equal(verifyEquipment.result, "FOUND"),
};

test("every example tab runs with nothing typed but a sign-in", async (t) => {
  const graphiql = await openAs(await openWindow(t, browser, server.origin), "circle");
  for (const [name, check] of Object.entries(examples)) {
    const mailbox = { InvoicesByMonth: "vendor", Subscribers: "isp", VerifyEquipment: "technician" }[name];
    if (mailbox) {
      await graphiql.button("Sign out").click();
      await graphiql.signIn(mailbox);
    }
    const { data, errors } = await graphiql.runTab(name);
    assert.equal(errors, undefined, name);
    check(data);
  }
  assert.deepEqual(await graphiql.tabs.allTextContents(), Object.keys(examples));
});

test("it opens with the explorer, in which a tick adds a field", async (t) => {
  const graphiql = await openAs(await openWindow(t, browser, server.origin), "circle");
  await graphiql.openTab("WhoAmI");
  await graphiql.button("Expand viewer").click();
  await graphiql.page.getByRole("checkbox", { name: /storageKey/ }).check();
  await eventually(async () => assert.match(await graphiql.text("operation"), /storageKey/));
});

test("the circle sees live each item that the technician verifies in another browser tab", async (t) => {
  const window = await openWindow(t, browser, server.origin);
  const circle = await openAs(window, "circle");
  const { pending } = (await circle.runTab("WatchProgress")).data.taskProgress;

  const technician = await openAs(window, "technician");
  await technician.openTab("VerifyEquipment");
  for (const verified of [1, 2]) {
    const used = (await technician.variables()).input;
    assert.equal((await technician.run()).errors, undefined);
    await eventually(async () => assert.equal((await circle.result()).data.taskProgress.pending, pending - verified));
    await eventually(async () => assert.notEqual((await technician.variables()).input.verificationID, used.verificationID));
  }
});

test("variables that the user edited stay, until they are emptied", async (t) => {
  const graphiql = await openAs(await openWindow(t, browser, server.origin), "technician");
  await graphiql.openTab("VerifyEquipment");
  const edited = await graphiql.variables();
  edited.input.fix.accuracyMeters = 50;
  await graphiql.replaceText("Variables and Headers", JSON.stringify(edited));

  const lookedUpAgain = graphiql.page.waitForResponse((response) => response.request().postData()?.includes("ExampleVariables"));
  assert.equal((await graphiql.run()).errors[0].extensions.details.accuracyMeters, 50);
  await lookedUpAgain;
  await graphiql.runTab("WatchProgress");
  await graphiql.openTab("VerifyEquipment");
  assert.deepEqual(await graphiql.variables(), edited);

  await graphiql.replaceText("Variables and Headers", "");
  await graphiql.openTab("Sites");
  await graphiql.openTab("VerifyEquipment");
  assert.equal((await graphiql.variables()).input.fix.accuracyMeters, 5);
});

test("a tab stays where it is when the pointer comes to click it", async (t) => {
  const graphiql = await GraphiQL.open(await openWindow(t, browser, server.origin));
  const last = graphiql.tabs.last();
  await last.waitFor();
  const box = await last.boundingBox();
  await last.hover();
  assert.deepEqual(await last.boundingBox(), box);
});

test("no tab can be chosen until the editor has loaded", async (t) => {
  const window = await openWindow(t, browser, server.origin);
  let letEditorLoad;
  const mayLoad = new Promise((resolve) => (letEditorLoad = resolve));
  await window.route("/assets/monaco-editor-*.js", (route) => mayLoad.then(() => route.continue()));
  const graphiql = await openAs(window, "circle");
  await graphiql.tabs.first().waitFor({ state: "attached" });
  assert.equal(await graphiql.tabs.first().isVisible(), false);

  letEditorLoad();
  examples.Sites((await graphiql.runTab("Sites")).data);
});

test("the editor's workers complete, check and format under the page's policy", async (t) => {
  const graphiql = await GraphiQL.open(await openWindow(t, browser, server.origin));
  const { page } = graphiql;
  await graphiql.replaceText("Operation Editor", "{ viewer { nonsense } }");
  await eventually(async () => assert.match(await graphiql.marks("operation"), /Cannot query field "nonsense"/));

  await graphiql.replaceText("Operation Editor", "{ viewer { permi");
  await page.keyboard.press("Control+Space");
  await page.locator(".suggest-widget").getByText("permissions").first().waitFor();

  await graphiql.replaceText("Operation Editor", "{viewer{permissions}}");
  await graphiql.replaceText("Variables and Headers", "{ broken");
  await eventually(async () => assert.match(await graphiql.marks("variables"), /doublequoted/));
  await graphiql.replaceText("Variables and Headers", "{}");
  await graphiql.button("Prettify editors").click();
  await eventually(async () => assert.match(await graphiql.text("operation"), /^ {4}permissions$/m));
});
