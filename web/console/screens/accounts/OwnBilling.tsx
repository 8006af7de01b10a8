import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { isKind, tenantID } from "../../api/viewer.ts";
import { Actions } from "../../ui/Actions.tsx";
import { Page, Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { Empty } from "../../ui/states.tsx";
import { AccountTable } from "../selling/AccountTable.tsx";
import { own } from "../sources.ts";
import { AccountPage } from "./Account.tsx";
import { choosePlan } from "./Subscription.tsx";

const Own = graphql(`query OwnAccount($me: ID!) { billingAccounts(first: 1, where: { platform: true, hasPayerWith: { id: $me } }) { nodes { ...Account } } }`);

const title = "Plan and wallet";

export default function OwnBilling(): ReactNode {
  const others = <AccountTable prefix="other-" where={{ hasPayerWith: own(), platform: false }} empty="No vendor has invoiced you yet." />;
  return (
    <Query of={Own} with={{ me: tenantID() }}>
      {({ billingAccounts: { nodes: [account] } }) => account ? <AccountPage account={account} title={title} more={{ "Other sellers": others }} /> : (
        <Page title={title}>
          <div className="card">
            <Empty next={<Actions primary of={[choosePlan("See the plans")]} />}>Your organisation has no plan of its own with the platform.{isKind("CIRCLE") && " It falls under your corporate’s plan, if that has one, and the corporate pays."}</Empty>
          </div>
          <Section title="Your accounts with vendors">{others}</Section>
        </Page>
      )}
    </Query>
  );
}
