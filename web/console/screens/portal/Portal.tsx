import type { ReactNode } from "react";

import type { AccountFragment, SubscriberFragment } from "../../api/generated/graphql.ts";
import { viewer } from "../../api/viewer.ts";
import { open } from "../../ui/Actions.tsx";
import { Page } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Overview } from "../accounts/Overview.tsx";
import { useTopUp } from "../accounts/Wallet.tsx";
import { Connection, Standing, Subscriber } from "../isp/Connection.tsx";
import { requestCredentials } from "../isp/steps.tsx";

function Screen({ who, account }: { who: SubscriberFragment; account: AccountFragment }): ReactNode {
  const mayAsk = who.username && who.credentialRequests.nodes[0]?.status !== "PENDING";
  return (
    <Page title={who.name} about={who.address.line} actions={[useTopUp(account)]}>
      <Standing who={who} />
      <Overview account={account}>
        <Connection who={who} actions={[open("Usage", "/usage"), mayAsk && requestCredentials(who)]} />
      </Overview>
    </Page>
  );
}

export default function Portal(): ReactNode {
  return <One of={Subscriber} id={viewer().subscriber?.id}>{(who) => who.account && <Screen who={who} account={who.account} />}</One>;
}
