import type { ReactNode } from "react";

import type { AccountFragment, SubscriberFragment } from "../../api/generated/graphql.ts";
import { viewer } from "../../api/viewer.ts";
import { open } from "../../ui/Actions.tsx";
import { money } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { One } from "../../ui/Query.tsx";
import { Overview } from "../accounts/Overview.tsx";
import { useTopUp } from "../accounts/Wallet.tsx";
import { Connection, Subscriber } from "../isp/Connection.tsx";
import { requestCredentials } from "../isp/connectionSteps.tsx";
import { ServiceNotice, ServiceStatus } from "../isp/Service.tsx";

function Screen({ who, account }: { who: SubscriberFragment; account: AccountFragment }): ReactNode {
  const toPay = who.reconnection?.toPay;
  const payToConnect = useTopUp(account, { label: `Pay ${money(toPay)}`, amount: toPay });
  return (
    <Page title={who.name} about={who.address.line} status={<ServiceStatus of={who.service} />} actions={[useTopUp(account)]}>
      <ServiceNotice who={who} paying={[payToConnect]} />
      <Overview account={account}>
        <Connection who={who} actions={[open("Usage", "/usage"), requestCredentials(who)]} />
      </Overview>
    </Page>
  );
}

export default function Portal(): ReactNode {
  return <One of={Subscriber} id={viewer().subscriber?.id}>{(who) => who.account && <Screen who={who} account={who.account} />}</One>;
}
