// Opens every edit form, and saves it as it is.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { run, signIn } from "./support/api.js";
import { launchBrowser, openWindow } from "./support/browser.js";
import { Console } from "./support/console.js";
import { editForms } from "./support/edit-forms.js";
import { playOutside } from "./support/outside.js";
import { startServer } from "./support/server.js";
import { filesFrom, formsIn } from "./support/source.js";

let outside, server, browser;

before(async () => {
  outside = await playOutside();
  [server, browser] = await Promise.all([startServer("--stripe-url", outside.origin), launchBrowser()]);
  await openUnbilledAccount();
  await connectGateway();
});

after(() => Promise.all([browser?.close(), server?.stop(), outside?.stop()]));

/** The sample's only gateway has had its credentials erased, so its form asks for new ones. */
async function connectGateway() {
  const input = { provider: "STRIPE", live: true, secret: "sk_live_for_the_tests", webhookSecret: outside.webhookSecret };
  await run(server, `mutation ($input: PaymentGatewayInput!) { setPaymentGateway(input: $input) { id } }`, { input }, await signIn(server, "vendor"));
}

/** An account's currency can be edited only until its first invoice, and every sample account has had one. */
async function openUnbilledAccount() {
  const vendor = await signIn(server, "vendor");
  const { createCustomer } = await run(server, `mutation { createCustomer(input: { name: "Unbilled Mill" }) { id } }`, {}, vendor);
  const open = `mutation ($id: ID!) { openBillingAccount(input: { customerID: $id, settings: { code: "UNBILLED" } }) { id } }`;
  await run(server, open, { id: createCustomer.id }, vendor);
}

/** A sample person in the console, with the mutations that their browser has sent since they signed in. */
async function personAt(t, mailbox) {
  const tab = await (await Console.open(await openWindow(t, browser, server.origin))).signIn(mailbox);
  const headers = await signIn(server, mailbox);
  const { viewer } = await run(server, `{ viewer { memberID user { id } tenant { id } } }`, {}, headers);
  const sent = [];
  tab.page.on("request", (request) => {
    const body = request.url().endsWith("/graphql") && request.postDataJSON();
    if (body && /^\s*mutation (?!RefreshBrowser)/.test(body.query)) {
      sent.push(body);
    }
  });
  return { tab, headers, viewer, sent };
}

/** Counts changes only, since the trail also has every read by an operator. */
async function auditEntriesBy({ headers, viewer }) {
  const query = `query ($actors: [String!]) { auditEntries(where: { actorIDIn: $actors, actionIn: [CREATE, UPDATE, DELETE] }) { totalCount } }`;
  return (await run(server, query, { actors: [viewer.user.id, viewer.memberID] }, headers)).auditEntries.totalCount;
}

async function screensOf({ headers, viewer }, { at, of }) {
  if (!of) {
    return [at];
  }
  const { list } = await run(server, `{ list: ${of.replaceAll("$tenant", `"${viewer.tenant.id}"`)} { nodes { id } } }`, {}, headers);
  return list.nodes.map(({ id }) => at.replace(":id", id));
}

/** Goes to an edit form, and returns it. */
async function openForm(person, entry) {
  const { tab } = person;
  const [first, ...further] = entry.press ?? [];
  const within = entry.section ? tab.main.locator("section", { has: tab.page.getByRole("heading", { name: entry.section }) }) : tab.main;
  for (const screen of await screensOf(person, entry)) {
    await tab.visit(screen);
    if (first && !(await tab.pressIfOffered(first, within))) {
      continue;
    }
    for (const label of further) {
      await tab.press(label);
    }
    const form = tab.page.locator(`form[data-edits][data-mutation=${entry.form.split(" ")[1]}]`).last();
    await form.waitFor();
    await tab.settled();
    return form;
  }
  return assert.fail(`no record at ${entry.at} offers ${first}`);
}

/** Takes away what the last form left on screen, so that its toast cannot pass for the next one's. */
async function tidyUp(tab) {
  if (await tab.dialog.isVisible()) {
    await tab.page.keyboard.press("Escape");
    await tab.dialog.waitFor({ state: "detached" });
  }
  await tab.page.locator(".mantine-Notification-closeButton").evaluateAll((buttons) => buttons.forEach((button) => button.click()));
  await tab.page.locator(".mantine-Notification-root").first().waitFor({ state: "detached" });
  await tab.visit("/inbox");
}

async function saveUnchanged(person, entry) {
  const { tab } = person;
  const form = await openForm(person, entry);
  const element = await form.elementHandle();
  const unfilled = await form.locator("input:invalid, select:invalid, textarea:invalid").evaluateAll((fields) => fields.map((field) => field.labels[0]?.textContent));
  await form.locator("[type=submit]").click();
  if (entry.blank) {
    assert.notDeepEqual(unfilled, [], "it is listed as blank, and is not");
    return;
  }
  assert.deepEqual(unfilled, [], "these fields stop it from being saved as it is");
  // A step of a wizard goes on to the next one, and says nothing.
  const isWizard = await element.evaluate((node) => node.querySelector("[type=submit]").textContent === "Next");
  await (isWizard ? element.waitForElementState("hidden") : tab.sees("Nothing was changed."));
  assert.deepEqual(await tab.page.getByRole("alert").allInnerTexts(), []);
}

test("the list of edit forms has every one that the console has", () => {
  const inSource = formsIn(filesFrom("console/main.tsx")).filter(({ edits }) => edits).map(({ name }) => name);
  const listed = Object.values(editForms).flat().map(({ form }) => form);
  assert.deepEqual(listed.sort(), inSource.sort(), "e2e/support/edit-forms.js must say where each is found");
});

for (const [mailbox, entries] of Object.entries(editForms)) {
  test(`forms that ${mailbox} saves unchanged succeed, and change nothing`, async (all) => {
    const person = await personAt(all, mailbox);
    for (const entry of entries) {
      await all.test(`${entry.form} ${entry.press?.join(" > ") ?? ""}`, async (t) => {
        t.after(() => tidyUp(person.tab));
        person.sent.length = 0;
        const entriesBefore = await auditEntriesBy(person);
        await saveUnchanged(person, entry);
        assert.deepEqual(person.sent, []);
        assert.equal(await auditEntriesBy(person), entriesBefore);
      });
    }
  });
}

test("a form with one field changed and one emptied sends just those, and the audit trail shows it", async (t) => {
  const person = await personAt(t, "circle");
  const site = { at: "/sites/:id", of: "sites(first: 1, where: { hasRegionWith: { name: \"Bhopal\" } })", press: ["Edit"], form: "sites/Site.tsx updateSite" };
  const entriesBefore = await auditEntriesBy(person);
  const form = await openForm(person, site);
  await person.tab.fill({ Name: "Renamed tower" });
  await form.locator("[aria-label=Clear]").first().click();
  await person.tab.submit();
  assert.deepEqual(person.sent.map(({ variables }) => variables.input), [{ name: "Renamed tower", clearRegion: true }]);
  assert.ok((await auditEntriesBy(person)) > entriesBefore);
});
