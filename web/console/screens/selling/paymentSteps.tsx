import { Stack } from "@mantine/core";
import type { ReactNode } from "react";

import { worded } from "../../api/causes.ts";
import type { DecisionFragment, PaymentRowFragment, RefundedFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { optional, why } from "../../ui/form/Fields.tsx";
import { counted, joined, money } from "../../ui/format.ts";
import { Callout } from "../../ui/Status.tsx";
import { save } from "../invoices/files.ts";
import { Recorded, whatRecordingDid } from "../invoices/recording.tsx";
import { confirmingRepeats, refusingRepeats } from "../invoices/references.ts";

const Decision = graphql(`fragment Decision on PaymentDecision { paymentID cause { reason params message } }`);
const Refunded = graphql(`fragment Refunded on Refund { status amount { ...Money } creditNote { number total { ...Money } } }`);

function whatRefundingDoes({ method, invoice }: PaymentRowFragment, stillOwed: boolean, byHand: boolean): string {
  const sending = method === "ONLINE" && !byHand ? "The gateway sends the money back." : "This sends no money: you pay it back yourself.";
  if (stillOwed) {
    return `${sending} What the payment paid for is due again. This cannot be undone.`;
  }
  const source = invoice
    ? "It comes first from what this invoice left in their wallet. For the rest, the invoice gets a credit note."
    : "It comes out of their wallet.";
  return `${sending} ${source} This cannot be undone.`;
}

const whatRefundingDid = ({ status, amount, creditNote }: RefundedFragment): string => joined([
  status === "PENDING" ? `The gateway is being asked to refund ${money(amount)}.` : `The refund of ${money(amount)} is recorded.`,
  creditNote && `${creditNote.number} credits ${money(creditNote.total)}.`,
], " ");

function refund(payment: PaymentRowFragment): Action {
  return action("Refund", "refundPayment", {
    on: payment,
    input: { paymentID: payment.id },
    rare: true,
    danger: true,
    says: ({ stillOwed, byHand }) => whatRefundingDoes(payment, stillOwed ?? false, byHand ?? false),
    fields: (f) => [
      f.money("amount", "Amount", payment.amount.currency, { ...optional, placeholder: `All ${money(payment.unrefunded)}` }),
      ...why(f),
      f.check("stillOwed", payment.invoice ? "The invoice is still owed" : "The invoices that it paid are still owed", {
        hint: "As for a bounced cheque, or a payment that was entered by mistake.",
      }),
      payment.method === "ONLINE" && f.check("byHand", "You have paid it back outside the gateway"),
    ],
    select: Refunded,
    done: whatRefundingDid,
  });
}

export function paymentSteps(payment: PaymentRowFragment): ActionList {
  const input = { paymentID: payment.id };
  return [
    action("Confirm", "approvePayment", {
      on: payment,
      input: { ...input, ...refusingRepeats },
      says: `Confirm that ${money(payment.amount)} has reached you. It pays what is due on the invoice, and anything over goes to their wallet.`,
      ifRefused: confirmingRepeats,
      select: Recorded,
      done: whatRecordingDid,
    }),
    payment.proofType && save("Receipt", payment.id),
    action("Reject", "rejectPayment", {
      on: payment,
      input,
      danger: true,
      says: "The payer is told your reason, and can report the payment again.",
      fields: why,
      done: "The payment is rejected.",
    }),
    refund(payment),
  ];
}

function refusals(decisions: DecisionFragment[], payments: PaymentRowFragment[]): ReactNode {
  const callouts = decisions.flatMap(({ paymentID, cause }) => {
    const payment = payments.find(({ id }) => id === paymentID);
    if (!cause || !payment) {
      return [];
    }
    const next = cause.reason === "REPEATED_REFERENCE" && "If it is a separate payment, confirm it from its own row.";
    const text = joined([`${money(payment.amount)} from ${payment.account?.details.name ?? "a payer"} was left as it is.`, worded(cause), next], " ");
    return [<Callout key={paymentID} tone="warn">{text}</Callout>];
  });
  return callouts.length > 0 && <Stack gap="xs">{callouts}</Stack>;
}

export function decideAll(picked: PaymentRowFragment[]): ActionList {
  const payments = picked.filter((payment) => isAvailable(payment, "decidePayments"));
  if (payments.length === 0) {
    return [];
  }
  const input = { paymentIDs: payments.map(({ id }) => id) };
  const show = (decisions: DecisionFragment[]): ReactNode => refusals(decisions, payments);
  const tally = (outcome: string) => (decisions: DecisionFragment[]): string | undefined => {
    const decided = decisions.filter(({ cause }) => !cause).length;
    return decided > 0 ? `${counted(decided, "payment")} ${outcome}.` : undefined;
  };
  return [
    action("Confirm", "decidePayments", {
      input: { ...input, ...refusingRepeats },
      says: `Confirm that ${counted(payments.length, "payment")} reached you. One whose reference repeats another’s is left for you to confirm by itself.`,
      select: Decision,
      show,
      done: tally("confirmed"),
    }),
    action("Reject", "decidePayments", {
      input,
      danger: true,
      says: `The payers of ${counted(payments.length, "payment")} are told your reason, and can report them again.`,
      fields: (f) => [f.text("rejectionReason", "Reason")],
      select: Decision,
      show,
      done: tally("rejected"),
    }),
  ];
}
