import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { Columns, Facts } from "../../ui/figures.tsx";
import { only } from "../../ui/form/values.ts";
import { count } from "../../ui/format.ts";
import { SiteMap } from "../../ui/map/SiteMap.tsx";
import { Page, Section } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { newTask } from "../work/steps.ts";
import { TaskTable } from "../work/TaskTable.tsx";
import { siteFields } from "./form.ts";

const Detail = graphql(`
  fragment SiteDetail on Site {
    id availableActions code name latitude longitude radiusMeters website boundary { latitude longitude }
    region { id name } industry { id name } sectors { nodes { id name } } owner { name } fixRules { radiusMeters maxAccuracyMeters }
  }
`);

export default function Site(): ReactNode {
  return (
    <One of={Detail}>
      {(site) => {
        const task = { ...newTask({ siteIDs: [site.id] }), on: site };
        const edit = action("Edit", "updateSite", {
          on: site,
          id: site.id,
          current: { ...only(site, "code", "name", "latitude", "longitude", "radiusMeters", "website", "boundary"), regionID: site.region?.id, industryID: site.industry?.id, sectorIDs: site.sectors.nodes.map(({ id }) => id) },
          fields: siteFields,
          submit: "Save",
        });
        return (
          <Page title={site.name} about={site.code} back={["Sites", "/sites"]} actions={[task, edit]}>
            <Columns>
              <SiteMap sites={[{ ...site, label: site.name, radiusMeters: site.fixRules.radiusMeters }]} height={260} />
              <Section title="Details" boxed>
                <Facts
                  of={{
                    Owner: site.owner?.name,
                    Region: site.region?.name,
                    Position: `${String(site.latitude)}, ${String(site.longitude)}`,
                    "A technician must be": site.boundary.length > 0 ? "Inside the boundary" : `Within ${count(site.fixRules.radiusMeters)} m`,
                    "GPS accuracy needed": `${count(site.fixRules.maxAccuracyMeters)} m`,
                    Industry: site.industry?.name,
                    Sectors: site.sectors.nodes.map(({ name }) => name).join(", "),
                    Website: site.website,
                  }}
                />
              </Section>
            </Columns>
            {can("tasks.read") && <Section title="Tasks"><TaskTable where={{ hasSitesWith: { id: site.id } }} next={[task]} /></Section>}
          </Page>
        );
      }}
    </One>
  );
}
