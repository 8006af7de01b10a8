import type { ReactNode } from "react";

import type { CreateTeamInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import { Page } from "../../ui/Page.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { members } from "../sources.ts";

const Row = graphql(`fragment TeamRow on Team { id name availableActions members(first: 200) { nodes { id email user { name } } } }`);

const needs = "teams.manage";
const fields = (f: Fields<Partial<CreateTeamInput>>): ReactNode[] => [f.text("name", "Name"), f.picks("memberIDs", "Members", members({ status: "ACTIVE" }), optional)];
const newTeam = action("New team", "createTeam", { needs, fields, submit: "Create" });

export default function Teams(): ReactNode {
  return (
    <Page title="Teams" about={`Their members work in the field app, at ${location.origin}/field/`} actions={[newTeam]}>
      <Table
        list="teams"
        row={Row}
        order="NAME"
        search={["Search by name", (nameContains) => ({ nameContains })]}
        empty="No teams yet. A task is offered to a team, whose members verify it in the field."
        next={[newTeam]}
        columns={[["Team", ({ name }) => name, { sort: "NAME" }], can("people.read") && ["Members", (team) => team.members.nodes.map(({ user, email }) => user?.name ?? email).join(", ")]]}
        actions={(team) => [
          action("Edit", "updateTeam", { on: team, id: team.id, fields, submit: "Save", current: { name: team.name, memberIDs: team.members.nodes.map(({ id }) => id) } }),
        ]}
      />
    </Page>
  );
}
