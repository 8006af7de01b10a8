import { useDebouncedValue } from "@mantine/hooks";
import type { ReactNode } from "react";

import { showsFailure, useData } from "../../api/data.ts";
import type { PayableFragment, RecordedFragment } from "../../api/generated/graphql.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import { type Amount, isZero, joined, money } from "../../ui/format.ts";
import { Callout } from "../../ui/Status.tsx";
import { likelyMethod, receiptFields } from "./receipts.ts";
import { confirmingRepeats, refusingRepeats } from "./references.ts";

const Preview = graphql(`
  query PaymentPreview($id: ID!, $amount: Decimal, $withheld: Decimal) {
    node(id: $id) {
      ... on Invoice { paymentPreview(amount: $amount, withheld: $withheld) { withheld { ...Money } fromWallet { ...Money } stillDue { ...Money } excess { ...Money } } }
    }
  }
`);

const Others = graphql(`
  query OtherUnpaidInvoices($accountID: ID!, $except: ID!) {
    invoices(first: 200, where: { hasAccountWith: { id: $accountID }, status: ISSUED, not: { id: $except } }) { nodes { id number availableActions due { ...Money } } }
  }
`);

export const Recorded = graphql(`fragment Recorded on Payment { id amount { ...Money } withheld { ...Money } refunded { ...Money } invoice { number status due { ...Money } } }`);

const isNumber = (text?: string): boolean => /^\d+(\.\d+)?$/.test(text ?? "");

type OtherInvoice = ResultOf<typeof Others>["invoices"]["nodes"][number];

interface Typed {
  invoiceID: string;
  amount?: string;
  withheld?: string;
  refundsExcess: boolean;
  /** The other invoice that has been chosen for what is over. */
  excessTo?: OtherInvoice;
}

function whereExcessGoes(excess: Amount, refundsExcess: boolean, other?: OtherInvoice): string {
  const over = `The ${money(excess)} that is over`;
  if (refundsExcess) {
    return `${over} is recorded as given back.`;
  }
  if (!other) {
    return `${over} goes to their wallet.`;
  }
  if (Number(excess.amount) > Number(other.due.amount)) {
    return `${over} pays the ${money(other.due)} of ${other.number ?? ""}, and the rest goes to their wallet.`;
  }
  return `${over} goes towards ${other.number ?? ""}.`;
}

/** Says what the server would do with what has been typed so far. It is silent about bad input, which sending the form explains. */
function WhatRecordingDoes({ invoiceID, refundsExcess, excessTo, ...typed }: Typed): ReactNode {
  const [amount] = useDebouncedValue(typed.amount, 200);
  const [withheld] = useDebouncedValue(typed.withheld, 200);
  const variables = { id: invoiceID, amount, withheld: isNumber(withheld) ? withheld : undefined };
  const { data, failure } = useData(Preview, isNumber(amount) && variables, showsFailure);
  const preview = data?.node && "paymentPreview" in data.node && data.node.paymentPreview;
  if (!preview || failure) {
    return null;
  }
  return (
    <Callout tone="plain">
      {joined([
        !isZero(preview.withheld) && `${money(preview.withheld)} counts as tax withheld.`,
        !isZero(preview.fromWallet) && `Their wallet pays the other ${money(preview.fromWallet)}.`,
        isZero(preview.stillDue) ? "The invoice is then paid." : `${money(preview.stillDue)} is then left to pay.`,
        !isZero(preview.excess) && whereExcessGoes(preview.excess, refundsExcess, excessTo),
      ], " ")}
    </Callout>
  );
}

interface ExcessProps extends Omit<Typed, "excessTo"> {
  f: Fields<{ excessToInvoiceID?: unknown }>;
  accountID: string;
  excessToInvoiceID?: string | null;
}

/** Offers the account's other unpaid invoices for what is over, if it has any, above what recording would do. */
function ExcessAndPreview({ f, accountID, excessToInvoiceID, ...typed }: ExcessProps): ReactNode {
  const unpaid = useData(Others, { accountID, except: typed.invoiceID }).data?.invoices.nodes ?? [];
  const others = unpaid.filter((other) => isAvailable(other, "recordPayment"));
  const choices = others.map(({ id, number, due }) => ({ value: id, label: `${number ?? ""}: ${money(due)} unpaid` }));
  return (
    <>
      {others.length > 0 && !typed.refundsExcess && f.choice("excessToInvoiceID", "What is over goes to", choices, { ...optional, placeholder: "Their wallet" })}
      <WhatRecordingDoes {...typed} excessTo={others.find(({ id }) => id === excessToInvoiceID)} />
    </>
  );
}

export function whatRecordingDid({ amount, withheld, refunded, invoice }: RecordedFragment): string {
  return joined([
    `The payment of ${money(amount)} is recorded${isZero(withheld) ? "" : `, with ${money(withheld)} of tax withheld`}.`,
    invoice?.status === "PAID" && `${invoice.number ?? "The invoice"} is paid.`,
    invoice?.status === "ISSUED" && `${money(invoice.due)} is left to pay.`,
    !isZero(refunded) && `${money(refunded)} of it is recorded as given back.`,
  ], " ");
}

export function recordPayment(invoice: PayableFragment): Action {
  const { id, account, number, currency, status, paymentPreview } = invoice;
  const withholds = !isZero(paymentPreview?.withheld);
  const managesPayments = can("payments.manage");
  return action("Record a payment", "recordPayment", {
    on: invoice,
    title: `Record a payment for ${number ?? ""}`,
    says: status === "UNCOLLECTIBLE" && "This undoes the write-off. What the payment leaves unpaid is due again.",
    input: { invoiceID: id, amount: paymentPreview?.amount, method: likelyMethod(account), ...refusingRepeats },
    fields: (f, { amount, withheld, refundExcess, excessToInvoiceID }) => [
      ...receiptFields(f, currency),
      (managesPayments || withholds) && f.decimal("withheld", "Tax that they withheld", {
        ...optional,
        unit: currency,
        placeholder: withholds ? "Follows the amount, at the account’s rate" : "None",
      }),
      managesPayments && f.check("refundExcess", "Give back what is over", { hint: "You pay it back yourself." }),
      <ExcessAndPreview
        key="preview"
        f={f}
        accountID={account?.id ?? ""}
        invoiceID={id}
        amount={amount?.amount ?? undefined}
        withheld={withheld ?? undefined}
        refundsExcess={refundExcess ?? false}
        excessToInvoiceID={excessToInvoiceID}
      />,
    ],
    prepare: ({ withheld, refundExcess, excessToInvoiceID }) => ({
      withholdAtAccountRate: !withheld,
      excessToInvoiceID: refundExcess ? undefined : excessToInvoiceID,
    }),
    ifRefused: confirmingRepeats,
    submit: "Record",
    select: Recorded,
    done: whatRecordingDid,
  });
}
