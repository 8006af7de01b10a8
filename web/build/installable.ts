import { readFile } from "node:fs/promises";
import { join } from "node:path";

import { build, type Plugin, type Rolldown } from "vite";

async function bundleWorker(entry: string, files: string[]): Promise<string> {
  const { output } = (await build({
    configFile: false,
    logLevel: "warn",
    define: { APP_FILES: JSON.stringify(files) },
    build: { write: false, target: "chrome98", rolldownOptions: { input: entry, output: { format: "iife" } } },
  })) as Rolldown.RolldownOutput;
  return output[0].code;
}

/** Adds the web app manifest, and a service worker that knows the names of the app's files. */
export function installable(workerEntry: string, iconFolder: string): Plugin {
  return {
    name: "installable",
    enforce: "post",
    transformIndexHtml: { order: "post", handler: () => [{ tag: "link", attrs: { rel: "manifest", href: "/field/app.webmanifest" }, injectTo: "head" }] },
    async generateBundle(_, bundle) {
      const icons = [];
      for (const size of ["192", "512"]) {
        const name = `icon-${size}.png`;
        const src = this.getFileName(this.emitFile({ type: "asset", name, source: await readFile(join(iconFolder, name)) }));
        icons.push({ src, sizes: `${size}x${size}`, type: "image/png", purpose: "any maskable" });
      }
      const manifest = {
        id: "/field/", name: "Teleops Field", short_name: "Field", start_url: "/field/", scope: "/field/",
        display: "standalone", background_color: "#ffffff", theme_color: "#0b4d22", icons,
      };
      this.emitFile({ type: "asset", fileName: "app.webmanifest", source: JSON.stringify(manifest) });
      const assets = Object.keys(bundle).filter((name) => name.startsWith("assets/"));
      this.emitFile({ type: "asset", fileName: "worker.js", source: await bundleWorker(workerEntry, ["./", "app.webmanifest", ...assets.sort()]) });
    },
  };
}
