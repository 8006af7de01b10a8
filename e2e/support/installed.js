import assert from "node:assert/strict";
import { chmod, chown, mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";
import { followReadme, openTerminal } from "./terminal.js";

const nobody = 65534;

/** A folder outside the checkout, which any user can enter. */
export async function newPlace(t) {
  const place = await mkdtemp("/tmp/teleops-e2e-");
  t.after(() => rm(place, { recursive: true, force: true }));
  await chmod(place, 0o755);
  return place;
}

/** Runs an installed program as the present user and, if that is root, as an ordinary one too. */
export async function tryInstalled(t, program) {
  for (const uid of process.getuid() === 0 ? [0, nobody] : [process.getuid()]) {
    const home = await newPlace(t);
    await t.test(uid === 0 ? "as root" : "as an ordinary user", async (run) => {
      const user = uid === nobody ? { uid, gid: nobody } : {};
      if (uid === nobody) {
        await chown(home, nobody, nobody);
      }
      // Root's own default is a real installation's folder.
      const settings = { HOME: home, XDG_DATA_HOME: "", ...(uid === 0 && { TELEOPS_DATA_DIR: join(home, "data") }) };
      const terminal = openTerminal(run, settings, { cwd: home, ...user });
      terminal.type(`exec ${program} serve --demo --demo-password demo --listen 127.0.0.1:0\n`);
      const origin = await terminal.waitFor(/^Teleops is serving on (\S+)/);
      await followReadme(run, origin);
      for (const path of ["/", "/field/"]) {
        const page = await (await fetch(origin + path, { headers: { Accept: "text/html" } })).text();
        const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)[1], origin + path));
        assert.match(script.headers.get("Content-Type"), /javascript/);
        assert.ok((await script.text()).length > 1000);
      }
    });
  }
}
