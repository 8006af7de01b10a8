import { Code } from "@mantine/core";
import type { ReactNode } from "react";

import { allWebhookDeliveryStatus, allWebhookEvent } from "../../api/generated/catalog.ts";
import { graphql } from "../../api/graphql.ts";
import { action, view } from "../../ui/action.tsx";
import { ShownOnce, Two } from "../../ui/figures.tsx";
import type { Fields } from "../../ui/form/Fields.tsx";
import { counted, joined, time } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { byChoice } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";

const Endpoint = graphql(`fragment EndpointRow on WebhookEndpoint { id url events enabled availableActions }`);
const Delivery = graphql(`fragment DeliveryRow on WebhookDelivery { id createdAt event status payload availableActions endpoint { url } attempts { httpStatus failure } }`);
const Secret = graphql(`fragment SigningSecret on WebhookSecret { secret }`);

const fields = (f: Fields<{ url: unknown; events: unknown }>): ReactNode[] => [f.text("url", "Address", { type: "url" }), f.choices("events", "Events", allWebhookEvent, { optional: false })];
const show = ({ secret }: { secret: string }): ReactNode => <ShownOnce label="Signing secret" value={secret} />;
const create = action("New endpoint", "createWebhookEndpoint", { wide: true, input: { events: [] }, select: Secret, fields, show, submit: "Create" });

export default function Webhooks(): ReactNode {
  return (
    <Page title="Webhooks" about="Events are posted to your servers, signed in the Standard Webhooks format." actions={[create]}>
      <Tabs
        of={{
          Endpoints: (
            <Table
              list="webhookEndpoints"
              row={Endpoint}
              empty="No endpoints yet."
              next={[create]}
              columns={[["Address", ({ url, events }) => <Two below={events.map(words).join(", ")}>{url}</Two>], ["Status", ({ enabled }) => <Status tone={enabled ? "good" : "plain"}>{enabled ? "On" : "Off"}</Status>]]}
              actions={({ id, url, events, enabled, ...on }) => [
                action("Edit", "updateWebhookEndpoint", {
                  on, id, wide: true, current: { url, events, enabled }, fields: (f) => [...fields(f), f.check("enabled", "Send to it")], submit: "Save", done: "The endpoint is saved.",
                }),
                action("Rotate secret", "rotateWebhookSecret", {
                  on, id, rare: true, select: Secret, show, says: "You get a new secret, which is shown once. The present one also signs for 24 hours, and then stops for good.",
                }),
                action("Delete", "deleteWebhookEndpoint", {
                  on, id, rare: true, danger: true, done: "The endpoint is deleted.", says: "Nothing more is sent to it, not even what is pending. Its secret and its log of deliveries are lost.",
                }),
              ]}
            />
          ),
          Deliveries: (
            <Table
              list="webhookDeliveries"
              row={Delivery}
              filters={[byChoice("Status", allWebhookDeliveryStatus, (status) => ({ status })), byChoice("Event", allWebhookEvent, (event) => ({ event }))]}
              empty="Nothing has been sent yet."
              columns={[
                ["Event", ({ event, endpoint }) => <Two below={endpoint?.url}>{words(event)}</Two>],
                ["Status", ({ status, attempts }) => <Two below={joined([counted(attempts.length, "try", "tries"), attempts.at(-1)?.failure])}><Status of={status} /></Two>],
                ["When", ({ createdAt }) => time(createdAt), { sort: "CREATED_AT" }],
              ]}
              actions={({ id, payload, event, ...on }) => [
                payload && view("Show", words(event), <Code block style={{ whiteSpace: "pre-wrap" }}>{JSON.stringify(JSON.parse(payload), null, 2)}</Code>),
                action("Send again", "replayWebhookDelivery", { on, id, done: "It is queued." }),
              ]}
            />
          ),
        }}
      />
    </Page>
  );
}
