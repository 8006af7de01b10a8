import { Group } from "@mantine/core";
import type { ReactNode } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { can, isKind, isOwn } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { type ActionList, Actions } from "../../ui/Actions.tsx";
import { Facts } from "../../ui/figures.tsx";
import { optional, why } from "../../ui/form/Fields.tsx";
import { only } from "../../ui/form/values.ts";
import { counted, dayOf, joined } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Callout, Status } from "../../ui/Status.tsx";
import { Rows } from "../../ui/table/Rows.tsx";
import { words } from "../../ui/words.ts";
import { vendorOf } from "./Chain.tsx";
import { EarningTable } from "./EarningTable.tsx";
import { rights } from "./invite.ts";
import { chosenTerms, termsFields, termsInWords, usualTerms } from "./terms.ts";

const Detail = graphql(`
  fragment RelationshipDetail on Relationship {
    ...Link
    createdAt statusReason rights approvesSubcontracts autoApproveDays path { name }
    profile { id vendorCode capabilities contacts { name role email phone } }
    proposedTerms { id proposedBy }
    termsHistory(first: 50, orderBy: { field: CREATED_AT, direction: DESC }) { nodes { id createdAt status proposedBy rate { ...Money } sharePercent per } }
  }
`);

type Link = ResultOf<typeof Detail>;

function stepsOf(link: Link): ActionList {
  const { id, status, profile } = link;
  const [input, client, vendor, operator] = [{ relationshipID: id }, isOwn(link.client), isOwn(link.vendor), isKind("PLATFORM")];
  const needs = operator ? "platform.manage" : "relationships.manage";
  const running = status === "ACTIVE" || status === "SUSPENDED";
  const standing = running || status === "INVITED" || status === "PENDING_APPROVAL";
  return [
    (client || vendor) && standing && action("Propose terms", "proposeTerms", {
      needs: "terms.manage",
      input: { ...input, terms: usualTerms },
      extra: { share: Boolean(link.terms?.sharePercent) },
      says: "They apply to tasks that are handed over after the other side accepts.",
      fields: (f, values) => termsFields(f, values, link.path.length > 2),
      prepare: (values) => ({ terms: chosenTerms(values, link.path.length > 2) }),
    }),
    client && standing && action("Edit", "updateRelationship", {
      needs, id, submit: "Save",
      input: only(link, "rights", "approvesSubcontracts", "autoApproveDays"),
      fields: (f) => [
        f.choices("rights", "They may", rights),
        f.check("approvesSubcontracts", "You approve whom they hire"),
        can("tasks.approve") && f.number("autoApproveDays", "Approve their work by itself after this many days", { ...optional, hint: "0 for never" }),
      ],
      prepare: ({ autoApproveDays }) => ({ autoApproveDays: autoApproveDays === link.autoApproveDays ? undefined : (autoApproveDays ?? 0) }),
    }),
    client && profile && action("Edit their profile", "updateVendorProfile", {
      needs, id: profile.id, rare: true, submit: "Save",
      input: only(profile, "vendorCode", "capabilities", "contacts"),
      fields: (f) => [
        f.text("vendorCode", "Your code for them", optional),
        f.tags("capabilities", "What they can do"),
        f.list("contacts", "contact", {}, (one) => [one.row(one.text("name", "Name"), one.text("role", "Role", optional)), one.row(one.text("email", "Email", optional), one.text("phone", "Phone", optional))]),
      ],
    }),
    client && (status === "INVITED" || status === "EXPIRED") && action("Send the invitation again", "resendVendorInvitation", { needs, input, rare: true, done: "It is on its way." }),
    (client || operator) && status === "ACTIVE" && action("Suspend", "suspendRelationship", { needs, input, rare: true, says: "Their work stops, and that of all below them.", fields: why }),
    (client || operator) && status === "SUSPENDED" && action("Resume", "resumeRelationship", { needs, input }),
    (client || vendor) && running && action("Raise a dispute", "disputeRelationship", { needs, input, rare: true, fields: (f) => [f.text("complaint", "What the operator should know", { type: "long" })], done: "The operator has your complaint." }),
    (client || vendor || operator) && standing && action("End the relationship", "endRelationship", { needs, input, rare: true, danger: true, says: "Unfinished tasks go back to the client. This cannot be undone.", fields: why }),
  ];
}

function Proposal({ link: { proposedTerms: terms, client, vendor } }: { link: Link }): ReactNode {
  if (!terms) {
    return null;
  }
  const toAnswer = isOwn(terms.proposedBy === "CLIENT" ? vendor : client);
  const answer = { needs: "terms.manage", input: { termsID: terms.id } };
  return (
    <Callout tone="warn">
      <Group justify="space-between">
        <span>{(terms.proposedBy === "CLIENT" ? client : vendor)?.name} proposes <b>{termsInWords(terms)}</b>.</span>
        {toAnswer && <Actions primary of={[action("Accept", "acceptTerms", { ...answer, done: "The terms are in force." }), action("Decline", "declineTerms", answer)]} />}
      </Group>
    </Callout>
  );
}

export default function Relationship(): ReactNode {
  return (
    <One of={Detail}>
      {(link) => (
        <Page
          title={isOwn(link.vendor) ? (link.client?.name ?? "A client") : vendorOf(link)}
          about={link.path.map(({ name }) => name).join(" → ")}
          back={isKind("PLATFORM") ? ["Relationships", "/relationships"] : ["Vendors", "/vendors"]}
          status={<Status of={link.status} />}
          actions={stepsOf(link)}
        >
          <Proposal link={link} />
          <Section title="The relationship" boxed>
            <Facts
              of={{
                Kind: words(link.kind),
                Terms: termsInWords(link.terms),
                Since: dayOf(link.createdAt),
                "The vendor may": link.rights.map((right) => rights[right]).join("\n"),
                "Approved by itself": link.autoApproveDays ? `After ${counted(link.autoApproveDays, "day")}` : "",
                Reason: link.statusReason,
                "Vendor code": link.profile?.vendorCode,
                Capabilities: link.profile?.capabilities.join(", "),
                Contacts: link.profile?.contacts.map(({ name, email, phone }) => joined([name, email, phone])).join("\n"),
              }}
            />
          </Section>
          {link.termsHistory.nodes.length > 1 && (
            <Section title="Terms over time">
              <Rows of={link.termsHistory.nodes} columns={[["Terms", termsInWords], ["Proposed", (terms) => `${dayOf(terms.createdAt)}, by the ${terms.proposedBy.toLowerCase()}`], ["Status", ({ status }) => <Status of={status} />]]} />
            </Section>
          )}
          {can("billing.read") && (isOwn(link.client) || isOwn(link.vendor)) && <Section title="Approved work"><EarningTable where={{ hasRelationshipWith: { id: link.id } }} /></Section>}
        </Page>
      )}
    </One>
  );
}
