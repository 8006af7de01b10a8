import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { isKind } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { open } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { joined } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { byView } from "../../ui/table/filters.tsx";
import { Rows } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { sold } from "../sources.ts";
import { headline, Plan, speedInWords } from "./terms.tsx";

const Change = graphql(`fragment PlanChange on PlanChange { planKey outcome }`);

const needs = "catalog.manage";
const build = open("New plan", "/plans/new", needs);
const load = action("Load a price list", "applyPriceList", {
  needs,
  rare: true,
  select: Change,
  fields: (f) => [f.file("file", "A YAML or JSON price list", ".yaml,.yml,.json"), f.check("dryRun", "Only show what would change")],
  show: (changes) => <Rows narrow of={changes} columns={[["Plan", ({ planKey }) => planKey], ["Outcome", ({ outcome }) => words(outcome)]]} />,
});

export default function Plans(): ReactNode {
  return (
    <Page title={isKind("PLATFORM") ? "Price lists" : "Plans"} actions={[build, load]}>
      <Table
        list="plans"
        row={Plan}
        where={{ hasProductWith: sold() }}
        order="NAME"
        search={["Search by name", (nameContains) => ({ nameContains })]}
        filters={[byView("Show", { CURRENT: { current: true }, RETIRED_OR_REPLACED: { current: false } })]}
        href={(plan) => (isAvailable(plan, "applyPriceList") ? `/plans/${plan.id}` : undefined)}
        empty="No plans yet. A plan says what a subscriber gets, and what it costs."
        next={[build]}
        columns={[
          ["Plan", (plan) => <Two below={joined([plan.product?.name, plan.version > 1 && `version ${String(plan.version)}`])}>{plan.name}</Two>, { sort: "NAME" }],
          ["Price", (plan) => <Two below={speedInWords(plan)}>{headline(plan)}</Two>],
          ["Billed", ({ terms }) => terms.cycles.map(words).join(", ")],
          ["Status", ({ current, visibility }) => (current ? <Status tone="good">{words(visibility)}</Status> : <Status>Not on sale</Status>)],
        ]}
      />
    </Page>
  );
}
