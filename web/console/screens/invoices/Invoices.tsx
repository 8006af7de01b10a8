import type { ReactNode } from "react";

import { Page, Tabs } from "../../ui/Page.tsx";
import { sold } from "../sources.ts";
import { CreditNoteTable } from "./CreditNoteTable.tsx";
import { InvoiceTable } from "./InvoiceTable.tsx";
import { exportRegister, newInvoice } from "./writing.ts";

export default function Invoices(): ReactNode {
  return (
    <Page title="Invoices" actions={[newInvoice(), exportRegister(false)]}>
      <Tabs
        of={{
          Invoices: <InvoiceTable where={sold()} naming="payer" empty="No invoices yet. Subscriptions and approved work make their own, or you can write one." next={[newInvoice()]} />,
          "Credit notes": <CreditNoteTable where={{ hasAccountWith: sold() }} />,
        }}
      />
    </Page>
  );
}
