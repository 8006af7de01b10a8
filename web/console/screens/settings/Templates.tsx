import { Text } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import type { ReactNode } from "react";

import { showsFailure, useData } from "../../api/data.ts";
import { allNoticeKind } from "../../api/generated/catalog.ts";
import type { NoticeKind } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { useAll } from "../../api/useAll.ts";
import { isKind } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { Two } from "../../ui/figures.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { only } from "../../ui/form/values.ts";
import { Loaded } from "../../ui/states.tsx";
import { Callout, Status } from "../../ui/Status.tsx";
import { Rows } from "../../ui/table/Rows.tsx";
import { words } from "../../ui/words.ts";

const Template = graphql(`fragment Template on NoticeTemplate { id kind subject body smsTemplate whatsappTemplate variables linkButton availableActions }`);
const Preview = graphql(`query NoticePreview($input: NoticeTemplateInput!) { previewNotice(input: $input) { subject body placeholders } }`);

function Example({ kind, subject, body }: { kind: NoticeKind; subject?: string | null; body?: string | null }): ReactNode {
  const [settledSubject] = useDebouncedValue(subject, 300);
  const [settledBody] = useDebouncedValue(body, 300);
  const placeholders = useData(Preview, { input: { kind } }).data?.previewNotice.placeholders ?? [];
  const { data, failure } = useData(Preview, { input: { kind, subject: settledSubject, body: settledBody } }, showsFailure);
  return (
    <>
      <Text size="sm" c="dimmed">You can use {placeholders.map((name) => `{${name}}`).join(" ")}</Text>
      <Callout tone={failure ? "warn" : "plain"}>{failure?.message ?? <><b>{data?.previewNotice.subject}</b>{`\n${data?.previewNotice.body ?? ""}`}</>}</Callout>
    </>
  );
}

const forISPs: NoticeKind[] = ["DATA_CAP", "CONNECTION", "NETWORK"];
const forOperators: NoticeKind[] = ["SETTLEMENT", "FAILED_JOB"];

export function Templates(): ReactNode {
  const kinds = allNoticeKind.filter((kind) => (isKind("ISP") || !forISPs.includes(kind)) && (isKind("PLATFORM") || !forOperators.includes(kind)));
  return (
    <Loaded of={useAll("noticeTemplates", Template)}>
      {(templates) => (
        <Rows
          narrow
          of={kinds.map((kind) => ({ kind, own: templates.find((one) => one.kind === kind) }))}
          columns={[["Notice", ({ kind, own }) => <Two below={own?.subject}>{words(kind)}</Two>], ["Wording", ({ own }) => <Status tone={own ? "info" : "plain"}>{own ? "Yours" : "Usual"}</Status>]]}
          actions={({ kind, own }) => [
            action("Edit", "setNoticeTemplate", {
              title: `Notice: ${words(kind)}`, wide: true, submit: "Save", done: "The wording is saved.", on: own, input: { kind }, replaces: true,
              current: own ? only(own, "subject", "body", "smsTemplate", "whatsappTemplate", "variables", "linkButton") : {},
              fields: (f, { subject, body }) => [
                f.text("subject", "Subject", { ...optional, placeholder: "{seller}: {subject}" }),
                f.text("body", "Text", { ...optional, type: "long", placeholder: "{subject}. {text}" }),
                <Example key="example" kind={kind} subject={subject} body={body} />,
                f.heading("SMS and WhatsApp", "Templates that are approved at MSG91."),
                f.row(f.text("smsTemplate", "SMS template", optional), f.text("whatsappTemplate", "WhatsApp template", optional)),
                f.tags("variables", "The placeholders that fill them, in order"),
                f.check("linkButton", "The WhatsApp template has a button for the invoice"),
              ],
            }),
            own && action("Go back to the usual wording", "deleteNoticeTemplate", {
              on: own, id: own.id, rare: true, danger: true, done: "The usual wording is back.", says: "Your wording is lost, and so are this notice's SMS and WhatsApp templates.",
            }),
          ]}
        />
      )}
    </Loaded>
  );
}
