import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createInterface } from "node:readline";

export const root = new URL("../..", import.meta.url);

/** The shell examples of a page of the manual. */
export async function examplesOf(page) {
  return [...(await readFile(new URL(page, root), "utf8")).matchAll(/```sh\n(.*?)```/gs)].map((block) => block[1]);
}

/** A shell as a newcomer's terminal, by default in the checkout. The options are those of spawn. */
export function openTerminal(t, settings = {}, options = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(TELEOPS_(?!POSTGRES_BIN)|MAKE|MFLAGS)/.test(name));
  const shell = spawn("bash", [], { cwd: root, env: { ...Object.fromEntries(inherited), ...settings }, detached: true, ...options });
  const closed = once(shell, "close");
  let complaints = "";
  shell.stderr.on("data", (chunk) => (complaints += chunk));
  const lines = createInterface({ input: shell.stdout })[Symbol.asyncIterator]();
  t.after(async () => {
    shell.stdin.end();
    if (shell.exitCode === null) {
      process.kill(-shell.pid, "SIGTERM");
    }
    await closed;
  });
  async function readUntil(pattern) {
    let before = "";
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      const match = pattern.exec(line.value);
      if (match) {
        return { found: match[1], before };
      }
      before += `${line.value}\n`;
    }
    assert.fail(`nothing matched ${pattern}:\n${before}${complaints}`);
  }
  return {
    type: (commands) => shell.stdin.write(commands),
    waitFor: async (pattern) => (await readUntil(pattern)).found,
    /** Returns what the commands print. Each must succeed. */
    async run(commands) {
      shell.stdin.write(`set -eo pipefail\n${commands}\nprintf '\\n-- done\\n'\n`);
      return (await readUntil(/^-- done$/)).before;
    },
  };
}

/** Does the main job as the README shows it, on a server whose sample has the README's password. */
export async function followReadme(t, origin) {
  const [, watch, verify] = await examplesOf("README.md");
  const terminal = openTerminal(t);
  const nextEvent = async () => JSON.parse(await terminal.waitFor(/^data: (.*)/)).data.taskProgress;
  terminal.type(watch.replace("http://127.0.0.1:8080", origin));
  const before = await nextEvent();
  terminal.type(verify);
  assert.deepEqual(await nextEvent(), { step: "VERIFY", found: before.found + 1, pending: before.pending - 1 });
}
