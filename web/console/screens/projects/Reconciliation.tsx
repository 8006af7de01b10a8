import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { Actions } from "../../ui/Actions.tsx";
import { useAddress } from "../../ui/address.ts";
import { Facts, Two } from "../../ui/figures.tsx";
import { count } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { type Column, end, Rows } from "../../ui/table/Rows.tsx";
import { words } from "../../ui/words.ts";

const Report = graphql(`
  query Reconciliation($projectID: ID!, $after: String) {
    reconciliation(input: { projectID: $projectID }, first: 25, after: $after) {
      hasNextPage endCursor
      totals { planned found missing pending extra }
      sites { site { id code name } totals { planned found missing pending extra } }
    }
  }
`);

const tallies = ["planned", "found", "missing", "pending", "extra"] as const;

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
          <Actions of={[after && { label: "First page", start: () => { setAddress({ after: undefined }); } }, hasNextPage && { label: "Next", start: () => { setAddress({ after: endCursor ?? undefined }); } }]} />
        </Section>
      )}
    </Query>
  );
}
