import { defineConfig } from "vite";

import { gzipOnly } from "../build/gzipOnly.ts";
import { installable } from "../build/installable.ts";
import { registerOperations } from "../build/registerOperations.ts";

// A build of its own, so that a phone stores nothing of the console's, and updates only when this app changes.
export default defineConfig({
  base: "/field/",
  plugins: [
    registerOperations("field/api/generated/persisted-documents.json", "../app/registry/manifests/field.json"),
    installable("field/worker.ts", "field/install"),
    gzipOnly(),
  ],
  build: { outDir: "../dist/field", emptyOutDir: true, assetsInlineLimit: 0, license: { fileName: "licenses.md" }, reportCompressedSize: false, target: "chrome98" },
});
