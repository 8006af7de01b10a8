import type { ReactNode } from "react";

import { allCredentialRequestStatus } from "../../api/generated/catalog.ts";
import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { Two } from "../../ui/figures.tsx";
import { why } from "../../ui/form/Fields.tsx";
import { time } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { byChoice } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";

const Row = graphql(`fragment RequestRow on CredentialRequest { id createdAt status currentUsername newUsername reason rejectionReason subscriber { id name } }`);

const needs = "subscribers.manage";

export default function CredentialRequests(): ReactNode {
  return (
    <Page title="Credential requests">
      <Table
        list="credentialRequests"
        row={Row}
        filters={[byChoice("Status", allCredentialRequestStatus, (status) => ({ status }))]}
        href={({ subscriber }) => `/subscribers/${subscriber?.id ?? ""}`}
        empty="No requests. Subscribers ask for a new PPPoE user name and password in their portal."
        columns={[
          ["Subscriber", ({ subscriber, reason }) => <Two below={reason}>{subscriber?.name}</Two>],
          ["New user name", ({ currentUsername, newUsername }) => <Two below={`Was ${currentUsername}`}>{newUsername}</Two>],
          ["Asked", ({ createdAt }) => time(createdAt), { sort: "CREATED_AT" }],
          ["Status", ({ status, rejectionReason }) => <Two below={rejectionReason}><Status of={status} /></Two>],
        ]}
        actions={({ id, status }) => (status !== "PENDING" ? [] : [
          action("Approve", "approveCredentials", { needs, id, says: "They are disconnected until their router has the new credentials.", done: "The new credentials are in force." }),
          action("Reject", "rejectCredentials", { needs, input: { requestID: id }, fields: why }),
        ])}
      />
    </Page>
  );
}
