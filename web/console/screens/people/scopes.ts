import type { ReactNode } from "react";

import type { ScopeFragment, ScopeInput } from "../../api/generated/graphql.ts";
import { can, isKind } from "../../api/viewer.ts";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import type { Draft } from "../../ui/form/values.ts";
import { pointsOfSale, projects, regions, sites } from "../sources.ts";

type Scope = Draft<ScopeInput> | null | undefined;

const all = { ...optional, placeholder: "All" };

export function limitsPlaces(scope: Scope): boolean {
  return Boolean(scope?.pointOfSaleID) || [scope?.regionIDs, scope?.siteIDs, scope?.projectIDs].some((ids) => ids?.length);
}

/** The API has no empty scope: one that limits nothing is left out. */
export function scopeOrNone(scope: Scope): Draft<ScopeInput> | undefined {
  if (scope?.pointOfSaleID) {
    return { pointOfSaleID: scope.pointOfSaleID, categories: scope.categories };
  }
  return scope && (limitsPlaces(scope) || scope.categories?.length) ? scope : undefined;
}

/** The places that a person is limited to. It is undefined if any of their designations reaches the whole organisation. */
export function usualScope(scopes: (ScopeFragment | null | undefined)[]): Draft<ScopeInput> | undefined {
  const [first] = scopes;
  if (!first || !scopes.every(limitsPlaces)) {
    return undefined;
  }
  return { pointOfSaleID: first.pointOfSaleID, regionIDs: first.regionIDs, siteIDs: first.siteIDs, projectIDs: first.projectIDs };
}

export function pointOfSaleField(f: Fields<ScopeInput>): ReactNode {
  return isKind("ISP") && f.pick("pointOfSaleID", "At the point of sale", pointsOfSale({ active: true }), all);
}

export function placeFields(f: Fields<ScopeInput>, scope: Scope): ReactNode {
  if (scope?.pointOfSaleID || isKind("PLATFORM") || !can("sites.read")) {
    return null;
  }
  const places = [scope?.regionIDs, scope?.siteIDs].some((ids) => ids?.length) ? optional : all;
  return f.row(
    f.picks("regionIDs", "In the regions", regions(), places),
    f.picks("siteIDs", "Or at the sites", sites(), places),
    can("projects.read") && f.picks("projectIDs", "In the projects", projects(), scope?.projectIDs?.length ? optional : all),
  );
}
