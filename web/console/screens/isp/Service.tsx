// Whether a subscriber has service and, if not, why and what it takes. Staff and the subscriber read the same words.
import { Stack } from "@mantine/core";
import type { ReactNode } from "react";

import type { ServiceState, SubscriberFragment } from "../../api/generated/graphql.ts";
import { type ActionList, Actions } from "../../ui/Actions.tsx";
import { day, isZero, joined, money } from "../../ui/format.ts";
import { Callout, Status } from "../../ui/Status.tsx";
import { type Tone, words } from "../../ui/words.ts";

const labels: Record<ServiceState, [string, Tone]> = {
  IN_SERVICE: ["In service", "good"],
  AWAITING_PAYMENT: ["Waiting for payment", "warn"],
  NO_PLAN: ["No plan", "plain"],
  PAUSED: ["Paused", "warn"],
  EXPIRED: ["Expired", "warn"],
  CANCELLED: ["Plan cancelled", "plain"],
  SUSPENDED: ["Suspended", "bad"],
  TERMINATED: ["Terminated", "plain"],
};

export function ServiceStatus({ of }: { of: ServiceState }): ReactNode {
  const [label, tone] = labels[of];
  return <Status tone={tone}>{label}</Status>;
}

function whyNoService(who: SubscriberFragment): string | undefined {
  switch (who.service) {
    case "SUSPENDED":
      return `The connection is suspended: ${who.suspendedFor.map(words).join(", ").toLowerCase()}.`;
    case "TERMINATED":
      return `The connection is closed: ${who.terminationReason ?? ""}`;
    case "AWAITING_PAYMENT":
      return "There is no service until the plan is paid for.";
    case "PAUSED":
      return "There is no service while the plan is paused.";
    case "EXPIRED":
      return joined(["There is no service, because the plan has expired.", who.paidThrough && `It was paid through ${day(who.paidThrough)}.`], " ");
    case "CANCELLED":
      return "There is no service, because the plan was cancelled.";
    case "IN_SERVICE":
    case "NO_PLAN":
      return undefined;
  }
}

function whatItTakes({ reconnection, service, subscription, account }: SubscriberFragment): string | undefined {
  if (!reconnection) {
    return service === "SUSPENDED" && !subscription ? "There is no plan in force either, so service also needs a plan." : undefined;
  }
  const { toPay, unpaid, newPeriod } = reconnection;
  if (isZero(newPeriod)) {
    return `Paying ${money(toPay)} gives service at once.`;
  }
  const inWallet = isZero(account?.available) ? "" : `, less ${money(account?.available)} in the wallet`;
  return `The prepaid plan ended meanwhile. Paying ${money(toPay)} gives service at once: ${money(unpaid)} that is unpaid and ${money(newPeriod)} for a new period from today${inWallet}.`;
}

/** `paying` are the ways to pay what `reconnection` asks for. */
export function ServiceNotice({ who, paying }: { who: SubscriberFragment; paying: ActionList }): ReactNode {
  const why = whyNoService(who);
  return why && (
    <Callout tone={labels[who.service][1]}>
      <Stack gap="xs" align="flex-start">
        <span>{joined([why, whatItTakes(who)], " ")}</span>
        {who.reconnection && <Actions primary of={paying} />}
      </Stack>
    </Callout>
  );
}
