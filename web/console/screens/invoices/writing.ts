import type { ReactNode } from "react";

import type { UpdateInvoiceInput } from "../../api/generated/graphql.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { go } from "../../ui/address.ts";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import { accounts, sold } from "../sources.ts";

const blankLine = { quantity: "1" };
const share = { ...optional, unit: "%" };

export const invoiceFields = (f: Fields<UpdateInvoiceInput>, hasDueDays = false): ReactNode[] => [
  f.list("lines", "line", blankLine, (line) => [
    line.text("description", "Description"),
    line.row(line.decimal("quantity", "Quantity"), line.decimal("unitAmount", "Unit price"), line.decimal("discountPercent", "Discount", share)),
    line.row(line.decimal("taxPercent", "Tax", { ...share, placeholder: "The account’s rate" }), line.text("sac", "HSN or SAC", optional)),
  ]),
  f.row(f.number("dueDays", "Days to pay", { optional: !hasDueDays, placeholder: "7" }), f.text("note", "Note", optional)),
];

export const newInvoice = (accountID?: string): Action => action("New invoice", "createInvoice", {
  needs: "billing.manage",
  wide: true,
  input: { accountID, lines: [blankLine] },
  fields: (f) => [!accountID && f.pick("accountID", "Bill to", accounts(sold())), ...invoiceFields(f)],
  submit: "Save as a draft",
  then: ({ id }) => { go(`/invoices/${id}`); },
});

export const exportRegister = (purchases: boolean): Action => action("Export the tax register", "exportInvoices", {
  needs: "billing.read",
  rare: true,
  input: { purchases, format: "XLSX" },
  fields: (f) => [f.row(f.date("from", "From", optional), f.date("until", "Before", optional)), f.choice("format", "As", purchases ? ["XLSX", "CSV"] : ["XLSX", "CSV", "E_INVOICE"])],
  submit: "Export",
});
