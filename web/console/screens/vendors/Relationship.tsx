import { Group } from "@mantine/core";
import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { can, isKind, isOwn } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { Actions } from "../../ui/Actions.tsx";
import { Facts } from "../../ui/figures.tsx";
import { only } from "../../ui/form/values.ts";
import { counted, dayOf, joined } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Callout, Status } from "../../ui/Status.tsx";
import { Rows } from "../../ui/table/Rows.tsx";
import { words } from "../../ui/words.ts";
import { withInvoicingDetails } from "../settings/setup.tsx";
import { vendorOf } from "./Chain.tsx";
import { disputeColumns, disputeSteps } from "./disputes.tsx";
import { EarningTable } from "./EarningTable.tsx";
import { type EarlierOffer, rights, useInviteVendor } from "./invite.ts";
import { isOffer, relationshipSteps } from "./relationshipSteps.ts";
import { termsAsInput, termsInWords } from "./terms.ts";

const Detail = graphql(`
  fragment RelationshipDetail on Relationship {
    ...Link
    createdAt expiresAt level statusReason rights approvesSubcontracts autoApproveDays availableActions path { name } parent { rights } subcontracts { totalCount }
    profile { id vendorCode capabilities availableActions contacts { name role email phone } }
    proposedTerms { id proposedBy availableActions }
    termsHistory(first: 50, orderBy: { field: CREATED_AT, direction: DESC }) { nodes { id createdAt status proposedBy rate { ...Money } sharePercent per } }
  }
`);
const Disputes = graphql(`query RelationshipDisputes($id: ID!) { disputes(last: 50, where: { hasRelationshipWith: { id: $id } }) { nodes { ...DisputeRow } } }`);

type Link = ResultOf<typeof Detail>;

/** An offer that has ended cannot be sent again, but its client can make the same one anew. */
function earlierOffer(link: Link): EarlierOffer | undefined {
  if (!isOwn(link.client) || !link.profile || (link.status !== "EXPIRED" && link.status !== "DECLINED")) {
    return undefined;
  }
  return {
    to: link.profile.invitee,
    parentID: link.parent?.id,
    input: {
      ...only(link, "kind", "rights", "approvesSubcontracts"),
      profile: only(link.profile, "vendorCode", "capabilities", "contacts"),
      terms: termsAsInput(link.termsHistory.nodes.find(({ proposedBy }) => proposedBy === "CLIENT")),
    },
  };
}

function Proposal({ link }: { link: Link }): ReactNode {
  const terms = link.proposedTerms;
  if (!terms) {
    return null;
  }
  const isByClient = terms.proposedBy === "CLIENT";
  const isOwnProposal = isOwn(isByClient ? link.client : link.vendor);
  const answer = { on: terms, input: { termsID: terms.id } };
  const accept = action("Accept", "acceptTerms", { ...answer, done: "The terms are in force." });
  const steps = [
    isOwn(link.vendor) ? withInvoicingDetails(accept) : accept,
    action(isOwnProposal ? "Withdraw" : "Decline", "declineTerms", {
      ...answer,
      danger: true,
      says: isOffer(link) ? "The whole offer ends with these terms. To ask for others, use Propose terms." : `The terms stay at ${termsInWords(link.terms)}, and the other side is mailed.`,
    }),
  ];
  return (
    <Callout tone="warn">
      <Group justify="space-between">
        <span>{isByClient ? link.client?.name : vendorOf(link)} proposes <b>{termsInWords(terms)}</b>.</span>
        <Actions primary of={steps} />
      </Group>
    </Callout>
  );
}

function Details({ link }: { link: Link }): ReactNode {
  const earlier = earlierOffer(link);
  const inviteAgain = useInviteVendor(earlier);
  const disputes = useData(Disputes, { id: link.id }).data?.disputes.nodes ?? [];
  return (
    <Page
      title={isOwn(link.vendor) ? (link.client?.name ?? "A client") : vendorOf(link)}
      about={link.path.map(({ name }) => name).join(" → ")}
      back={isKind("PLATFORM") ? ["Relationships", "/relationships"] : ["Vendors", "/vendors"]}
      status={<Status of={link.status} />}
      actions={[earlier && inviteAgain, ...relationshipSteps(link)]}
    >
      {link.status === "PENDING_APPROVAL" && <Callout>This invitation has not gone out. It does once it is approved.</Callout>}
      <Proposal link={link} />
      <Section title="The relationship" boxed>
        <Facts
          of={{
            Kind: words(link.kind),
            Terms: termsInWords(link.terms),
            Invited: dayOf(link.createdAt),
            "Open until": dayOf(link.expiresAt),
            "The vendor may": link.rights.map((right) => rights[right]).join("\n"),
            "Approved by itself": link.autoApproveDays ? `After ${counted(link.autoApproveDays, "day")}` : "",
            Reason: link.statusReason,
            "Vendor code": link.profile?.vendorCode,
            Capabilities: link.profile?.capabilities.join(", "),
            Contacts: link.profile?.contacts.map(({ name, email, phone }) => joined([name, email, phone])).join("\n"),
          }}
        />
      </Section>
      {disputes.length > 0 && <Section title="Disputes"><Rows of={disputes} columns={disputeColumns} actions={disputeSteps} /></Section>}
      {link.termsHistory.nodes.length > 1 && (
        <Section title="Terms over time">
          <Rows of={link.termsHistory.nodes} columns={[["Terms", termsInWords], ["Proposed", (terms) => `${dayOf(terms.createdAt)}, by the ${terms.proposedBy.toLowerCase()}`], ["Status", ({ status }) => <Status of={status} />]]} />
        </Section>
      )}
      {can("billing.read") && (isOwn(link.client) || isOwn(link.vendor)) && <Section title="Approved work"><EarningTable where={{ hasRelationshipWith: { id: link.id } }} /></Section>}
    </Page>
  );
}

export default function Relationship(): ReactNode {
  return <One of={Detail}>{(link) => <Details link={link} />}</One>;
}
