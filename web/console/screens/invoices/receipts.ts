import type { ReactNode } from "react";

import { allPaymentMethod } from "../../api/generated/catalog.ts";
import { type Fields, optional } from "../../ui/form/Fields.tsx";

export const byHand = allPaymentMethod.filter((method) => method !== "ONLINE");

/** The fields of money that a seller has received. */
export const receiptFields = (f: Fields<{ amount: unknown; method: unknown; reference?: unknown; receivedOn?: unknown }>, currency: string): ReactNode[] => [
  f.row(f.money("amount", "Amount", currency), f.choice("method", "Paid by", byHand)),
  f.row(f.text("reference", "Reference", optional), f.date("receivedOn", "Received on", optional)),
];
