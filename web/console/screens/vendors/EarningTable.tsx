import type { ReactNode } from "react";

import { allEarningStatus } from "../../api/generated/catalog.ts";
import type { EarningWhereInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isOwn } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { Two } from "../../ui/figures.tsx";
import { day, dayOf, money } from "../../ui/format.ts";
import { Status } from "../../ui/Status.tsx";
import { byChoice } from "../../ui/table/filters.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { To } from "../../ui/To.tsx";

const Row = graphql(`
  fragment EarningRow on Earning { id description status approvedAt billsOn amount { ...Money } task { id } invoice { id number } account { id seller { id name } payer { name } } }
`);

export function EarningTable({ where }: { where: EarningWhereInput }): ReactNode {
  return (
    <Table
      list="earnings"
      row={Row}
      where={where}
      filters={[byChoice("Status", allEarningStatus, (status) => ({ status }))]}
      href={({ task }) => (task ? `/tasks/${task.id}` : undefined)}
      empty="Nothing yet. A vendor earns when its own client approves a task."
      columns={[
        ["Work", ({ description, account }) => <Two below={isOwn(account?.seller) ? `For ${account?.payer?.name ?? ""}` : `By ${account?.seller?.name ?? ""}`}>{description}</Two>],
        ["Approved", ({ approvedAt }) => dayOf(approvedAt), { sort: "CREATED_AT" }],
        ["Invoice", ({ invoice, status, billsOn }) =>
          invoice && status === "INVOICED" ? <To href={`/invoices/${invoice.id}`}>{invoice.number ?? "Draft"}</To> : <Two below={status === "PENDING" && day(billsOn)}><Status of={status} /></Two>],
        ["Before tax", ({ amount }) => money(amount), end],
      ]}
      actions={({ status, account }) => [status === "PENDING" && isOwn(account?.seller) && action("Invoice now", "invoiceEarnings", { needs: "billing.manage", input: { accountID: account?.id }, done: "It is invoiced." })]}
    />
  );
}
