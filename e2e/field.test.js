import assert from "node:assert/strict";
import { createHmac, randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { run, signIn } from "./support/api.js";
import { browserIn, launchBrowser, openWindow } from "./support/browser.js";
import { Console } from "./support/console.js";
import { mutate, near, offerTask, Phone } from "./support/field.js";
import { eventually } from "./support/graphiql.js";
import { openNetwork } from "./support/network.js";
import { startServer } from "./support/server.js";

const signingKey = randomUUID();
let server, browser, profile;

before(async () => {
  [server, browser, profile] = await Promise.all([startServer("--signing-key", signingKey), launchBrowser(), mkdtemp(join(tmpdir(), "teleops-phone-"))]);
});

after(() => Promise.all([browser?.close(), server?.stop(), profile && rm(profile, { recursive: true, force: true })]));

async function phoneOn(t, task, { mailbox = "technician", ...options } = {}) {
  const phone = await Phone.open(t, browser, await openNetwork(t, server), task.site, options);
  return (await phone.signIn(mailbox)).download(task);
}

async function acceptedOn(t, task, options) {
  const phone = await phoneOn(t, task, options);
  await phone.press("Accept");
  await eventually(async () => assert.equal((await onServer(task)).status, "ASSIGNED"));
  await phone.shows("All sent");
  return phone;
}

async function onServer({ id, circle }) {
  const query = `query ($id: ID!) { node(id: $id) { ... on Task { status verifications {
    nodes { id equipment planned result serialNumber condition notFoundReason note findings { nodes { status serialNumber } } photos { totalCount } } } } } }`;
  const { status, verifications } = (await run(server, query, { id }, circle)).node;
  return { status, items: verifications.nodes };
}

/** Each item has one result and one photo, and the circle's console shows each once. */
async function assertArrivedOnce(t, task) {
  const { status, items } = await onServer(task);
  assert.equal(status, "DONE");
  assert.deepEqual(items.map(({ serialNumber, findings, photos }) => [serialNumber, findings.nodes.length, photos.totalCount]), task.serials.map((serial) => [serial, 1, 1]));
  const circle = await (await Console.open(await openWindow(t, browser, server.origin))).signIn("circle");
  await circle.visit(`/tasks/${task.id}`);
  await circle.sees("20 of 20 verified");
  const rows = await circle.main.getByRole("row").filter({ hasText: "Found" }).allInnerTexts();
  assert.deepEqual(rows.map((row) => /FIELD-\d+-\d+/.exec(row)[0]), task.serials);
}

/** Puts the same token in the phone's store, as it would be once its hour has passed. */
async function expireToken(phone) {
  const [account] = (await phone.stored()).account;
  const [header, claims] = account.tokens.accessToken.split(".");
  const signed = `${header}.${Buffer.from(JSON.stringify({ ...JSON.parse(Buffer.from(claims, "base64url")), exp: 1 })).toString("base64url")}`;
  account.tokens.accessToken = `${signed}.${createHmac("sha256", signingKey).update(signed).digest("base64url")}`;
  await phone.page.evaluate((row) => new Promise((resolve) => {
    globalThis.indexedDB.open("teleops-field").onsuccess = ({ target: { result: db } }) => {
      db.transaction("account", "readwrite").objectStore("account").put(row).onsuccess = () => resolve(db.close());
    };
  }), account);
}

test("20 items verified offline outlast a reload, a restart, an expired token and an update, and arrive once each", async (t) => {
  const task = await offerTask(server, "Clear the ridge", 20);
  const network = await openNetwork(t, server);
  let phone = await Phone.open(t, browserIn(profile), network, task.site);
  await phone.sees("Sign in");
  await phone.inspect("sign-in");
  await phone.signIn("technician");
  await phone.sees(task.title);
  await phone.inspect("tasks");

  await t.test("the app is installable, and under 200 KB", async () => {
    const { installabilityErrors } = await (await phone.window.newCDPSession(phone.page)).send("Page.getInstallabilityErrors");
    assert.deepEqual(installabilityErrors, []);
    const bytes = [...network.bytes].filter(([url]) => url !== "/graphql").reduce((sum, [, size]) => sum + size, 0);
    t.diagnostic(`the field app is ${bytes} bytes`);
    assert.ok(bytes > 50_000 && bytes < 200_000, `${bytes} bytes`);
  });

  await phone.download(task);
  await phone.setSignal(false);
  await phone.sees("from the site");
  await phone.inspect("offer");
  await phone.press("Accept");
  for (const [i, serial] of task.serials.entries()) {
    await phone.verify(serial);
    if (i === 9) {
      await phone.page.reload();
      await phone.sees("10 of 20 done");
      await phone.inspect("checklist");
    }
  }
  await phone.page.reload();
  await phone.shows("41 waiting");
  await expireToken(phone);
  await phone.window.close();

  phone = await Phone.open(t, browserIn(profile), network, task.site);
  await phone.sees("20 of 20 done");
  await phone.follow("41 waiting");
  await phone.sees("The server cannot be reached.");
  await phone.inspect("waiting");

  // A new version gets through before any of the work does.
  network.meddle = ({ url }) => ({ "/graphql": "cut", "/field/worker.js": (text) => text.replace("teleops-field ", "teleops-field 2") })[url];
  await phone.setSignal(true);
  await phone.press("A new version is ready. Restart");
  await phone.shows("41 waiting");
  assert.equal((await onServer(task)).status, "ASSIGNING");
  network.meddle = ({ url }) => (url === "/field/worker.js" ? "cut" : undefined);
  await phone.shows("All sent");
  await assertArrivedOnce(t, task);
  assert.deepEqual((await phone.stored()).photos, [], "what has arrived takes no more room");

  await t.test("it sent hashes only, and its sign-in can run nothing else", async () => {
    const calls = network.requests.filter(({ url }) => url === "/graphql");
    assert.ok(calls.length > 20 && calls.every(({ text }) => text.includes('"sha256Hash"') && !text.includes('"query"')));
    const headers = { "Content-Type": "application/json", Authorization: calls.at(-1).headers.authorization };
    const { errors } = await (await fetch(server.url, { method: "POST", headers, body: JSON.stringify({ query: "{ tasks { totalCount } }" }) })).json();
    assert.equal(errors[0].extensions.code, "FORBIDDEN");
  });
});

test("20 items arrive once each though uploads are cut halfway and answers are lost", async (t) => {
  const task = await offerTask(server, "Clear the gorge", 20);
  const phone = await acceptedOn(t, task);
  await phone.setSignal(false);
  for (const serial of task.serials) {
    await phone.verify(serial);
  }
  await phone.page.reload();
  await phone.shows("40 waiting");
  const fates = { results: ["lose"], uploads: [undefined, "cut", undefined, undefined, "lose", undefined, "cut"] };
  phone.network.meddle = ({ isUpload, text }) => (isUpload ? fates.uploads.shift() : text.includes('"finding"') ? fates.results.shift() : undefined);
  await phone.setSignal(true);
  await eventually(() => assert.deepEqual(fates, { results: [], uploads: [] }));
  await phone.shows("All sent");
  assert.equal(phone.network.requests.filter(({ isUpload }) => isUpload).length, 23);
  await assertArrivedOnce(t, task);
});

test("of two phones that edit one item, the later capture counts, and the other sees the conflict", async (t) => {
  const task = await offerTask(server, "Clear the pass", 3);
  const { teams, members } = await run(server, `{ teams { nodes { id } } members { nodes { id } } }`, {}, task.crew);
  const update = `mutation ($id: ID!, $input: UpdateTeamInput!) { updateTeam(id: $id, input: $input) { id } }`;
  await run(server, update, { id: teams.nodes[0].id, input: { memberIDs: members.nodes.map(({ id }) => id) } }, task.crew);
  const [first, second] = [await acceptedOn(t, task), await phoneOn(t, task, { mailbox: "crew" })];

  await first.verify(task.serials[2]);
  await second.sees("1 of 3 done");
  await second.pick("All");
  await second.sees(/^Found by /);

  await Promise.all([first.setSignal(false), second.setSignal(false)]);
  await first.verify(task.serials[0], "EARLIER-1");
  await second.verify(task.serials[0], "LATER-1");
  await second.verify(task.serials[1], "EARLIER-2");
  await first.verify(task.serials[1], "LATER-2");
  await second.setSignal(true);
  await second.shows("All sent");
  await first.setSignal(true);
  for (const phone of [first, second]) {
    await phone.shows("1 in conflict");
    await phone.pick("All");
    await phone.sees("LATER-1");
    await phone.sees("LATER-2");
  }
  const { items } = await onServer(task);
  assert.deepEqual(items.slice(0, 2).map(({ findings }) => findings.nodes.map(({ serialNumber, status }) => `${serialNumber} ${status}`).sort()),
    [["EARLIER-1 SUPERSEDED", "LATER-1 CURRENT"], ["EARLIER-2 SUPERSEDED", "LATER-2 CURRENT"]]);
  await first.inspect("teammates");
  await first.follow("1 in conflict");
  await first.sees("EARLIER-1");
  await first.inspect("conflict");
  await first.press("Dismiss");
  await first.shows("All sent");
});

test("the app lets a fix be saved exactly where the server takes it", async (t) => {
  const centre = { latitude: 23.3, longitude: 77.5 };
  const boundary = [[-50, -50], [50, -50], [50, 0], [0, 0], [0, 50], [-50, 50]].map(([north, east]) => ({ ...near(centre, north, east), accuracy: undefined }));
  const technician = await signIn(server, "technician");
  const cases = [
    [{}, [[199.9, 0, 5], [200.2, 0, 5], [0, -199.8, 10], [-141.5, 141.6, 5], [3, 3, 10.1]]],
    [{ boundary }, [[-20, 20, 3], [30, 30, 9], [4.8, 25, 5], [5.3, 28, 5], [53, -53, 4.4], [53, -53, 4.1]]],
  ];
  for (const [details, places] of cases) {
    const task = await offerTask(server, `Survey ${Object.keys(details).join() || "radius"}`, 2, details);
    const phone = await acceptedOn(t, task);
    const verificationID = (await onServer(task)).items[1].id;
    await phone.follow(task.serials[0]);
    const verdicts = new Set();
    for (const place of places) {
      const { accuracy: accuracyMeters, ...point } = near(centre, ...place);
      const now = new Date().toISOString();
      const operations = [{ id: randomUUID(), verificationID, finding: { result: "NOT_FOUND" }, fix: { ...point, accuracyMeters, capturedAt: now } }];
      const [{ status }] = await mutate(server, technician, "pushOperations", { deviceTime: now, operations }, "status");
      await phone.window.setGeolocation(near(centre, ...place));
      await eventually(async () => {
        const [, accuracy, distance] = /GPS ±([\d.]+) m · ([\d.]+) m from the site/.exec(await phone.main.innerText()).map(Number);
        assert.ok(accuracy === accuracyMeters && Math.abs(distance - Math.hypot(place[0], place[1])) < 0.6, `${place}: ${accuracy}, ${distance}`);
      });
      await eventually(async () => assert.equal(await phone.page.getByRole("button", { name: "Save" }).isEnabled(), status !== "REFUSED", place.join()));
      verdicts.add(status);
    }
    assert.deepEqual([...verdicts].sort(), ["APPLIED", "REFUSED"]);
    await phone.inspect("bad-fix");
  }
});

test("a technician's other steps", async (t) => {
  const task = await offerTask(server, "Clear <b>the</b> ford", 3);
  const phone = await acceptedOn(t, task);
  const item = async (i) => (await onServer(task)).items[i];

  await t.test("what is missing is said before saving, and a half-filled form outlasts a reload", async () => {
    await phone.follow(task.serials[0]);
    await phone.press("Save");
    await phone.sees("Choose Found or Not found.");
    await phone.pick("Not found");
    await phone.pick("Another reason");
    await phone.sees("Say what the other reason is.");
    await phone.sees("Take each photo that is needed.");
    await phone.page.getByLabel("Where it should be").setInputFiles({ name: "camera.jpg", mimeType: "image/jpeg", buffer: Buffer.from("%PDF-1.7") });
    await phone.sees("That is not a JPEG, HEIC, PNG or WebP photo.");
    await phone.photograph("Where it should be", { cutShort: true });
    await phone.sees("That photo is damaged.");
    await phone.page.evaluate(() => {
      const read = File.prototype.arrayBuffer;
      File.prototype.arrayBuffer = function () {
        return new Promise((resolve) => (globalThis.finishReading = resolve)).then(() => read.call(this));
      };
    });
    await phone.photograph("Where it should be", { wait: false });
    await eventually(async () => assert.equal(await phone.page.getByRole("button", { name: "Save" }).isEnabled(), false, "while a photo is read"));
    await phone.page.evaluate(() => globalThis.finishReading());
    await phone.sees("1 photo");
    await phone.page.getByLabel("Note").fill("Washed away.");
    await phone.shows("1 not saved");
    await phone.inspect("not-found");
    await phone.page.reload();
    await phone.save();
    await phone.shows("All sent");
    const { result, notFoundReason, note, photos } = await item(0);
    assert.deepEqual([result, notFoundReason, note, photos.totalCount], ["NOT_FOUND", "OTHERS", "Washed away.", 1]);
  });

  await t.test("a serial number is scanned where the browser can", async () => {
    // Chromium has no detector on Linux.
    await phone.page.evaluate(() => (globalThis.BarcodeDetector = class { detect = ({ videoWidth }) => Promise.resolve(videoWidth ? [{ rawValue: "PART-9" }, { rawValue: "SN\u001d77" }] : []); }));
    await phone.follow(task.serials[1]);
    await phone.pick("Found");
    await phone.press("Scan");
    await phone.page.getByRole("button", { name: /^Use SN/ }).tap();
    await phone.pick("Damaged");
    await phone.photograph();
    await phone.inspect("found");
    await phone.save();
    await phone.shows("All sent");
    const { serialNumber, condition } = await item(1);
    assert.deepEqual([serialNumber, condition], ["SN 77", "DAMAGED"]);
  });

  await t.test("unplanned equipment is added offline, mended, and sent by the service worker with the app closed", async () => {
    await phone.setSignal(false);
    await phone.press("Add unplanned equipment");
    await phone.page.getByLabel("What is it?").fill("A spare battery");
    await phone.page.getByLabel("Serial number").fill("SLIP");
    await phone.photograph();
    await phone.inspect("unplanned");
    await phone.save();
    await phone.pick("All");
    await phone.follow("A spare battery");
    await phone.page.getByLabel("Serial number").fill("B-1");
    await phone.save();
    await phone.shows("2 waiting");
    await phone.page.close();

    await phone.setSignal(true);
    const blank = await phone.window.newPage();
    const devtools = await phone.window.newCDPSession(blank);
    const known = new Promise((resolve) => devtools.on("ServiceWorker.workerRegistrationUpdated", ({ registrations: [one] }) => one && resolve(one)));
    await devtools.send("ServiceWorker.enable");
    await devtools.send("ServiceWorker.dispatchSyncEvent", { origin: phone.network.origin, registrationId: (await known).registrationId, tag: "teleops-field-sync", lastChance: false });
    await eventually(async () => {
      const { equipment, planned, findings, photos } = (await item(3)) ?? {};
      assert.deepEqual([equipment, planned, findings?.nodes, photos?.totalCount], ["A spare battery", false, [{ status: "CURRENT", serialNumber: "B-1" }], 1]);
    });
    await (await phone.start()).download(task);
  });

  await t.test("a photo that the server cannot read is shown as refused, and work for a recalled task as held", async () => {
    await phone.setSignal(false);
    await phone.follow(task.serials[2]);
    await phone.pick("Found");
    await phone.page.getByLabel("Serial number").fill("R-1");
    await phone.page.getByLabel("Equipment and label").setInputFiles({ name: "camera.heic", mimeType: "image/heic", buffer: Buffer.from("\0\0\0\x10ftypheic\0\0\0\0") });
    await phone.sees("1 photo");
    await phone.save();
    await mutate(server, task.circle, "recallTask", { taskID: task.id });
    await phone.setSignal(true);
    await phone.shows("1 refused, 1 held for review");
    await phone.sees("This task is no longer with your team.");
    await phone.follow("1 refused");
    await phone.inspect("refused");
    await phone.press("Delete");
    await phone.press("Delete for good");
    await phone.shows("1 held for review");
  });

  await t.test("an offer is declined with a reason", async () => {
    const other = await offerTask(server, "Clear the summit", 1);
    await phone.follow("Tasks");
    await phone.press("Sync now");
    await phone.download(other);
    await phone.press("Decline");
    await phone.page.getByLabel("Reason").fill("The road is closed.");
    await phone.press("Decline the task");
    await eventually(async () => assert.equal((await onServer(other)).status, "ALLOCATED"));
  });

  await t.test("consent is taken back, and given again", async () => {
    await phone.follow("Me");
    await phone.press("Stop recording my location");
    await phone.press("Stop recording");
    await phone.follow("Tasks");
    await phone.sees("Your location");
    await phone.inspect("consent");
    assert.equal((await run(server, `{ viewer { locationConsentAt } }`, {}, await signIn(server, "technician"))).viewer.locationConsentAt, null);
    await phone.press("I agree");
    await phone.sees("Downloaded");
  });
});

test("a technician mends what was saved", async (t) => {
  const task = await offerTask(server, "Clear the quarry", 2);
  const phone = await acceptedOn(t, task);
  const photoStatuses = async (i) => {
    const query = `query ($id: ID!) { node(id: $id) { ... on Verification { photos { nodes { status } } } } }`;
    return (await run(server, query, { id: (await onServer(task)).items[i].id }, task.circle)).node.photos.nodes.map(({ status }) => status);
  };
  const total = async () => (await run(server, `query ($id: ID!) { node(id: $id) { ... on Task { progress { total } } } }`, { id: task.id }, task.circle)).node.progress.total;
  async function addSpare(name) {
    await phone.press("Add unplanned equipment");
    await phone.page.getByLabel("What is it?").fill(name);
    await phone.save();
  }
  async function deleteSpare(name) {
    await phone.follow(name);
    await phone.press("Delete this equipment");
    await phone.press("Delete it");
    await phone.sees("To do");
    await eventually(async () => assert.equal(await phone.page.getByRole("link", { name }).count(), 0));
  }
  await phone.pick("All");

  await t.test("the app warns while unsent work is in storage that the browser may erase", async () => {
    await phone.setSignal(false);
    await phone.verify(task.serials[0]);
    await phone.sees("This browser may erase unsent work.");
    await phone.follow("2 waiting");
    await phone.sees("Install the app, to keep your work safe");
    await phone.inspect("storage");
    await phone.page.evaluate(() => {
      globalThis.navigator.storage.persist = () => Promise.resolve(true);
      globalThis.dispatchEvent(new Event("appinstalled"));
    });
    await phone.page.getByText("This browser may erase unsent work.").waitFor({ state: "detached" });
  });

  await t.test("a saved photo is viewed and removed, before it is sent and after", async () => {
    await phone.open(task, task.serials[0]);
    await phone.viewPhoto();
    await phone.press("Remove");
    await phone.press("Remove the photo");
    await phone.sees("Take a photo (needed)");
    await phone.photograph();
    await phone.save();
    await phone.setSignal(true);
    await phone.shows("All sent");
    assert.deepEqual(await photoStatuses(0), ["CURRENT"]);

    await phone.open(task, task.serials[0]);
    await phone.viewPhoto();
    await phone.press("Remove");
    await phone.press("Remove the photo");
    await eventually(async () => assert.deepEqual(await photoStatuses(0), ["REJECTED"]));
    await phone.photograph();
    await phone.save();
    await phone.shows("All sent");
  });

  await t.test("unplanned equipment is deleted, before it is sent and after", async () => {
    await phone.open(task);
    await phone.setSignal(false);
    await addSpare("A slip");
    await deleteSpare("A slip");
    await phone.shows("All sent");
    await phone.setSignal(true);
    await addSpare("Another slip");
    await eventually(async () => assert.equal(await total(), 3));
    await deleteSpare("Another slip");
    await eventually(async () => assert.equal(await total(), 2));
    await phone.sees("1 of 2 done");
    assert.equal((await onServer(task)).items.length, 3, "the first never reached the server");
  });

  await t.test("an item that was sent back opens with what it had, with no signal", async () => {
    await phone.open(task, task.serials[1]);
    await phone.pick("Found");
    await phone.page.getByLabel("Serial number").fill("Q-77");
    await phone.pick("Fair");
    await phone.page.getByLabel("Note").fill("Behind the rectifier.");
    await phone.photograph();
    await phone.save();
    await eventually(async () => assert.equal((await onServer(task)).status, "DONE"));
    const verificationID = (await onServer(task)).items[1].id;
    await mutate(server, await signIn(server, "subvendor"), "sendBackTask", { taskID: task.id, items: [{ verificationID, reason: "Blurred.", retakePhotos: true }] });
    await phone.sees("Sent back");
    await eventually(async () => assert.ok((await phone.stored()).items.some(({ sentBack }) => sentBack)));

    await phone.setSignal(false);
    await phone.follow(task.serials[1]);
    assert.equal(await phone.page.getByLabel("Serial number").inputValue(), "Q-77");
    assert.equal(await phone.page.getByLabel("Note").inputValue(), "Behind the rectifier.");
    await phone.sees("These earlier photos were sent back");
    await phone.page.getByRole("img").waitFor();
    await phone.inspect("sent-back");
    await phone.photograph();
    await phone.save();
    await phone.setSignal(true);
    await phone.shows("All sent");
    const { serialNumber, condition, note } = (await onServer(task)).items[1];
    assert.deepEqual([serialNumber, condition, note], ["Q-77", "FAIR", "Behind the rectifier."]);
  });

  await t.test("why work is held is said in a technician's words", async () => {
    await phone.setSignal(false);
    await phone.open(task, task.serials[0]);
    await phone.page.getByLabel("Serial number").fill("LATE-1");
    await phone.save();
    await mutate(server, await signIn(server, "subvendor"), "approveTask", { taskID: task.id });
    await phone.setSignal(true);
    await phone.follow("1 held for review");
    await phone.sees("Your client has approved this task, so it can no longer change.");
  });
});

test("unsent work outlasts a sign-out, and the phone's next user never sees it", async (t) => {
  const task = await offerTask(server, "Clear the marsh", 3);
  const phone = await acceptedOn(t, task);
  await phone.setSignal(false);
  await phone.verify(task.serials[0], "SECRET-1");
  await phone.follow("Me");
  await phone.press("Sign out");
  await phone.sees("2 changes not sent");
  await phone.inspect("sign-out");
  await phone.press("Keep it and sign out");
  await phone.sees("locked away");
  const { parcels, ...readable } = await phone.stored();
  assert.deepEqual([parcels.length, Object.values(readable).flat()], [3, []]);

  await phone.setSignal(true);
  await phone.signIn("rigger");
  await phone.sees("Last in sync");
  await phone.shows("All sent");
  assert.doesNotMatch(JSON.stringify(await phone.stored()), /SECRET-1|marsh/);
  await phone.follow("Me");
  await phone.press("Sign out");
  await phone.press("Sign out");
  assert.equal((await onServer(task)).items[0].result, "PENDING");

  await phone.signIn("technician");
  await phone.download(task);
  await phone.shows("All sent");
  const [{ serialNumber, photos }] = (await onServer(task)).items;
  assert.deepEqual([serialNumber, photos.totalCount], ["SECRET-1", 1]);

  await t.test("and a sign-in that was ended from elsewhere", async () => {
    await phone.setSignal(false);
    await phone.verify(task.serials[1], "SECRET-2");
    const technician = await signIn(server, "technician");
    const [{ id }] = (await run(server, `{ devices(last: 2) { nodes { id } } }`, {}, technician)).devices.nodes;
    await run(server, `mutation ($id: ID!) { revokeDevice(id: $id) }`, { id }, technician);
    await phone.setSignal(true);
    await phone.sees("locked away");
    await phone.signIn("technician");
    await eventually(async () => assert.deepEqual((await onServer(task)).items[1].photos, { totalCount: 1 }));
  });
});

test("the app follows what is decided elsewhere", async (t) => {
  const [task, offered] = [await offerTask(server, "Clear the bank", 2), await offerTask(server, "Clear the weir", 1)];
  const phone = await acceptedOn(t, task, { willBeForbidden: true });
  const syncNow = async () => {
    await phone.page.goto("/field/#/sync");
    await phone.press("Sync now");
    await phone.follow("Tasks");
  };

  await t.test("a locked tenant's earlier work gets past an offer's answer, and all goes on after the lock", async () => {
    await phone.setSignal(false);
    await phone.verify(task.serials[0]);
    await phone.follow("Tasks");
    await phone.download(offered);
    await phone.press("Accept");
    const operator = await signIn(server, "operator");
    const { id: payerID } = (await run(server, `{ viewer { tenant { id } } }`, {}, task.crew)).viewer.tenant;
    const accounts = `query ($id: ID!) { billingAccounts(where: { platform: true, hasPayerWith: { id: $id } }) { nodes { id } } }`;
    const accountID = ((await run(server, accounts, { id: payerID }, operator)).billingAccounts.nodes[0] ?? await mutate(server, operator, "openBillingAccount", { payerID, settings: { currency: "INR" } })).id;
    await mutate(server, operator, "lockAccount", { accountID, reason: "Unpaid" });
    await phone.setSignal(true);
    await phone.sees("is locked until it pays");
    await phone.shows("1 waiting");
    assert.equal((await onServer(task)).items[0].photos.totalCount, 1);
    await mutate(server, operator, "unlockAccount", { accountID });
    await syncNow();
    await phone.sees("Downloaded");
    await phone.shows("All sent");
  });

  await t.test("held work that a supervisor sets aside is no longer shown as held", async () => {
    await phone.download(task);
    await phone.setSignal(false);
    await phone.verify(task.serials[1]);
    const siteID = (await run(server, `query ($code: String!) { sites(where: { code: $code }) { nodes { id } } }`, { code: task.site.code }, task.circle)).sites.nodes[0].id;
    await run(server, `mutation ($id: ID!) { updateSite(id: $id, input: { latitude: 23.4 }) { id } }`, { id: siteID }, task.circle);
    await phone.setSignal(true);
    await phone.shows("2 held for review");
    const [{ id }] = (await run(server, `{ findings(last: 1, where: { status: HELD }) { nodes { id } } }`, {}, task.circle)).findings.nodes;
    await mutate(server, task.circle, "reviewEvidence", { evidenceID: id, accept: false });
    await syncNow();
    await phone.shows("1 in conflict, 1 held for review");
  });

  await t.test("while the tenant requires two-step sign-in, the app says where to turn it on, and keeps its work", async () => {
    const { id } = (await run(server, `{ viewer { tenant { id } } }`, {}, task.crew)).viewer.tenant;
    // A key is not bound by the rule, so it can lift it again.
    const { secret } = await mutate(server, task.crew, "createAPIKey", { name: "Rules", permissions: ["tenant.manage"] }, "secret");
    const requireTOTP = (required) => run(server, `mutation ($id: ID!, $required: Boolean) { updateTenant(id: $id, input: { requiresTOTP: $required }) { id } }`, { id, required }, { Authorization: `Bearer ${secret}` });
    await phone.setSignal(false);
    await phone.download(offered);
    await phone.verify(offered.serials[0]);
    await requireTOTP(true);
    await phone.setSignal(true);
    await phone.sees("requires two-step sign-in");
    await phone.sees("Open the console");
    await phone.sees("2 waiting");
    await requireTOTP(false);
    await syncNow();
    await eventually(async () => assert.equal((await onServer(offered)).status, "DONE"));
  });

  await t.test("someone who was deactivated is told, and can capture no more", async () => {
    const [{ id }] = (await run(server, `{ members(where: { email: "technician@demo.example" }) { nodes { id } } }`, {}, task.crew)).members.nodes;
    await mutate(server, task.crew, "deactivateMember", { memberID: id });
    await syncNow();
    await phone.sees("No field work here");
    await phone.sees("deactivated");
  });
});
