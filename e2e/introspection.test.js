import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, before, test } from "node:test";

import { buildClientSchema, buildSchema, getIntrospectionQuery, lexicographicSortSchema, printSchema, validateSchema } from "graphql";

import { run } from "./support/api.js";
import { startServer } from "./support/server.js";

let server;
before(async () => (server = await startServer()));
after(() => server?.stop());

const allOptions = {
  descriptions: true,
  specifiedByUrl: true,
  directiveIsRepeatable: true,
  schemaDescription: true,
  inputValueDeprecation: true,
  oneOf: true,
};

const print = (schema) => printSchema(lexicographicSortSchema(schema));

test("the standard introspection query gives the committed schema", async () => {
  const served = buildClientSchema(await run(server, getIntrospectionQuery(allOptions)));
  const committed = buildSchema(await readFile(new URL("../graph/schema.graphql", import.meta.url), "utf8"));
  assert.deepEqual(validateSchema(served), []);
  assert.equal(print(served), print(committed));
});
