import type { ReactNode } from "react";

import { allPaymentMethod } from "../../api/generated/catalog.ts";
import { type Fields, optional } from "../../ui/form/Fields.tsx";

export const byHand = allPaymentMethod.filter((method) => method !== "ONLINE");

type Method = (typeof byHand)[number];

/** What a form for received money starts with: the payer's usual way, or else cash at a subscriber's counter and a transfer from anyone else. */
export function likelyMethod(account?: { forSubscriber: boolean; paymentMethod?: string | null } | null): Method {
  const usual = byHand.find((method) => method === account?.paymentMethod);
  return usual ?? (account?.forSubscriber ? "CASH" : "BANK_TRANSFER");
}

/** The fields of money that a seller has received. */
export const receiptFields = (f: Fields<{ amount: unknown; method: unknown; reference?: unknown; receivedOn?: unknown }>, currency: string): ReactNode[] => [
  f.row(f.money("amount", "Amount", currency), f.choice("method", "Paid by", byHand)),
  f.row(f.text("reference", "Reference", optional), f.date("receivedOn", "Received on", optional)),
];
