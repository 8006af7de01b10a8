import type { ReactNode } from "react";

import { allPopulationTier, allTelecomCircleCategory } from "../../api/generated/catalog.ts";
import type { UpdateTelecomCircleInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { Two } from "../../ui/figures.tsx";
import type { Fields } from "../../ui/form/Fields.tsx";
import { only } from "../../ui/form/values.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { industries } from "../sources.ts";

const Area = graphql(`fragment AreaRow on TelecomCircle { id code name category populationTier offered }`);
const Sector = graphql(`fragment SectorRow on Sector { id name industry { id name } }`);

const needs = "platform.manage";
const name = (f: Fields<{ name: unknown }>): ReactNode[] => [f.text("name", "Name")];

const areaFields = (f: Fields<UpdateTelecomCircleInput>): ReactNode[] => [
  f.row(f.text("code", "Code"), f.text("name", "Name")),
  f.row(f.choice("category", "Category", allTelecomCircleCategory), f.choice("populationTier", "Population", allPopulationTier)),
  f.check("offered", "Corporates can choose it"),
];

const steps = [
  action("New service area", "createTelecomCircle", { needs, input: { offered: true }, fields: areaFields, submit: "Create" }),
  action("New sector", "createSector", { needs, fields: (f) => [f.pick("industryID", "Industry", industries()), ...name(f)], submit: "Create" }),
  action("New industry", "createIndustry", { needs, rare: true, fields: name, submit: "Create" }),
];

export default function MasterData(): ReactNode {
  return (
    <Page title="Master data" about="The lists that every tenant chooses from." actions={steps}>
      <Tabs
        of={{
          "Service areas": (
            <Table
              list="telecomCircles"
              row={Area}
              order="NAME"
              empty="No service areas."
              columns={[
                ["Area", (area) => <Two below={area.offered ? area.code : `${area.code} · not offered`}>{area.name}</Two>, { sort: "NAME" }],
                ["Category", ({ category }) => words(category)],
                ["Population", ({ populationTier }) => words(populationTier)],
              ]}
              actions={(area) => [action("Edit", "updateTelecomCircle", { needs, id: area.id, current: only(area, "code", "name", "category", "populationTier", "offered"), fields: areaFields, submit: "Save" })]}
            />
          ),
          Sectors: (
            <Table
              list="sectors"
              row={Sector}
              order="NAME"
              empty="No sectors."
              columns={[["Sector", (sector) => sector.name, { sort: "NAME" }], ["Industry", ({ industry }) => industry?.name]]}
              actions={({ id, industry, ...sector }) => [
                action("Rename", "updateSector", { needs, id, current: only(sector, "name"), fields: name }),
                industry && action("Rename its industry", "updateIndustry", { needs, id: industry.id, rare: true, current: only(industry, "name"), fields: name }),
              ]}
            />
          ),
        }}
      />
    </Page>
  );
}
