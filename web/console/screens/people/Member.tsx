import type { ReactNode } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { can, isKind } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { ActionList } from "../../ui/Actions.tsx";
import { Facts } from "../../ui/figures.tsx";
import { only } from "../../ui/form/values.ts";
import { dayOf, joined } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Status } from "../../ui/Status.tsx";
import { Rows } from "../../ui/table/Rows.tsx";
import { sites } from "../sources.ts";
import { appointmentFields } from "./appointments.ts";
import { Explain } from "./Explain.tsx";
import { permissionInWords, PermissionList } from "./permissions.tsx";
import { ScopeInWords } from "./ScopeInWords.tsx";

const Detail = graphql(`
  fragment MemberDetail on Member {
    id email status extras restrictions extrasScope { ...Scope } user { name totpEnabled } teams { nodes { name } }
    appointments { nodes { id designation { id name } scope { ...Scope } startsAt endsAt added removed approvalLevel spendingLimit { ...Money } } }
    siteGrants { nodes { id permissions site { id code } } }
  }
`);

type Member = ResultOf<typeof Detail>;

const needs = ["people.manage", "people.supervise"];

const grantSite = (label: string, memberID: string, grant: object) => action(label, "setSiteGrant", {
  needs, wide: true, rare: !("siteID" in grant), submit: "Save",
  input: { memberID, permissions: [], ...grant },
  fields: (f) => [f.pick("siteID", "Site", sites(), { disabled: "siteID" in grant }), <PermissionList key="list" path={f.path("permissions")} label="There, they may" />],
});

function stepsOf(member: Member): ActionList {
  const input = { memberID: member.id };
  const appointments = member.appointments.nodes.map((one) => ({ designationID: one.designation?.id, ...only(one, "scope", "startsAt", "endsAt", "added", "removed", "approvalLevel", "spendingLimit") }));
  return [
    action("Change designations", "setAppointments", { needs, wide: true, input: { ...input, appointments }, fields: appointmentFields, submit: "Save", done: "It takes effect at once." }),
    member.status === "INVITED" && action("Send the invitation again", "resendInvitation", { needs, input, done: "It is on its way." }),
    member.status === "DEACTIVATED" && action("Reactivate", "reactivateMember", { needs, input }),
    action("Give extra permissions", "setMemberPermissions", {
      needs, rare: true, wide: true, submit: "Save", input: { ...input, ...only(member, "extras", "extrasScope") }, fields: (f) => [<PermissionList key="list" path={f.path("extras")} label="Beside their designations" />],
    }),
    action("Restrict permissions", "setMemberPermissions", {
      needs, rare: true, wide: true, submit: "Save", input: { ...input, ...only(member, "restrictions") },
      fields: (f) => [<PermissionList key="list" takesAway path={f.path("restrictions")} label="Never, whatever gives it" />],
    }),
    !isKind("PLATFORM") && can("sites.read") && grantSite("Give access to one site", member.id, {}),
    member.status !== "DEACTIVATED" && action("Deactivate", "deactivateMember", { needs, input, rare: true, danger: true, says: "They lose all access at once. What they did stays." }),
  ];
}

export default function Member(): ReactNode {
  return (
    <One of={Detail}>
      {(member) => (
        <Page title={member.user?.name ?? member.email} about={member.email} back={["People", "/people"]} status={<Status of={member.status} />} actions={stepsOf(member)}>
          <Section title="What they hold" boxed>
            <Rows
              of={member.appointments.nodes}
              empty="They have no designation."
              columns={[
                ["Designation", ({ designation }) => designation?.name],
                ["Scope", ({ scope }) => <ScopeInWords scope={scope} />],
                ["When", ({ startsAt, endsAt }) => joined([startsAt && `From ${dayOf(startsAt)}`, endsAt && `until ${dayOf(endsAt)}`], " ") || "Always"],
              ]}
            />
            <Facts of={{ Extra: member.extras.map(permissionInWords).join("\n"), Restricted: member.restrictions.map(permissionInWords).join("\n"), Teams: member.teams.nodes.map(({ name }) => name).join(", ") }} />
            {member.siteGrants.nodes.length > 0 && (
              <Rows
                of={member.siteGrants.nodes}
                columns={[["Also at the site", ({ site }) => site?.code], ["They may", ({ permissions }) => permissions.map(permissionInWords).join(", ")]]}
                actions={({ site, permissions }) => [grantSite("Edit", member.id, { siteID: site?.id, permissions })]}
              />
            )}
          </Section>
          <Explain memberID={member.id} name={member.user?.name ?? member.email} />
        </Page>
      )}
    </One>
  );
}
