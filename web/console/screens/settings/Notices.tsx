import { Box } from "@mantine/core";
import type { ReactNode } from "react";

import { allNoticeChannel, allNoticeDeliveryStatus } from "../../api/generated/catalog.ts";
import { graphql } from "../../api/graphql.ts";
import { isKind } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { Two } from "../../ui/figures.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { Form } from "../../ui/form/Form.tsx";
import { only } from "../../ui/form/values.ts";
import { time } from "../../ui/format.ts";
import { Page, Section, Tabs } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { Status } from "../../ui/Status.tsx";
import { byChoice } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { Templates } from "./Templates.tsx";

const Settings = graphql(`
  query NoticeSettings {
    noticeSettings { senderName replyTo color signature channels quietFrom quietUntil }
    textingAccounts(first: 1) { nodes { id whatsappNumber whatsappNamespace whatsappLanguage shared availableActions } }
  }
`);
const Delivery = graphql(`fragment NoticeDeliveryRow on NoticeDelivery { id createdAt channel recipient subject status reason availableActions }`);

function Sending(): ReactNode {
  return (
    <Query of={Settings} with={{}}>
      {({ noticeSettings, textingAccounts: { nodes: [texting] } }) => (
        <Box maw={620}>
          <Form
            run="setNoticeSettings"
            current={noticeSettings}
            done="Saved."
            fields={(f) => [
              f.row(f.text("senderName", "Sender's name", optional), f.text("replyTo", "Replies go to", { ...optional, type: "email" }), f.text("color", "Colour", { type: "color" })),
              f.text("signature", "Signature", { ...optional, type: "long" }),
              f.choices("channels", "Send by", allNoticeChannel),
              f.row(f.text("quietFrom", "No texts from", { type: "time" }), f.text("quietUntil", "Until", { type: "time" })),
            ]}
          />
          <Box mt="xl">
            <Section
              title="MSG91"
              about={texting ? "Texts go through your own account." : "With your own account, texts take no credits."}
              boxed
              actions={[
                action(texting ? "Change" : "Connect", "setTextingAccount", {
                  title: "Your MSG91 account", submit: "Save", done: "Texts now go through this account.", on: texting, replaces: true,
                  current: texting ? only(texting, "whatsappNumber", "whatsappNamespace", "whatsappLanguage", "shared") : {},
                  fields: (f) => [
                    f.text("authKey", "Auth key", { type: "password", autoComplete: "new-password", optional: Boolean(texting), hint: texting && "Any change needs the key again." }),
                    f.row(f.text("whatsappNumber", "WhatsApp number", optional), f.text("whatsappNamespace", "Namespace", optional), f.text("whatsappLanguage", "Language", { optional: !texting, placeholder: "en" })),
                    isKind("PLATFORM") && f.check("shared", "Tenants that have none send through it"),
                  ],
                }),
                texting && action("Disconnect", "deleteTextingAccount", {
                  on: texting, id: texting.id, danger: true, done: "The account is disconnected.",
                  says: "Its key is erased. Texts then go through the platform's account, for credits, if the platform shares one. Otherwise none are sent.",
                }),
              ]}
            />
          </Box>
        </Box>
      )}
    </Query>
  );
}

export default function Notices(): ReactNode {
  return (
    <Page title="Notices" about="What your payers are sent about invoices, payments and their plans.">
      <Tabs
        of={{
          Templates: <Templates />,
          Sending: <Sending />,
          "Delivery log": (
            <Table
              list="noticeDeliveries"
              row={Delivery}
              search={["Search by recipient", (recipientContains) => ({ recipientContains })]}
              filters={[byChoice("Status", allNoticeDeliveryStatus, (status) => ({ status })), byChoice("Channel", allNoticeChannel, (channel) => ({ channel }))]}
              empty="Nothing has been sent yet."
              columns={[
                ["Notice", ({ subject, recipient, channel }) => <Two below={`${words(channel)} to ${recipient}`}>{subject}</Two>],
                ["Status", ({ status, reason }) => <Two below={reason}><Status of={status} /></Two>],
                ["When", ({ createdAt }) => time(createdAt), { sort: "CREATED_AT", end: true }],
              ]}
              actions={(delivery) => [
                action("Try again", "retryNoticeDelivery", {
                  on: delivery, id: delivery.id, done: "It is queued again.",
                  says: delivery.status === "UNCONFIRMED" ? "It may have arrived already, and would then arrive twice." : undefined,
                }),
              ]}
            />
          ),
        }}
      />
    </Page>
  );
}
