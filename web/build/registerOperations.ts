import { readFile, writeFile } from "node:fs/promises";

import { getOperationAST, parse } from "graphql";
import type { Plugin } from "vite";

interface Manifest {
  operations: { id: string; name?: string; type?: string; body: string }[];
}

/** Adds an app's operations to its manifest. It takes none out: a phone that has not updated still sends them. */
export function registerOperations(documentsPath: string, manifestPath: string): Plugin {
  return {
    name: "register-operations",
    async buildStart() {
      const documents = JSON.parse(await readFile(documentsPath, "utf8")) as Record<string, string>;
      const manifest = JSON.parse(await readFile(manifestPath, "utf8")) as Manifest;
      for (const [id, body] of Object.entries(documents)) {
        if (!manifest.operations.some((known) => known.id === id)) {
          const definition = getOperationAST(parse(body));
          manifest.operations.push({ id, name: definition?.name?.value, type: definition?.operation, body });
        }
      }
      await writeFile(manifestPath, `${JSON.stringify(manifest, null, 2)}\n`);
    },
  };
}
