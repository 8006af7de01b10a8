import { Text } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { showsFailure, useData } from "../../api/data.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { useInstallation } from "../../api/installation.ts";
import { Actions } from "../../ui/Actions.tsx";
import { action } from "../../ui/action.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { Form } from "../../ui/form/Form.tsx";
import { Query } from "../../ui/Query.tsx";
import { Loading } from "../../ui/states.tsx";
import { Callout } from "../../ui/Status.tsx";
import { countries, partyFields } from "../party.ts";
import { cycleField, planChoices, PlanSummary } from "../plans/terms.tsx";
import { Door, mailedToken, newPassword } from "./Door.tsx";

const Offers = graphql(`
  query Offers {
    telecomCircles(first: 200, where: { offered: true }, orderBy: { field: NAME }) { nodes { code name } }
    plans(first: 200, where: { onOffer: true, current: true, platform: true }) { nodes { ...Plan } }
    paymentOptions(first: 200, where: { onOffer: true }) { nodes { method name country instructions } }
  }
`);

const Invitation = graphql(`query RegisteringFor($token: String!) { vendorInvitation(token: $token) { clientName email } }`);

/** The mailed offer that someone registers from. */
type Invitation = ResultOf<typeof Invitation>["vendorInvitation"];

const kinds = { CORPORATE: "A telecom operator, with circles", VENDOR: "A contractor", ISP: "An internet service provider" };

function Application({ invitation, done }: { invitation?: Invitation; done: (email: string, instructions?: string) => void }): ReactNode {
  return (
    <Query of={Offers} with={{}}>
      {({ telecomCircles, plans, paymentOptions }) => {
        let sent: [email: string, instructions?: string] = [""];
        const waysIn = (country?: string | null) => paymentOptions.nodes.filter((way) => !way.country || way.country === country);
        return (
          <Form
            run="register"
            submit="Register"
            block
            input={invitation && { tenant: { kind: "VENDOR" }, admin: { email: invitation.email }, vendorInvitationToken: mailedToken() }}
            says={invitation && `The offer of ${invitation.clientName} will be waiting when you first sign in.`}
            follows={{ "billing.details.country": ({ tenant }) => tenant?.country }}
            extra={{ circles: [] as string[] }}
            prepare={({ tenant, admin, billing, extra }) => {
              const plan = plans.nodes.find(({ id, tenantKinds }) => id === billing?.planID && (tenantKinds.length === 0 || tenantKinds.includes(tenant?.kind ?? "")));
              sent = [admin?.email ?? "", plan && !plan.free ? waysIn(billing?.details?.country).find(({ method }) => method === billing?.paymentMethod)?.instructions : undefined];
              const circles = tenant?.kind === "CORPORATE" ? extra?.circles?.map((code) => ({ code })) : undefined;
              const country = plan && !plan.free ? billing?.details?.country : tenant?.country;
              return { tenant: { ...tenant, circles, country }, billing: plan?.free ? { planID: plan.id } : plan && billing };
            }}
            then={() => { done(...sent); }}
            fields={(f, { tenant, billing }) => {
              const offered = plans.nodes.filter(({ tenantKinds }) => tenantKinds.length === 0 || tenantKinds.includes(tenant?.kind ?? ""));
              const plan = offered.find(({ id }) => id === billing?.planID);
              const ways = waysIn(billing?.details?.country);
              const way = ways.find(({ method }) => method === billing?.paymentMethod);
              const paying = plan && !plan.free;
              const mayDecideLater = offered.some(({ free }) => free); // Until then, the tenant is on the free plan.
              return [
                f.choice("tenant.kind", "We are", kinds),
                f.text("tenant.name", "Organisation", { autoComplete: "organization" }),
                !paying && f.choice("tenant.country", "Country", countries, { hint: "Your currency and taxes start from this." }), // A payer gives it with their address.
                tenant?.kind === "CORPORATE" && f.choices("extra.circles", "Circles", telecomCircles.nodes.map(({ code, name }) => ({ value: code, label: name })), { hint: "You can add more later." }),
                f.heading("You", "You become its Super Admin."),
                f.row(f.text("admin.name", "Your name", { autoComplete: "name" }), f.text("admin.email", "Email", { type: "email", autoComplete: "username" })),
                f.text("admin.password", "Password", newPassword),
                offered.length > 0 && f.heading("Your plan"),
                offered.length > 0 && f.choice("billing.planID", "Plan", planChoices(offered), mayDecideLater ? { ...optional, placeholder: "Decide later" } : {}),
                plan && <PlanSummary plan={plan} />,
                paying && cycleField(f.within("billing"), plan),
                ...(paying ? partyFields(f.within("billing.details"), billing?.details, true) : []),
                paying && f.choice("billing.paymentMethod", "You will pay by", ways.length > 0 ? [...new Set(ways.map(({ method }) => method))] : ["BANK_TRANSFER", "ONLINE"]),
                paying && way && <Callout tone="plain">{`${way.name}\n${way.instructions}`}</Callout>,
              ];
            }}
          />
        );
      }}
    </Query>
  );
}

export default function Register(): ReactNode {
  const [sent, setSent] = useState<{ email: string; instructions?: string }>();
  const token = mailedToken();
  const offer = useData(Invitation, token !== "" && { token }, showsFailure);
  if (useInstallation()?.registration === "CLOSED") {
    return <Door title="Registration is closed"><Text>Ask whoever runs this installation to invite you.</Text></Door>;
  }
  if (!sent) {
    const isReady = token === "" || offer.data !== undefined || offer.failure !== undefined;
    return (
      <Door title="Register your organisation" width={560}>
        {offer.failure && <Callout tone="warn">The offer that you came from is no longer open. You can still register.</Callout>}
        {isReady ? <Application invitation={offer.data?.vendorInvitation} done={(email, instructions) => { setSent({ email, instructions }); }} /> : <Loading />}
      </Door>
    );
  }
  return (
    <Door title="Check your email">
      <Text>We have written to {sent.email}. Follow the link in that mail to confirm your address.</Text>
      {sent.instructions && <Callout tone="plain">{`Once you have your first invoice, pay it like this:\n${sent.instructions}`}</Callout>}
      <Actions of={[action("Send it again", "resendVerificationEmail", { input: { email: sent.email }, done: "It is on its way." })]} />
    </Door>
  );
}
