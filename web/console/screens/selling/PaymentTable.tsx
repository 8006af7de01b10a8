import type { ReactNode } from "react";

import { allPaymentMethod, allPaymentStatus } from "../../api/generated/catalog.ts";
import type { PaymentRowFragment, PaymentWhereInput } from "../../api/generated/graphql.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { isOwn } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { ActionList } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { optional, why } from "../../ui/form/Fields.tsx";
import { counted, day, isZero, joined, money } from "../../ui/format.ts";
import { Callout, Status } from "../../ui/Status.tsx";
import { byChoice } from "../../ui/table/filters.tsx";
import type { Column } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { save } from "../invoices/files.ts";
import { collecting } from "../invoices/paying.tsx";
import { payerNamed } from "../sources.ts";

const Row = graphql(`
  fragment PaymentRow on Payment {
    id status statusReason method reference receivedOn proofType amount { ...Money } refunded { ...Money } invoice { id number } account { details { name } seller { id name } }
  }
`);
const Decision = graphql(`fragment Decision on PaymentDecision { message }`);

export const paymentColumns: Column<PaymentRowFragment, "AMOUNT" | "RECEIVED_ON">[] = [
  ["Payment", ({ account, invoice }) => <Two below={invoice?.number ?? "To the wallet"}>{isOwn(account?.seller) ? account?.details.name : `To ${account?.seller?.name ?? "the seller"}`}</Two>],
  ["Status", ({ status, statusReason, refunded }) => <Two below={joined([statusReason, !isZero(refunded) && `${money(refunded)} refunded`])}><Status of={status} /></Two>],
  ["By", ({ method, reference }) => <Two below={reference}>{words(method)}</Two>],
  ["On", ({ receivedOn }) => day(receivedOn), { sort: "RECEIVED_ON" }],
  ["Amount", ({ amount }) => money(amount), { end: true, sort: "AMOUNT" }],
];

export function paymentSteps({ id, status, amount, refunded, proofType, account, method }: PaymentRowFragment): ActionList {
  const [input, seller] = [{ paymentID: id }, isOwn(account?.seller)];
  return [
    seller && status === "CLAIMED" && action("Confirm", "approvePayment", { needs: collecting, input, says: `Confirm that ${money(amount)} has reached you. It pays the invoice.`, done: "The payment is confirmed." }),
    proofType && save("Receipt", id),
    seller && status === "CLAIMED" && action("Reject", "rejectPayment", { needs: collecting, input, danger: true, says: "The payment does not count, and the payer is told your reason.", fields: why }),
    seller && status === "RECEIVED" && refunded.amount !== amount.amount && action("Refund", "refundPayment", {
      needs: "payments.manage", input, rare: true, danger: true, says: "A refund cannot be undone.", done: "The refund is recorded.",
      fields: (f) => [
        f.money("amount", "Amount", amount.currency, { ...optional, placeholder: "All that is left" }),
        ...why(f),
        f.check("stillOwed", "The invoice is still owed", { hint: "As for a bounced cheque. Otherwise the sale is credited." }),
        method === "ONLINE" && f.check("byHand", "You have paid it back outside the gateway"),
      ],
    }),
  ];
}

function decideAll(payments: PaymentRowFragment[]): ActionList {
  const input = { paymentIDs: payments.map(({ id }) => id) };
  const show = (decisions: ResultOf<typeof Decision>[]): ReactNode =>
    decisions.some(({ message }) => message) && <Callout tone="warn">{joined(["Some could not be decided:", ...decisions.map(({ message }) => message)], "\n")}</Callout>;
  return [
    action("Confirm", "decidePayments", { needs: collecting, input, select: Decision, show, says: `Confirm that ${counted(payments.length, "payment")} reached you.` }),
    action("Reject", "decidePayments", { needs: collecting, input, select: Decision, show, danger: true, says: "They do not count, and each payer is told your reason.", fields: (f) => [f.text("rejectionReason", "Reason")] }),
  ];
}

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
