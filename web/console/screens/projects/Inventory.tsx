import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { open } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { Section } from "../../ui/Page.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { models, sites } from "../sources.ts";

const Row = graphql(`fragment InventoryRow on InventoryItem { id site { id code name } model { id name } quantity plannedSerialNumbers }`);
const InDesign = graphql(`query InDesign($id: ID!) { designModels(first: 200, where: { hasProjectWith: { id: $id } }) { nodes { model { id } } } }`);

const needs = "projects.manage";

export function Inventory({ projectID, designed }: { projectID: string; designed: boolean }): ReactNode {
  const idIn = useData(InDesign, designed && { id: projectID }).data?.designModels.nodes.map(({ model }) => model?.id ?? "");
  const set = (label: string, line: object) => action(label, "setInventory", {
    needs,
    input: { projectID, items: [line] },
    fields: (form) => {
      const [f, disabled] = [form.entry("items", 0), "siteID" in line];
      return [
        f.pick("siteID", "Site", sites(), { disabled }),
        f.row(f.pick("modelID", "Model", models(idIn && { idIn }), { disabled }), f.number("quantity", "Quantity", { hint: disabled ? "0 removes the line" : undefined })),
        f.tags("plannedSerialNumbers", "Serial numbers, as far as they are known"),
      ];
    },
    submit: "Save",
  });
  const steps = [open("Import", `/import/inventory?project=${projectID}`, needs), set("Add a line", { quantity: 1 })];
  return (
    <Section title="Inventory" about="What should be at each site." actions={[...steps, action("Export for importing again", "exportInventory", { rare: true, input: { projectID, format: "XLSX" } })]}>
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
        actions={({ site, model, quantity, plannedSerialNumbers }) => [set("Edit", { siteID: site?.id, modelID: model?.id, quantity, plannedSerialNumbers })]}
      />
    </Section>
  );
}
