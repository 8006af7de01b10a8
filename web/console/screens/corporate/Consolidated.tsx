import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { isOwn } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { open } from "../../ui/Actions.tsx";
import { money } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { Status } from "../../ui/Status.tsx";
import { end, Rows } from "../../ui/table/Rows.tsx";

const Accounts = graphql(`
  query Consolidation {
    billingAccounts(first: 200, where: { platform: true }) {
      nodes { id payer { id name } billedTo { id } wallet { ...Money } subscriptions(first: 5, where: { statusIn: [PENDING_PAYMENT, TRIAL, ACTIVE, PAUSED, GRACE, SUSPENDED] }) { nodes { plan { name } } } }
    }
  }
`);

export function Consolidated(): ReactNode {
  return (
    <Query of={Accounts} with={{}}>
      {({ billingAccounts: { nodes } }) => {
        const [whole, circles] = [nodes.find(({ payer }) => isOwn(payer)), nodes.filter(({ payer }) => !isOwn(payer))];
        const choose = whole && circles.length > 0 && action("Choose circles", "consolidateAccounts", {
          needs: "billing.pay",
          input: { accountID: whole.id },
          current: { circleAccountIDs: circles.filter(({ billedTo }) => billedTo).map(({ id }) => id) },
          fields: (f) => [f.choices("circleAccountIDs", "These go on the corporate's invoice", circles.map(({ id, payer }) => ({ value: id, label: payer?.name ?? "" })))],
          submit: "Save",
        });
        return (
          <Section title="Consolidated billing" about="One invoice and one wallet for the circles that you choose." actions={[choose, whole && open("Statement", `/accounts/${whole.id}?tab=statement`)]}>
            <Rows
              of={circles}
              href={({ id }) => `/accounts/${id}`}
              empty="No circle has a plan of its own."
              columns={[
                ["Circle", ({ payer }) => payer?.name],
                ["Plan", ({ subscriptions }) => subscriptions.nodes.map(({ plan }) => plan?.name).join(", ")],
                ["Billed", ({ billedTo }) => <Status tone={billedTo ? "info" : "plain"}>{billedTo ? "With the corporate" : "By itself"}</Status>],
                ["Wallet", ({ wallet }) => money(wallet), end],
              ]}
            />
          </Section>
        );
      }}
    </Query>
  );
}
