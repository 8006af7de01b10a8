import type { ReactNode } from "react";

import { can } from "../../api/viewer.ts";
import { closeDialog } from "../../ui/dialog.tsx";
import { joined } from "../../ui/format.ts";
import { Callout } from "../../ui/Status.tsx";
import { To } from "../../ui/To.tsx";
import { useInvoicingSetup } from "../settings/setup.tsx";

/** A vendor's invoices name its client by the client's own invoicing details. This says which are not set, and draws nothing once they are. */
export function ClientDetailsWarning(): ReactNode {
  const setup = useInvoicingSetup();
  const underGST = setup?.currency === "INR";
  const lacksAddress = setup?.missing.includes("ADDRESS") ?? false;
  const lacksGSTIN = underGST && setup.missing.includes("TAX_DETAILS");
  if (!lacksAddress && !lacksGSTIN) {
    return null;
  }
  const lacking = joined([lacksAddress && "your address", lacksGSTIN && "your GSTIN"], " and ");
  return (
    <Callout tone="warn">
      Your vendors&apos; invoices will lack {lacking}, and cannot be changed once they are issued.{" "}
      {underGST && lacksAddress && "Without your state, they charge GST as if you were in theirs. "}
      {can("billing.manage") ? <To href="/invoicing" onClick={closeDialog}>Fill in your details</To> : "Ask an admin to complete Settings > Invoicing first."}
    </Callout>
  );
}
