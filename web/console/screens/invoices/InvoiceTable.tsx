import type { ReactNode } from "react";

import type { InvoiceRowFragment, InvoiceWhereInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import type { ActionList } from "../../ui/Actions.tsx";
import { useAddress } from "../../ui/address.ts";
import { Two } from "../../ui/figures.tsx";
import { day, isZero, joined, money } from "../../ui/format.ts";
import { Status } from "../../ui/Status.tsx";
import { byView } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { payerNamed } from "../sources.ts";
import { overdueAmong, useSandboxes } from "./sandboxes.ts";

const Row = graphql(`
  fragment InvoiceRow on Invoice {
    id number status acceptance overdue sandbox issuedOn dueOn payerDetails { name } sellerDetails { name }
    total { ...Money } due { ...Money } paid { ...Money } withheld { ...Money }
  }
`);

export function InvoiceStatus({ status, acceptance, overdue, paid }: Pick<InvoiceRowFragment, "status" | "acceptance" | "overdue" | "paid">): ReactNode {
  if (status !== "ISSUED") {
    return <Status of={status} />;
  }
  if (acceptance === "AWAITED" || acceptance === "DISPUTED") {
    return <Status of={acceptance} />;
  }
  if (overdue) {
    return <Status of="OVERDUE">{isZero(paid) ? "Overdue" : "Partly paid, overdue"}</Status>;
  }
  return <Status of={status}>{isZero(paid) ? "Unpaid" : "Partly paid"}</Status>;
}

/** A payer is never shown an invoice before it is issued. */
const unissued: Record<string, InvoiceWhereInput> = { DRAFT: { status: "DRAFT" }, PENDING_APPROVAL: { status: "PENDING_APPROVAL" } };

const views = (overdue: InvoiceWhereInput, areBills: boolean): Record<string, InvoiceWhereInput> => ({
  UNPAID: { status: "ISSUED" },
  OVERDUE: overdue,
  TO_ACCEPT: { status: "ISSUED", acceptance: "AWAITED" },
  DISPUTED: { status: "ISSUED", acceptance: "DISPUTED" },
  PAID: { status: "PAID" },
  ...(areBills ? {} : unissued),
  CLOSED_UNPAID: { statusIn: ["VOID", "CREDITED", "UNCOLLECTIBLE"] },
});

interface Props {
  where?: InvoiceWhereInput;
  /** Which party stands beside the number. */
  naming?: "payer" | "seller";
  /** Set where all of them are the reader's to pay. */
  areBills?: boolean;
  empty: string;
  next?: ActionList;
}

export function InvoiceTable({ where, naming, areBills = false, empty, next }: Props): ReactNode {
  const [{ show }] = useAddress();
  const sandboxes = useSandboxes(show === "OVERDUE" && where?.sandbox !== false && (where?.hasAccountWith ?? {}));
  const parties = { payer: (text: string) => ({ hasAccountWith: payerNamed(text) }), seller: (nameContains: string) => ({ hasSellerWith: { nameContains } }) };
  return (
    <Table
      list="invoices"
      row={Row}
      where={where}
      search={[naming ? "Search by number or name" : "Search by number", (text) => ({ or: [{ numberContains: text }, ...(naming ? [parties[naming](text)] : [])] })]}
      filters={[byView("Show", views(overdueAmong(sandboxes), areBills))]}
      href={({ id }) => `/invoices/${id}`}
      empty={empty}
      next={next}
      columns={[
        ["Invoice", (one) => <Two below={joined([naming && (naming === "payer" ? one.payerDetails : one.sellerDetails).name, one.sandbox && "Test"])}>{one.number ?? "Draft"}</Two>],
        ["Status", (one) => <InvoiceStatus {...one} />],
        ["Issued", ({ issuedOn }) => day(issuedOn), { sort: "CREATED_AT" }],
        ["Due on", ({ dueOn }) => day(dueOn)],
        ["Total", ({ total, withheld }) => <Two below={!isZero(withheld) && `${money(withheld)} tax withheld`}>{money(total)}</Two>, { end: true, sort: "TOTAL" }],
        ["Unpaid", ({ due }) => !isZero(due) && money(due), { end: true, sort: "DUE" }],
      ]}
    />
  );
}
