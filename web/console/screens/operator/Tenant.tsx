import type { ReactNode } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { actFor } from "../../api/signIn.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { ActionList } from "../../ui/Actions.tsx";
import { Facts, Stat, Stats } from "../../ui/figures.tsx";
import { why } from "../../ui/form/Fields.tsx";
import { count, dayOf, time } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Status } from "../../ui/Status.tsx";
import { ToRecord } from "../../ui/To.tsx";
import { words } from "../../ui/words.ts";
import { AccountTable } from "../selling/AccountTable.tsx";
import { sold } from "../sources.ts";
import { decide } from "./TenantTable.tsx";

const Detail = graphql(`
  fragment TenantDetail on Tenant {
    ...TenantRow
    slug corporate { id } circles { nodes { id name } } standing { reason purgeAt requestsPerMinute } usage { vendors apiKeys verifications }
  }
`);

function stepsOf(tenant: ResultOf<typeof Detail>): ActionList {
  const { id, status, name, slug } = tenant;
  const [needs, input, rare] = ["platform.manage", { tenantID: id }, true];
  return [
    ...decide(tenant),
    (status === "SUSPENDED" || status === "CANCELLED") && action("Restore", "restoreTenant", { needs, input }),
    action("Edit", "updateTenant", {
      needs, id, submit: "Save", input: { name, requestsPerMinute: tenant.standing?.requestsPerMinute },
      fields: (f) => [f.text("name", "Name"), f.number("requestsPerMinute", "Requests a minute")],
    }),
    status === "ACTIVE" && action("Inspect", "beginInspection", {
      needs: "platform.inspect", input, says: "You can read its data for a short time. Its audit trail shows your reason, and what you read.", fields: why, then: () => { actFor(id); },
    }),
    status === "ACTIVE" && action("Invite its first admin again", "inviteFounder", { needs, input, rare, fields: (f) => [f.text("email", "Email", { type: "email" })], done: "The invitation is sent." }),
    status === "ACTIVE" && action("Suspend", "suspendTenant", { needs, input, rare, danger: true, says: "Nobody can work in it until you restore it.", fields: why }),
    status !== "CANCELLED" && status !== "PURGED" && action("Delete", "deleteTenant", { needs, input, rare, danger: true, says: "Everyone in it loses access at once. You can restore it for a while, and then it is erased.", fields: (f) => [f.text("confirmSlug", `Type ${slug} to confirm`)] }),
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
          {can("billing.read") && <Section title="Billing"><AccountTable where={{ ...sold(), hasPayerWith: { id: tenant.id } }} empty="It has no account with the platform." /></Section>}
        </Page>
      )}
    </One>
  );
}
