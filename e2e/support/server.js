import { execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const password = "a password for the tests";

export const binary = fileURLToPath(new URL("../../bin/teleops", import.meta.url));
const startTimeout = 120_000;

export const newDataDir = () => join(tmpdir(), `teleops-e2e-${randomUUID().slice(0, 8)}`);

/** Loading the sample takes longer than most tests, so with E2E_SCRATCH, which `make e2e` sets, it is loaded once and copied. */
async function copySample(to) {
  const original = join(process.env.E2E_SCRATCH, "sample");
  const copy = (from, into) => promisify(execFile)("cp", ["-a", from, into]);
  if (!existsSync(original)) {
    const loader = await serve(newDataDir(), "--demo");
    await loader.stop(() => copy(loader.dataDir, original));
  }
  await copy(original, to);
}

/** Starts the built binary with sample data of its own, on a free port. */
export async function startServer(...flags) {
  const dataDir = newDataDir();
  if (process.env.E2E_SCRATCH) {
    await copySample(dataDir);
  }
  return serve(dataDir, "--demo", ...flags);
}

export const operatorEmail = "operator@platform.example";

/** Starts the built binary as a new installation: with no sample data, and with one operator, who is made as docs/install.md says. */
export async function startEmptyServer(...flags) {
  const dataDir = newDataDir();
  const creating = promisify(execFile)(binary, ["operator", "create", "--data-dir", dataDir, "--email", operatorEmail, "--password-stdin"], { env: environment() });
  creating.child.stdin.end(password);
  await creating;
  return serve(dataDir, ...flags);
}

/** Starts the built binary on what a backup holds, which migrates it. */
export async function startRestoredServer(archive) {
  const dataDir = newDataDir();
  await promisify(execFile)(binary, ["restore", archive, "--data-dir", dataDir], { env: environment() });
  return serve(dataDir);
}

/** Any other setting could point the tests at a real database. */
function environment() {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("TELEOPS_") || name === "TELEOPS_POSTGRES_BIN"));
}

async function serve(dataDir, ...flags) {
  const child = spawn(binary, ["serve", "--listen", "127.0.0.1:0", "--data-dir", dataDir, ...flags], {
    env: { ...environment(), ...(flags.includes("--demo") && { TELEOPS_DEMO_PASSWORD: password }) },
    stdio: ["ignore", "pipe", "pipe"],
  });
  await once(child, "spawn").catch((cause) => {
    throw new Error("bin/teleops cannot be run: `make e2e` builds it", { cause });
  });
  const closed = once(child, "close");
  let log = "";
  child.stderr.on("data", (chunk) => (log += chunk));

  async function stop(beforeDeleting) {
    child.kill("SIGTERM");
    const [code, signal] = await closed;
    await beforeDeleting?.();
    await rm(dataDir, { recursive: true, force: true });
    if (code !== 0) {
      throw new Error(`the server ended with ${code ?? signal}:\n${log}`);
    }
  }

  for await (const line of createInterface({ input: child.stdout, signal: AbortSignal.timeout(startTimeout) })) {
    const origin = /^Teleops is serving on (\S+)/.exec(line)?.[1];
    if (origin) {
      setImmediate(() => child.stdout.resume()); // Leaving the loop pauses it, and "close" waits for its end.
      return { origin, url: `${origin}/graphql`, dataDir, stop };
    }
  }
  await stop();
  throw new Error(`the server did not start:\n${log}`);
}
