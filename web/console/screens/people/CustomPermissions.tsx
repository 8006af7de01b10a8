import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { source } from "../../ui/form/Picker.tsx";
import { count } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";

const Row = graphql(`fragment CustomPermissionRow on CustomPermission { id name description availableActions }`);
const Category = graphql(`fragment PermissionCategoryRow on PermissionCategory { id key name availableActions permissions { totalCount } }`);

const categories = source("permissionCategories", graphql(`fragment PermissionCategoryPick on PermissionCategory { id name }`), ({ name }) => name);
const asKey = { hint: "In lower case, as your programs will ask for it" };

const steps = [
  action("New permission", "createCustomPermission", { fields: (f) => [f.pick("categoryID", "Category", categories()), f.text("key", "Name", asKey), f.text("description", "What it allows")], submit: "Create" }),
  action("New category", "createPermissionCategory", { fields: (f) => [f.text("name", "Title"), f.text("key", "Name", asKey)], submit: "Create" }),
];

export function CustomPermissions(): ReactNode {
  return (
    <>
      <Section title="Your own permissions" about="Teleops keeps who holds them, for your other programs to ask. One can be deleted once nobody holds it." actions={steps}>
        <Table
          list="customPermissions"
          row={Row}
          empty="None yet. Make a category, and then a permission in it."
          columns={[["Permission", ({ name }) => name], ["What it allows", ({ description }) => description]]}
          actions={(permission) => [action("Delete", "deleteCustomPermission", { on: permission, id: permission.id, danger: true, says: `${permission.name} is gone for good.` })]}
        />
      </Section>
      <Section title="Their categories" about="One can be deleted once it is empty.">
        <Table
          list="permissionCategories"
          row={Category}
          prefix="category-"
          empty="No categories yet."
          columns={[["Category", ({ name }) => name], ["Name", ({ key }) => key], ["Permissions", ({ permissions }) => count(permissions.totalCount), end]]}
          actions={(category) => [action("Delete", "deletePermissionCategory", { on: category, id: category.id, danger: true, says: `${category.name} is gone for good.` })]}
        />
      </Section>
    </>
  );
}
