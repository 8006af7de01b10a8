import { Group, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { worded } from "../../api/causes.ts";
import type { InvoiceDetailFragment, OutdatedInvoiceFragment, ReissueOutcomeFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { type Action, Actions } from "../../ui/Actions.tsx";
import { go } from "../../ui/address.ts";
import { why } from "../../ui/form/Fields.tsx";
import { counted, isZero, joined, money } from "../../ui/format.ts";
import { One } from "../../ui/Query.tsx";
import { Callout } from "../../ui/Status.tsx";
import { howItIsSent, Issued, totalWithTaxes, whatIssuingDid } from "./issuing.tsx";

const ToReissue = graphql(`fragment ToReissue on Invoice { id status sandbox paid { ...Money } credited { ...Money } reissuePreview { ...IssuePreview } }`);

graphql(`fragment OutdatedInvoice on Invoice { id number availableActions payerDetails { name } total { ...Money } }`);

const Outdated = graphql(`query OutdatedInvoices { invoicesWithoutSellerDetails { ...OutdatedInvoice } }`);
const Outcome = graphql(`fragment ReissueOutcome on ReissueOutcome { invoiceID replacement { ...Issued } cause { reason params message } }`);

function WhatReissuingDoes({ id }: { id: string }): ReactNode {
  return (
    <One of={ToReissue} id={id}>
      {({ status, sandbox, paid, credited, reissuePreview }) => reissuePreview && joined([
        status !== "VOID" && (isZero(paid) && isZero(credited) ? "This invoice is voided." : "A credit note cancels this invoice."),
        `A new one has the same lines, with today’s names, addresses and tax. Its total is ${totalWithTaxes(reissuePreview)}.`,
        !isZero(paid) && `The ${money(paid)} that was paid goes to the new one.`,
        howItIsSent(reissuePreview, sandbox),
      ], " ")}
    </One>
  );
}

export function reissue(invoice: InvoiceDetailFragment): Action {
  const isVoid = invoice.status === "VOID";
  return action(isVoid ? "Issue again" : "Reissue", "reissueInvoice", {
    on: invoice,
    rare: !isVoid,
    input: { invoiceID: invoice.id },
    says: <WhatReissuingDoes id={invoice.id} />,
    fields: why,
    select: Issued,
    done: whatIssuingDid,
    then: ({ id }) => { go(`/invoices/${id}`); },
  });
}

function Outcomes({ of, originals }: { of: ReissueOutcomeFragment[]; originals: OutdatedInvoiceFragment[] }): ReactNode {
  return (
    <Stack gap="xs">
      {of.map(({ invoiceID, replacement, cause }) => {
        const number = originals.find(({ id }) => id === invoiceID)?.number ?? "An invoice";
        if (replacement) {
          return <Text key={invoiceID}>{number} is replaced. {whatIssuingDid(replacement)}</Text>;
        }
        return <Callout key={invoiceID} tone="warn">{number} was not reissued. {cause && worded(cause)}</Callout>;
      })}
    </Stack>
  );
}

function reissueAll(invoices: OutdatedInvoiceFragment[]): Action {
  const choices = invoices.map(({ id, number, payerDetails, total }) => ({ value: id, label: joined([number, payerDetails.name, money(total)]) }));
  return action(invoices.length === 1 ? "Reissue it" : "Reissue them", "reissueInvoices", {
    title: "Reissue with your invoicing details",
    wide: true,
    input: { invoiceIDs: invoices.map(({ id }) => id), reason: "It was issued without our invoicing details." },
    says: "Each invoice is cancelled, and a new one is issued with your present details and tax, so its total may rise. What was paid goes to the new one. "
      + "Leave out any that were right when they were issued, such as those from before you registered for tax.",
    fields: (f) => [f.choices("invoiceIDs", "Invoices", choices, { optional: false }), f.text("reason", "Reason", { hint: "Each payer is told this." })],
    submit: "Reissue",
    select: Outcome,
    show: (outcomes) => <Outcomes of={outcomes} originals={invoices} />,
  });
}

/** Offers to reissue the invoices that went out before the seller had set its invoicing details. */
export function ReissueCallout(): ReactNode {
  const { data } = useData(Outdated, can("billing.manage") && can("billing.read") && {});
  const invoices = data?.invoicesWithoutSellerDetails.filter((invoice) => isAvailable(invoice, "reissueInvoice")) ?? [];
  if (invoices.length === 0) {
    return null;
  }
  return (
    <Callout tone="warn">
      <Group justify="space-between">
        <span>{counted(invoices.length, "invoice")} went out before you set your present invoicing details.</span>
        <Actions small of={[reissueAll(invoices)]} />
      </Group>
    </Callout>
  );
}
