import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";

const root = new URL("..", import.meta.url);

/** A shell in the checkout, as a newcomer's terminal. */
function openTerminal(t, settings = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("TELEOPS_") || name === "TELEOPS_POSTGRES_BIN");
  const shell = spawn("bash", [], { cwd: root, env: { ...Object.fromEntries(inherited), ...settings }, detached: true });
  const closed = once(shell, "close");
  let complaints = "";
  shell.stderr.on("data", (chunk) => (complaints += chunk));
  const lines = createInterface({ input: shell.stdout })[Symbol.asyncIterator]();
  t.after(async () => {
    shell.stdin.end();
    process.kill(-shell.pid, "SIGTERM");
    await closed;
  });
  return {
    type: (commands) => shell.stdin.write(commands),
    async waitFor(pattern) {
      for (let line = await lines.next(); !line.done; line = await lines.next()) {
        const match = pattern.exec(line.value);
        if (match) {
          return match[1];
        }
      }
      assert.fail(`nothing matched ${pattern}:\n${complaints}`);
    },
  };
}

test("the README's first screen leads from a clone to a live progress event", { timeout: 300_000 }, async (t) => {
  const readme = await readFile(new URL("README.md", root), "utf8");
  const [serve, watch, verify] = [...readme.matchAll(/```sh\n(.*?)```/gs)].map((block) => block[1]);
  const dataDir = join(tmpdir(), `teleops-e2e-${randomUUID().slice(0, 8)}`);
  const first = openTerminal(t, { TELEOPS_LISTEN: "127.0.0.1:0", TELEOPS_DATA_DIR: dataDir });
  t.after(() => rm(dataDir, { recursive: true, force: true }));
  first.type(serve);
  const origin = await first.waitFor(/^Teleops is serving on (\S+)/);

  const second = openTerminal(t);
  const nextEvent = async () => JSON.parse(await second.waitFor(/^data: (.*)/)).data.taskProgress;
  second.type(watch.replace("http://127.0.0.1:8080", origin));
  const before = await nextEvent();
  second.type(verify);
  assert.deepEqual(await nextEvent(), { step: "VERIFY", found: before.found + 1, pending: before.pending - 1 });
});
