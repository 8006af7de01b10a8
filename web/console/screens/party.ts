import { createElement, type ReactNode } from "react";

import type { PartyFragment, PartyInput } from "../api/generated/graphql.ts";
import type { Choice } from "../ui/form/controls.tsx";
import { type Fields, optional } from "../ui/form/Fields.tsx";
import type { Draft } from "../ui/form/values.ts";
import { joined } from "../ui/format.ts";
import { countryName } from "../ui/words.ts";
import { mayBeInIndia, StateControl, stateName } from "./states.tsx";

const letters = Array.from({ length: 26 }, (_, i) => String.fromCharCode(65 + i));
const isCurrent = (code: string): boolean => new Intl.Locale("und", { region: code }).region === code;
// The browser also has names for unions, test locales and islands that ISO 3166 gives no code.
const notCountries = "AC CP CQ DG EA EU EZ IC QO TA UN XA XB ZZ";

export const countries: Choice[] = letters
  .flatMap((first) => letters.map((second) => first + second))
  .filter((code) => countryName(code) !== code && isCurrent(code) && !notCountries.includes(code))
  .map((value) => ({ value, label: countryName(value) }))
  .sort((a, b) => a.label.localeCompare(b.label));

export const currencies: Choice[] = [...new Set(["INR", "USD", "PKR", "EUR", "GBP", ...Intl.supportedValuesOf("currency")])].map((value) => ({ value, label: value }));

export const timeZones = (...first: string[]): Choice[] =>
  [...new Set([...first, "Asia/Kolkata", "UTC", ...Intl.supportedValuesOf("timeZone")])].map((value) => ({ value, label: value }));

export { stateName };

/** The state of an address, for the fields of that address. */
export const stateField = (f: Fields<{ state?: string | null }>, country?: string | null): ReactNode =>
  createElement(StateControl, { path: f.path("state"), label: "State", optional: true, country });

interface PartyOptions {
  /** The name that invoices have if none is typed. */
  usualName?: string | null;
  needsAddress?: boolean;
}

/** A name and address, as invoices have them. */
export function partyFields(f: Fields<PartyInput>, party?: Draft<PartyInput> | null, needsCountry = false, { usualName, needsAddress }: PartyOptions = {}): ReactNode[] {
  return [
    f.text("name", "Name on invoices", { ...optional, placeholder: usualName ?? undefined }),
    f.text("address", "Address", { optional: !needsAddress }),
    f.row(f.text("city", "City", optional), f.text("postalCode", "Postal code", optional)),
    f.row(f.choice("country", "Country", countries, { optional: !needsCountry }), stateField(f, party?.country)),
    // A GSTIN stays on screen when the country changes, so that it can be removed.
    (mayBeInIndia(party?.country) || Boolean(party?.gstin)) && f.text("gstin", "GSTIN", optional),
    !mayBeInIndia(party?.country) && f.text("taxNumber", "Tax number", optional),
    f.row(f.text("email", "Email for bills", { ...optional, type: "email" }), f.text("phone", "Phone", { ...optional, type: "tel" })),
  ];
}

export function addressOf(party: PartyFragment): string {
  const town = joined([party.city, party.postalCode], " ");
  const region = joined([stateName(party.state, party.country), countryName(party.country)], ", ");
  return joined([party.name, party.address, town, region, party.gstin && `GSTIN ${party.gstin}`, party.taxNumber], "\n");
}
