import { Text } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { useData } from "../../api/data.ts";
import type { AttentionQuery } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can, isKind, tenantID } from "../../api/viewer.ts";
import { Columns, Stat } from "../../ui/figures.tsx";
import { count, today } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Callout } from "../../ui/Status.tsx";
import { To } from "../../ui/To.tsx";

const Waiting = graphql(`
  query Attention($me: ID!, $now: Time!, $today: Date!, $review: Boolean!, $dispatch: Boolean!, $perform: Boolean!, $hire: Boolean!, $approveHiring: Boolean!, $billing: Boolean!, $sales: Boolean!, $cashier: Boolean!, $counter: Boolean!, $operator: Boolean!) {
    toReview: reviewQueue @include(if: $review) { totalCount }
    toAssign: tasks(where: { statusIn: [CREATED, ALLOCATED], hasHolderWith: { id: $me } }) @include(if: $dispatch) { totalCount }
    offered: tasks(where: { status: ASSIGNING }) @include(if: $perform) { totalCount }
    begun: tasks(where: { statusIn: [ASSIGNED, IN_PROGRESS] }) @include(if: $perform) { totalCount }
    late: tasks(where: { statusIn: [CREATED, ALLOCATED, ASSIGNING, ASSIGNED, IN_PROGRESS], dueAtLT: $now }) @include(if: $dispatch) { totalCount }
    conflicts: findings(where: { or: [{ status: HELD }, { replacement: CONFLICT }] }) @include(if: $dispatch) { totalCount }
    invitations: relationships(where: { status: INVITED, hasVendorWith: { id: $me } }) @include(if: $hire) { totalCount }
    hiring: hiringApprovals(where: { status: PENDING }) @include(if: $approveHiring) { totalCount }
    toAccept: invoices(where: { status: ISSUED, acceptance: AWAITED, hasPayerWith: { id: $me } }) @include(if: $billing) { totalCount }
    toPay: invoices(where: { status: ISSUED, acceptanceIn: [NOT_NEEDED, ACCEPTED], hasPayerWith: { id: $me } }) @include(if: $billing) { totalCount }
    toApprove: invoices(where: { status: PENDING_APPROVAL, sandbox: false, hasSellerWith: { id: $me } }) @include(if: $billing) { totalCount }
    disputed: invoices(where: { status: ISSUED, acceptance: DISPUTED, hasSellerWith: { id: $me } }) @include(if: $billing) { totalCount }
    overdue: invoices(where: { status: ISSUED, dueOnLT: $today, sandbox: false, hasSellerWith: { id: $me } }) @include(if: $sales) { totalCount }
    claims: payments(where: { status: CLAIMED, hasAccountWith: { sandbox: false, hasSellerWith: { id: $me } } }) @include(if: $sales) { totalCount }
    held: gatewayPayments(where: { status: HELD }) @include(if: $cashier) { totalCount }
    credentials: credentialRequests(where: { status: PENDING }) @include(if: $counter) { totalCount }
    platformHealth @include(if: $operator) { tenantsAwaitingApproval openDisputes failedJobs }
    billingStatus @include(if: $billing) { alerts { urgent message } }
  }
`);

function itemsOf(found: AttentionQuery): [label: string, href: string, count: number | undefined][] {
  return [
    ["Registrations to approve", "/approvals", found.platformHealth?.tenantsAwaitingApproval],
    ["Open disputes", "/relationships?tab=disputes", found.platformHealth?.openDisputes],
    ["Failed jobs", "/health", found.platformHealth?.failedJobs],
    ["Tasks to review", "/review", found.toReview?.totalCount],
    ["Tasks to hand over or assign", "/tasks?show=TO_ASSIGN", found.toAssign?.totalCount],
    ["Tasks offered to your teams", "/tasks?status=ASSIGNING", found.offered?.totalCount],
    ["Tasks to carry out", "/tasks?show=UNDER_WAY", found.begun?.totalCount],
    ["Overdue tasks", "/tasks?show=OVERDUE", found.late?.totalCount],
    ["Sync conflicts", "/conflicts", found.conflicts?.totalCount],
    ["Invitations from clients", "/vendors?tab=clients", found.invitations?.totalCount],
    ["Hiring to approve", "/vendors?tab=approvals", found.hiring?.totalCount],
    ["Bills to accept", "/bills?show=TO_ACCEPT", found.toAccept?.totalCount],
    ["Bills to pay", "/bills?show=UNPAID", found.toPay?.totalCount],
    ["Invoices to approve", "/invoices?show=PENDING_APPROVAL", found.toApprove?.totalCount],
    ["Disputed invoices", "/invoices?show=DISPUTED", found.disputed?.totalCount],
    ["Payments to confirm", "/payments?tab=to-confirm", found.claims?.totalCount],
    ["Held payments", "/payments?tab=held", found.held?.totalCount],
    ["Overdue invoices", "/invoices?show=OVERDUE", found.overdue?.totalCount],
    ["Credential requests", "/credential-requests?status=PENDING", found.credentials?.totalCount],
  ];
}

export function Attention(): ReactNode {
  const [now] = useState(() => new Date().toISOString());
  const counter = isKind("ISP") && can("subscribers.read");
  const answer = useData(Waiting, {
    me: tenantID(), now, today: today(), counter, billing: can("billing.read"), sales: can("billing.read") || counter, operator: can("platform.read"),
    cashier: can("payments.manage"),
    review: can("tasks.approve") && can("tasks.read"), dispatch: can("tasks.manage") && can("tasks.read"),
    perform: can("tasks.perform") && !can("tasks.manage") && !can("tasks.approve"),
    hire: can("relationships.manage") && can("relationships.read"), approveHiring: can("relationships.approve"),
  });
  return (
    <Section title="Needs you">
      <Loaded of={answer}>
        {(found) => {
          const items = itemsOf(found).filter(([, , waiting]) => waiting);
          return (
            <>
              {found.billingStatus?.alerts.map(({ urgent, message }) => <Callout key={message} tone={urgent ? "bad" : "warn"}>{message} <To href="/billing">Plan and wallet</To></Callout>)}
              {items.length === 0 && <Text c="dimmed">Nothing is waiting for you.</Text>}
              <Columns least={150} fill>{items.map(([label, href, waiting = 0]) => <Stat key={label} label={label} value={count(waiting)} href={href} />)}</Columns>
            </>
          );
        }}
      </Loaded>
    </Section>
  );
}
