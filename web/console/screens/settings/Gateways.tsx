import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { allGatewayProvider, allPaymentMethod } from "../../api/generated/catalog.ts";
import type { GatewayProvider, GatewayRowFragment, PaymentOptionInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isKind } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { Copyable, Two } from "../../ui/figures.tsx";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import { only } from "../../ui/form/values.ts";
import { time } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { countryName, words } from "../../ui/words.ts";
import { countries } from "../party.ts";

const Gateway = graphql(`fragment GatewayRow on PaymentGateway { id provider live enabled keyID checkedAt checkFailure hasCredentials availableActions }`);
const Option = graphql(`fragment OptionRow on PaymentOption { id method name country instructions availableActions }`);
const Hook = graphql(`query HookAddress($provider: GatewayProvider!, $live: Boolean!) { gatewayWebhookURL(provider: $provider, live: $live) }`);

const labels = {
  RAZORPAY: ["Key ID", "Key secret", "Webhook secret"], STRIPE: ["", "Secret key", "Webhook signing secret"], PAYPAL: ["Client ID", "Secret", "Webhook ID"],
} as const;

function HookAddress({ provider, live }: { provider: GatewayProvider; live: boolean }): ReactNode {
  return <Copyable label={`In ${words(provider)}, send webhooks to`} value={useData(Hook, { provider, live }).data?.gatewayWebhookURL ?? "…"} />;
}

function connect(label: string, known?: GatewayRowFragment): Action {
  const isKept = known?.hasCredentials ?? false;
  const secret = { type: "password", autoComplete: "new-password", optional: isKept, placeholder: isKept ? "As it is" : undefined } as const;
  return action(label, "setPaymentGateway", {
    on: known,
    input: known ? only(known, "provider", "live") : { provider: "RAZORPAY", live: true, enabled: true },
    current: known && only(known, "enabled", "keyID"),
    says: !known && "If you have this provider in this mode already, these credentials replace those.",
    fields: (f, values) => {
      const provider = values.provider ?? "RAZORPAY";
      const [keyID, key, hook] = labels[provider];
      return [
        f.choice("provider", "Provider", allGatewayProvider, { disabled: Boolean(known) }),
        f.check("live", "These are live credentials", { disabled: Boolean(known), hint: "Test ones serve only test accounts." }),
        keyID && f.text("keyID", keyID),
        f.text("secret", key, secret),
        <HookAddress key="hook" provider={provider} live={values.live ?? false} />,
        f.text("webhookSecret", hook, secret),
        f.check("enabled", "Take payments through it"),
      ];
    },
    prepare: ({ provider, keyID }) => ({ keyID: provider === "STRIPE" ? undefined : keyID }),
    submit: "Save",
    select: Gateway,
    done: ({ provider, enabled }) => `${words(provider)} is saved, and ${enabled ? "payers are offered it" : "is switched off"}.`,
  });
}

const optionFields = (f: Fields<PaymentOptionInput>): ReactNode[] => [
  f.row(f.choice("method", "Method", allPaymentMethod), f.text("name", "Name")),
  f.choice("country", "For payers in", countries, { ...optional, placeholder: "Any country" }),
  f.text("instructions", "Instructions", { type: "long", hint: "Such as your account number." }),
];

export default function Gateways(): ReactNode {
  return (
    <Page title="Payment gateways">
      <Section title="Online payments" about="Payers pay online, and the invoice is marked paid by itself." actions={[connect("Connect a gateway")]}>
        <Table
          list="paymentGateways"
          row={Gateway}
          prefix="gateway-"
          empty="No gateway yet. Connect Razorpay, Stripe or PayPal."
          columns={[
            ["Gateway", ({ provider, live }) => <Two below={live ? "Live" : "Test"}>{words(provider)}</Two>],
            ["Status", ({ enabled }) => <Status tone={enabled ? "good" : "plain"}>{enabled ? "On" : "Off"}</Status>],
            ["Last check", ({ checkedAt, checkFailure }) => (checkedAt ? <Two below={time(checkedAt)}>{checkFailure ?? "The credentials work."}</Two> : "Never")],
          ]}
          actions={(gateway) => [
            connect("Edit", gateway),
            gateway.hasCredentials && action("Check", "checkPaymentGateway", {
              on: gateway, id: gateway.id, select: Gateway, done: ({ checkFailure }) => (checkFailure ? `The check failed: ${checkFailure}` : "The check passed."),
            }),
            gateway.hasCredentials && action("Erase its credentials", "removeGatewayCredentials", {
              on: gateway, id: gateway.id, rare: true, danger: true, done: "The credentials are erased.",
              says: "It is switched off. Until you enter the credentials again, its mandates cannot be charged, and its payments can be refunded only by hand.",
            }),
          ]}
        />
      </Section>
      <Section title="Other ways to pay" about="Payers see these instructions, and send you a receipt." actions={[action("Add a way to pay", "createPaymentOption", { input: { method: "BANK_TRANSFER" }, fields: optionFields, submit: "Add" })]}>
        <Table
          list="paymentOptions"
          row={Option}
          where={{ onOffer: isKind("PLATFORM") }}
          empty="None yet. Add your bank account, so that payers know where to send money."
          columns={[["Way", ({ name, instructions }) => <Two below={instructions}>{name}</Two>], ["Method", ({ method }) => words(method)], ["For", ({ country }) => countryName(country) || "Any country"]]}
          actions={(option) => [
            action("Edit", "updatePaymentOption", {
              on: option, id: option.id, current: only(option, "method", "name", "country", "instructions"), replaces: true, fields: optionFields, submit: "Save", done: "It is saved.",
            }),
            action("Delete", "deletePaymentOption", { on: option, id: option.id, rare: true, danger: true, says: "Payers no longer see it, and its instructions are lost.", done: "It is deleted." }),
          ]}
        />
      </Section>
    </Page>
  );
}
