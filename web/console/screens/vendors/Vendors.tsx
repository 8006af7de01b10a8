import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { can, isKind, viewer } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { why } from "../../ui/form/Fields.tsx";
import { count, dayOf, percent } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { Status } from "../../ui/Status.tsx";
import { end, Rows } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { own } from "../sources.ts";
import { Chain } from "./Chain.tsx";
import { useInviteVendor } from "./invite.ts";
import { ReceivedOffers, useReceivedOffers } from "./ReceivedOffers.tsx";
import { RelationshipTable } from "./RelationshipTable.tsx";

const Records = graphql(`query VendorRecords { vendorPerformance { vendor { name } record { tasks open overdue onTimePercent reworkPercent accuracyPercent } } }`);
const Approval = graphql(`fragment HiringRow on HiringApproval { id createdAt invitee status availableActions relationship { client { name } } }`);
const Approved = graphql(`fragment ApprovedHiring on HiringApproval { invitee relationship { status } }`);

function Performance(): ReactNode {
  return (
    <Query of={Records} with={{}}>
      {({ vendorPerformance }) => (
        <Rows
          of={vendorPerformance}
          empty="Figures appear once you have handed a task to a vendor."
          columns={[
            ["Vendor", ({ vendor }) => vendor?.name],
            ["Tasks", ({ record }) => count(record.tasks), end],
            ["Open", ({ record }) => count(record.open), end],
            ["Overdue", ({ record }) => count(record.overdue), end],
            ["On time", ({ record }) => percent(record.onTimePercent), end],
            ["Sent back", ({ record }) => percent(record.reworkPercent), end],
            ["Items right", ({ record }) => percent(record.accuracyPercent), end],
          ]}
        />
      )}
    </Query>
  );
}

function Approvals(): ReactNode {
  return (
    <Table
      list="hiringApprovals"
      row={Approval}
      empty="Nobody has asked for your approval of a vendor."
      columns={[["Vendor", ({ invitee }) => invitee], ["For", ({ relationship }) => relationship?.client?.name], ["Asked", ({ createdAt }) => dayOf(createdAt)], ["Status", ({ status }) => <Status of={status} />]]}
      actions={(approval) => [
        action("Approve", "approveHiring", {
          on: approval,
          input: { approvalID: approval.id },
          select: Approved,
          done: ({ invitee, relationship }) => (relationship?.status === "PENDING_APPROVAL" ? "You have approved. The invitation still waits for another approval." : `The invitation is sent to ${invitee}.`),
        }),
        action("Reject", "rejectHiring", {
          on: approval, input: { approvalID: approval.id }, danger: true, fields: why, says: "The invitation ends without going out. Whoever asked is mailed your reason.",
        }),
      ]}
    />
  );
}

export default function Vendors(): ReactNode {
  const invite = useInviteVendor();
  const hasOffers = useReceivedOffers().length > 0;
  const noClients = hasOffers ? "Accept the invitation above, and your client appears here." : `No client has invited you yet. They can by your email, or by your handle: ${viewer().tenant?.slug ?? ""}.`;
  return (
    <Page title={isKind("VENDOR") ? "Clients and vendors" : "Vendors"} actions={[invite]}>
      <ReceivedOffers />
      <Tabs
        of={{
          Chain: <Chain invite={invite} />,
          Clients: isKind("VENDOR") && <RelationshipTable where={{ hasVendorWith: own() }} empty={noClients} />,
          Performance: can("tasks.read") && <Performance />,
          Approvals: can("relationships.approve") && <Approvals />,
          All: <RelationshipTable empty="You work with nobody yet." />,
        }}
      />
    </Page>
  );
}
