import { Stack } from "@mantine/core";
import type { ReactNode } from "react";

import { allAuditAction } from "../../api/generated/catalog.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { action, view } from "../../ui/action.tsx";
import { Facts, Two } from "../../ui/figures.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { joined, time } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { byChoice } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { Changes } from "./Changes.tsx";

const Row = graphql(`fragment AuditRow on AuditEntry { id createdAt action entity operation actor actorTenant designation address userAgent changes { field old new redacted } }`);

type Entry = ResultOf<typeof Row>;

const verbs = { CREATE: "created", UPDATE: "changed", DELETE: "deleted", READ: "read", EXPORT: "exported" } as Record<string, string | undefined>;

const whatOf = ({ action: done, entity }: Entry): string => (verbs[done] ? `${words(entity) || "Data"} ${verbs[done]}` : words(done));

function Details({ entry }: { entry: Entry }): ReactNode {
  return (
    <Stack style={{ overflowWrap: "anywhere" }}>
      <Facts of={{ When: time(entry.createdAt), Who: entry.actor, As: entry.designation, Of: entry.actorTenant, From: entry.address, With: entry.userAgent }} />
      {entry.changes && entry.changes.length > 0 && <Changes of={entry.changes} />}
    </Stack>
  );
}

export default function Audit(): ReactNode {
  return (
    <Page
      title="Audit trail"
      about="Every change and sign-in. Nobody can edit it."
      actions={[action("Export a period", "exportAuditTrail", { rare: true, fields: (f) => [f.row(f.moment("from", "From", optional), f.moment("until", "Until", optional))], submit: "Export" })]}
    >
      <Table
        list="auditEntries"
        row={Row}
        search={["Who, or what kind of record", (text) => ({ or: [{ actorContains: text }, { entityContains: text.replaceAll(" ", "") }, { operationContains: text.replaceAll(" ", "") }] })]}
        filters={[byChoice("Action", allAuditAction, (done) => ({ action: done }))]}
        empty="Nothing has happened yet."
        columns={[
          ["What", (entry) => <Two below={words(entry.operation)}>{whatOf(entry)}</Two>],
          ["Who", ({ actor, actorTenant, designation }) => <Two below={actor && joined([designation, actorTenant])}>{actor ?? actorTenant ?? "The system"}</Two>],
          ["When", ({ createdAt }) => time(createdAt), { sort: "CREATED_AT" }],
        ]}
        actions={(entry) => [view("Details", whatOf(entry), <Details entry={entry} />)]}
      />
    </Page>
  );
}
