import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import type { SubscriberFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isSubscriber } from "../../api/viewer.ts";
import type { ActionList } from "../../ui/Actions.tsx";
import { Facts, Meter } from "../../ui/figures.tsx";
import { bytes, count, day, joined } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Callout, Status } from "../../ui/Status.tsx";
import { words } from "../../ui/words.ts";
import "../accounts/steps.ts";

export const Subscriber = graphql(`
  fragment Subscriber on Subscriber {
    id availableActions name phone email service paidThrough suspendedFor online hasSignIn autoRenew joinedOn nationalIDEnding terminationReason
    address { line city postalCode state country } connectionType username macAddress downloadKbps uploadKbps
    ipAddress { address mask gateway dns } pointOfSale { id name } balance { ...Money } account { ...Account }
    subscription { id } reconnection { toPay { ...Money } unpaid { ...Money } newPeriod { ...Money } }
    credentialRequests(last: 1) { nodes { status newUsername rejectionReason } }
  }
`);
const Allowance = graphql(`query Allowance($id: ID!) { dataAllowance(subscriberID: $id) { usedBytes capBytes period { end } } }`);

export function Connection({ who, actions }: { who: SubscriberFragment; actions?: ActionList }): ReactNode {
  const allowance = useData(Allowance, { id: who.id }).data?.dataAllowance;
  const { ipAddress: ip, downloadKbps, uploadKbps } = who;
  const request = who.credentialRequests.nodes[0];
  const lacksMACAddress = who.connectionType !== "PPPOE" && !who.macAddress && who.service !== "TERMINATED";
  return (
    <Section title="Connection" boxed actions={actions}>
      {allowance && <Meter limit value={allowance.usedBytes} of={allowance.capBytes} label={`${bytes(allowance.usedBytes)} of ${bytes(allowance.capBytes)} used. It starts afresh on ${day(allowance.period.end)}.`} />}
      <Facts
        of={{
          Now: <Status tone={who.online ? "good" : "plain"}>{who.online ? "Online" : "Offline"}</Status>,
          "Paid through": day(who.paidThrough),
          Speed: downloadKbps && uploadKbps ? `${count(downloadKbps / 1000)} / ${count(uploadKbps / 1000)} Mbit/s` : "No access",
          Type: words(who.connectionType),
          "User name": who.username,
          "MAC address": who.macAddress,
          "IP address": ip && joined([ip.address, `Mask ${ip.mask}`, ip.gateway && `Gateway ${ip.gateway}`, ip.dns.length > 0 && `DNS ${ip.dns.join(", ")}`], "\n"),
        }}
      />
      {lacksMACAddress && !isSubscriber() && <Callout tone="plain">They have no MAC address, so RADIUS does not know them. A router that asks it will refuse them.</Callout>}
      {request?.status === "PENDING" && <Callout>The request for the user name {request.newUsername} waits for a manager.</Callout>}
      {request?.status === "REJECTED" && <Callout tone="plain">The last request for new credentials was rejected: {request.rejectionReason}</Callout>}
    </Section>
  );
}
