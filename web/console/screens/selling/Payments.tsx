import type { ReactNode } from "react";

import type { HeldRowFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { ActionList } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { dayOf, money } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { confirmingRepeats, refusingRepeats } from "../invoices/references.ts";
import { useSandboxes } from "../invoices/sandboxes.ts";
import { sold } from "../sources.ts";
import { PaymentTable } from "./PaymentTable.tsx";

const Held = graphql(`
  fragment HeldRow on GatewayPayment {
    id createdAt reference heldBecause applicable availableActions amount { ...Money } gateway { provider }
    checkout { account { details { name } } invoice { number } }
  }
`);
const Refund = graphql(`fragment RefundRow on Refund { id createdAt status reason failure amount { ...Money } account { details { name } } }`);

function heldSteps(held: HeldRowFragment): ActionList {
  const { id: gatewayPaymentID, amount } = held;
  return [
    held.applicable && action("Apply payment", "resolveHeldPayment", {
      on: held,
      input: { gatewayPaymentID, action: "BOOK", ...refusingRepeats },
      says: `${money(amount)} is recorded as paid, although it is not the amount that was asked for.`,
      ifRefused: confirmingRepeats,
      done: `The payment of ${money(amount)} is recorded.`,
    }),
    action("Send back", "resolveHeldPayment", {
      on: held,
      input: { gatewayPaymentID, action: "RETURN" },
      says: `The gateway refunds ${money(amount)}. This cannot be undone.`,
      done: `The gateway is being asked to refund ${money(amount)}.`,
    }),
    action("Dismiss", "resolveHeldPayment", {
      on: held,
      input: { gatewayPaymentID, action: "DISMISS" },
      says: "It stays out of your books, and is not sent back. It cannot be applied afterwards.",
      done: "The payment is dismissed.",
    }),
  ];
}

function HeldPayments(): ReactNode {
  return (
    <Table
      list="gatewayPayments"
      row={Held}
      where={{ status: "HELD" }}
      empty="Nothing is held. Money that comes through a gateway in the wrong amount or currency waits here for you."
      columns={[
        ["Payment", ({ gateway, reference }) => <Two below={reference}>{words(gateway?.provider)}</Two>],
        ["From", ({ checkout }) => checkout && <Two below={checkout.invoice?.number ?? "To the wallet"}>{checkout.account?.details.name}</Two>],
        ["Why", ({ heldBecause }) => heldBecause],
        ["On", ({ createdAt }) => dayOf(createdAt), { sort: "CREATED_AT" }],
        ["Amount", ({ amount }) => money(amount), end],
      ]}
      actions={heldSteps}
    />
  );
}

export default function Payments(): ReactNode {
  const ours = { hasAccountWith: { ...sold(), sandbox: false } };
  const hasSandboxes = useSandboxes(sold()).length > 0;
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
          Tests: hasSandboxes && <PaymentTable where={{ hasAccountWith: { ...sold(), sandbox: true } }} empty="Your test accounts have no payments yet." />,
        }}
      />
    </Page>
  );
}
