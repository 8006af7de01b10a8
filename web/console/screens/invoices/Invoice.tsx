import { type ReactNode, useEffect } from "react";

import type { InvoiceDetailFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { mutate } from "../../api/mutate.ts";
import { isOwn, isSubscriber } from "../../api/viewer.ts";
import { Copyable, Facts } from "../../ui/figures.tsx";
import { day, money, time } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Callout } from "../../ui/Status.tsx";
import { end, Rows } from "../../ui/table/Rows.tsx";
import { To } from "../../ui/To.tsx";
import { addressOf } from "../party.ts";
import { paymentColumns, paymentSteps } from "../selling/PaymentTable.tsx";
import { save } from "./files.ts";
import { InvoiceStatus } from "./InvoiceTable.tsx";
import { Lines } from "./Lines.tsx";
import { stepsOf } from "./steps.ts";

const Detail = graphql(`
  fragment InvoiceDetail on Invoice {
    ...InvoiceRow ...Payable
    origin disputeReason statusReason dueDays note footer sentAt viewedAt publicURL seller { id } payer { id } account { code }
    sellerDetails { ...Party } payerDetails { ...Party } lines { ...Line } taxes { ...Tax }
    subtotal { ...Money } paid { ...Money } credited { ...Money }
    payments(first: 100) { nodes { ...PaymentRow } }
    creditNotes(first: 100) { nodes { id number issuedOn reason total { ...Money } } }
    checkouts(last: 1, where: { statusIn: [OPEN, HELD] }) { nodes { id status style clearing } }
  }
`);

function Screen({ invoice }: { invoice: InvoiceDetailFragment }): ReactNode {
  const { payments, creditNotes, account } = invoice;
  const [seller, checkout] = [isOwn(invoice.seller), invoice.checkouts.nodes[0]];
  const beingPaid = payments.nodes.some(({ status }) => status === "CLAIMED") || (checkout !== undefined && (checkout.clearing || checkout.status === "HELD" || checkout.style === "CHARGE"));
  const openCheckoutID = !seller && checkout?.status === "OPEN" ? checkout.id : undefined;
  useEffect(() => {
    // The payer may be back from the gateway before its webhook is. If this fails, that still comes.
    void (openCheckoutID && mutate("refreshCheckout", {}, "", { id: openCheckoutID }).catch(() => undefined));
  }, [openCheckoutID]);
  return (
    <Page
      title={invoice.number ?? "Draft invoice"}
      about={`${money(invoice.total)} ${seller ? `to ${invoice.payerDetails.name}` : `from ${invoice.sellerDetails.name}`}`}
      back={seller ? ["Invoices", "/invoices"] : ["Bills", "/bills"]}
      status={<InvoiceStatus {...invoice} />}
      actions={stepsOf(invoice, beingPaid)}
    >
      {invoice.sandbox && <Callout tone="warn">This is a test. No real money moves.</Callout>}
      {beingPaid && invoice.status === "ISSUED" && <Callout>A payment for it is being confirmed.</Callout>}
      {invoice.acceptance === "DISPUTED" && <Callout tone="warn">Disputed: {invoice.disputeReason}</Callout>}
      {invoice.statusReason && <Callout tone="plain">Reason: {invoice.statusReason}</Callout>}
      <Section title="Details" boxed>
        <Facts
          of={{
            From: addressOf(invoice.sellerDetails),
            To: addressOf(invoice.payerDetails),
            Issued: day(invoice.issuedOn),
            "Due on": day(invoice.dueOn),
            Account: account && !isSubscriber() && <To href={`/accounts/${account.id}`}>{account.code}</To>,
            Sent: seller && time(invoice.sentAt),
            Viewed: seller && time(invoice.viewedAt),
            Note: invoice.note,
          }}
        />
        <Lines of={invoice} after={invoice.number ? { Credited: invoice.credited, Paid: invoice.paid, Unpaid: invoice.due } : {}} />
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
