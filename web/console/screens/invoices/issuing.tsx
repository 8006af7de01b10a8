// What the console says before and after an invoice is issued. Both come from the server, since the tax, the
// need for approval and the payer's addresses may all have changed since the draft was saved.
import { Stack } from "@mantine/core";
import type { ReactNode } from "react";

import type { IssuedFragment, IssuePreviewFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isZero, joined, money } from "../../ui/format.ts";
import { One } from "../../ui/Query.tsx";
import { SetupWarning } from "../settings/setup.tsx";

graphql(`fragment IssuePreview on IssuePreview { needsApproval reachesPayer payerDetails { name } taxes { name } total { ...Money } }`);

const ToIssue = graphql(`fragment ToIssue on Invoice { id sandbox issuePreview { ...IssuePreview } }`);

export const Issued = graphql(`fragment Issued on Invoice { id number status sandbox sentAt total { ...Money } due { ...Money } }`);

/** Such as "₹1,180, with CGST and SGST". */
export function totalWithTaxes({ total, taxes }: IssuePreviewFragment): string {
  const names = [...new Set(taxes.map(({ name }) => name))];
  return `${money(total)}, with ${names.length > 0 ? new Intl.ListFormat("en").format(names) : "no tax"}`;
}

export function howItIsSent({ needsApproval, reachesPayer, payerDetails }: IssuePreviewFragment, sandbox: boolean): string {
  const when = needsApproval ? "It goes to your approvers first, and gets its number once it is approved." : "It gets its number now.";
  if (sandbox) {
    return `${when} It is a test, so it is sent to nobody.`;
  }
  if (!reachesPayer) {
    return `${when} It will not be sent, because ${payerDetails.name} has no email address or phone number that your notices can go to.`;
  }
  return `${when} It is then sent to ${payerDetails.name}.`;
}

export function WhatIssuingDoes({ id }: { id: string }): ReactNode {
  return (
    <One of={ToIssue} id={id}>
      {({ issuePreview, sandbox }) => issuePreview && (
        <Stack gap="sm">
          <SetupWarning />
          <div>The total is {totalWithTaxes(issuePreview)}. {howItIsSent(issuePreview, sandbox)} An issued invoice cannot be edited.</div>
        </Stack>
      )}
    </One>
  );
}

export function whatIssuingDid({ number, status, sentAt, total, due }: IssuedFragment): string {
  if (status === "PENDING_APPROVAL") {
    return "It is waiting for approval, and has not been sent.";
  }
  return joined([
    `${number ?? "The invoice"} is issued for ${money(total)}${sentAt ? ", and sent" : ". It was not sent to anybody"}.`,
    isZero(due) && "It is already paid.",
  ], " ");
}
