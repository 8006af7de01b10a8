import assert from "node:assert/strict";

import axe from "axe-core";

import { password } from "./server.js";

export const desktop = { width: 1280, height: 800 };
export const phone = { width: 390, height: 844 };

/** The console in one browser tab, worked by what a person sees. */
export class Console {
  static async open(window, path = "/") {
    const page = await window.newPage();
    page.setDefaultTimeout(20_000);
    await page.goto(path);
    return new Console(page);
  }

  constructor(page) {
    this.page = page;
    this.main = page.getByRole("main");
    this.dialog = page.getByRole("dialog");
    this.menu = page.getByRole("navigation", { name: "Main" });
  }

  /** Takes a whole address, or a sample mailbox such as "circle". */
  async signIn(who) {
    await this.fill({ Email: who.includes("@") ? who : `${who}@demo.example`, Password: password });
    await this.press("Sign in");
    await this.menu.waitFor({ state: "attached" });
    await this.settled();
    return this;
  }

  /** Waits until nothing has been loading for a moment. */
  async settled() {
    await this.page.evaluate(async () => {
      const { document } = globalThis;
      for (let calm = 0, deadline = Date.now() + 30_000; calm < 4; ) {
        calm = document.querySelector("[aria-busy=true]") || !document.querySelector("h1") ? 0 : calm + 1;
        if (Date.now() > deadline) {
          throw new Error(`${document.location.href} never finished loading`);
        }
        await new Promise((resolve) => setTimeout(resolve, 40));
      }
    });
  }

  /** Moves within the console, as one of its links would. */
  async visit(href) {
    await this.page.evaluate((to) => globalThis.history.pushState({}, "", to), href);
    await this.settled();
  }

  async choose(entry) {
    const link = this.menu.getByText(entry, { exact: true }).and(this.menu.locator("a"));
    if (!(await link.isVisible())) {
      await this.menu.locator("details", { has: this.page.locator("a", { hasText: entry }) }).locator("summary").click();
    }
    await link.click();
    await this.settled();
  }

  async follow(name) {
    await this.main.getByRole("link", { name }).first().click();
    await this.settled();
  }

  async #front() {
    return (await this.dialog.count()) > 0 ? this.dialog : this.page;
  }

  /** The text on screen, for a failure's message. It leaves out the menu and the options of lists, which would bury the rest. */
  #shown(part = this.page.locator("body")) {
    return part.evaluate((element) => {
      const long = [...element.querySelectorAll("select, nav[aria-label=Main]")];
      return long.reduce((text, { innerText }) => text.replace(innerText, ""), element.innerText).replaceAll(/\n+/g, "\n");
    });
  }

  #button(name, front) {
    return front.getByRole("button", { name, exact: true }).or(front.getByRole("link", { name, exact: true })).first();
  }

  /** Presses a button, or the entry of that name under "More", if it is there now. Returns whether it was. */
  async pressIfOffered(name, front) {
    const button = this.#button(name, front);
    if (await button.isVisible()) {
      await button.click();
      return true;
    }
    const [menu, entry] = [this.page.getByRole("menu"), this.page.getByRole("menuitem", { name, exact: true })];
    for (const more of await front.getByRole("button", { name: "More" }).all()) {
      await more.click();
      await menu.waitFor();
      if (await entry.isVisible()) {
        await entry.click();
        return true;
      }
      await more.click();
      await menu.waitFor({ state: "hidden" });
    }
    return false;
  }

  /** Presses a button, or the entry of that name under "More". It waits for a button that is not there yet. */
  async press(name, within) {
    await this.settled();
    const front = within ?? (await this.#front());
    if (await this.pressIfOffered(name, front)) {
      return;
    }
    await this.#button(name, front).click().catch(async () => assert.fail(`${name} cannot be pressed in:\n${await this.#shown()}`));
  }

  /** Fills fields by their labels: text, true for a box to tick, or a pattern for the option to pick. */
  async fill(values) {
    await this.settled();
    const front = await this.#front();
    for (const [label, value] of Object.entries(values)) {
      const field = front.getByLabel(new RegExp(`^${label}( ?\\*)?$`)).and(front.locator("input, select, textarea")).last();
      if (value === true) {
        await field.check();
      } else if (!(value instanceof RegExp)) {
        await field.fill(value);
      } else if (await field.evaluate((element) => element.tagName === "SELECT")) {
        await field.selectOption({ label: await field.locator("option", { hasText: value }).first().textContent() });
      } else {
        await field.click();
        await field.fill(value.source);
        await this.page.getByRole("option", { name: value }).first().click();
        await field.blur();
      }
    }
  }

  /** Sends the open dialog, and waits for it to close. */
  async submit() {
    const form = await this.dialog.locator("form").elementHandle();
    await this.dialog.locator("[type=submit]").click();
    await form.waitForElementState("hidden", { timeout: 15_000 }).catch(async () => assert.fail(`the dialog stayed open:\n${await this.#shown(this.dialog)}`));
    await this.settled();
  }

  /** Takes a step from its button to its end. */
  async take(step, values = {}, within = undefined) {
    await this.press(step, within);
    await this.dialog.locator("form").waitFor();
    await this.fill(values);
    await this.submit();
  }

  row(text) {
    return this.main.getByRole("row").filter({ hasText: text }).first();
  }

  async sees(text, within = this.page) {
    await within.getByText(text).filter({ visible: true }).first().waitFor({ timeout: 20_000 }).catch(async () => assert.fail(`${text} is not in:\n${await this.#shown()}`));
  }

  /** Returns what axe finds serious or critical. */
  async barriers() {
    if (!(await this.page.evaluate(() => "axe" in globalThis))) {
      await this.page.evaluate(axe.source);
    }
    const { violations } = await this.page.evaluate(() => globalThis.axe.run({ resultTypes: ["violations"] }));
    return violations.filter(({ impact }) => ["serious", "critical"].includes(impact)).map(({ id, nodes: [first] }) => `${id}: ${first.html.slice(0, 200)} ${first.failureSummary}`);
  }
}
