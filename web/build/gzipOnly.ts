import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";

import { gzipSync } from "fflate";
import type { Plugin } from "vite";

/** Replaces each built file with its gzip, since dist is committed and embedded. */
export function gzipOnly(): Plugin {
  return {
    name: "gzip-only",
    async writeBundle({ dir = "dist" }, bundle) {
      for (const name of Object.keys(bundle)) {
        const path = join(dir, name);
        // Not node:zlib, whose bytes vary with Node's version and the processor.
        await writeFile(`${path}.gz`, gzipSync(await readFile(path), { level: 9, mtime: 0 }));
        await rm(path);
      }
    },
  };
}
