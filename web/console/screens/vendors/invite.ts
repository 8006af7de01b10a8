import { allRelationshipKind, allVendorRight } from "../../api/generated/catalog.ts";
import { isKind } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { clients, own } from "../sources.ts";
import { chosenTerms, termsFields, usualTerms } from "./terms.ts";

export const rights = { PERFORM: "Do the work", CORRECT: "Correct results", SUBCONTRACT: "Subcontract" };

export const inviteVendor = (): Action => action("Invite a vendor", "inviteVendor", {
  needs: "relationships.manage",
  input: { kind: isKind("VENDOR") ? "SUBCONTRACTOR" : "PRIMARY_VENDOR", rights: [...allVendorRight], terms: usualTerms },
  extra: { share: false, to: "" },
  fields: (f, values) => [
    f.text("extra.to", "Their email, or their handle on Teleops", { hint: "A firm finds its handle under Organisation." }),
    f.row(
      f.choice("kind", "As", allRelationshipKind),
      isKind("VENDOR") && f.pick("parentID", "For the work of", clients({ status: "ACTIVE", hasVendorWith: own() }), { ...optional, placeholder: "Your own tasks" }),
    ),
    ...termsFields(f, values, Boolean(values.parentID)),
    f.choices("rights", "They may", rights),
    f.check("approvesSubcontracts", "You approve whom they hire"),
  ],
  prepare: (values) => ({ [values.extra?.to?.includes("@") ? "email" : "vendorSlug"]: values.extra?.to?.trim(), terms: chosenTerms(values, Boolean(values.parentID)) }),
  faultsAt: { email: "extra.to", vendorSlug: "extra.to" },
  submit: "Invite",
  done: "The invitation is sent.",
});
