import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

import { chromium } from "playwright-core";

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = ["chromium", "chromium-browser"].flatMap((name) => folders.map((folder) => join(folder, name)));
  const path = process.env.CHROMIUM || candidates.find((candidate) => existsSync(candidate));
  assert.ok(path, "chromium is not on PATH: install it, or set CHROMIUM to its path");
  return path;
}

const launchOptions = () => ({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic", "--use-fake-device-for-media-stream"] });

export const launchBrowser = () => chromium.launch(launchOptions());

/** A browser that keeps its storage in a folder. Each of its windows starts it anew. */
export const browserIn = (folder) => ({ newContext: (options) => chromium.launchPersistentContext(folder, { ...launchOptions(), ...options }) });

/**
 * Opens a browser window for one test, which fails if a page logs an error or asks any origin but those named for anything.
 * What the Content-Security-Policy blocks is logged as an error.
 */
export async function openWindow(t, browser, origin, { expectedError, otherOrigin, ...device } = {}) {
  const context = await browser.newContext({ baseURL: origin, viewport: { width: 1280, height: 800 }, ...device });
  const problems = [];
  function checkDestination(url) {
    if (![origin, otherOrigin].includes(new URL(url.replace(/^ws/, "http")).origin)) {
      problems.push(`a request went to ${url}`);
    }
  }
  context.on("request", (request) => checkDestination(request.url()));
  context.on("page", (page) => page.on("websocket", (socket) => checkDestination(socket.url())));
  context.on("weberror", (failure) => problems.push(failure.error().stack));
  context.on("console", (message) => {
    if (message.type() === "error" && !expectedError?.test(message.text())) {
      problems.push(message.text());
    }
  });
  t.after(async () => {
    await context.close();
    assert.deepEqual(problems, []);
  });
  return context;
}
