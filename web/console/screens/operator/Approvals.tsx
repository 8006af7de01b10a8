import type { ReactNode } from "react";

import { can } from "../../api/viewer.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { PaymentTable } from "../selling/PaymentTable.tsx";
import { sold } from "../sources.ts";
import { TenantTable } from "./TenantTable.tsx";

export default function Approvals(): ReactNode {
  return (
    <Page title="Approvals">
      <Tabs
        of={{
          Registrations: <TenantTable registrations="PENDING_APPROVAL" empty="No registration is waiting." />,
          Payments: can("billing.read") && <PaymentTable where={{ status: "CLAIMED", hasAccountWith: sold() }} empty="No payment is waiting to be confirmed." />,
          "Rejected registrations": <TenantTable registrations="REJECTED" empty="No rejected registration is left to undo." />,
        }}
      />
    </Page>
  );
}
