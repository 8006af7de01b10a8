import { Box } from "@mantine/core";
import type { ReactNode } from "react";

import { allEarningsSchedule } from "../../api/generated/catalog.ts";
import { graphql } from "../../api/graphql.ts";
import { can, isKind } from "../../api/viewer.ts";
import { optional } from "../../ui/form/Fields.tsx";
import { Form } from "../../ui/form/Form.tsx";
import { day } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { partyFields, timeZones } from "../party.ts";

const Settings = graphql(`
  query SellerSettings {
    sellerSettings {
      details { ...Party } taxPercent taxName exportsUnderBond sac invoiceTemplate creditNoteTemplate firstMonthOfYear timeZone invoicesNeedApproval footer
      earningsSchedule earningsDueDays prepaymentBonuses { months percent }
    }
  }
`);

const months = Array.from({ length: 12 }, (_, i) => ({ value: String(i + 1), label: day(`2000-${String(i + 1).padStart(2, "0")}-01`, { month: "long" }) }));

export default function Invoicing(): ReactNode {
  return (
    <Page title="Invoicing" about="What your invoices say, from the next one on.">
      <Query of={Settings} with={{}}>
        {({ sellerSettings: settings }) => (
          <Box maw={620}>
            <Form
              run="setSellerSettings"
              input={settings}
              done="Saved."
              prepare={({ firstMonthOfYear, invoicesNeedApproval }) => ({ firstMonthOfYear: Number(firstMonthOfYear), invoicesNeedApproval: can("billing.approve") ? invoicesNeedApproval : undefined })}
              fields={(f, { details }) => [
                ...partyFields(f.within("details"), details),
                f.heading("Tax", details?.gstin ? "GST is split by the place of supply." : "With a GSTIN above, invoices carry GST."),
                f.row(f.decimal("taxPercent", "Usual rate", { unit: "%" }), details?.gstin ? f.text("sac", "Usual HSN or SAC", optional) : f.text("taxName", "Its name")),
                details?.gstin && f.check("exportsUnderBond", "Exports and SEZ supplies go under a bond or LUT"),
                f.heading("Invoices"),
                f.row(f.text("invoiceTemplate", "Invoice numbers"), f.text("creditNoteTemplate", "Credit note numbers")),
                f.row(f.choice("firstMonthOfYear", "The financial year starts in", months), f.choice("timeZone", "Time zone", timeZones(settings.timeZone))),
                f.text("footer", "Footer", { ...optional, type: "long" }),
                f.check("invoicesNeedApproval", "Invoices need approval before they are issued", { disabled: !can("billing.approve") }),
                isKind("VENDOR") && f.row(f.choice("earningsSchedule", "Invoice approved work", allEarningsSchedule), f.number("earningsDueDays", "Days to pay for work")),
                f.heading("Paying ahead", "A bonus for those who pay some months at once."),
                f.list("prepaymentBonuses", "bonus", {}, (bonus) => [bonus.row(bonus.number("months", "From months"), bonus.decimal("percent", "Bonus", { unit: "%" }))]),
              ]}
            />
          </Box>
        )}
      </Query>
    </Page>
  );
}
