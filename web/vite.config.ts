import { defineConfig } from "vite";

import { fragmentsInReach } from "./build/fragmentsInReach.ts";
import { gzipOnly } from "./build/gzipOnly.ts";

export default defineConfig({
  appType: "mpa",
  plugins: [fragmentsInReach(), gzipOnly()],
  worker: { format: "es" },
  build: {
    rolldownOptions: {
      // Each page is an entry here and a route in web.go. They share dist/assets.
      input: { console: "console/index.html", graphiql: "graphiql/index.html" },
      onLog(level, log, report) {
        // Libraries' "use client" means nothing without server rendering.
        if (log.code !== "MODULE_LEVEL_DIRECTIVE") {
          report(level, log);
        }
      },
    },
    assetsInlineLimit: 0, // The Content-Security-Policy takes no script or font from a data: URL.
    license: { fileName: "licenses.md" },
    chunkSizeWarningLimit: 3000, // Monaco is one piece.
    reportCompressedSize: false,
  },
});
