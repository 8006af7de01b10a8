import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { Page } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { typedKey } from "../plans/draft.ts";
import { tenants } from "../sources.ts";

const Row = graphql(`fragment FlagRow on FeatureFlag { id key enabled tenant { id name } }`);

const needs = "platform.manage";

const set = action("Set a flag", "setFeatureFlag", {
  needs,
  input: { enabled: true },
  fields: (f) => [f.text("key", "Feature", { hint: "The server knows Imports, Exports and API keys. Your own programs can read any other." }), f.pick("tenantID", "For", tenants(), { ...optional, placeholder: "Everyone" }), f.check("enabled", "On")],
  prepare: ({ key }) => ({ key: typedKey(key) }),
  submit: "Save",
});

export default function Flags(): ReactNode {
  return (
    <Page title="Feature flags" about="A tenant’s own flag goes before the one for everyone." actions={[set]}>
      <Table
        list="featureFlags"
        row={Row}
        empty="No flags are set, so every feature is as it comes."
        next={[set]}
        columns={[["Feature", ({ key }) => words(key)], ["For", ({ tenant }) => tenant?.name ?? "Everyone"], ["Status", ({ enabled }) => <Status tone={enabled ? "good" : "plain"}>{enabled ? "On" : "Off"}</Status>]]}
        actions={({ key, enabled, tenant }) => [
          action(enabled ? "Turn off" : "Turn on", "setFeatureFlag", { needs, input: { key, tenantID: tenant?.id, enabled: !enabled } }),
          action("Remove", "setFeatureFlag", { needs, rare: true, input: { key, tenantID: tenant?.id } }),
        ]}
      />
    </Page>
  );
}
