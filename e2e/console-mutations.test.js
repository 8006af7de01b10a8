// Reads the schema and the pages' source. It needs no server and no browser.
import assert from "node:assert/strict";
import { test } from "node:test";

import { fieldAppMutations, filesFrom, formsIn, namesRunIn, schemaMutations } from "./support/source.js";
import { withoutScreens } from "./support/without-screens.js";

const mutations = schemaMutations();
const consoleFiles = filesFrom("console/main.tsx");
const withScreens = new Set([...namesRunIn(consoleFiles), ...fieldAppMutations()]);

test("every mutation has a screen, or a stated reason for having none", () => {
  const unexplained = mutations.filter((name) => !withScreens.has(name) && !withoutScreens[name]);
  assert.deepEqual(unexplained, [], "give each a screen, or a reason in e2e/support/without-screens.js");
});

test("no reason is stated for a mutation that has a screen, or does not exist", () => {
  const stale = Object.keys(withoutScreens).filter((name) => withScreens.has(name) || !mutations.includes(name));
  assert.deepEqual(stale, []);
});

test("a mutation that is only mentioned does not count as having a screen", () => {
  const text = `
    // action("Void", "inAComment")
    const link = { on: invoice, mutation: "ledTo", hidden: isAvailable(invoice, "askedAbout") };
    const run = [action(label, "inAnAction"), <Form run="inAForm" />, graphql(\`mutation Out { done: inAnOperation }\`)];
  `;
  assert.deepEqual(namesRunIn(new Map([["Example.tsx", text]])), ["inAnAction", "inAForm", "inAnOperation"]);
});

/** Forms whose mutation is named like an edit, and which only ever add something. */
const adding = [
  "operator/Flags.tsx setFeatureFlag",
  "operator/Rates.tsx setExchangeRate",
  "projects/Inventory.tsx setInventory",
  "people/Member.tsx setSiteGrant",
];

test("every form that changes a record is given its present values", () => {
  const forms = formsIn(consoleFiles).filter(({ mutation, hasFields }) => hasFields && /^(update|set)[A-Z]/.test(mutation));
  const withoutCurrent = forms.filter(({ edits }) => !edits).map(({ name }) => name);
  assert.deepEqual(withoutCurrent.sort(), adding.toSorted(), "a form without `current` sends back what the person did not touch");
});
