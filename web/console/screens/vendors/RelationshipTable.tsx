import type { ReactNode } from "react";

import { allRelationshipStatus } from "../../api/generated/catalog.ts";
import type { RelationshipWhereInput } from "../../api/generated/graphql.ts";
import { isKind } from "../../api/viewer.ts";
import { Status } from "../../ui/Status.tsx";
import { byChoice } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { Link, vendorOf } from "./Chain.tsx";
import { termsInWords } from "./terms.ts";

export function RelationshipTable({ where, empty }: { where?: RelationshipWhereInput; empty: string }): ReactNode {
  return (
    <Table
      list="relationships"
      row={Link}
      where={where}
      search={["Search by name", (nameContains) => ({ or: [{ hasClientWith: { nameContains } }, { hasVendorWith: { nameContains } }] })]}
      filters={[byChoice("Status", allRelationshipStatus, (status) => ({ status }))]}
      href={({ id }) => `/vendors/${id}`}
      empty={empty}
      columns={[
        ["Client", ({ client }) => client?.name],
        !where && ["Vendor", vendorOf],
        ["As", ({ kind }) => words(kind)],
        !isKind("PLATFORM") && ["Terms", ({ terms, proposedTerms }) => termsInWords(terms ?? proposedTerms)],
        ["Status", ({ status }) => <Status of={status} />],
      ]}
    />
  );
}
