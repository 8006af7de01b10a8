import type { ReactNode } from "react";

import { allPaymentMethod, allPaymentStatus } from "../../api/generated/catalog.ts";
import type { PaymentRowFragment, PaymentWhereInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isOwn } from "../../api/viewer.ts";
import { Two } from "../../ui/figures.tsx";
import { day, isZero, joined, money } from "../../ui/format.ts";
import { Status } from "../../ui/Status.tsx";
import { byChoice } from "../../ui/table/filters.tsx";
import type { Column } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { payerNamed } from "../sources.ts";
import { decideAll, paymentSteps } from "./paymentSteps.tsx";

const Row = graphql(`
  fragment PaymentRow on Payment {
    id status statusReason method reference receivedOn proofType availableActions sameReference { id }
    amount { ...Money } withheld { ...Money } refunded { ...Money } unrefunded { ...Money }
    invoice { id number } account { sandbox details { name } seller { id name } }
  }
`);

function Parties({ account, invoice }: PaymentRowFragment): ReactNode {
  const other = isOwn(account?.seller) ? account?.details.name : `To ${account?.seller?.name ?? "the seller"}`;
  return <Two below={joined([invoice?.number ?? "To the wallet", account?.sandbox && "Test"])}>{other}</Two>;
}

function Method({ method, reference, sameReference, status, unrefunded }: PaymentRowFragment): ReactNode {
  const isRepeat = sameReference.length > 0 && status !== "REJECTED" && !isZero(unrefunded);
  return <Two below={joined([reference, isRepeat && "Repeated reference"])}>{words(method)}</Two>;
}

export const paymentColumns: Column<PaymentRowFragment, "AMOUNT" | "RECEIVED_ON">[] = [
  ["Payment", (payment) => <Parties {...payment} />],
  ["Status", ({ status, statusReason, refunded }) => <Two below={joined([statusReason, !isZero(refunded) && `${money(refunded)} refunded`])}><Status of={status} /></Two>],
  ["By", (payment) => <Method {...payment} />],
  ["On", ({ receivedOn }) => day(receivedOn), { sort: "RECEIVED_ON" }],
  ["Amount", ({ amount, withheld }) => <Two below={!isZero(withheld) && `and ${money(withheld)} tax withheld`}>{money(amount)}</Two>, { end: true, sort: "AMOUNT" }],
];

export function PaymentTable({ where, empty }: { where?: PaymentWhereInput; empty: string }): ReactNode {
  const isQueue = where?.status === "CLAIMED";
  return (
    <Table
      list="payments"
      row={Row}
      where={where}
      search={["Search by name or reference", (text) => ({ or: [{ referenceContains: text }, { hasAccountWith: payerNamed(text) }] })]}
      filters={[!isQueue && byChoice("Status", allPaymentStatus, (status) => ({ status })), byChoice("Method", allPaymentMethod, (method) => ({ method }))]}
      href={({ invoice }) => (invoice ? `/invoices/${invoice.id}` : undefined)}
      columns={paymentColumns}
      actions={paymentSteps}
      bulk={isQueue ? decideAll : undefined}
      empty={empty}
    />
  );
}
