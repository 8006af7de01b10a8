import { Group, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { DesignationFragment, UpdateDesignationInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { useAll } from "../../api/useAll.ts";
import { can, isKind } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { type Action, Actions } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import type { Source } from "../../ui/form/Picker.tsx";
import { type Draft, only } from "../../ui/form/values.ts";
import { counted, joined, money } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Loaded } from "../../ui/states.tsx";
import { To } from "../../ui/To.tsx";
import { currencies } from "../party.ts";
import { designations } from "../sources.ts";
import { CustomPermissions } from "./CustomPermissions.tsx";
import { Matrix } from "./Matrix.tsx";
import { permissionInWords, PermissionList } from "./permissions.tsx";

const Designation = graphql(`
  fragment Designation on Designation { id updatedAt name superAdmin availableActions permissions approvalLevel spendingLimit { ...Money } parent { id } appointments { totalCount } }
`);

const needs = "designations.manage";

type Role = Pick<UpdateDesignationInput, "name" | "parentID" | "approvalLevel" | "spendingLimit" | "permissions">;

function fields(f: Fields<Role>, { spendingLimit }: Draft<Role>, parents: Source): ReactNode[] {
  return [
    f.row(f.text("name", "Name"), f.pick("parentID", "Reports to", parents, { ...optional, placeholder: "Super Admin" })),
    f.row(
      f.number("approvalLevel", "Approval level", { ...optional, placeholder: "0" }),
      f.decimal("spendingLimit.amount", "Spending limit", { ...optional, placeholder: "None" }),
      spendingLimit?.amount && f.choice("spendingLimit.currency", "Currency", currencies),
    ),
    <PermissionList key="list" path={f.path("permissions")} label="Permissions" />,
  ];
}

const limitOf = ({ spendingLimit }: Draft<Role>): Draft<Role> => ({ spendingLimit: spendingLimit?.amount ? spendingLimit : undefined });

function warnOfBlindWork({ permissions }: Draft<Role>): { says: string } | false {
  const lacking = ["tasks.read", "sites.read"].filter((name) => !permissions?.includes(name));
  return Boolean(permissions?.includes("tasks.perform")) && lacking.length > 0 && { says: `To carry out tasks in the field app, its holders also need ${lacking.map(permissionInWords).join(" and ")}.` };
}

const create = (label: string, parentID?: string): Action => action(label, "createDesignation", {
  needs, wide: true, title: "New designation", input: { parentID, permissions: [] }, prepare: limitOf, confirm: warnOfBlindWork, submit: "Create",
  fields: (f, values) => [...fields(f, values, designations()), isKind("ISP") && f.check("forPointOfSale", "Its holders each work at one point of sale")],
});

/** The ids of a designation and of all that are under it. */
function branchOf(id: string, all: DesignationFragment[]): string[] {
  return [id, ...all.filter(({ parent }) => parent?.id === id).flatMap((child) => branchOf(child.id, all))];
}

function Branch({ of, all }: { of: DesignationFragment; all: DesignationFragment[] }): ReactNode {
  const below = all.filter(({ parent }) => parent?.id === of.id);
  const edit = action("Edit", "updateDesignation", {
    on: of,
    id: of.id,
    wide: true,
    title: `Edit ${of.name}`,
    current: { ...only(of, "name", "permissions", "approvalLevel", "spendingLimit"), parentID: of.parent?.id },
    whenCleared: { approvalLevel: { approvalLevel: 0 } },
    fields: (f, values) => fields(f, values, designations({ not: { idIn: branchOf(of.id, all) } })),
    prepare: limitOf,
    confirm: warnOfBlindWork,
    submit: "Save",
  });
  return (
    <li>
      <Group className="card" justify="space-between" gap="xs" wrap="nowrap">
        <Text component="div" miw={0}>
          <Two below={joined([counted(of.appointments.totalCount, "person", "people"), of.superAdmin ? "every permission" : counted(of.permissions.length, "permission"), of.spendingLimit && `up to ${money(of.spendingLimit)}`])}>
            <To href={`/people?designation=${of.id}`}>{of.name}</To>
          </Two>
        </Text>
        <Actions small of={[edit, { ...create("Add one below", of.id), rare: true }, action("Delete", "deleteDesignation", { on: of, id: of.id, rare: true, danger: true, says: `${of.name} is gone for good.` })]} />
      </Group>
      {below.length > 0 && <ul>{below.map((one) => <Branch key={one.id} of={one} all={all} />)}</ul>}
    </li>
  );
}

export default function Designations(): ReactNode {
  const answer = useAll("designations", Designation);
  const starterSet = action("Add a starter set", "applyStarterSet", {
    needs,
    input: { set: isKind("ISP") ? "ISP" : "FIELD_OPERATIONS" },
    says: "It adds the usual designations of a trade, which you can then change.",
    fields: (f) => [f.choice("set", "For", { FIELD_OPERATIONS: "Field operations", ISP: "An ISP", GENERAL: "Any organisation" })],
    submit: "Add",
    done: "Its designations are in the tree. Any that you had already stay as they were.",
  });
  return (
    <Page title="Designations" about="The roles that people are appointed to. A change takes effect at once." actions={[create("New designation"), starterSet]}>
      <Loaded of={answer}>
        {(all) => (
          <Tabs
            of={{
              Tree: <ul className="tree">{all.filter(({ parent }) => !parent).map((top) => <Branch key={top.id} of={top} all={all} />)}</ul>,
              "Permission matrix": <Matrix designations={all} />,
              "Your own permissions": can(needs) && <CustomPermissions />,
            }}
          />
        )}
      </Loaded>
    </Page>
  );
}
