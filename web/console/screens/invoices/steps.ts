import type { InvoiceDetailFragment } from "../../api/generated/graphql.ts";
import { isOwn, isSubscriber } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { ActionList } from "../../ui/Actions.tsx";
import { go } from "../../ui/address.ts";
import { why } from "../../ui/form/Fields.tsx";
import { isZero, money } from "../../ui/format.ts";
import { save } from "./files.ts";
import { pay, recordPayment } from "./paying.tsx";
import { invoiceFields } from "./writing.ts";

const needs = "billing.manage";

/** A line keeps only its discount's amount. This is the shortest percentage that gives that amount again. */
function shareOff(discount: string, left: string): string {
  const [gross, places] = [Number(discount) + Number(left), discount.split(".")[1]?.length ?? 0];
  const shares = [0, 1, 2, 3, 4, 5, 6].map((digits) => ((100 * Number(discount)) / gross).toFixed(digits));
  return shares.find((share) => Math.abs((gross * Number(share)) / 100 - Number(discount)) < 0.4 / 10 ** places) ?? shares[6] ?? "0";
}

function editing(invoice: InvoiceDetailFragment): ActionList {
  const { id, dueDays, note } = invoice;
  const lines = invoice.lines.map(({ description, quantity, unitAmount, taxPercent, sac, discount, amount }) => {
    return { description, quantity, unitAmount, taxPercent, sac, discountPercent: isZero(discount) ? undefined : shareOff(discount.amount, amount.amount) };
  });
  return [
    action("Issue", "issueInvoice", { needs, input: { invoiceID: id }, says: `It gets its number and is sent, for ${money(invoice.total)}. After that only a credit note can change it.` }),
    invoice.origin === "ONE_OFF" && action("Edit", "updateInvoice", { needs, id, wide: true, input: { lines, dueDays, note }, fields: (f) => invoiceFields(f, typeof dueDays === "number"), submit: "Save" }),
    invoice.origin === "ONE_OFF" && action("Delete", "deleteInvoice", { needs, id, rare: true, danger: true, says: "The draft is gone for good.", then: () => { go("/invoices"); } }),
  ];
}

function correcting({ id, status, lines, paid, credited, currency }: InvoiceDetailFragment): ActionList {
  const [input, rare] = [{ invoiceID: id }, true];
  return [
    action("Send again", "sendInvoice", { needs: [needs, "subscribers.manage"], rare, input, fields: (f) => [f.check("newLink", "Replace its public link")], submit: "Send", done: "It is on its way." }),
    action("Issue a credit note", "issueCreditNote", {
      needs, rare, input,
      extra: { all: true },
      fields: (f, { extra }) => [
        ...why(f),
        f.check("extra.all", "Credit all that is left of it"),
        !extra?.all && f.list("lines", "line", {}, (line) => [
          line.row(line.choice("line", "Line", lines.map(({ description }, i) => ({ value: String(i + 1), label: description }))), line.decimal("amount", "Before tax", { unit: currency })),
        ]),
      ],
      prepare: (values) => ({ lines: values.extra?.all ? undefined : (values.lines ?? []).map((line) => ({ ...line, line: Number(line.line) })) }),
    }),
    status === "ISSUED" && isZero(paid) && isZero(credited) && action("Void", "voidInvoice", { needs, rare, danger: true, input, says: "It keeps its number, and nothing is due.", fields: why }),
    status === "ISSUED" && action("Write off", "writeOffInvoice", { needs, rare, danger: true, input, says: "What is unpaid becomes a bad debt.", fields: why }),
  ];
}

/** What the viewer can do with an invoice, from their side of it. */
export function stepsOf(invoice: InvoiceDetailFragment, beingPaid: boolean): ActionList {
  const { id, status, acceptance } = invoice;
  const [input, approving] = [{ invoiceID: id }, "billing.approve"];
  const [seller, payer, unpaid] = [isOwn(invoice.seller), isOwn(invoice.payer) || isSubscriber(), status === "ISSUED"];
  const undecided = acceptance === "AWAITED" || acceptance === "DISPUTED";
  return [
    ...(seller && status === "DRAFT" ? editing(invoice) : []),
    seller && status === "PENDING_APPROVAL" && action("Approve and issue", "approveInvoice", { needs: approving, input }),
    seller && status === "PENDING_APPROVAL" && action("Send back", "sendBackInvoice", { needs: approving, input, fields: why }),
    seller && unpaid && recordPayment(invoice),
    payer && unpaid && undecided && action("Accept", "acceptInvoice", { needs: approving, input, done: "Accepted. It can now be paid." }),
    payer && unpaid && acceptance === "AWAITED" && action("Dispute", "disputeInvoice", { needs: approving, input, fields: why }),
    payer && unpaid && !undecided && !beingPaid && pay(invoice),
    save("PDF", id),
    seller && invoice.number && invoice.sellerDetails.gstin && invoice.payerDetails.gstin && { ...save("E-invoice (JSON)", id, "E_INVOICE"), rare: true },
    ...(seller && (unpaid || status === "PAID") ? correcting(invoice) : []),
  ];
}
