import assert from "node:assert/strict";
import { test } from "node:test";
import { bare, breaks, current, promised } from "./support/promise.js";

test("the schema keeps all that has been promised", () => {
  assert.deepEqual(breaks(promised, current), []);
});

test("what the schema has gained is promised too", () => {
  assert.ok(bare(current) === promised, "run `make promise`, and commit graph/promised.graphql");
});

test("each kind of break is noticed, and an addition is none", () => {
  const before = `type Query { tasks(first: Int = 50, where: Where): [Int!]! status: Status } input Where { open: Boolean = true } enum Status { OPEN DONE }`;
  const changing = (from, to) => breaks(before, before.replace(from, to)).length;
  for (const change of [["status:", "state:"], [" DONE", ""], ["[Int!]!", "[Int!]"], ["where: Where", "where: Where!"], ["= 50", "= 20"], ["= true", "= false"]]) {
    assert.equal(changing(...change), 1, change.join(" to "));
  }
  assert.equal(changing("status: Status", "status: Status @deprecated state: Status"), 0);
});
