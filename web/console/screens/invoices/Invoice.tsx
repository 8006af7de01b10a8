import { type ReactNode, useEffect } from "react";

import type { InvoiceDetailFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isAvailable, mutateOnce } from "../../api/mutate.ts";
import { isOwn, isSubscriber } from "../../api/viewer.ts";
import { Copyable, Facts } from "../../ui/figures.tsx";
import { type Amount, day, dayOf, isZero, money, time } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Callout } from "../../ui/Status.tsx";
import { end, Rows } from "../../ui/table/Rows.tsx";
import { To } from "../../ui/To.tsx";
import { tellOfFailure } from "../../ui/toast.ts";
import { addressOf } from "../party.ts";
import { paymentSteps } from "../selling/paymentSteps.tsx";
import { paymentColumns } from "../selling/PaymentTable.tsx";
import { save } from "./files.ts";
import { InvoiceStatus } from "./InvoiceTable.tsx";
import { Lines } from "./Lines.tsx";
import { useReturnFromGateway } from "./returning.ts";
import { stepsOf } from "./steps.tsx";

const Detail = graphql(`
  fragment InvoiceDetail on Invoice {
    ...InvoiceRow ...Payable
    origin disputeReason statusReason dueDays note footer sentAt viewedAt paidAt publicURL payer { id } account { code }
    sellerDetails { ...Party } payerDetails { ...Party } supply { place placeName } lines { ...Line } taxes { ...Tax }
    subtotal { ...Money } credited { ...Money } writtenOff { ...Money }
    issuePreview {
      needsApproval sellerDetails { ...Party } payerDetails { ...Party } supply { place placeName }
      lines { ...Line } taxes { ...Tax } subtotal { ...Money } total { ...Money }
    }
    replaces { id number } replacements(first: 1) { nodes { id number } }
    payments(first: 100) { nodes { ...PaymentRow } }
    creditNotes(first: 100) { nodes { id number issuedOn reason total { ...Money } } }
    checkouts(last: 1, where: { statusIn: [OPEN, HELD] }) { nodes { id status style clearing } }
  }
`);

/** The server writes the amounts of one currency with the same number of decimals, so they can be subtracted exactly. */
function less(whole: Amount, part: Amount): Amount {
  const decimals = whole.amount.split(".")[1]?.length ?? 0;
  const digits = (BigInt(whole.amount.replace(".", "")) - BigInt(part.amount.replace(".", ""))).toString().padStart(decimals + 1, "0");
  return { currency: whole.currency, amount: decimals > 0 ? `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}` : digits };
}

/** What has become of an issued invoice's total. */
function settled({ number, credited, paid, withheld, writtenOff, due }: InvoiceDetailFragment): Record<string, Amount> {
  return number ? { Credited: credited, Paid: less(paid, withheld), "Tax withheld": withheld, "Written off": writtenOff, Unpaid: due } : {};
}

function headline(invoice: InvoiceDetailFragment): string {
  const { total, payerDetails, sellerDetails } = invoice.issuePreview ?? invoice;
  const party = isOwn(invoice.seller) ? `to ${payerDetails.name}` : `from ${sellerDetails.name}`;
  if (invoice.status === "ISSUED" && !(isZero(invoice.paid) && isZero(invoice.credited))) {
    return `${money(invoice.due)} left to pay, of ${money(total)} ${party}`;
  }
  return `${money(total)} ${party}`;
}

function Screen({ invoice }: { invoice: InvoiceDetailFragment }): ReactNode {
  const { payments, creditNotes, account, replaces } = invoice;
  const seller = isOwn(invoice.seller);
  const checkout = invoice.checkouts.nodes[0];
  const replacement = invoice.replacements.nodes[0];
  // A draft is shown as it would be issued now, which may differ from when it was saved.
  const contents = invoice.issuePreview ?? invoice;
  const beingPaid = payments.nodes.some(({ status }) => status === "CLAIMED") || (checkout !== undefined && (checkout.clearing || checkout.status === "HELD" || checkout.style === "CHARGE"));
  const openCheckoutID = !seller && isAvailable(invoice, "startCheckout") && checkout?.status === "OPEN" ? checkout.id : undefined;
  const returnedFrom = useReturnFromGateway();
  useEffect(() => {
    // The payer may be back from the gateway before its webhook is.
    if (openCheckoutID && openCheckoutID !== returnedFrom) {
      mutateOnce("refreshCheckout", {}, { id: openCheckoutID }).catch(tellOfFailure);
    }
  }, [openCheckoutID, returnedFrom]);
  return (
    <Page
      title={invoice.number ?? "Draft invoice"}
      about={headline(invoice)}
      back={seller ? ["Invoices", invoice.sandbox ? "/invoices?tab=tests" : "/invoices"] : ["Bills", "/bills"]}
      status={<InvoiceStatus {...invoice} />}
      actions={stepsOf(invoice)}
    >
      {invoice.sandbox && <Callout tone="warn">This is a test. No real money moves.</Callout>}
      {beingPaid && invoice.status === "ISSUED" && <Callout>A payment for it is being confirmed.</Callout>}
      {invoice.status === "PENDING_APPROVAL" && !isAvailable(invoice, "approveInvoice") && <Callout>It is waiting for someone who can approve this amount.</Callout>}
      {invoice.acceptance === "DISPUTED" && <Callout tone="warn">Disputed: {invoice.disputeReason}</Callout>}
      {invoice.statusReason && <Callout tone="plain">Reason: {invoice.statusReason}</Callout>}
      {replacement && <Callout>It was reissued as <To href={`/invoices/${replacement.id}`}>{replacement.number ?? "a draft"}</To>.</Callout>}
      <Section title="Details" boxed>
        <Facts
          of={{
            From: addressOf(contents.sellerDetails),
            To: addressOf(contents.payerDetails),
            "Place of supply": contents.supply.place && `${contents.supply.placeName ?? ""} (${contents.supply.place})`,
            Issued: day(invoice.issuedOn),
            "Due on": day(invoice.dueOn),
            "Paid on": invoice.status === "PAID" && dayOf(invoice.paidAt),
            "In place of": replaces?.number && <To href={`/invoices/${replaces.id}`}>{replaces.number}</To>,
            Account: account && !isSubscriber() && <To href={`/accounts/${account.id}`}>{account.code}</To>,
            Sent: seller && invoice.number && (time(invoice.sentAt) || "Not sent"),
            Viewed: seller && time(invoice.viewedAt),
            Note: invoice.note,
          }}
        />
        <Lines of={contents} after={settled(invoice)} />
      </Section>
      {payments.nodes.length > 0 && <Section title="Payments"><Rows of={payments.nodes} columns={paymentColumns} actions={paymentSteps} /></Section>}
      {creditNotes.nodes.length > 0 && (
        <Section title="Credit notes">
          <Rows
            of={creditNotes.nodes}
            columns={[["Number", ({ number }) => number], ["Reason", ({ reason }) => reason], ["Issued", ({ issuedOn }) => day(issuedOn)], ["Total", ({ total }) => money(total), end]]}
            actions={({ id }) => [save("PDF", id)]}
          />
        </Section>
      )}
      {seller && invoice.publicURL && <Copyable label="The page where they can see and pay it" value={invoice.publicURL} />}
    </Page>
  );
}

export default function Invoice(): ReactNode {
  return <One of={Detail}>{(invoice) => <Screen invoice={invoice} />}</One>;
}
