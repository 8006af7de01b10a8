import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { Two } from "../../ui/figures.tsx";
import { dayOf, money } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { sold } from "../sources.ts";
import { PaymentTable } from "./PaymentTable.tsx";

const Held = graphql(`fragment HeldRow on GatewayPayment { id createdAt reference heldBecause amount { ...Money } gateway { provider } checkout { id } }`);
const Refund = graphql(`fragment RefundRow on Refund { id createdAt status reason failure amount { ...Money } account { details { name } } }`);

function HeldPayments(): ReactNode {
  return (
    <Table
      list="gatewayPayments"
      row={Held}
      where={{ status: "HELD" }}
      empty="Nothing is held. Money that comes through a gateway in the wrong amount or currency waits here for you."
      columns={[
        ["Payment", ({ gateway, reference }) => <Two below={reference}>{words(gateway?.provider)}</Two>],
        ["Why", ({ heldBecause }) => heldBecause],
        ["On", ({ createdAt }) => dayOf(createdAt), { sort: "CREATED_AT" }],
        ["Amount", ({ amount }) => money(amount), end],
      ]}
      actions={({ id: gatewayPaymentID, checkout, amount }) => [
        checkout && action("Book", "resolveHeldPayment", { input: { gatewayPaymentID, action: "BOOK" }, says: `${money(amount)} counts as paid, as it came.` }),
        action("Send back", "resolveHeldPayment", { input: { gatewayPaymentID, action: "RETURN" }, says: `The gateway refunds ${money(amount)}.` }),
        action("Dismiss", "resolveHeldPayment", { input: { gatewayPaymentID, action: "DISMISS" }, says: "It stays out of your books, and is not sent back." }),
      ]}
    />
  );
}

export default function Payments(): ReactNode {
  const ours = { hasAccountWith: sold() };
  return (
    <Page title="Payments">
      <Tabs
        of={{
          All: <PaymentTable where={ours} empty="No payments yet. Open an invoice to record one." />,
          "To confirm": <PaymentTable where={{ ...ours, status: "CLAIMED" }} empty="Nothing to confirm. When a payer says that they have paid, it waits here with their receipt." />,
          Held: can("payments.manage") && <HeldPayments />,
          Refunds: (
            <Table
              list="refunds"
              row={Refund}
              where={ours}
              empty="No refunds. One is made from its payment's menu."
              columns={[
                ["To", ({ account, reason }) => <Two below={reason}>{account?.details.name}</Two>],
                ["Status", ({ status, failure }) => <Two below={failure}><Status of={status} /></Two>],
                ["On", ({ createdAt }) => dayOf(createdAt), { sort: "CREATED_AT" }],
                ["Amount", ({ amount }) => money(amount), end],
              ]}
            />
          ),
        }}
      />
    </Page>
  );
}
