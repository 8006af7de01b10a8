import type { ReactNode } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { Actions } from "../../ui/Actions.tsx";
import { useAddress } from "../../ui/address.ts";
import { Facts, Two } from "../../ui/figures.tsx";
import { count, joined } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { Status } from "../../ui/Status.tsx";
import { type Column, end, Rows } from "../../ui/table/Rows.tsx";
import { words } from "../../ui/words.ts";

const Report = graphql(`
  query Reconciliation($projectID: ID!, $after: String) {
    reconciliation(input: { projectID: $projectID }, first: 25, after: $after) {
      hasNextPage endCursor
      totals { planned found missing pending extra }
      sites {
        site { id code name }
        totals { planned found missing pending extra }
        missing { equipment serialNumber notFoundReason }
        extra { equipment serialNumber }
      }
    }
  }
`);

const tallies = ["planned", "found", "missing", "pending", "extra"] as const;

type Site = ResultOf<typeof Report>["reconciliation"]["sites"][number];

function whyMissing(reason?: string | null): string {
  if (!reason) {
    return "Another was found in its place";
  }
  return reason === "NOT_FOUND" ? "" : words(reason);
}

/** Each piece of equipment behind the counts of missing and extra. */
function Differences({ sites }: { sites: Site[] }): ReactNode {
  const rows = sites.flatMap(({ site, missing, extra }) => [
    ...missing.map((unit) => ({ site, ...unit, isMissing: true, why: whyMissing(unit.notFoundReason) })),
    ...extra.map((unit) => ({ site, ...unit, isMissing: false, why: "" })),
  ]);
  return (
    <Section title="Missing and extra" about="At the sites on this page.">
      <Rows
        of={rows}
        empty="Nothing is missing or extra."
        columns={[
          ["Equipment", ({ equipment, serialNumber }) => <Two below={serialNumber}>{equipment}</Two>],
          ["Site", ({ site }) => joined([site.code, site.name !== site.code && site.name])],
          ["Difference", ({ isMissing, why }) => <Two below={why}><Status tone={isMissing ? "bad" : "info"}>{isMissing ? "Missing" : "Extra"}</Status></Two>],
        ]}
      />
    </Section>
  );
}

export function Reconciliation({ projectID }: { projectID: string }): ReactNode {
  const [{ after }, setAddress] = useAddress();
  return (
    <Query of={Report} with={{ projectID, after }}>
      {({ reconciliation: { totals, sites, hasNextPage, endCursor } }) => (
        <Section title="Planned and found" actions={[action("Export with every missing item", "exportReconciliation", { input: { projectID } })]}>
          <Facts of={Object.fromEntries(tallies.map((name) => [words(name), count(totals[name])]))} />
          <Rows
            of={sites}
            href={({ site }) => `/sites/${site.id}`}
            columns={[
              ["Site", ({ site }) => <Two below={site.name}>{site.code}</Two>],
              ...tallies.map((name): Column<(typeof sites)[number]> => [words(name), (row) => count(row.totals[name]), end]),
            ]}
          />
          <Differences sites={sites} />
          <Actions of={[after && { label: "First page", start: () => { setAddress({ after: undefined }); } }, hasNextPage && { label: "Next", start: () => { setAddress({ after: endCursor ?? undefined }); } }]} />
        </Section>
      )}
    </Query>
  );
}
