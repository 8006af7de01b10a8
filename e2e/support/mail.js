import assert from "node:assert/strict";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";

import { eventually } from "./graphiql.js";

/** Waits for the mail to an address that links to a page, such as "/verify", and returns that link's path. */
export function mailedLink(server, address, page) {
  const folder = join(server.dataDir, "mail");
  return eventually(async () => {
    for (const name of (await readdir(folder)).sort().reverse()) {
      const text = (await readFile(join(folder, name), "utf8")).replaceAll(/=\r?\n/g, "");
      const link = text.includes(`To: <${address}>`) && new RegExp(`${page}#[\\w.-]+`).exec(text);
      if (link) {
        return link[0];
      }
    }
    assert.fail(`no mail to ${address} links to ${page}`);
  });
}
