import { Skeleton, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { SiteWhereInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { mostAtOnce, useAll } from "../../api/useAll.ts";
import { isKind } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { open } from "../../ui/Actions.tsx";
import { count } from "../../ui/format.ts";
import { SiteMap } from "../../ui/map/SiteMap.tsx";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Failed } from "../../ui/states.tsx";
import { byRecord } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { regions } from "../sources.ts";
import { newTask } from "../work/steps.ts";
import { siteFields } from "./form.ts";

const Row = graphql(`fragment SiteRow on Site { id availableActions code name latitude longitude region { name } owner { name } }`);
const Pin = graphql(`fragment SitePin on Site { id code name latitude longitude }`);
const Region = graphql(`fragment RegionRow on Region { id name availableActions }`);

const needs = "sites.manage";
const newSite = action("New site", "createSite", { needs, fields: siteFields, submit: "Create", done: "The site is added." });
const importing = open("Import", "/import/sites", needs);
const newRegion = action("New region", "createRegion", { needs, rare: true, fields: (f) => [f.text("name", "Name")], submit: "Create" });

function Pins({ where }: { where: SiteWhereInput }): ReactNode {
  const { data, failure, again } = useAll("sites", Pin, { where });
  if (!data) {
    return failure ? <Failed message={failure.message} again={again} /> : <Skeleton h={320} aria-busy />;
  }
  return (
    <>
      <SiteMap sites={data.map(({ id, code, name, latitude, longitude }) => ({ latitude, longitude, label: `${code} · ${name}`, href: `/sites/${id}` }))} />
      {data.length >= mostAtOnce && <Text size="sm" c="dimmed">The map has the first {count(mostAtOnce)}. Choose a region, or search, to see the others.</Text>}
    </>
  );
}

export default function Sites(): ReactNode {
  return (
    <Page title="Sites" actions={[newSite, importing, newRegion, action("Export for importing again", "exportSites", { rare: true, input: { format: "XLSX" } })]}>
      <Tabs
        of={{
          Sites: (
            <Table
              list="sites"
              row={Row}
              order="CODE"
              search={["Search by code or name", (text) => ({ or: [{ codeContains: text }, { nameContains: text }] })]}
              filters={[byRecord("Region", regions(), (id) => ({ hasRegionWith: { id } }))]}
              above={(where) => <Pins where={where} />}
              href={({ id }) => `/sites/${id}`}
              bulk={(rows) => [rows.every((site) => isAvailable(site, "createTask")) && newTask({ siteIDs: rows.map(({ id }) => id) })]}
              empty="No sites yet. Import them from a spreadsheet, or add one by hand."
              next={[importing, newSite]}
              columns={[
                ["Code", ({ code }) => code, { sort: "CODE" }],
                ["Name", ({ name }) => name, { sort: "NAME" }],
                isKind("CIRCLE") ? ["Region", ({ region }) => region?.name] : ["Owner", ({ owner }) => owner?.name],
                ["Position", ({ latitude, longitude }) => `${latitude.toFixed(4)}, ${longitude.toFixed(4)}`],
              ]}
            />
          ),
          Regions: (
            <Table
              list="regions"
              row={Region}
              order="NAME"
              empty="No regions yet. They group sites, and can bound what a colleague sees."
              next={[{ ...newRegion, rare: false }]}
              href={({ id }) => `/sites?region=${id}`}
              columns={[["Region", ({ name }) => name, { sort: "NAME" }]]}
              actions={(region) => [action("Rename", "updateRegion", { on: region, id: region.id, current: { name: region.name }, fields: (f) => [f.text("name", "Name")] })]}
            />
          ),
        }}
      />
    </Page>
  );
}
