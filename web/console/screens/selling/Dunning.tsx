import { Box } from "@mantine/core";
import type { ReactNode } from "react";

import { allLockReason } from "../../api/generated/catalog.ts";
import { graphql } from "../../api/graphql.ts";
import { can } from "../../api/viewer.ts";
import { Stat, Stats } from "../../ui/figures.tsx";
import { Form } from "../../ui/form/Form.tsx";
import { money, today } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { InvoiceTable } from "../invoices/InvoiceTable.tsx";
import { sold } from "../sources.ts";
import { AccountTable } from "./AccountTable.tsx";

const Ages = graphql(`query Ages { receivablesByAge { notDue { ...Money } days1To30 { ...Money } days31To60 { ...Money } days61To90 { ...Money } over90Days { ...Money } } }`);
const Schedule = graphql(`query Schedule { sellerSettings { remindBeforeDays remindAfterDays remindDaily graceAfterDays suspendAfterDays renewalNoticeDays } }`);

const ages = { notDue: "Not due yet", days1To30: "1–30 days late", days31To60: "31–60 days", days61To90: "61–90 days", over90Days: "Over 90 days" } as const;

function ScheduleForm(): ReactNode {
  return (
    <Query of={Schedule} with={{}}>
      {({ sellerSettings }) => (
        <Box maw={560}>
          <Form
            run="setSellerSettings"
            current={sellerSettings}
            done="The schedule is saved. It also holds for invoices that are already issued."
            fields={(f) => [
              f.tags("remindBeforeDays", "Remind this many days before it is due", { numbers: true, hint: "0 is the day itself." }),
              f.tags("remindAfterDays", "And this many days after", { numbers: true }),
              f.check("remindDaily", "Remind every day once it is late"),
              f.row(f.number("graceAfterDays", "Grace begins after days"), f.number("suspendAfterDays", "Suspend after days", { hint: "0 goes by each plan's days of grace." })),
              f.number("renewalNoticeDays", "Tell of a renewal this many days ahead", { hint: "0 for no notice." }),
            ]}
          />
        </Box>
      )}
    </Query>
  );
}

export default function Dunning(): ReactNode {
  return (
    <Page title="Dunning" about="Reminders, grace and suspension follow by themselves. Payment restores service at once.">
      <Query of={Ages} with={{}}>
        {({ receivablesByAge }) => receivablesByAge.map((row) => (
          <Stats key={row.notDue.currency}>{(Object.keys(ages) as (keyof typeof ages)[]).map((age) => <Stat key={age} label={ages[age]} value={money(row[age])} />)}</Stats>
        ))}
      </Query>
      <Tabs
        of={{
          Overdue: <InvoiceTable where={{ ...sold(), status: "ISSUED", sandbox: false, dueOnLT: today() }} naming="payer" empty="Nothing is overdue." />,
          Locked: <AccountTable where={{ ...sold(), lockReasonIn: [...allLockReason] }} empty="No account is locked." />,
          Schedule: can("billing.manage") && <ScheduleForm />,
        }}
      />
    </Page>
  );
}
