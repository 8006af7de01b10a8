import { join } from "node:path";

import { desktop, phone } from "./console.js";

/** Records of one kind share a screen, and each tab is a screen of its own. */
export function screenOf(href) {
  const { pathname, searchParams } = new URL(href, "http://console");
  const [, list = "", record] = pathname.split("/");
  const named = record && (/\d/.test(record) ? "one" : record);
  return [list || "home", named, searchParams.get("tab")].filter(Boolean).join("-");
}

/** Yields the name of each screen that a person's links lead to, with that screen open. It passes over those in `seen`, unless they were empty then and are not now. */
export async function* tour(tab, seen) {
  const waiting = new Map([["home", "/"]]);
  for (const [name, href] of waiting) {
    await tab.visit(href);
    const [before, state] = [seen.get(name), (await tab.main.locator("[data-empty]").count()) > 0 ? "empty" : "full"];
    seen.set(name, state);
    for (const link of await tab.page.locator("a[href^='/']:not([download], [target], .tabs :first-child)").evaluateAll((links) => links.map((a) => a.getAttribute("href")))) {
      if (seen.get(screenOf(link)) !== "full" && !waiting.has(screenOf(link))) {
        waiting.set(screenOf(link), link);
      }
    }
    if (state !== before || name === "home") {
      yield name;
    }
  }
}

/** Returns what is wrong with the open screen: on a desktop in the light, and on a phone in the dark. */
export async function inspect(tab, name) {
  const { page } = tab;
  const faults = [];
  for (const [device, size, colorScheme] of [["phone", phone, "dark"], ["desktop", desktop, "light"]]) {
    await page.setViewportSize(size);
    await page.emulateMedia({ colorScheme });
    await tab.settled();
    const excess = await page.evaluate(() => globalThis.document.documentElement.scrollWidth - globalThis.innerWidth);
    faults.push(...[...(await tab.barriers()), ...(excess > 0 ? [`${excess} px too wide`] : [])].map((fault) => `${device}: ${fault}`));
    if (process.env.SCREENSHOTS) {
      await page.screenshot({ path: join(process.env.SCREENSHOTS, device, `${name}.png`), fullPage: true });
    }
  }
  faults.push(...(await page.getByRole("alert").filter({ hasText: "Try again" }).allInnerTexts()));
  const text = await tab.page.locator("body").innerText();
  faults.push(...(text.match(/.*\n*(There is nothing here|undefined|NaN|\[object|Invalid Date).*/g) ?? []));
  return faults.map((fault) => `${name}: ${fault}`);
}
