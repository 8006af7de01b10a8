import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { graphql } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { can } from "../../api/viewer.ts";
import { Callout } from "../../ui/Status.tsx";
import { To } from "../../ui/To.tsx";
import { ReceivedOffers } from "./ReceivedOffers.tsx";
import { termsInWords } from "./terms.ts";

const Proposed = graphql(`
  query ProposedTerms {
    relationshipTerms(first: 200, where: { status: PROPOSED }) {
      nodes { id proposedBy rate { ...Money } sharePercent per availableActions relationship { id client { name } vendor { name } profile { invitee } } }
    }
  }
`);

/** The offers and the proposed terms that wait for the viewer's answer. */
export default function WaitingOffers(): ReactNode {
  const proposals = useData(Proposed, can("terms.read") && can("terms.manage") && {}).data?.relationshipTerms.nodes ?? [];
  return (
    <>
      <ReceivedOffers />
      {proposals.filter((terms) => isAvailable(terms, "acceptTerms")).map(({ relationship: link, ...terms }) => link && (
        <Callout key={terms.id} tone="warn">
          {terms.proposedBy === "CLIENT" ? link.client?.name : (link.vendor?.name ?? link.profile?.invitee)} proposes <b>{termsInWords(terms)}</b>. <To href={`/vendors/${link.id}`}>Answer</To>
        </Callout>
      ))}
    </>
  );
}
