import { Box } from "@mantine/core";
import type { ReactNode } from "react";

import { allEarningsSchedule } from "../../api/generated/catalog.ts";
import { graphql } from "../../api/graphql.ts";
import { can, isKind } from "../../api/viewer.ts";
import { optional } from "../../ui/form/Fields.tsx";
import { Form } from "../../ui/form/Form.tsx";
import { only } from "../../ui/form/values.ts";
import { day } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { AccountsToCheck } from "../accounts/AccountsToCheck.tsx";
import { ReissueCallout } from "../invoices/Reissue.tsx";
import { identityFields, identityOf, savedInWords, SellerIdentity, zoneOfNewSeller } from "./invoicingFields.ts";
import { SetupWarning } from "./setup.tsx";

const Settings = graphql(`
  query SellerSettings {
    sellerSettings {
      ...SellerIdentity invoiceTemplate creditNoteTemplate firstMonthOfYear invoicesNeedApproval footer
      earningsSchedule earningsDueDays prepaymentBonuses { months percent }
    }
  }
`);

const months = Array.from({ length: 12 }, (_, i) => ({ value: String(i + 1), label: day(`2000-${String(i + 1).padStart(2, "0")}-01`, { month: "long" }) }));

export default function Invoicing(): ReactNode {
  return (
    <Page title="Invoicing" about="What your invoices say, from the next one on. Your name and address also go on the bills that you get.">
      <SetupWarning besideTheForm />
      <ReissueCallout />
      <AccountsToCheck />
      <Query of={Settings} with={{}}>
        {({ sellerSettings: settings }) => (
          <Box maw={620}>
            <Form
              run="setSellerSettings"
              current={{
                ...identityOf(settings),
                ...only(settings, "invoiceTemplate", "creditNoteTemplate", "firstMonthOfYear", "invoicesNeedApproval", "footer"),
                ...only(settings, "earningsSchedule", "earningsDueDays", "prepaymentBonuses"),
              }}
              follows={{ timeZone: zoneOfNewSeller(settings) }}
              select={SellerIdentity}
              done={savedInWords}
              prepare={({ firstMonthOfYear }) => ({ firstMonthOfYear: Number(firstMonthOfYear) })}
              fields={(f, values) => [
                ...identityFields(f, values, false),
                f.heading("Invoices"),
                f.row(f.text("invoiceTemplate", "Invoice numbers"), f.text("creditNoteTemplate", "Credit note numbers")),
                f.choice("firstMonthOfYear", "The financial year starts in", months),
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
