import { readFile, writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { buildSchema, findBreakingChanges, findDangerousChanges, parse, print, visit } from "graphql";

const promisedFile = new URL("../../graph/promised.graphql", import.meta.url);

export const promised = await readFile(promisedFile, "utf8");
export const current = await readFile(new URL("../../graph/schema.graphql", import.meta.url), "utf8");

/** What a program that was written against one schema would trip over in another. */
export function breaks(before, after) {
  const schemas = [buildSchema(before), buildSchema(after)];
  const defaults = findDangerousChanges(...schemas).filter(({ type }) => type === "ARG_DEFAULT_VALUE_CHANGE");
  return [...findBreakingChanges(...schemas), ...defaults].map(({ description }) => description).concat(changedInputDefaults(...schemas));
}

// The library compares the defaults of arguments only.
function changedInputDefaults(before, after) {
  const defaultOf = (field) => field?.astNode?.defaultValue && print(field.astNode.defaultValue);
  return Object.values(before.getTypeMap()).flatMap((type) =>
    Object.values(type.getFields?.() ?? {})
      .filter((field) => defaultOf(field) && defaultOf(field) !== defaultOf(after.getType(type.name)?.getFields?.()[field.name]))
      .map((field) => `${type.name}.${field.name} has another default.`),
  );
}

/** Descriptions are no part of the promise. */
export const bare = (sdl) => `${print(visit(parse(sdl), { leave: (node) => (node.description ? { ...node, description: undefined } : undefined) }))}\n`;

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const broken = breaks(promised, current);
  if (broken.length > 0) {
    console.error(`${broken.join("\n")}\nAdd and deprecate: do not rename or remove.`);
    process.exit(1);
  }
  await writeFile(promisedFile, bare(current));
}
