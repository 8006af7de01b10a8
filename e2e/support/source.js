// What the source of the console and of the field app does with the API's mutations.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";

import { buildSchema, parse } from "graphql";

const web = fileURLToPath(new URL("../../web/", import.meta.url));
const ts = createRequire(web)("typescript");

export function schemaMutations() {
  const schema = buildSchema(readFileSync(join(web, "../graph/schema.graphql"), "utf8"), { assumeValid: true });
  return Object.keys(schema.getMutationType().getFields());
}

/** The files that an entry point imports, however indirectly. A screen that no route leads to is not among them. */
export function filesFrom(entry) {
  const files = new Map();
  const waiting = new Set([join(web, entry)]);
  for (const path of waiting) {
    const text = readFileSync(path, "utf8");
    files.set(relative(web, path), text);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (/^\..*\.tsx?$/.test(fileName) && !fileName.includes("/generated/")) {
        waiting.add(join(dirname(path), fileName));
      }
    }
  }
  return files;
}

function nodesOf(name, text) {
  const nodes = [];
  function visit(node) {
    nodes.push(node);
    ts.forEachChild(node, visit);
  }
  visit(ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true));
  return nodes;
}

/** Maps the name of each mutation operation in a GraphQL document to the mutations that it runs. */
function operationsIn(document) {
  const operations = parse(document).definitions.filter(({ operation }) => operation === "mutation");
  return operations.map(({ name, selectionSet }) => [name?.value, selectionSet.selections.map((field) => field.name.value)]);
}

/** Whether a name is only asked about, as in `isAvailable(record, name)` or an action's `mutation`, and not run. */
function isOnlyAskedAbout({ parent }) {
  if (ts.isCallExpression(parent)) {
    return /(isAvailable|includes)$/.test(parent.expression.getText());
  }
  return ts.isLiteralTypeNode(parent) || (ts.isPropertyAssignment(parent) && parent.name.getText() === "mutation");
}

/** The names that some files could run as a mutation: in quotes for an action or a form, or in a GraphQL operation. */
export function namesRunIn(files) {
  const texts = [...files].flatMap(([name, text]) => nodesOf(name, text)).filter(ts.isStringLiteralLike);
  return texts.flatMap((node) => {
    if (/^\s*mutation [\s\S]*\{/.test(node.text)) {
      return operationsIn(node.text).flatMap(([, mutations]) => mutations);
    }
    return isOnlyAskedAbout(node) ? [] : [node.text];
  });
}

/** The mutations of those of the field app's registered operations that its code uses. */
export function fieldAppMutations() {
  const code = [...filesFrom("field/main.tsx").values()].join("\n");
  const operations = operationsIn(readFileSync(join(web, "field/api/operations.graphql"), "utf8"));
  return operations.filter(([name]) => code.includes(`${name}Document`)).flatMap(([, mutations]) => mutations);
}

/** The names of a form's options, and the expression that names its mutation. It is undefined for a node that is no form. */
function formAt(node) {
  const named = (list) => list.flatMap((one) => (ts.isSpreadAssignment(one) || ts.isJsxSpreadAttribute(one) ? (one.getText().match(/\bcurrent\b/) ?? []) : one.name.getText()));
  if (ts.isCallExpression(node) && node.expression.getText() === "action") {
    const [, mutation, options] = node.arguments;
    return { mutation, options: named(options?.properties ?? []) };
  }
  if (ts.isJsxOpeningLikeElement(node) && node.tagName.getText() === "Form") {
    const { properties } = node.attributes;
    return { mutation: properties.find(({ name }) => name?.getText() === "run")?.initializer, options: named(properties) };
  }
  return undefined;
}

/** Every `action(…)` and `<Form>` of some files, as "folder/File.tsx mutation", with whether it has fields and takes a record's present values. */
export function formsIn(files) {
  return [...files].flatMap(([name, text]) => {
    const forms = nodesOf(name, text).map(formAt).filter((form) => form?.mutation);
    return forms.map(({ mutation, options }) => {
      const runs = mutation.text ?? mutation.getText();
      return { name: `${name.replace("console/screens/", "")} ${runs}`, mutation: runs, hasFields: options.includes("fields"), edits: options.includes("current") };
    });
  });
}
