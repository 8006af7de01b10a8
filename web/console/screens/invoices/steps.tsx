import type { InvoiceDetailFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isOwn } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { go } from "../../ui/address.ts";
import { why } from "../../ui/form/Fields.tsx";
import { isZero, joined, money } from "../../ui/format.ts";
import { save } from "./files.ts";
import { Issued, WhatIssuingDoes, whatIssuingDid } from "./issuing.tsx";
import { pay } from "./paying.tsx";
import { recordPayment } from "./recording.tsx";
import { reissue } from "./Reissue.tsx";
import { invoiceFields } from "./writing.ts";

const Credited = graphql(`fragment Credited on CreditNote { number total { ...Money } invoice { due { ...Money } } }`);

/** A line keeps only its discount's amount. This is the shortest percentage that gives that amount again. */
function shareOff(discount: string, left: string): string {
  const [gross, places] = [Number(discount) + Number(left), discount.split(".")[1]?.length ?? 0];
  const shares = [0, 1, 2, 3, 4, 5, 6].map((digits) => ((100 * Number(discount)) / gross).toFixed(digits));
  return shares.find((share) => Math.abs((gross * Number(share)) / 100 - Number(discount)) < 0.4 / 10 ** places) ?? shares[6] ?? "0";
}

function edit(invoice: InvoiceDetailFragment): Action {
  // A line with no rate of its own must keep none, so that it goes on following the account's.
  const lines = invoice.lines.map(({ description, quantity, unitAmount, ownTaxPercent, sac, discount, amount }) => ({
    description,
    quantity,
    unitAmount,
    sac,
    taxPercent: ownTaxPercent,
    discountPercent: isZero(discount) ? undefined : shareOff(discount.amount, amount.amount),
  }));
  return action("Edit", "updateInvoice", {
    on: invoice,
    id: invoice.id,
    wide: true,
    current: { lines, dueDays: invoice.dueDays, note: invoice.note },
    fields: (f) => invoiceFields(f, true),
    submit: "Save",
    done: "The draft is saved.",
  });
}

function beforeIssue(invoice: InvoiceDetailFragment): ActionList {
  const { id } = invoice;
  const step = { on: invoice, input: { invoiceID: id } };
  const issuing = { ...step, says: <WhatIssuingDoes id={id} />, select: Issued, done: whatIssuingDid };
  return [
    action(invoice.issuePreview?.needsApproval ? "Send for approval" : "Issue", "issueInvoice", issuing),
    edit(invoice),
    action("Approve and issue", "approveInvoice", issuing),
    action("Send back", "sendBackInvoice", { ...step, says: "It becomes a draft again, with your reason on it.", fields: why, done: "It is a draft again." }),
    action("Delete", "deleteInvoice", { on: invoice, id, rare: true, danger: true, says: "The draft is gone for good.", done: "The draft is deleted.", then: () => { go("/invoices"); } }),
  ];
}

function answering(invoice: InvoiceDetailFragment): ActionList {
  const step = { on: invoice, input: { invoiceID: invoice.id } };
  const isDisputed = invoice.acceptance === "DISPUTED";
  return [
    action("Accept", "acceptInvoice", {
      ...step,
      says: `You agree to pay ${money(invoice.due)}, and can no longer dispute it. If your wallet with the seller covers it, it is paid at once.`,
      select: Issued,
      done: ({ due }) => (isZero(due) ? "Accepted, and paid from your wallet." : "Accepted. It can now be paid."),
    }),
    action(isDisputed ? "Change your objection" : "Dispute", "disputeInvoice", {
      ...step,
      rare: isDisputed,
      says: "The seller sees your reason, and can correct or void the invoice. You can still accept it later.",
      fields: why,
      done: "The invoice is disputed.",
    }),
  ];
}

function sendAgain(invoice: InvoiceDetailFragment): Action {
  return action(invoice.sentAt ? "Send again" : "Send", "sendInvoice", {
    on: invoice,
    rare: true,
    input: { invoiceID: invoice.id },
    fields: (f) => [invoice.publicURL && f.check("newLink", "Replace its public link", { hint: "The present link then stops working." })],
    says: invoice.sandbox ? "It is a test, so it is sent to nobody." : `It goes to ${invoice.payerDetails.name}, with a link to a page where it can be seen and paid.`,
    submit: "Send",
    select: Issued,
    done: ({ sentAt }) => (sentAt === invoice.sentAt ? "It was not sent, because none of your notices’ channels reaches this payer." : "It is on its way."),
  });
}

function credit(invoice: InvoiceDetailFragment): Action {
  const lines = invoice.lines.map(({ description }, i) => ({ value: String(i + 1), label: description }));
  return action("Issue a credit note", "issueCreditNote", {
    on: invoice,
    rare: true,
    input: { invoiceID: invoice.id },
    extra: { all: true },
    says: joined([
      "A credit note cannot be withdrawn. It lowers what is due, with its share of the tax.",
      !isZero(invoice.paid) && "What was paid beyond that goes to their other invoices or their wallet. To send money back, refund the payment instead.",
    ], " "),
    fields: (f, { extra }) => [
      ...why(f),
      f.check("extra.all", "Credit all that is left of it"),
      !extra?.all && f.list("lines", "line", {}, (line) => [line.row(line.choice("line", "Line", lines), line.decimal("amount", "Before tax", { unit: invoice.currency }))]),
    ],
    prepare: (values) => ({ lines: values.extra?.all ? undefined : (values.lines ?? []).map((line) => ({ ...line, line: Number(line.line) })) }),
    select: Credited,
    done: (note) => `${note.number} credits ${money(note.total)}. ${isZero(note.invoice?.due) ? "Nothing" : money(note.invoice?.due)} is left to pay.`,
  });
}

function whatVoidingDoes({ number, origin }: InvoiceDetailFragment): string {
  const afterwards: Partial<Record<InvoiceDetailFragment["origin"], string>> = {
    SUBSCRIPTION: "Its period is not billed, unless you issue it again.",
    WORK: "Its work waits for a new invoice, which you make from the client’s account.",
  };
  return joined([number ? "It keeps its number, and nothing is due on it." : "It will not be issued.", afterwards[origin], "This cannot be undone."], " ");
}

function correcting(invoice: InvoiceDetailFragment): ActionList {
  const step = { on: invoice, rare: true, input: { invoiceID: invoice.id }, fields: why };
  const canBeDeleted = invoice.status === "DRAFT" && invoice.origin === "ONE_OFF";
  return [
    credit(invoice),
    reissue(invoice),
    !canBeDeleted && action("Void", "voidInvoice", { ...step, danger: true, says: whatVoidingDoes(invoice), done: "The invoice is void." }),
    action("Write off", "writeOffInvoice", {
      ...step,
      danger: true,
      says: `The ${money(invoice.due)} that is unpaid becomes a bad debt, and reminders stop. Only a payment undoes this.`,
      done: `${money(invoice.due)} is written off.`,
    }),
  ];
}

/** Whether India's invoice registration portal takes it. */
function hasEInvoice({ number, status, origin, sandbox, supply, payerDetails }: InvoiceDetailFragment): boolean {
  const abroad = "96";
  const stands = Boolean(number) && status !== "VOID" && origin !== "SHORTFALL" && !sandbox;
  return stands && Boolean(supply.place) && (Boolean(payerDetails.gstin) || supply.place === abroad);
}

/** All that can be done with an invoice. Each step shows only while the server lists it for the viewer. */
export function stepsOf(invoice: InvoiceDetailFragment): ActionList {
  return [
    ...beforeIssue(invoice),
    recordPayment(invoice),
    ...answering(invoice),
    pay(invoice),
    save("PDF", invoice.id),
    isOwn(invoice.seller) && hasEInvoice(invoice) && { ...save("E-invoice (JSON)", invoice.id, "E_INVOICE"), rare: true },
    invoice.number && sendAgain(invoice),
    ...correcting(invoice),
  ];
}
