import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import type { ProjectDetailFragment, SetInventoryInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { type ActionList, open } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import type { Fields } from "../../ui/form/Fields.tsx";
import { Section } from "../../ui/Page.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { models, sites } from "../sources.ts";

const Row = graphql(`fragment InventoryRow on InventoryItem { id site { id code name } model { id name } quantity plannedSerialNumbers }`);
const InDesign = graphql(`query InDesign($id: ID!) { designModels(first: 200, where: { hasProjectWith: { id: $id } }) { nodes { model { id } } } }`);

export function Inventory({ project }: { project: ProjectDetailFragment }): ReactNode {
  const projectID = project.id;
  const idIn = useData(InDesign, project.kind === "DISMANTLE" && { id: projectID }).data?.designModels.nodes.map(({ model }) => model?.id ?? "");
  const fields = (form: Fields<SetInventoryInput>, isStored: boolean): ReactNode[] => {
    const f = form.entry("items", 0);
    return [
      f.pick("siteID", "Site", sites(), { disabled: isStored }),
      f.row(f.pick("modelID", "Model", models(idIn && { idIn }), { disabled: isStored }), f.number("quantity", "Quantity", { hint: isStored ? "0 removes the line" : undefined })),
      f.tags("plannedSerialNumbers", "Serial numbers, as far as they are known"),
    ];
  };
  const steps: ActionList = [
    { ...open("Import", `/import/inventory?project=${projectID}`), on: project, mutation: "startImport" },
    action("Add a line", "setInventory", {
      on: project,
      input: { projectID, items: [{ quantity: 1 }] },
      says: "If the site has a line for this model already, this one takes its place.",
      fields: (f) => fields(f, false),
      submit: "Save",
    }),
    action("Export for importing again", "exportInventory", { on: project, rare: true, input: { projectID, format: "XLSX" } }),
  ];
  return (
    <Section title="Inventory" about="What should be at each site." actions={steps}>
      <Table
        list="inventoryItems"
        row={Row}
        where={{ hasProjectWith: { id: projectID } }}
        order="CREATED_AT"
        search={["Search by site or model", (text) => ({ or: [{ hasSiteWith: { codeContains: text } }, { hasModelWith: { nameContains: text } }] })]}
        empty="No inventory yet. Import it from a spreadsheet, or add a line. Tasks are then made from it."
        columns={[
          ["Site", ({ site }) => <Two below={site?.name}>{site?.code}</Two>],
          ["Model", ({ model }) => model?.name],
          ["Serial numbers", ({ plannedSerialNumbers: all }) => all.slice(0, 3).join(", ") + (all.length > 3 ? ", …" : "")],
          ["Quantity", ({ quantity }) => quantity, end],
        ]}
        actions={({ site, model, quantity, plannedSerialNumbers }) => [
          action("Edit", "setInventory", {
            on: project,
            input: { projectID },
            current: { items: [{ siteID: site?.id, modelID: model?.id, quantity, plannedSerialNumbers }] },
            fields: (f) => fields(f, true),
            submit: "Save",
          }),
        ]}
      />
    </Section>
  );
}
