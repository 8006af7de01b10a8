import type { ReactNode } from "react";

import { isSubscriber } from "../../api/viewer.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Autopay } from "../accounts/Autopay.tsx";
import { PaymentTable } from "../selling/PaymentTable.tsx";
import { sold } from "../sources.ts";
import { CreditNoteTable } from "./CreditNoteTable.tsx";
import { InvoiceTable } from "./InvoiceTable.tsx";
import { exportRegister } from "./writing.ts";

export default function Bills(): ReactNode {
  const bought = isSubscriber() ? undefined : { not: sold() };
  return (
    <Page title="Bills" actions={[exportRegister(true)]}>
      <Autopay accounts={bought} />
      <Tabs
        of={{
          Bills: <InvoiceTable areBills where={bought} naming={bought && "seller"} empty="Nobody has invoiced you yet." />,
          Payments: <PaymentTable where={bought && { hasAccountWith: bought }} empty="You have made no payments yet." />,
          "Credit notes": <CreditNoteTable where={bought && { hasAccountWith: bought }} />,
        }}
      />
    </Page>
  );
}
