import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { source } from "../../ui/form/Picker.tsx";
import { Section } from "../../ui/Page.tsx";
import { Table } from "../../ui/table/Table.tsx";

const Row = graphql(`fragment CustomPermissionRow on CustomPermission { id name description }`);

const categories = source("permissionCategories", graphql(`fragment PermissionCategoryPick on PermissionCategory { id name }`), ({ name }) => name);
const asKey = { hint: "In lower case, as your programs will ask for it" };

const steps = [
  action("New permission", "createCustomPermission", { fields: (f) => [f.pick("categoryID", "Category", categories()), f.text("key", "Name", asKey), f.text("description", "What it allows")], submit: "Create" }),
  action("New category", "createPermissionCategory", { fields: (f) => [f.text("name", "Title"), f.text("key", "Name", asKey)], submit: "Create" }),
];

export function CustomPermissions(): ReactNode {
  return (
    <Section title="Your own permissions" about="Teleops keeps who holds them, for your other programs to ask." actions={steps}>
      <Table
        list="customPermissions"
        row={Row}
        empty="None yet. Make a category, and then a permission in it."
        columns={[["Permission", ({ name }) => name], ["What it allows", ({ description }) => description]]}
        actions={({ id }) => [action("Delete", "deleteCustomPermission", { id, danger: true, says: "It is gone for good." })]}
      />
    </Section>
  );
}
