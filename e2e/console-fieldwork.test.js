// Reviewing, conflicts, projects and imports: where a screen must say what the server holds and did.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { mkdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { run, signIn, uploadPhoto } from "./support/api.js";
import { launchBrowser, openWindow } from "./support/browser.js";
import { Console } from "./support/console.js";
import { mutate, offerTask } from "./support/field.js";
import { startServer } from "./support/server.js";

let server, browser;

before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
});

after(() => Promise.all([browser?.close(), server?.stop()]));

async function consoleOf(t, mailbox, path) {
  const tab = await (await Console.open(await openWindow(t, browser, server.origin))).signIn(mailbox);
  await tab.visit(path);
  return tab;
}

async function inspect(tab, name) {
  if (process.env.SCREENSHOTS) {
    await mkdir(process.env.SCREENSHOTS, { recursive: true });
    await tab.page.screenshot({ path: join(process.env.SCREENSHOTS, `fieldwork-${name}.png`), fullPage: true });
  }
  assert.deepEqual(await tab.barriers(), [], name);
}

const buttons = (tab, name) => tab.main.getByRole("button", { name, exact: true }).count();

/** Returns a picture that is like no other, drawn by the browser. */
async function picture(tab) {
  const data = await tab.page.evaluate(() => {
    const canvas = Object.assign(globalThis.document.createElement("canvas"), { width: 320, height: 240 });
    const pen = canvas.getContext("2d");
    for (let i = 0; i < 40; i++) {
      pen.fillStyle = `hsl(${Math.random() * 360} 60% ${Math.random() * 100}%)`;
      pen.fillRect(Math.random() * 320 - 40, Math.random() * 240 - 30, 80, 60);
    }
    return canvas.toDataURL("image/png").split(",")[1];
  });
  return Buffer.from(data, "base64");
}

/** Returns a task that the technician has accepted, with ways to record its items. */
async function acceptedTask(title, items) {
  const task = await offerTask(server, title, items);
  const technician = await signIn(server, "technician");
  await mutate(server, technician, "acceptTask", { taskID: task.id });
  const query = `query ($id: ID!) { node(id: $id) { ... on Task { verifications { nodes { id serialNumber site { latitude longitude } } } } } }`;
  const rows = async () => (await run(server, query, { id: task.id }, task.circle)).node.verifications.nodes;
  const checklist = await rows();
  async function record(sender, i, finding, fix = {}) {
    const now = new Date().toISOString();
    const operation = { id: randomUUID(), verificationID: checklist[i].id, finding: { result: "FOUND", ...finding }, fix: { ...checklist[i].site, accuracyMeters: 5, capturedAt: now, ...fix } };
    await mutate(server, sender, "pushOperations", { deviceTime: now, operations: [operation] }, "status");
  }
  const photograph = async (tab, sender, i) => uploadPhoto(server, sender, checklist[i], "EQUIPMENT_FOUND", await picture(tab));
  return { ...task, technician, record, photograph, serialNumbers: async () => (await rows()).map(({ serialNumber }) => serialNumber) };
}

test("a conflict is shown with its evidence, and a change to approved work is confirmed, recorded and undone", async (t) => {
  const circle = await consoleOf(t, "circle", "/");
  const task = await acceptedTask("Clear the depot", 2);
  await task.record(task.technician, 0, { serialNumber: "TYPO-1" });
  await task.record(task.technician, 0, { serialNumber: "RIGHT-1" });
  await task.photograph(circle, task.technician, 0);
  await task.record(task.crew, 1, { serialNumber: "EARLIER-2", note: "Read from the floor." });
  await task.photograph(circle, task.crew, 1);
  await task.record(task.technician, 1, { serialNumber: "LATER-2" });
  await task.photograph(circle, task.technician, 1);
  for (const reviewer of ["subvendor", "vendor", "circle"]) {
    await mutate(server, await signIn(server, reviewer), "approveTask", { taskID: task.id });
  }
  await circle.visit("/conflicts");

  await t.test("a technician's correction is not listed", async () => {
    await circle.sees("EARLIER-2");
    assert.doesNotMatch(await circle.main.innerText(), /TYPO-1/);
  });

  await t.test("a conflict has both sides' photos, the note, the sender and the planned serial number", async () => {
    const row = circle.row("EARLIER-2");
    for (const text of ["Read from the floor.", "Sample Field Crew", task.serials[1], "LATER-2"]) {
      assert.ok((await row.innerText()).includes(text), text);
    }
    assert.equal(await row.getByRole("img").count(), 2);
    await inspect(circle, "conflicts");
  });

  await t.test("its export has no column for the console's own buttons", async () => {
    const [file] = await Promise.all([circle.page.waitForEvent("download"), circle.press("Export")]);
    const text = await readFile(await file.path(), "utf8");
    assert.match(text, /"EARLIER-2"/);
    assert.doesNotMatch(text, /Available actions|reviewEvidence/);
  });

  await t.test("a vendor that may not decide is offered no buttons", async () => {
    const crew = await consoleOf(t, "crew", "/conflicts");
    await crew.sees("Sample crew", crew.row("EARLIER-2"));
    assert.equal(await crew.row("EARLIER-2").getByRole("button").count(), 0);
  });

  await t.test("the change asks first, needs a reason, and is undone from the history", async () => {
    await circle.press("Use this one", circle.row("EARLIER-2"));
    await circle.sees("This task has been approved.", circle.dialog);
    await circle.dialog.locator("[type=submit]").click();
    assert.deepEqual(await task.serialNumbers(), ["RIGHT-1", "LATER-2"]);
    await circle.fill({ Reason: "The store has this one." });
    await inspect(circle, "change");
    await circle.submit();
    assert.deepEqual(await task.serialNumbers(), ["RIGHT-1", "EARLIER-2"]);

    await circle.visit(`/tasks/${task.id}?tab=history`);
    await circle.sees("“Found, EARLIER-2” was accepted in place of “Found, LATER-2”");
    await circle.sees("The store has this one.");
    await inspect(circle, "history");
    await circle.take("Undo", { Reason: "The store was wrong." });
    assert.deepEqual(await task.serialNumbers(), ["RIGHT-1", "LATER-2"]);
  });
});

test("the review page", async (t) => {
  const reviewer = await consoleOf(t, "subvendor", "/");
  const task = await acceptedTask("Clear the yard", 2);
  for (const serialNumber of ["A", "B", task.serials[0]]) {
    await task.record(task.technician, 0, { serialNumber }, { mocked: true });
  }
  await task.record(task.crew, 1, { serialNumber: "OTHER-2" });
  await task.record(task.technician, 1, { serialNumber: task.serials[1] });
  await task.photograph(reviewer, task.technician, 0);
  await task.photograph(reviewer, task.technician, 1);
  await reviewer.visit(`/review/${task.id}`);

  await t.test("shows a flag once for an item", async () => {
    await reviewer.sees("Mock location");
    assert.equal(await reviewer.main.getByText("Mock location").count(), 1);
  });

  await t.test("shows evidence that is in conflict", async () => {
    await reviewer.sees("Held or in conflict");
    await reviewer.sees("OTHER-2");
    await inspect(reviewer, "review");
  });

  await t.test("follows the task, so that an approval is of what is on screen", async () => {
    await reviewer.press("Approve");
    await task.record(task.technician, 1, { serialNumber: "CHANGED-2" });
    await reviewer.sees("This task has changed since you opened it.");
    await reviewer.dialog.waitFor({ state: "hidden" });
    await reviewer.sees("CHANGED-2");
  });

  await t.test("warns before it approves items that are marked to be sent back", async () => {
    await reviewer.main.getByRole("checkbox").first().check();
    await reviewer.press("Approve");
    await reviewer.dialog.locator("[type=submit]").click();
    await reviewer.sees("You have marked 1 item to be sent back", reviewer.dialog);
    await reviewer.fill({ "Approve the marked items too": true });
    await reviewer.submit();
    await reviewer.sees("It now waits for your client's review.");
  });
});

test("a project", async (t) => {
  const headers = await signIn(server, "circle");
  const [{ id }] = (await run(server, `{ projects(where: { name: "2G dismantling" }) { nodes { id } } }`, {}, headers)).projects.nodes;
  const circle = await consoleOf(t, "circle", `/projects/${id}?tab=planned-and-found`);

  await t.test("names the equipment that is missing or extra", async () => {
    await circle.sees("Extra", circle.row("Spare card"));
    await circle.sees("Missing", circle.row("MPBPL002-S04"));
    await inspect(circle, "reconciliation");
  });

  await t.test("keeps its design's approval through the steps, if nothing is changed", async () => {
    await circle.visit(`/projects/${id}?tab=design`);
    await circle.press("Change the design");
    await circle.press("Next");
    await circle.sees("RBS-2204");
    await circle.press("Next");
    await circle.sees("Change the design");
    assert.equal((await run(server, `query ($id: ID!) { node(id: $id) { ... on Project { designStatus } } }`, { id }, headers)).node.designStatus, "APPROVED");
  });

  await t.test("offers its client's vendor no way to change it", async () => {
    const vendor = await consoleOf(t, "vendor", `/projects/${id}?tab=inventory`);
    await vendor.sees("2G dismantling");
    assert.deepEqual([await buttons(vendor, "Import"), await buttons(vendor, "More actions")], [0, 0]);
  });
});

test("an import, and tasks for all that it brought", async (t) => {
  const circle = await consoleOf(t, "mumbai", "/import/sites");
  const codes = Array.from({ length: 520 }, (_, i) => `BULK-${i + 1}`);
  const choose = (lines) => circle.main.locator("input[type=file]").setInputFiles({ name: "sheet.csv", mimeType: "text/csv", buffer: Buffer.from(lines.join("\n")) });
  await choose(["code,lat,long,Region", ...codes.map((code) => `${code},19.1,72.9,Sales zone 4`), "BAD-1,north,72.9,"]);
  await circle.sees("Match the columns");

  await t.test("Check first counts the good rows beside the bad, and words each problem", async () => {
    await circle.press("Check first");
    await circle.sees("520 new, 0 changed, 0 unchanged, 1 with problems.");
    await circle.sees("Latitude: Write decimal degrees");
  });

  await t.test("a column that was recognised wrongly is unset", async () => {
    await circle.fill({ Region: /Not in the file/ });
    await circle.sees("These columns will not be imported: Region.");
  });

  await t.test("Create tasks tells of the sites that are left for the next round", async () => {
    await circle.fill({ "Import the good rows, even if others have problems": true });
    await circle.press("Import");
    await circle.sees("Imported: 520 new");
    await inspect(circle, "import");
    const headers = await signIn(server, "mumbai");
    const { id } = await mutate(server, headers, "createProject", { name: "Many sites" });
    await circle.visit(`/import/inventory?project=${id}`);
    await choose(["site,model", ...codes.map((code) => `${code},PSU`)]);
    await circle.sees("520 rows");
    await circle.press("Import");
    await circle.sees("Imported: 520 new");

    await circle.visit(`/projects/${id}`);
    await circle.press("Create tasks");
    await circle.dialog.locator("[type=submit]").click();
    await circle.page.getByText("500 tasks created.").waitFor({ timeout: 60_000 });
    await circle.sees("500 tasks created. 20 sites have inventory that is in no task yet.");
    await circle.dialog.waitFor({ state: "hidden" });
    await circle.take("Create tasks");
    await circle.sees("20 tasks created.");
  });
});
