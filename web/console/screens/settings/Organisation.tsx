import type { ReactNode } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { can, isKind, viewer } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { Copyable, Facts } from "../../ui/figures.tsx";
import { count, counted } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { words } from "../../ui/words.ts";
import { deleteTenant } from "../operator/tenantSteps.ts";

const Rules = graphql(`
  query Rules {
    viewer { tenant { ...ManagedTenant standing { requiresTOTP } } }
    fixRules { maxAccuracyMeters radiusMeters retentionDays }
    tenantSettings { hiringApprovalLevel }
  }
`);

type Tenant = NonNullable<ResultOf<typeof Rules>["viewer"]["tenant"]>;

const needs = "settings.manage";

const rename = (tenant: Tenant): Action | false => tenant.updatableFields.includes("name") && action("Rename", "updateTenant", {
  on: tenant, id: tenant.id, current: { name: tenant.name }, fields: (f) => [f.text("name", "Name")],
});

const editSignIn = (tenant: Tenant): Action | false => tenant.updatableFields.includes("requiresTOTP") && action("Change", "updateTenant", {
  on: tenant,
  id: tenant.id,
  title: "Two-step sign-in",
  current: { requiresTOTP: tenant.standing?.requiresTOTP },
  fields: (f) => [f.check("requiresTOTP", "Everyone must use two-step sign-in")],
  confirm: ({ requiresTOTP }) => requiresTOTP && {
    says: `From now on, anyone without it${viewer().user?.totpEnabled ? "" : ", you included,"} can do nothing here or in the field app until they turn it on in the console. API keys go on working.`,
  },
  submit: "Save",
});

export default function Organisation(): ReactNode {
  return (
    <Query of={Rules} with={{}}>
      {({ viewer: { tenant }, fixRules, tenantSettings }) => tenant && (
        <Page title="Organisation" actions={[rename(tenant), action("Export all data", "exportTenant", { needs: "tenant.export" }), deleteTenant(tenant, "Delete the organisation")]}>
          <Section title={tenant.name} about={words(tenant.kind)} boxed>
            <Copyable label="Your handle, by which a client can invite you" value={tenant.slug} />
          </Section>
          <Section title="Signing in" boxed actions={[editSignIn(tenant)]}>
            <Facts of={{ "Two-step sign-in": tenant.standing?.requiresTOTP ? "Required of everyone" : "Each person decides" }} />
          </Section>
          {!isKind("PLATFORM") && (
            <Section
              title="Rules for field work"
              boxed
              actions={[
                action("Edit", "setFixRules", {
                  needs, title: "Rules for GPS", current: fixRules, submit: "Save",
                  fields: (f) => [
                    f.row(f.number("radiusMeters", "Metres from the site, at most", { fractions: true }), f.number("maxAccuracyMeters", "Accuracy in metres, at worst", { fractions: true })),
                    f.number("retentionDays", "Keep technicians' positions for days"),
                  ],
                  confirm: ({ retentionDays }) => Number(retentionDays) < fixRules.retentionDays && { says: "Positions and original photos that are older than that will be erased, and cannot be brought back." },
                }),
                can(needs) && action("Hiring approval", "setTenantSettings", {
                  current: tenantSettings, submit: "Save", fields: (f) => [f.number("hiringApprovalLevel", "The approval level that approving a vendor takes")],
                }),
              ]}
            >
              <Facts
                of={{
                  "Distance from the site": `Up to ${count(fixRules.radiusMeters)} m`,
                  "GPS accuracy": `${count(fixRules.maxAccuracyMeters)} m or better`,
                  "Positions are kept for": counted(fixRules.retentionDays, "day"),
                  "Approving a vendor takes": `Level ${count(tenantSettings.hiringApprovalLevel)}`,
                }}
              />
            </Section>
          )}
        </Page>
      )}
    </Query>
  );
}
