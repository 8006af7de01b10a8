import { createElement } from "react";

import { useData } from "../../api/data.ts";
import { allRelationshipKind, allVendorRight } from "../../api/generated/catalog.ts";
import type { InviteVendorInput, VendorRight } from "../../api/generated/graphql.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { can, tenantID } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import type { Choice } from "../../ui/form/controls.tsx";
import type { Draft } from "../../ui/form/values.ts";
import { useOwnCurrency } from "../settings/setup.tsx";
import { ClientDetailsWarning } from "./ClientDetailsWarning.tsx";
import { chosenTerms, termsFields, usualTerms } from "./terms.ts";

const Clients = graphql(`
  query OwnClients($me: ID!) {
    relationships(first: 200, where: { statusIn: [ACTIVE, SUSPENDED], hasVendorWith: { id: $me } }) { nodes { id rights availableActions client { name } } }
  }
`);
const Invited = graphql(`fragment Invited on Relationship { status profile { invitee } }`);

type Client = ResultOf<typeof Clients>["relationships"]["nodes"][number];

/** An offer that has ended, as the start of a new one. */
export interface EarlierOffer {
  to: string;
  parentID?: string;
  input: Draft<InviteVendorInput>;
}

export const rights = { PERFORM: "Do the work", CORRECT: "Correct results", SUBCONTRACT: "Subcontract" };

export const rightChoices = (available: readonly VendorRight[]): Choice[] => available.map((value) => ({ value, label: rights[value] }));

/** The choice that starts a chain, where the others are the ids of relationships. */
const ownTasks = "own";

/** With one client, a vendor hires for that client's work. With several, it must say for which. */
function usualWork(clients: Client[]): string | undefined {
  if (clients.length === 0) {
    return ownTasks;
  }
  return clients.length === 1 ? clients[0]?.id : undefined;
}

function inviteVendor(allClients: Client[], currency: string | undefined, earlier?: EarlierOffer): Action {
  const clients = allClients.filter((client) => isAvailable(client, "inviteVendor"));
  const parentOf = (work?: string | null): Client | undefined => clients.find(({ id }) => id === work);
  const rightsFor = (work?: string | null): VendorRight[] => [...(parentOf(work)?.rights ?? allVendorRight)];
  const workChoices = [...clients.map(({ id, client }) => ({ value: id, label: client?.name ?? "A client" })), { value: ownTasks, label: "Your own tasks only" }];
  const earlierWork = earlier && (earlier.parentID ? parentOf(earlier.parentID)?.id : ownTasks);
  return action(earlier ? "Invite them again" : "Invite a vendor", "inviteVendor", {
    input: earlier?.input ?? { terms: usualTerms(currency) },
    extra: { share: Boolean(earlier?.input.terms?.sharePercent), to: earlier?.to ?? "", work: earlierWork ?? usualWork(clients) },
    follows: earlier ? {} : {
      kind: ({ extra }) => (extra?.work === ownTasks ? "PRIMARY_VENDOR" : "SUBCONTRACTOR"),
      rights: ({ extra }) => rightsFor(extra?.work),
    },
    says: allClients.length > 0 && clients.length === 0 && "No client lets you subcontract at present, so this vendor can be given only your own tasks.",
    fields: (f, values) => [
      createElement(ClientDetailsWarning),
      f.text("extra.to", "Their email, or their handle on Teleops", { hint: "A firm finds its handle under Organisation." }),
      f.row(clients.length > 0 && f.choice("extra.work", "For the work of", workChoices), f.choice("kind", "As", allRelationshipKind)),
      ...termsFields(f, values, parentOf(values.extra?.work) !== undefined),
      f.choices("rights", "They may", rightChoices(rightsFor(values.extra?.work))),
      f.check("approvesSubcontracts", "You approve whom they hire"),
    ],
    prepare(values) {
      const parent = parentOf(values.extra?.work);
      const to = values.extra?.to?.trim();
      return {
        [to?.includes("@") ? "email" : "vendorSlug"]: to,
        parentID: parent?.id,
        terms: chosenTerms(values, parent !== undefined),
        rights: rightsFor(values.extra?.work).filter((right) => values.rights?.includes(right)),
      };
    },
    faultsAt: { email: "extra.to", vendorSlug: "extra.to", parentID: "extra.work" },
    submit: "Invite",
    select: Invited,
    done({ status, profile }) {
      const invitee = profile?.invitee ?? "them";
      return status === "PENDING_APPROVAL" ? `The invitation waits for approval. It goes to ${invitee} once that is given.` : `The invitation is sent to ${invitee}.`;
    },
  });
}

/** The step of inviting a vendor, once it is known whose work the viewer can subcontract. */
export function useInviteVendor(earlier?: EarlierOffer): Action | undefined {
  const mayInvite = can("relationships.manage") && can("terms.manage");
  const clients = useData(Clients, mayInvite && { me: tenantID() }).data?.relationships.nodes;
  const currency = useOwnCurrency();
  return clients && inviteVendor(clients, currency, earlier);
}
