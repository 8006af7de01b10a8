import type { ReactNode } from "react";

import type { CreditNoteWhereInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { Two } from "../../ui/figures.tsx";
import { day, joined, money } from "../../ui/format.ts";
import { Table } from "../../ui/table/Table.tsx";
import { save } from "./files.ts";

const Row = graphql(`fragment CreditNoteRow on CreditNote { id number sandbox issuedOn reason invoice { id number } account { details { name } } total { ...Money } }`);

export function CreditNoteTable({ where }: { where?: CreditNoteWhereInput }): ReactNode {
  return (
    <Table
      list="creditNotes"
      row={Row}
      where={where}
      search={["Search by number", (numberContains) => ({ numberContains })]}
      href={({ invoice }) => (invoice ? `/invoices/${invoice.id}` : undefined)}
      empty="No credit notes. One is made from an invoice, to take back all or part of it."
      columns={[
        ["Credit note", ({ number, account, sandbox }) => <Two below={joined([account?.details.name, sandbox && "Test"])}>{number}</Two>],
        ["For", ({ invoice, reason }) => <Two below={reason}>{invoice?.number}</Two>],
        ["Issued", ({ issuedOn }) => day(issuedOn), { sort: "CREATED_AT" }],
        ["Total", ({ total }) => money(total), { end: true, sort: "TOTAL" }],
      ]}
      actions={({ id }) => [save("PDF", id)]}
    />
  );
}
