import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import type { AccountFragment, PlanFragment, SubscriptionFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { useAll } from "../../api/useAll.ts";
import { can, isOwn, viewer } from "../../api/viewer.ts";
import { closeDialog } from "../../ui/dialog.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { Form } from "../../ui/form/Form.tsx";
import { joined, money } from "../../ui/format.ts";
import { Empty, Loaded } from "../../ui/states.tsx";
import { Callout } from "../../ui/Status.tsx";
import { To } from "../../ui/To.tsx";
import { firstWay } from "../invoices/paying.tsx";
import { partyFields } from "../party.ts";
import { cycleField, forAccount, Plan, planChoices, PlanSummary } from "../plans/terms.tsx";
import { SetupWarning } from "../settings/setup.tsx";
import { whatAChangeDoes } from "./unusedDays.ts";

const Advice = graphql(`query Advice($accountID: ID) { planRecommendations(accountID: $accountID) { plan { id } monthlyCost { ...Money } fits exceeds } }`);
const Started = graphql(`fragment Started on PlanSubscription { status plan { name } }`);

/** With no account, it is a tenant's first plan of the platform. With a subscription, it takes that one's place. */
export function ChoosePlan({ account, present }: { account?: AccountFragment; present?: SubscriptionFragment }): ReactNode {
  const seller = isOwn(account?.seller);
  const all = useAll("plans", Plan, { where: { current: true, ...(account?.seller ? { hasProductWith: { hasSellerWith: { id: account.seller.id } } } : { platform: true }) } });
  const advice = useData(Advice, present?.internet === false && can("billing.read") && { accountID: account?.id }).data?.planRecommendations;
  const fits = (plan: PlanFragment): boolean =>
    (!plan.terms.internet || account?.forSubscriber === true) &&
    (seller || plan.tenantKinds.length === 0 || plan.tenantKinds.includes(viewer().tenant?.kind ?? "")) &&
    (!present || plan.product?.id === present.plan?.product?.id || Boolean(plan.terms.internet && present.internet));
  return (
    <Loaded of={all}>
      {(loaded) => {
        const plans = loaded.filter(fits);
        if (plans.length === 0) {
          return <Empty next={seller && can("catalog.manage") && <To href="/plans/new" onClick={closeDialog}>Build a plan</To>}>There is no plan to choose.</Empty>;
        }
        const needsDetails = (plan?: PlanFragment): boolean => !seller && plan?.free === false && !(account?.details.country && account.paymentMethod);
        return (
          <Form
            run={(present ? "changePlan" : "subscribe") as "subscribe"} // The one has the fields of the other, apart from the dates.
            input={{ ...(present ? { subscriptionID: present.id } : { accountID: account?.id }), details: account?.details }}
            says={({ planID }) => present && whatAChangeDoes(present, plans.find(({ id }) => id === planID))}
            fields={(f, { planID, cycle, details }) => {
              const plan = plans.find(({ id }) => id === planID);
              const priced = advice?.find((one) => one.plan.id === planID);
              return [
                seller && <SetupWarning besideTheForm />,
                f.choice("planID", "Plan", planChoices(account ? plans.map((one) => forAccount(one, account)) : plans)),
                plan && <PlanSummary plan={account ? forAccount(plan, account) : plan} cycle={plan.terms.cycles.find((one) => one === cycle)} />,
                priced && <Callout tone={priced.fits ? "info" : "warn"}>{joined([`Your usage would cost ${money(priced.monthlyCost)} a month on it.`, !priced.fits && `It is over its limit on: ${priced.exceeds.join(", ").replaceAll("_", " ")}.`], " ")}</Callout>,
                plan && cycleField(f, plan),
                ...(needsDetails(plan) ? [...partyFields(f.within("details"), details, true), firstWay(f, account, details?.country)] : []),
                !present && seller && can("billing.manage") && f.row(
                  f.date("startsOn", "Starts on", { ...optional, hint: "Today, or a past day to bill from." }),
                  f.date("anchor", "Billing day", { ...optional, hint: "A day that periods start on, such as a 1st." }),
                  f.date("expiresOn", "Expires on", { ...optional, hint: "The first day without it." }),
                ),
              ];
            }}
            prepare={({ planID, cycle, details }) => {
              const plan = plans.find(({ id }) => id === planID);
              return { cycle: plan?.terms.cycles.find((one) => one === cycle) ?? plan?.terms.cycles[0], details: needsDetails(plan) ? details : undefined };
            }}
            submit={present ? "Change the plan" : "Subscribe"}
            select={Started}
            done={({ status, plan }) => `${plan?.name ?? "The plan"} ${status === "PENDING_PAYMENT" ? "starts once it is paid for" : "has started"}.`}
            cancel={closeDialog}
            then={closeDialog}
          />
        );
      }}
    </Loaded>
  );
}
