import { Group } from "@mantine/core";
import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { can, viewer } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { type ActionList, Actions } from "../../ui/Actions.tsx";
import { go } from "../../ui/address.ts";
import { Two } from "../../ui/figures.tsx";
import { dayOf, joined } from "../../ui/format.ts";
import { Callout } from "../../ui/Status.tsx";
import { words } from "../../ui/words.ts";
import { withInvoicingDetails } from "../settings/setup.tsx";
import { rights } from "./invite.ts";
import { termsInWords } from "./terms.ts";

const Received = graphql(`
  query ReceivedOffers { receivedVendorInvitations { clientName kind rate { ...Money } sharePercent per termsVersion rights approvesSubcontracts expiresAt } }
`);

type Offer = ResultOf<typeof Received>["receivedVendorInvitations"][number];

/** The offers that came by mail and are still open. */
export function useReceivedOffers(): Offer[] {
  return useData(Received, can("relationships.manage") && can("terms.read") && {}).data?.receivedVendorInvitations ?? [];
}

function stepsOf({ termsVersion, clientName }: Offer): ActionList {
  const input = { termsVersion };
  return [
    withInvoicingDetails(action(`Accept for ${viewer().tenant?.name ?? "your firm"}`, "acceptReceivedVendorInvitation", {
      needs: "terms.manage", input, done: `You now work for ${clientName}.`, then: ({ id }) => { go(`/vendors/${id}`); },
    })),
    action("Decline", "declineReceivedVendorInvitation", { input, danger: true, says: `The offer ends, and ${clientName} is told.` }),
  ];
}

export function ReceivedOffers(): ReactNode {
  return useReceivedOffers().map((offer) => {
    const details = joined([
      words(offer.kind),
      offer.rights.map((right) => rights[right]).join(", "),
      offer.approvesSubcontracts && "They approve whom you hire",
      `Open until ${dayOf(offer.expiresAt)}`,
    ]);
    return (
      <Callout key={offer.termsVersion} tone="warn">
        <Group justify="space-between">
          <span><Two below={details}>{offer.clientName} invites you to work for <b>{termsInWords(offer)}</b>.</Two></span>
          <Actions primary of={stepsOf(offer)} />
        </Group>
      </Callout>
    );
  });
}
