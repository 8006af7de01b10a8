import assert from "node:assert/strict";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";

import { run, signIn } from "./api.js";
import { openWindow } from "./browser.js";
import { Console, phone } from "./console.js";
import { password } from "./server.js";

const metersPerDegree = 111_195.08;

/** A position so many metres north and east of a site. */
export function near({ latitude, longitude }, north = 10, east = 0, accuracy = 5) {
  return { latitude: latitude + north / metersPerDegree, longitude: longitude + east / metersPerDegree / Math.cos((latitude * Math.PI) / 180), accuracy };
}

export async function mutate(server, headers, name, input, selection = "id") {
  const type = { acceptTask: "Task", recallTask: "Task", deactivateMember: "Member" }[name] ?? name[0].toUpperCase() + name.slice(1);
  return (await run(server, `mutation ($input: ${type}Input!) { ${name}(input: $input) { ${selection} } }`, { input }, headers))[name];
}

let sitesMade = 0;

/** Has the sample circle send a new task, of so many power supplies at a new site, down three vendors to the technician's team. */
export async function offerTask(server, title, items, siteDetails = {}) {
  const circle = await signIn(server, "circle");
  const site = { code: `FIELD-${++sitesMade}`, name: `Ridge ${sitesMade}`, latitude: 23.3, longitude: 77.5, ...siteDetails };
  const siteID = (await mutate(server, circle, "createSite", site)).id;
  const modelID = (await run(server, `{ searchEquipment(text: "PSU") { id } }`, {}, circle)).searchEquipment[0].id;
  const serials = Array.from({ length: items }, (_, i) => `${site.code}-${String(i + 1).padStart(3, "0")}`);
  const taskID = (await mutate(server, circle, "createTask", { title, siteIDs: [siteID], checklist: serials.map((plannedSerialNumber) => ({ modelID, plannedSerialNumber })) })).id;
  const crew = await signIn(server, "crew");
  const names = `{ viewer { tenant { id } } }`;
  let holder = circle;
  for (const vendor of [await signIn(server, "vendor"), await signIn(server, "subvendor"), crew]) {
    const { id } = (await run(server, names, {}, vendor)).viewer.tenant;
    const links = `query ($id: ID!) { relationships(where: { status: ACTIVE, hasVendorWith: { id: $id } }) { nodes { id } } }`;
    await mutate(server, holder, "handOverTask", { taskID, relationshipID: (await run(server, links, { id }, holder)).relationships.nodes[0].id });
    holder = vendor;
  }
  await mutate(server, crew, "offerTask", { taskID, teamID: (await run(server, `{ teams { nodes { id } } }`, {}, crew)).teams.nodes[0].id });
  return { id: taskID, title, site, serials, circle, crew };
}

/** The field app on one phone, worked by what a person sees. */
export class Phone {
  static async open(t, browser, network, site, { willBeForbidden } = {}) {
    const window = await openWindow(t, browser, network.origin, {
      viewport: phone, isMobile: true, hasTouch: true, permissions: ["geolocation", "camera"], geolocation: near(site), offline: network.down,
      expectedError: new RegExp(`net::ERR_|fetching the script|status of ${willBeForbidden ? "40[13]" : "401"}`),
    });
    return new Phone(window, network).start();
  }

  constructor(window, network) {
    Object.assign(this, { window, network });
  }

  async start() {
    this.page = await this.window.newPage();
    this.page.setDefaultTimeout(20_000);
    this.main = this.page.getByRole("main");
    await this.page.goto("/field/");
    return this;
  }

  async signIn(mailbox, ownPassword = password) {
    await this.page.getByLabel("Email").fill(`${mailbox}@demo.example`);
    await this.page.getByLabel("Password").fill(ownPassword);
    await this.press("Sign in");
    await this.page.getByRole("navigation").waitFor();
    await this.page.evaluate(() => globalThis.navigator.serviceWorker.ready);
    return this;
  }

  async setSignal(has) {
    this.network.down = !has;
    this.network.drop();
    await this.window.setOffline(!has);
  }

  async press(name) {
    const dialog = this.page.getByRole("dialog");
    await ((await dialog.count()) ? dialog : this.page).getByRole("button", { name, exact: true }).tap();
  }

  follow(name) {
    return this.page.getByRole("link", { name }).first().tap();
  }

  pick(name) {
    return this.page.getByRole("radio", { name, exact: true }).check();
  }

  sees(text, within) {
    return new Console(this.page).sees(text, within);
  }

  /** Waits until the bar says exactly this. */
  shows(summary) {
    return this.sees(new RegExp(`^${summary}$`), this.page.getByRole("navigation"));
  }

  async download({ title }) {
    await this.sees("Downloaded", this.page.getByRole("link", { name: title }));
    await this.follow(title);
    return this;
  }

  /** Goes to a task's whole checklist and, given a serial number, on to that item. */
  async open({ id }, serial) {
    await this.page.goto(`/field/#/task/${id}`);
    await this.pick("All");
    if (serial) {
      await this.follow(serial);
    }
  }

  /** Opens the form's first photo, waits until it is drawn in full size, and closes it. */
  async viewPhoto() {
    await this.page.getByRole("button", { name: "View" }).first().tap();
    await this.page.waitForFunction(() => globalThis.document.querySelector("dialog img")?.naturalWidth === 640);
    await this.press("Close");
  }

  /** Takes a picture that is like no other. */
  async photograph(kind = "Equipment and label", { cutShort = false, wait = !cutShort } = {}) {
    const picture = await this.page.evaluate(() => {
      const canvas = Object.assign(globalThis.document.createElement("canvas"), { width: 640, height: 480 });
      const pen = canvas.getContext("2d");
      for (let i = 0; i < 60; i++) {
        pen.fillStyle = `hsl(${Math.random() * 360} 60% ${Math.random() * 100}%)`;
        pen.fillRect(Math.random() * 640 - 80, Math.random() * 480 - 60, 160, 120);
      }
      return canvas.toDataURL("image/jpeg").split(",")[1];
    });
    const before = await this.page.getByRole("img").count();
    await this.page.getByLabel(kind).setInputFiles({ name: "camera.jpg", mimeType: "image/jpeg", buffer: Buffer.from(picture, "base64").subarray(0, cutShort ? 5000 : undefined) });
    if (wait) {
      await this.page.getByRole("img").nth(before).waitFor();
    }
  }

  async save() {
    await this.press("Save");
    await this.sees("To do");
  }

  /** Records an item, which is known by its planned serial number, as found. */
  async verify(planned, serial = planned) {
    await this.follow(planned);
    await this.pick("Found");
    await this.page.getByLabel("Serial number").fill(serial);
    await this.photograph();
    await this.save();
  }

  /** Returns every row that the app keeps, by table. */
  stored() {
    return this.page.evaluate(async () => {
      const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const db = await result(globalThis.indexedDB.open("teleops-field"));
      const tables = await Promise.all([...db.objectStoreNames].map(async (name) => [name, await result(db.transaction(name).objectStore(name).getAll())]));
      db.close();
      return Object.fromEntries(tables);
    });
  }

  /**
   * Replaces all that the app keeps with a saved copy, of any version, and opens the app again.
   * In the copy, a file is `{ $blob, type }` and an array of bytes is `{ $bytes }`, both in base64.
   */
  async restore(saved) {
    // An empty page of the same origin, since the app would hold its database open.
    await this.page.route("/empty", (route) => route.fulfill({ contentType: "text/html", body: `<link rel="icon" href="data:,">` }));
    await this.page.goto("/empty");
    await this.page.evaluate(async (text) => {
      const { indexedDB } = globalThis;
      const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const bytes = (base64) => Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
      const { version, tables } = JSON.parse(text, (_, value) => {
        if (value?.$blob) {
          return new Blob([bytes(value.$blob)], { type: value.type });
        }
        return value?.$bytes ? bytes(value.$bytes) : value;
      });
      await result(indexedDB.deleteDatabase("teleops-field"));
      const opening = indexedDB.open("teleops-field", version);
      opening.onupgradeneeded = () => {
        for (const { name, keyPath, autoIncrement, indexes, rows } of tables) {
          const table = opening.result.createObjectStore(name, { keyPath, autoIncrement });
          indexes.forEach((index) => table.createIndex(index, index));
          rows.forEach((row) => table.add(row));
        }
      };
      (await result(opening)).close();
    }, JSON.stringify(saved));
    await this.page.goto("/field/");
  }

  /** Fails on what axe finds serious, a target under 48 px, or a page that is wider than the phone. */
  async inspect(name) {
    if (process.env.SCREENSHOTS) {
      await mkdir(process.env.SCREENSHOTS, { recursive: true });
      await this.page.screenshot({ path: join(process.env.SCREENSHOTS, `field-${name}.png`) });
    }
    assert.deepEqual(await new Console(this.page).barriers(), [], name);
    const faults = await this.page.evaluate(() => {
      const { document, innerWidth } = globalThis;
      const small = [...document.querySelectorAll("a, button, input, select, textarea")].filter((one) => Math.min(one.offsetWidth, one.offsetHeight) < 48);
      return [...small.map((one) => one.outerHTML), ...(document.documentElement.scrollWidth > innerWidth || innerWidth > 390 ? ["too wide"] : [])];
    });
    assert.deepEqual(faults, [], name);
  }
}
