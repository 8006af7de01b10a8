import { Stack } from "@mantine/core";
import type { ReactNode } from "react";

import { allAuditAction } from "../../api/generated/catalog.ts";
import type { AuditEntryWhereInput } from "../../api/generated/graphql.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { can } from "../../api/viewer.ts";
import { action, view } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { useAddress } from "../../ui/address.ts";
import { Facts, Two } from "../../ui/figures.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { joined, time } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { byChoice, byRecord } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { members } from "../sources.ts";
import { nameInWords, typesCalled, whatHappened } from "./auditWords.ts";
import { Changes } from "./Changes.tsx";

const Row = graphql(`
  fragment AuditRow on AuditEntry { id createdAt action entity entityName operation actor actorTenant designation address userAgent changes { field old new redacted } }
`);

type Entry = ResultOf<typeof Row>;

function Details({ entry }: { entry: Entry }): ReactNode {
  return (
    <Stack style={{ overflowWrap: "anywhere" }}>
      <Facts of={{ Record: entry.entityName, When: time(entry.createdAt), Who: entry.actor, As: entry.designation, Of: entry.actorTenant, From: entry.address, With: entry.userAgent }} />
      {entry.changes && entry.changes.length > 0 && <Changes of={entry.changes} />}
    </Stack>
  );
}

function matching(text: string): AuditEntryWhereInput {
  const asName = text.replaceAll(" ", "");
  return { or: [{ entityNameContains: text }, { actorContains: text }, { entityContains: asName }, { entityIn: typesCalled(text) }, { operationContains: asName }] };
}

/** An entry with no actor is the server's own work, or that of a tenant which is not the reader's to know. */
function actorOf({ actor, actorTenant, operation }: Entry): string {
  return actor ?? actorTenant ?? (operation ? "The system" : "The system, or another organisation");
}

const exportTrail = (memberID?: string): Action => action("Export by person or period", "exportAuditTrail", {
  input: { involvesMember: memberID },
  fields: (f) => [
    can("people.read") && f.pick("involvesMember", "By or about", members(), { ...optional, placeholder: "Everyone" }),
    f.choice("action", "Action", allAuditAction, { ...optional, placeholder: "All" }),
    f.row(f.moment("from", "From", optional), f.moment("until", "Until", optional)),
  ],
  submit: "Export",
});

export default function Audit(): ReactNode {
  const [{ person }] = useAddress();
  return (
    <Page title="Audit trail" about="Every change and sign-in. Nobody can edit it." actions={[exportTrail(person)]}>
      <Table
        list="auditEntries"
        row={Row}
        search={["Search by record or person", matching]}
        filters={[
          can("people.read") && byRecord("Person", members(), (involvesMember) => ({ involvesMember })),
          byChoice("Action", allAuditAction, (done) => ({ action: done })),
        ]}
        empty="Nothing has happened yet."
        columns={[
          ["What", (entry) => <Two below={nameInWords(entry.operation)}>{whatHappened(entry)}</Two>],
          ["Record", ({ entityName }) => entityName],
          ["Who", (entry) => <Two below={entry.actor && joined([entry.designation, entry.actorTenant])}>{actorOf(entry)}</Two>],
          ["When", ({ createdAt }) => time(createdAt), { sort: "CREATED_AT" }],
        ]}
        actions={(entry) => [view("Details", whatHappened(entry), <Details entry={entry} />)]}
      />
    </Page>
  );
}
