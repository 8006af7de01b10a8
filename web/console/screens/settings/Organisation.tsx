import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { can, isKind, viewer } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { Copyable, Facts } from "../../ui/figures.tsx";
import { count, counted } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { words } from "../../ui/words.ts";

const Rules = graphql(`query Rules { viewer { tenant { name } } fixRules { maxAccuracyMeters radiusMeters retentionDays } tenantSettings { hiringApprovalLevel } }`);

const needs = "settings.manage";

export default function Organisation(): ReactNode {
  const { id = "", slug = "", kind } = viewer().tenant ?? {};
  return (
    <Query of={Rules} with={{}}>
      {({ viewer: { tenant }, fixRules, tenantSettings }) => (
        <Page
          title="Organisation"
          actions={[
            action("Rename", "updateTenant", { needs: "tenant.manage", id, input: { name: tenant?.name }, fields: (f) => [f.text("name", "Name")] }),
            action("Export all data", "exportTenant", { needs: "tenant.export" }),
            !isKind("PLATFORM") && action("Delete the organisation", "deleteTenant", {
              needs: "tenant.manage", rare: true, danger: true, input: { tenantID: id },
              says: "Everyone loses access at once. The operator can restore it for a while, and then it is erased.",
              fields: (f) => [f.text("confirmSlug", `Type ${slug} to confirm`)],
            }),
          ]}
        >
          <Section title={tenant?.name ?? ""} about={words(kind)} boxed>
            <Copyable label="Your handle, by which a client can invite you" value={slug} />
          </Section>
          {!isKind("PLATFORM") && (
            <Section
              title="Rules for field work"
              boxed
              actions={[
                action("Edit", "setFixRules", {
                  needs, title: "Rules for GPS", input: fixRules, submit: "Save",
                  fields: (f) => [
                    f.row(f.number("radiusMeters", "Metres from the site, at most", { fractions: true }), f.number("maxAccuracyMeters", "Accuracy in metres, at worst", { fractions: true })),
                    f.number("retentionDays", "Keep technicians' positions for days"),
                  ],
                }),
                can(needs) && action("Hiring approval", "setTenantSettings", {
                  input: tenantSettings, submit: "Save", fields: (f) => [f.number("hiringApprovalLevel", "The approval level that approving a vendor takes")],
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
