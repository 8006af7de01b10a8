// The seller's own name, address and tax, which the Invoicing screen and the prompt before a first invoice both edit.
import type { ReactNode } from "react";

import type { SellerIdentityFragment, SellerSettingsInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { viewer } from "../../api/viewer.ts";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import type { Draft } from "../../ui/form/values.ts";
import { percent } from "../../ui/format.ts";
import { currencies, partyFields, timeZones } from "../party.ts";
import { mayBeInIndia } from "../states.tsx";

export const SellerIdentity = graphql(`
  fragment SellerIdentity on SellerSettings { details { ...Party } currency timeZone taxPercent ownTaxPercent taxName chargesNoTax exportsUnderBond sac }
`);

type Settings = Draft<SellerSettingsInput>;

/** What the seller has chosen. A default stays out of the form's values, so that saving does not turn it into a choice. */
export function identityOf({ details, currency, timeZone, ownTaxPercent, taxName, chargesNoTax, exportsUnderBond, sac }: SellerIdentityFragment): Settings {
  const name = details.name === viewer().tenant?.name ? undefined : details.name;
  return { details: { ...details, name }, currency, timeZone, taxPercent: ownTaxPercent, taxName, chargesNoTax, exportsUnderBond, sac };
}

const defaultZone = "Asia/Kolkata";

/** The default time zone is India's. A seller abroad is given its browser's in the form, as it first types its address. */
export function zoneOfNewSeller(saved: SellerIdentityFragment): (values: Settings) => string {
  const isNew = !saved.details.address && saved.timeZone === defaultZone;
  return ({ details }) => {
    const isAbroad = Boolean(details?.address) && !mayBeInIndia(details?.country);
    return isNew && isAbroad ? Intl.DateTimeFormat().resolvedOptions().timeZone : saved.timeZone;
  };
}

const currencyHint = "For new accounts of payers in your own country. The default is local in India, Pakistan, the UK, the euro area, Canada and Australia, and US dollars elsewhere.";

export const addsNoTax = ({ details, taxPercent }: Settings): boolean => (taxPercent ? Number(taxPercent) === 0 : !details?.gstin);

/** With `complete`, the country and the address are required. */
export function identityFields(f: Fields<SellerSettingsInput>, values: Settings, complete: boolean): ReactNode[] {
  const underGST = Boolean(values.details?.gstin);
  const inIndia = mayBeInIndia(values.details?.country);
  const taxHint = inIndia ? "With a GSTIN above, invoices carry GST." : "The rate is added to your prices.";
  const noTax = inIndia && !underGST ? "We are not registered for GST, and charge no tax" : "We charge no tax";
  return [
    ...partyFields(f.within("details"), values.details, complete, { usualName: viewer().tenant?.name, needsAddress: complete || underGST }),
    f.choice("currency", "Currency", currencies, { ...optional, placeholder: "The default", hint: currencyHint }),
    f.choice("timeZone", "Time zone", timeZones(values.timeZone ?? defaultZone), { hint: "It dates your invoices. An account keeps the one that it was opened with." }),
    f.heading("Tax", underGST ? "GST is split by the place of supply." : taxHint),
    f.row(
      f.decimal("taxPercent", "Usual rate", { ...optional, unit: "%", placeholder: underGST ? "18" : "0" }),
      underGST ? f.text("sac", "Usual HSN or SAC") : f.text("taxName", "Its name"),
    ),
    addsNoTax(values) && f.check("chargesNoTax", noTax),
    underGST && f.check("exportsUnderBond", "Exports and SEZ supplies go under a bond or LUT"),
  ];
}

export function savedInWords({ details, taxPercent, taxName }: SellerIdentityFragment): string {
  if (Number(taxPercent) === 0) {
    return "Saved. Your invoices carry no tax.";
  }
  return `Saved. Your invoices carry ${percent(taxPercent)} ${details.gstin ? "GST" : taxName}.`;
}
