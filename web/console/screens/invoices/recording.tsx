import { useDebouncedValue } from "@mantine/hooks";
import type { ReactNode } from "react";

import { showsFailure, useData } from "../../api/data.ts";
import type { PayableFragment, RecordedFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { isZero, joined, money } from "../../ui/format.ts";
import { Callout } from "../../ui/Status.tsx";
import { receiptFields } from "./receipts.ts";
import { confirmingRepeats, refusingRepeats } from "./references.ts";

const Preview = graphql(`
  query PaymentPreview($id: ID!, $amount: Decimal, $withheld: Decimal) {
    node(id: $id) {
      ... on Invoice { paymentPreview(amount: $amount, withheld: $withheld) { withheld { ...Money } fromWallet { ...Money } stillDue { ...Money } excess { ...Money } } }
    }
  }
`);

export const Recorded = graphql(`fragment Recorded on Payment { id amount { ...Money } withheld { ...Money } refunded { ...Money } invoice { number status due { ...Money } } }`);

const isNumber = (text?: string): boolean => /^\d+(\.\d+)?$/.test(text ?? "");

interface Typed {
  invoiceID: string;
  amount?: string;
  withheld?: string;
  refundsExcess: boolean;
}

/** Says what the server would do with what has been typed so far. It is silent about bad input, which sending the form explains. */
function WhatRecordingDoes({ invoiceID, refundsExcess, ...typed }: Typed): ReactNode {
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
        !isZero(preview.excess) && `The ${money(preview.excess)} that is over ${refundsExcess ? "is recorded as given back" : "goes to their wallet"}.`,
      ], " ")}
    </Callout>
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
  const { id, number, currency, status, paymentPreview } = invoice;
  const withholds = !isZero(paymentPreview?.withheld);
  const managesPayments = can("payments.manage");
  return action("Record a payment", "recordPayment", {
    on: invoice,
    title: `Record a payment for ${number ?? ""}`,
    says: status === "UNCOLLECTIBLE" && "This undoes the write-off. What the payment leaves unpaid is due again.",
    input: { invoiceID: id, amount: paymentPreview?.amount, method: "CASH", ...refusingRepeats },
    fields: (f, { amount, withheld, refundExcess }) => [
      ...receiptFields(f, currency),
      (managesPayments || withholds) && f.decimal("withheld", "Tax that they withheld", {
        ...optional,
        unit: currency,
        placeholder: withholds ? "Follows the amount, at the account’s rate" : "None",
      }),
      managesPayments && f.check("refundExcess", "Give back what is over", { hint: "You pay it back yourself. Otherwise it goes to their wallet." }),
      <WhatRecordingDoes key="preview" invoiceID={id} amount={amount?.amount ?? undefined} withheld={withheld ?? undefined} refundsExcess={refundExcess ?? false} />,
    ],
    prepare: ({ withheld }) => ({ withholdAtAccountRate: !withheld }),
    ifRefused: confirmingRepeats,
    submit: "Record",
    select: Recorded,
    done: whatRecordingDid,
  });
}
