import { allVendorRight } from "../../api/generated/catalog.ts";
import type { RelationshipDetailFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can, isKind } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { optional, why } from "../../ui/form/Fields.tsx";
import { only } from "../../ui/form/values.ts";
import { dayOf } from "../../ui/format.ts";
import { rightChoices } from "./invite.ts";
import { chosenTerms, termsAsInput, termsFields } from "./terms.ts";

const Resent = graphql(`fragment Resent on Relationship { expiresAt }`);

type Link = RelationshipDetailFragment;

export const isOffer = ({ status }: Link): boolean => status === "INVITED" || status === "PENDING_APPROVAL";

function proposeTerms(link: Link): Action {
  const present = link.terms ?? link.proposedTerms;
  const mayShare = link.level > 1;
  return action("Propose terms", "proposeTerms", {
    on: link,
    input: { relationshipID: link.id },
    current: { terms: termsAsInput(present) },
    extra: { share: Boolean(present?.sharePercent) },
    says: isOffer(link) ? "They replace the terms of the offer." : "They apply to tasks that are handed over after the other side accepts.",
    fields: (f, values) => termsFields(f, values, mayShare),
    prepare: (values) => ({ terms: chosenTerms(values, mayShare) }),
    done: link.status === "PENDING_APPROVAL" ? "The invitation will go out with these terms, once it is approved." : "The other side is mailed your proposal.",
  });
}

function edit(link: Link): Action {
  const takesRightsAway = (kept?: readonly unknown[] | null): boolean => link.rights.some((right) => !kept?.includes(right));
  return action("Edit", "updateRelationship", {
    on: link,
    id: link.id,
    current: only(link, "rights", "approvesSubcontracts", "autoApproveDays"),
    whenCleared: { autoApproveDays: { autoApproveDays: 0 } },
    fields: (f) => [
      f.choices("rights", "They may", rightChoices(link.parent?.rights ?? allVendorRight)),
      f.check("approvesSubcontracts", "You approve whom they hire"),
      can("tasks.approve") && f.number("autoApproveDays", "Approve their work by itself after this many days", { ...optional, placeholder: "Never" }),
    ],
    confirm: ({ rights }) => link.subcontracts.totalCount > 0 && takesRightsAway(rights) && {
      says: "Every subcontractor below them loses these rights too, and does not get them back if you return them to this vendor.",
    },
    submit: "Save",
  });
}

function editProfile(profile: NonNullable<Link["profile"]>): Action {
  return action("Edit their profile", "updateVendorProfile", {
    on: profile,
    id: profile.id,
    rare: true,
    replaces: true,
    current: only(profile, "vendorCode", "capabilities", "contacts"),
    fields: (f) => [
      f.text("vendorCode", "Your code for them", optional),
      f.tags("capabilities", "What they can do"),
      f.list("contacts", "contact", {}, (one) => [
        one.row(one.text("name", "Name"), one.text("role", "Role", optional)),
        one.row(one.text("email", "Email", optional), one.text("phone", "Phone", optional)),
      ]),
    ],
    submit: "Save",
  });
}

export function relationshipSteps(link: Link): ActionList {
  const input = { relationshipID: link.id };
  return [
    proposeTerms(link),
    edit(link),
    link.profile && editProfile(link.profile),
    action("Send the invitation again", "resendVendorInvitation", {
      on: link, input, rare: true, select: Resent, done: ({ expiresAt }) => `It is on its way, and is open until ${dayOf(expiresAt)}.`,
    }),
    action("Suspend", "suspendRelationship", {
      on: link, input, rare: true, fields: why,
      says: `The vendor's work stops, and that of all below them, until ${isKind("PLATFORM") ? "an operator resumes" : "you resume"} it. They are mailed your reason.`,
    }),
    action("Resume", "resumeRelationship", { on: link, input, done: "Work can go on." }),
    action("Raise a dispute", "disputeRelationship", {
      on: link, input, rare: true,
      says: "The operator decides whether the relationship goes on, is suspended or ends. The other side reads your complaint, and you cannot take it back.",
      fields: (f) => [f.text("complaint", "What the operator should know", { type: "long" })],
      done: "The operator has your complaint.",
    }),
    action(isOffer(link) ? "End the invitation" : "End the relationship", "endRelationship", {
      on: link, input, rare: true, danger: true, fields: why,
      says: isOffer(link)
        ? "The offer can no longer be accepted."
        : "The subcontracts below it end too, and their vendors lose sight of the work. Unfinished tasks go back to the client. This cannot be undone.",
    }),
  ];
}
