import assert from "node:assert/strict";
import { readdir } from "node:fs/promises";
import { test } from "node:test";
import { newPlace, tryInstalled } from "./support/installed.js";
import { openTerminal } from "./support/terminal.js";

test("the archive holds one static binary, which does the main job outside the checkout", { timeout: 600_000 }, async (t) => {
  const place = await newPlace(t);
  const terminal = openTerminal(t);
  const archive = /^dist\/\S+\.tar\.gz$/m.exec(await terminal.run("make dist VERSION=test"))[0];
  await terminal.run(`tar -xzf ${archive} -C ${place} --strip-components 1 && rm ${archive}`);
  assert.deepEqual(await readdir(place), ["README.md", "docs", "teleops", "teleops.service"]);
  assert.match(await terminal.run(`${place}/teleops version; ldd ${place}/teleops 2>&1 || true`), /^teleops test\n.*not a dynamic executable/s);
  await tryInstalled(t, `${place}/teleops`);
});
