import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { can, isKind, viewer } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { type ActionList, open } from "../../ui/Actions.tsx";
import { Facts, Two } from "../../ui/figures.tsx";
import { why } from "../../ui/form/Fields.tsx";
import { only } from "../../ui/form/values.ts";
import { dayOf, joined, time } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Callout, Status } from "../../ui/Status.tsx";
import { Rows } from "../../ui/table/Rows.tsx";
import { To } from "../../ui/To.tsx";
import { sites } from "../sources.ts";
import { appointmentFields, tidyAppointments } from "./appointments.tsx";
import { MembersDelegations } from "./Delegations.tsx";
import { Explain } from "./Explain.tsx";
import { giveExtras, restrict } from "./extras.tsx";
import { type Permission, permissionInWords, PermissionList, Permissions } from "./permissions.tsx";
import { ScopeInWords } from "./ScopeInWords.tsx";

const Detail = graphql(`
  fragment MemberDetail on Member {
    id email status lastSignInAt availableActions extras restrictions extrasScope { ...Scope } user { name totpEnabled } teams { nodes { name } }
    appointments { nodes { id designation { id name } scope { ...Scope } startsAt endsAt added removed approvalLevel spendingLimit { ...Money } } }
    siteGrants { nodes { id permissions site { id code } } }
  }
`);
const Reactivated = graphql(`fragment Reactivated on Member { status }`);

type Member = ResultOf<typeof Detail>;

const nameOf = (member: Member): string => member.user?.name ?? member.email;

const siteGrantList = (path: string): ReactNode => <PermissionList key="list" onlyPlaced path={path} label="There, they may" />;

function siteGrantSteps(member: Member, { site, permissions }: Member["siteGrants"]["nodes"][number]): ActionList {
  const input = { memberID: member.id, siteID: site?.id };
  return [
    site && action("Edit", "setSiteGrant", { on: member, wide: true, input, current: { permissions }, fields: (f) => [siteGrantList(f.path("permissions"))], submit: "Save" }),
    site && action("Remove", "setSiteGrant", { on: member, rare: true, input: { ...input, permissions: [] }, done: `Their access to ${site.code} is removed.` }),
  ];
}

function stepsOf(member: Member, permissions: Permission[]): ActionList {
  const input = { memberID: member.id };
  const appointments = member.appointments.nodes.map((one) => ({
    designationID: one.designation?.id,
    ...only(one, "scope", "startsAt", "endsAt", "added", "removed", "approvalLevel", "spendingLimit"),
  }));
  const grantedSiteIDs = member.siteGrants.nodes.flatMap(({ site }) => site?.id ?? []);
  const isInvited = member.status === "INVITED";
  return [
    action("Change designations", "setAppointments", {
      on: member, wide: true, input, current: { appointments }, fields: appointmentFields, prepare: tidyAppointments, submit: "Save", done: "It takes effect at once.",
    }),
    action("Send the invitation again", "resendInvitation", { on: member, input, done: "A new link is on its way, and the old one no longer works." }),
    action("Reactivate", "reactivateMember", {
      on: member, input, select: Reactivated, done: ({ status }) => (status === "INVITED" ? "They never joined, so a new invitation is on its way." : "They have their access back."),
    }),
    { ...open("Audit trail", `/audit?person=${member.id}`, "audit.read"), rare: true },
    giveExtras(member, permissions),
    restrict(member),
    !isKind("PLATFORM") && can("sites.read") && action("Give access to one site", "setSiteGrant", {
      on: member, wide: true, rare: true, submit: "Save",
      input: { ...input, permissions: [] },
      fields: (f) => [f.pick("siteID", "Site", sites({ not: { idIn: grantedSiteIDs } })), siteGrantList(f.path("permissions"))],
    }),
    action("Reset two-step sign-in", "resetMemberTOTP", {
      on: member, input, rare: true, danger: true, fields: why,
      says: `First make sure that it is really ${nameOf(member)} who asks. Their authenticator and recovery codes stop working, they are signed out everywhere, and their password alone lets them in. They are mailed your reason, and the audit trail keeps it.`,
      done: "Two-step sign-in is off for them, and they have been mailed.",
    }),
    action(isInvited ? "Withdraw the invitation" : "Deactivate", "deactivateMember", {
      on: member, input, rare: true, danger: true,
      says: isInvited ? "The link in their mail stops working." : "They lose all access at once. What they did stays, and you can reactivate them.",
    }),
  ];
}

function twoStepOf(member: Member): ReactNode {
  if (!member.user?.totpEnabled) {
    return member.user && "Off";
  }
  const isSomeoneElses = can("people.manage") && member.id !== viewer().memberID && !isAvailable(member, "resetMemberTOTP");
  return <Two below={isSomeoneElses && "You cannot reset it. A Super Admin can, or the operator if they also belong to another organisation."}>On</Two>;
}

/** Says why a manager has no Deactivate, to someone who may otherwise change what they hold. */
function LastManagerNote({ member }: { member: Member }): ReactNode {
  const worksAtPointOfSale = member.appointments.nodes.some(({ scope }) => scope?.pointOfSaleID);
  const isKept = member.status === "ACTIVE" && isAvailable(member, "setAppointments") && !isAvailable(member, "deactivateMember");
  if (!worksAtPointOfSale || !isKept || member.id === viewer().memberID) {
    return null;
  }
  return (
    <Callout tone="plain">
      A point of sale keeps its last manager. To deactivate {nameOf(member)}, first <To href="/points-of-sale">appoint another</To>, who can be you.
    </Callout>
  );
}

export default function Member(): ReactNode {
  const permissions = useData(Permissions, {}).data?.permissions ?? [];
  return (
    <One of={Detail}>
      {(member) => (
        <Page title={nameOf(member)} about={member.email} back={["People", "/people"]} status={<Status of={member.status} />} actions={stepsOf(member, permissions)}>
          <LastManagerNote member={member} />
          <Section title="What they hold" boxed>
            <Rows
              of={member.appointments.nodes}
              empty="They have no designation."
              columns={[
                ["Designation", ({ designation, added, removed }) => (
                  <Two below={joined([added.length > 0 && `With ${added.map(permissionInWords).join(", ")}`, removed.length > 0 && `Without ${removed.map(permissionInWords).join(", ")}`])}>{designation?.name}</Two>
                )],
                ["Scope", ({ scope }) => <ScopeInWords scope={scope} />],
                ["When", ({ startsAt, endsAt }) => joined([startsAt && `From ${dayOf(startsAt)}`, endsAt && `until ${dayOf(endsAt)}`], " ") || "Always"],
              ]}
            />
            <Facts
              of={{
                Extra: member.extras.length > 0 && <Two below={<ScopeInWords scope={member.extrasScope} />}>{member.extras.map(permissionInWords).join("\n")}</Two>,
                Restricted: member.restrictions.map(permissionInWords).join("\n"),
                Teams: member.teams.nodes.map(({ name }) => name).join(", "),
                "Last sign-in": member.user && (time(member.lastSignInAt) || "Never"),
                "Two-step sign-in": twoStepOf(member),
              }}
            />
            {member.siteGrants.nodes.length > 0 && (
              <Rows
                of={member.siteGrants.nodes}
                columns={[["Also at the site", ({ site }) => site?.code], ["They may", (grant) => grant.permissions.map(permissionInWords).join(", ")]]}
                actions={(grant) => siteGrantSteps(member, grant)}
              />
            )}
          </Section>
          <MembersDelegations memberID={member.id} />
          <Explain memberID={member.id} name={nameOf(member)} />
        </Page>
      )}
    </One>
  );
}
