import assert from "node:assert/strict";
import { copyFile, mkdir, rm, symlink, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { binary, newDataDir } from "./support/server.js";
import { examplesOf, followReadme, openTerminal, root } from "./support/terminal.js";

test("the README's first screen leads from a clone to a live progress event, and the manual's examples go on from there", { timeout: 300_000 }, async (t) => {
  const [serve, watch] = await examplesOf("README.md");
  const dataDir = newDataDir();
  const first = openTerminal(t, { TELEOPS_LISTEN: "127.0.0.1:0", TELEOPS_DATA_DIR: dataDir });
  first.type(serve);
  const origin = await first.waitFor(/^Teleops is serving on (\S+)/);
  await followReadme(t, origin);

  const desk = join(dataDir, "desk");
  await mkdir(join(desk, "bin"), { recursive: true });
  await symlink(binary, join(desk, "bin/teleops"));
  await copyFile(new URL("docs/images/console-home.png", root), join(desk, "rack.jpg"));
  await writeFile(join(desk, "sites.csv"), "Site ID,Lat,Long\nNEW-1,23,77\n");
  await writeFile(join(desk, "sites.xlsx"), "Asset No,Lat,Long\nNEW-2,23,77\n");
  await writeFile(join(desk, "stock.csv"), "Site,Model,Qty\nMP-GWL-111,psu,2\n");
  const terminal = openTerminal(t, { TELEOPS_DATA_DIR: dataDir, TELEOPS_SERVER: origin, PATH: `${desk}/bin:${process.env.PATH}` }, { cwd: desk });
  t.after(() => rm(dataDir, { recursive: true, force: true }));
  const here = (commands) => commands.replaceAll(/http:\/\/127.0.0.1:8080|https:\/\/teleops.example/g, origin).replace("teleops_key_…", "$token");
  await terminal.run(here(watch.slice(0, watch.indexOf("\nsignin circle"))));

  const openItem = `signin technician; item=$(api '{ verifications(where: {result: PENDING}) { nodes { id } } }' | jq '.data.verifications.nodes[0].id')`;
  for (const [page, preparation, outcome] of [
    ["billing", "", /"status":"PAID"/],
    ["isp", "", /"count":253.*"status":"INVITED"/s],
    ["subscribers", "", /"password":"\S+".*"renewsOn"/s],
    ["evidence", openItem, /"sha256"/],
    ["spreadsheets", "signin circle", /1 created.*"startImport"/s],
    ["mcp", "", /New: \d+/],
    ["backup", "", /holds the database, the keys and \d+ files.*Restored the database/s],
  ]) {
    const commands = here((await examplesOf(`docs/${page}.md`)).join("")).replaceAll("/srv/teleops-restored", join(dataDir, "restored"));
    const output = await terminal.run(`${preparation}\n${commands}`);
    assert.doesNotMatch(output, /"errors"/, page);
    assert.match(output, outcome, page);
  }
});
