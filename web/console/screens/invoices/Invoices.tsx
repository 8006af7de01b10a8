import type { ReactNode } from "react";

import { Page, Tabs } from "../../ui/Page.tsx";
import { sold } from "../sources.ts";
import { CreditNoteTable } from "./CreditNoteTable.tsx";
import { InvoiceTable } from "./InvoiceTable.tsx";
import { ReissueCallout } from "./Reissue.tsx";
import { useSandboxes } from "./sandboxes.ts";
import { exportRegister, newInvoice } from "./writing.ts";

export default function Invoices(): ReactNode {
  const hasSandboxes = useSandboxes(sold()).length > 0;
  return (
    <Page title="Invoices" actions={[newInvoice(), exportRegister(false)]}>
      <ReissueCallout />
      <Tabs
        of={{
          Invoices: <InvoiceTable where={{ ...sold(), sandbox: false }} naming="payer" empty="No invoices yet. Subscriptions and approved work make their own, or you can write one." next={[newInvoice()]} />,
          "Credit notes": <CreditNoteTable where={{ hasAccountWith: sold(), sandbox: false }} />,
          Tests: hasSandboxes && <InvoiceTable where={{ ...sold(), sandbox: true }} naming="payer" empty="Your test accounts have no invoices yet." />,
        }}
      />
    </Page>
  );
}
