import type { ReactNode } from "react";

import { allPhotoKind, allSerialPolicy } from "../../api/generated/catalog.ts";
import type { CreateEquipmentCategoryInput, UpdateEquipmentModelInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { Two } from "../../ui/figures.tsx";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import { only } from "../../ui/form/values.ts";
import { joined } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { byRecord } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";
import { categories } from "../sources.ts";

const Model = graphql(`fragment ModelRow on EquipmentModel { id name maker builtIn availableActions category { name } specifications { name value } }`);
const Category = graphql(`fragment CategoryRow on EquipmentCategory { id name builtIn availableActions serialPolicy photosIfFound photosIfNotFound requiredSpecifications }`);

const needs = "equipment.manage";

const modelFields = (f: Fields<UpdateEquipmentModelInput>): ReactNode[] => [
  f.row(f.text("name", "Name"), f.text("maker", "Maker", optional)),
  f.list("specifications", "specification", {}, (one) => [one.row(one.text("name", "Specification"), one.text("value", "Value"))]),
];

const categoryFields = (f: Fields<CreateEquipmentCategoryInput>): ReactNode[] => [
  f.row(f.text("name", "Name"), f.choice("serialPolicy", "Serial number", allSerialPolicy)),
  f.choices("photosIfFound", "Photos if it is found", allPhotoKind),
  f.choices("photosIfNotFound", "Photos if it is not", allPhotoKind),
  f.tags("requiredSpecifications", "Specifications that each model must state"),
];

const newModel = action("New model", "createEquipmentModel", { needs, fields: (f) => [f.pick("categoryID", "Category", categories()), ...modelFields(f)], submit: "Create" });
const newCategory = action("New category", "createEquipmentCategory", { needs, input: { serialPolicy: "OPTIONAL", photosIfFound: ["EQUIPMENT_FOUND"] }, fields: categoryFields, submit: "Create" });

export default function Equipment(): ReactNode {
  return (
    <Page title="Equipment" about="A model's category says what a technician must record of it." actions={[newModel, newCategory]}>
      <Tabs
        of={{
          Models: (
            <Table
              list="equipmentModels"
              row={Model}
              order="NAME"
              search={["Search by name or maker", (text) => ({ or: [{ nameContains: text }, { makerContains: text }] })]}
              filters={[byRecord("Category", categories(), (id) => ({ hasCategoryWith: { id } }))]}
              empty="No models yet."
              next={[newModel]}
              columns={[
                ["Model", ({ name, maker }) => <Two below={maker}>{name}</Two>, { sort: "NAME" }],
                ["Category", ({ category }) => category?.name],
                ["Specifications", ({ specifications }) => joined(specifications.map(({ name, value }) => `${name}: ${value}`))],
                ["From", ({ builtIn }) => (builtIn ? "Built in" : "Your catalogue")],
              ]}
              actions={(model) => [action("Edit", "updateEquipmentModel", { on: model, id: model.id, current: only(model, "name", "maker", "specifications"), fields: modelFields, submit: "Save" })]}
            />
          ),
          Categories: (
            <Table
              list="equipmentCategories"
              row={Category}
              order="NAME"
              empty="No categories yet."
              next={[newCategory]}
              columns={[
                ["Category", ({ name, builtIn }) => <Two below={builtIn && "Built in"}>{name}</Two>, { sort: "NAME" }],
                ["Serial number", ({ serialPolicy }) => words(serialPolicy)],
                ["Photos if found", ({ photosIfFound }) => photosIfFound.map(words).join(", ")],
                ["If not found", ({ photosIfNotFound }) => photosIfNotFound.map(words).join(", ")],
              ]}
              actions={(one) => [
                action("Edit", "updateEquipmentCategory", {
                  on: one, id: one.id, fields: categoryFields, submit: "Save", current: only(one, "name", "serialPolicy", "photosIfFound", "photosIfNotFound", "requiredSpecifications"),
                }),
              ]}
            />
          ),
        }}
      />
    </Page>
  );
}
