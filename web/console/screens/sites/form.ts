import type { ReactNode } from "react";

import type { CreateSiteInput } from "../../api/generated/graphql.ts";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import type { Draft } from "../../ui/form/values.ts";
import { industries, regions, sectors } from "../sources.ts";

const degrees = { fractions: true };

export const siteFields = (f: Fields<CreateSiteInput>, { industryID }: Draft<CreateSiteInput>): ReactNode[] => [
  f.row(f.text("code", "Code"), f.text("name", "Name")),
  f.row(f.number("latitude", "Latitude", degrees), f.number("longitude", "Longitude", degrees)),
  f.row(f.pick("regionID", "Region", regions(), optional), f.number("radiusMeters", "Radius in metres", { ...optional, ...degrees, hint: "How near a technician must be" })),
  f.row(f.pick("industryID", "Industry", industries(), optional), f.picks("sectorIDs", "Sectors", sectors(industryID ? { hasIndustryWith: { id: industryID } } : {}), optional)),
  f.text("website", "Website", { ...optional, type: "url" }),
  f.heading("Boundary", "Three or more corners take the place of the radius."),
  f.list("boundary", "corner", {}, (corner) => [corner.row(corner.number("latitude", "Latitude", degrees), corner.number("longitude", "Longitude", degrees))]),
];
