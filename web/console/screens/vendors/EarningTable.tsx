import type { ReactNode } from "react";

import { allEarningStatus } from "../../api/generated/catalog.ts";
import type { EarningWhereInput } from "../../api/generated/graphql.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { isOwn } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { day, dayOf, money } from "../../ui/format.ts";
import { Status } from "../../ui/Status.tsx";
import { byChoice } from "../../ui/table/filters.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { To } from "../../ui/To.tsx";

const Row = graphql(`
  fragment EarningRow on Earning {
    id description status approvedAt billsOn availableActions amount { ...Money } overstatedBy { ...Money }
    task { id } invoice { id number } account { id seller { id name } payer { name } }
  }
`);
const Corrected = graphql(`fragment CorrectedEarning on Earning { id amount { ...Money } }`);

function correction(earning: ResultOf<typeof Row>): Action {
  const { id, overstatedBy, invoice } = earning;
  const effect = invoice ? "Its line on the invoice is credited in full, and the right amount is invoiced anew." : "It is replaced by an earning for the right amount.";
  return action("Correct", "correctEarning", {
    on: earning,
    title: "Correct this earning",
    input: { earningID: id },
    says: `It counts equipment that was added to the checklist and then withdrawn, so it is ${money(overstatedBy)} too much before tax. ${effect} This cannot be undone.`,
    select: Corrected,
    done: ({ amount }) => `It is now ${money(amount)} before tax.`,
  });
}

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
        ["Before tax", ({ amount, overstatedBy }) => <Two below={overstatedBy && `${money(overstatedBy)} too much`}>{money(amount)}</Two>, end],
      ]}
      actions={(earning) => [
        earning.status === "PENDING" && isOwn(earning.account?.seller)
          && action("Invoice now", "invoiceEarnings", { needs: "billing.manage", input: { accountID: earning.account?.id }, done: "It is invoiced." }),
        correction(earning),
      ]}
    />
  );
}
