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

const Row = graphql(`fragment RequestRow on CredentialRequest { id availableActions createdAt status currentUsername newUsername reason rejectionReason subscriber { id name } }`);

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
        actions={(request) => [
          action("Approve", "approveCredentials", {
            on: request,
            id: request.id,
            says: "Their present credentials stop working, and they are disconnected until their router has the new ones.",
            done: "The new credentials are in force.",
          }),
          action("Reject", "rejectCredentials", {
            on: request,
            input: { requestID: request.id },
            says: "They are told your reason, and can ask again.",
            fields: why,
            done: "The request is rejected.",
          }),
        ]}
      />
    </Page>
  );
}
