import type { ReactNode } from "react";

import { allMemberStatus } from "../../api/generated/catalog.ts";
import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { open } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { dayOf } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { byChoice, byRecord } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { designations } from "../sources.ts";
import { appointmentFields, tidyAppointments } from "./appointments.tsx";

const Row = graphql(`fragment MemberRow on Member { id email status lastSignInAt user { name totpEnabled } appointments(first: 10) { nodes { designation { name } } } }`);

const invite = action("Invite someone", "inviteMember", {
  needs: ["people.manage", "people.supervise"],
  wide: true,
  input: { appointments: [{}] },
  fields: (f) => [f.text("email", "Email", { type: "email" }), ...appointmentFields(f)],
  prepare: tidyAppointments,
  submit: "Invite",
  done: "The invitation is sent.",
});

export default function People(): ReactNode {
  return (
    <Page title="People" actions={[invite, open("Designations", "/designations")]}>
      <Table
        list="members"
        row={Row}
        order="EMAIL"
        search={["Search by name or email", (text) => ({ or: [{ emailContains: text }, { hasUserWith: { nameContains: text } }] })]}
        filters={[byChoice("Status", allMemberStatus, (status) => ({ status })), byRecord("Designation", designations(), (id) => ({ hasAppointmentsWith: { hasDesignationWith: { id } } }))]}
        href={({ id }) => `/people/${id}`}
        empty="Nobody yet."
        next={[invite]}
        columns={[
          ["Person", ({ user, email }) => <Two below={user && email}>{user?.name ?? email}</Two>, { sort: "EMAIL" }],
          ["Designations", ({ appointments }) => appointments.nodes.map(({ designation }) => designation?.name).join(", ")],
          ["Last sign-in", ({ user, lastSignInAt }) => user && (dayOf(lastSignInAt) || "Never")],
          ["Two-step sign-in", ({ user }) => user && <Status tone={user.totpEnabled ? "good" : "plain"}>{user.totpEnabled ? "On" : "Off"}</Status>],
          ["Status", ({ status }) => <Status of={status} />],
        ]}
      />
    </Page>
  );
}
