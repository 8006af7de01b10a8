import { readFileSync } from "node:fs";

import type { Plugin } from "vite";

const namesIn = (id: string, pattern: RegExp): string[] =>
  [...readFileSync(id, "utf8").matchAll(/graphql\(`[^`]*`/g)].flatMap(([document]) => [...document.matchAll(pattern)].map(([, name = ""]) => name));

/** A fragment is known once its module has loaded, which the types cannot tell. This fails the build if a module spreads one that it does not import. */
export function fragmentsInReach(): Plugin {
  return {
    name: "fragments-in-reach",
    generateBundle() {
      const modules = [...this.getModuleIds()].filter((id) => /\/console\/.*\.tsx?$/.test(id) && !/generated|node_modules/.test(id));
      const defined = new Map(modules.map((id) => [id, namesIn(id, /fragment (\w+) on/g)]));
      const faults = modules.flatMap((id) => {
        const reached = new Set([id]);
        for (const one of reached) {
          this.getModuleInfo(one)?.importedIds.filter((next) => defined.has(next)).forEach((next) => reached.add(next));
        }
        const known = [...reached].flatMap((one) => defined.get(one) ?? []);
        return namesIn(id, /\.\.\.(\w+)/g).filter((name) => !known.includes(name)).map((name) => `${id} spreads ${name}, and imports no module that defines it`);
      });
      if (faults.length > 0) {
        this.error(faults.join("\n"));
      }
    },
  };
}
