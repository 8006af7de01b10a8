import type { ReactNode } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { actFor } from "../../api/signIn.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { ActionList } from "../../ui/Actions.tsx";
import { Facts, Stat, Stats, Two } from "../../ui/figures.tsx";
import { why } from "../../ui/form/Fields.tsx";
import { count, dayOf, time } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Status } from "../../ui/Status.tsx";
import { Rows } from "../../ui/table/Rows.tsx";
import { ToRecord } from "../../ui/To.tsx";
import { countryName, words } from "../../ui/words.ts";
import { AccountTable } from "../selling/AccountTable.tsx";
import { sold } from "../sources.ts";
import { andCircles, decide, deleteTenant, editTenant, inviteFounder } from "./tenantSteps.ts";

const Detail = graphql(`
  fragment TenantDetail on Tenant {
    ...ManagedTenant
    createdAt corporate { id name } circles { nodes { id name } } standing { country reason purgeAt requiresTOTP }
    usage { members sites tasks vendors apiKeys verifications lastSignInAt }
  }
`);

function stepsOf(tenant: ResultOf<typeof Detail>): ActionList {
  const input = { tenantID: tenant.id };
  return [
    ...decide(tenant),
    action("Restore", "restoreTenant", { on: tenant, input, done: `${tenant.name} is restored, and its people can sign in.` }),
    editTenant(tenant),
    action("Inspect", "beginInspection", {
      on: tenant, input, fields: why,
      says: "You can read its data for an hour. Its audit trail shows your reason, and what you read.",
      then: () => { actFor(tenant.id); },
    }),
    inviteFounder(tenant),
    action("Reset someone's two-step sign-in", "resetTOTPAsOperator", {
      on: tenant, input, rare: true, danger: true,
      says: "This is for its last Super Admin, a person in several organisations, or a subscriber. First make sure that it is really they who ask. They are signed out everywhere, and their password alone lets them in. They are mailed your reason, and both audit trails keep it.",
      fields: (f) => [f.text("email", "Their email", { type: "email" }), ...why(f)],
      submit: "Reset",
      done: "Two-step sign-in is off for them, and they have been mailed.",
    }),
    action("Suspend", "suspendTenant", {
      on: tenant, input, rare: true, danger: true, fields: why,
      says: `Nobody can work in ${tenant.name}${andCircles(tenant)} until you restore it. The admins are mailed your reason.`,
    }),
    deleteTenant(tenant),
  ];
}

export default function Tenant(): ReactNode {
  return (
    <One of={Detail}>
      {({ usage, standing, ...tenant }) => (
        <Page title={tenant.name} about={words(tenant.kind)} back={["Tenants", "/tenants"]} status={<Status of={tenant.status} />} actions={stepsOf({ ...tenant, usage, standing })}>
          {usage && <Stats>{(["members", "vendors", "sites", "tasks", "verifications"] as const).map((name) => <Stat key={name} label={words(name)} value={count(usage[name])} />)}</Stats>}
          <Section title="Details" boxed>
            <Facts
              of={{
                Handle: tenant.slug,
                Country: countryName(standing?.country),
                "Two-step sign-in": standing?.requiresTOTP && "Required",
                Registered: dayOf(tenant.createdAt),
                "Last sign-in": time(usage?.lastSignInAt),
                "API keys": usage?.apiKeys,
                Corporate: tenant.corporate && <ToRecord under="tenants" of={tenant.corporate} />,
                Circles: tenant.circles.nodes.length > 0 && tenant.circles.nodes.map((circle) => <div key={circle.id}><ToRecord under="tenants" of={circle} /></div>),
                Reason: standing?.reason,
                "Erased on": dayOf(standing?.purgeAt),
              }}
            />
          </Section>
          {tenant.admins && (
            <Section title="Super Admins">
              <Rows
                of={tenant.admins}
                empty="It has none."
                columns={[
                  ["Person", ({ name, email }) => <Two below={name && email}>{name ?? email}</Two>],
                  ["Status", ({ joined }) => <Status of={joined ? "ACTIVE" : "INVITED"} />],
                  ["Two-step sign-in", ({ joined, totpEnabled }) => joined && (totpEnabled ? "On" : "Off")],
                ]}
              />
            </Section>
          )}
          {can("billing.read") && <Section title="Billing"><AccountTable where={{ ...sold(), hasPayerWith: { id: tenant.id } }} empty="It has no account with the platform." /></Section>}
        </Page>
      )}
    </One>
  );
}
