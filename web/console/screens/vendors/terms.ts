import type { ReactNode } from "react";

import type { RateBasis, TermsInput } from "../../api/generated/graphql.ts";
import type { Fields } from "../../ui/form/Fields.tsx";
import type { Draft } from "../../ui/form/values.ts";
import { type Amount, money, percent } from "../../ui/format.ts";
import { currencies } from "../party.ts";

const bases = { TASK: "a task", SITE: "a site", ITEM: "a verified item", PROJECT: "a project" };

interface Terms {
  rate?: Amount | null;
  sharePercent?: string | null;
  per?: RateBasis | null;
}

export function termsInWords(terms?: Terms | null): string {
  if (terms?.rate) {
    return `${money(terms.rate)} ${bases[terms.per ?? "TASK"]}`;
  }
  return terms ? `${percent(terms.sharePercent)} of what the client earns` : "";
}

interface Offer {
  terms: TermsInput;
  extra: { share: boolean };
}

/** What a first offer starts from. Work is invoiced in the currency of its terms. */
export const usualTerms = (currency = "INR"): Draft<TermsInput> => ({ rate: { currency }, per: "TASK" });

/** Terms as the start of a form. The fields of a fixed rate are filled in also beside a share, in case the person switches. */
export function termsAsInput(terms?: Terms | null): Draft<TermsInput> {
  if (terms?.rate) {
    return { rate: { amount: terms.rate.amount, currency: terms.rate.currency }, per: terms.per ?? "TASK" };
  }
  return { ...usualTerms(), sharePercent: terms?.sharePercent };
}

/** A share is only for work that the client is itself paid for. */
export function termsFields(f: Fields<Offer>, { extra }: Draft<Offer>, mayShare: boolean): ReactNode[] {
  return [
    mayShare && f.check("extra.share", "They get a share of what their client earns, in place of a fixed rate"),
    mayShare && extra?.share
      ? f.decimal("terms.sharePercent", "Share", { unit: "%" })
      : f.row(f.decimal("terms.rate.amount", "Rate"), f.choice("terms.rate.currency", "Currency", currencies), f.choice("terms.per", "For", bases)),
  ];
}

export const chosenTerms = ({ terms, extra }: Draft<Offer>, mayShare: boolean): Draft<TermsInput> =>
  mayShare && extra?.share ? { sharePercent: terms?.sharePercent } : { rate: terms?.rate, per: terms?.per };
