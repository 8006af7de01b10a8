import { Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { open } from "../../ui/Actions.tsx";
import { action } from "../../ui/action.tsx";
import { time } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { byView } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";

const Row = graphql(`fragment InboxRow on InboxItem { id createdAt sender subject body read invoice { id } }`);

export default function Inbox(): ReactNode {
  return (
    <Page title="Inbox" actions={[action("Mark all as read", "markInbox")]}>
      <Table
        list="inboxItems"
        row={Row}
        filters={[byView("Show", { UNREAD: { read: false } })]}
        empty="Notices about invoices, payments and your account arrive here."
        columns={[
          ["Notice", ({ subject, body, read }) => (
            <Stack gap={0}>
              <span>{!read && <Status tone="info">New</Status>} {subject}</span>
              <Text size="sm" c="dimmed" style={{ whiteSpace: "pre-line" }}>{body.slice(body.indexOf("\n") + 1).split("\n\n")[0]}</Text>
            </Stack>
          )],
          ["Received", ({ createdAt }) => time(createdAt), { sort: "CREATED_AT", end: true }],
        ]}
        actions={({ id, read, invoice }) => [
          invoice && open("Open", `/invoices/${invoice.id}`),
          action(read ? "Mark as unread" : "Mark as read", "markInbox", { input: { ids: [id], read: !read }, rare: true }),
        ]}
      />
    </Page>
  );
}
