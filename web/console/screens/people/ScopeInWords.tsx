import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import type { ScopeFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { count, joined } from "../../ui/format.ts";
import { words } from "../../ui/words.ts";

graphql(`fragment Scope on Scope { regionIDs siteIDs projectIDs pointOfSaleID categories }`);

const Names = graphql(`query ScopeNames($ids: [ID!]!) { nodes(ids: $ids) { ... on Region { name } ... on Site { name } ... on Project { name } ... on PointOfSale { name } } }`);

const named = 6;

export function ScopeInWords({ scope }: { scope?: ScopeFragment | null }): ReactNode {
  const ids = scope ? [scope.pointOfSaleID ?? [], scope.regionIDs, scope.projectIDs, scope.siteIDs].flat() : [];
  const names = useData(Names, ids.length > 0 && { ids: ids.slice(0, named) }).data?.nodes.map((node) => (node && "name" in node ? node.name : "one that is hidden"));
  const places = ids.length > 0 ? joined([...(names ?? ["…"]), ids.length > named && `and ${count(ids.length - named)} more`], ", ") : "Everywhere";
  return joined([places, scope?.categories.map(words).join(", ")], ": only ");
}
