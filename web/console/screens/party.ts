import type { ReactNode } from "react";

import type { PartyFragment, PartyInput } from "../api/generated/graphql.ts";
import type { Choice } from "../ui/form/controls.tsx";
import { type Fields, optional } from "../ui/form/Fields.tsx";
import type { Draft } from "../ui/form/values.ts";
import { joined } from "../ui/format.ts";
import { countryName } from "../ui/words.ts";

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

export const stateHint = "In India, its name or GST code";

/** A name and address, as invoices have them. */
export function partyFields(f: Fields<PartyInput>, party?: Draft<PartyInput> | null, needsCountry = false): ReactNode[] {
  return [
    f.text("name", "Name on invoices", optional),
    f.text("address", "Address", optional),
    f.row(f.text("city", "City", optional), f.text("postalCode", "Postal code", optional)),
    f.row(f.choice("country", "Country", countries, { optional: !needsCountry }), f.text("state", "State", { ...optional, hint: stateHint })),
    (party?.country ?? "IN") === "IN" ? f.text("gstin", "GSTIN", optional) : f.text("taxNumber", "Tax number", optional),
    f.row(f.text("email", "Email for bills", { ...optional, type: "email" }), f.text("phone", "Phone", { ...optional, type: "tel" })),
  ];
}

export const addressOf = (party: PartyFragment): string =>
  joined([party.name, party.address, joined([party.city, party.postalCode], " "), countryName(party.country), party.gstin && `GSTIN ${party.gstin}`, party.taxNumber], "\n");
