import type { SubscriptionFragment } from "../../api/generated/graphql.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { feeInWords } from "../plans/terms.tsx";

/** A flat add-on is taken or not. Any other is taken some number of times. */
export function editAddOns(subscription: SubscriptionFragment): Action | false {
  const { plan, cycle } = subscription;
  if (!plan || plan.terms.addOns.length === 0) {
    return false;
  }
  const offered = plan.terms.addOns;
  const present = offered.map(({ key }) => {
    const quantity = subscription.addOns.find((one) => one.key === key && !one.until)?.quantity;
    return { quantity, ticked: Boolean(quantity) };
  });
  return action("Add-ons", "setAddOns", {
    on: subscription,
    input: { subscriptionID: subscription.id },
    current: {},
    extra: { taken: present },
    says: plan.terms.timing === "AHEAD" ? "A change is prorated from today, and is invoiced or credited at once." : "A change is prorated from today.",
    fields: (f) => offered.map((addOn, i) => {
      const entry = f.entry("extra.taken", i);
      const hint = feeInWords(plan, addOn, cycle);
      return addOn.price.model === "FLAT" ? entry.check("ticked", addOn.name, { hint }) : entry.number("quantity", addOn.name, { ...optional, placeholder: "None", hint });
    }),
    prepare: ({ extra }) => ({
      addOns: offered.flatMap(({ key, price }, i) => {
        const chosen = extra?.taken?.[i];
        const quantity = price.model === "FLAT" ? Number(chosen?.ticked ?? false) : chosen?.quantity;
        return quantity ? [{ key, quantity }] : [];
      }),
    }),
    submit: "Save",
    done: "The add-ons are saved.",
  });
}
