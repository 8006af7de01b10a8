import { Button, Group, Text } from "@mantine/core";
import { lazy, type ReactNode, Suspense } from "react";

import { can, isKind, isSubscriber, viewer } from "../../api/viewer.ts";
import { Page } from "../../ui/Page.tsx";
import { Loading } from "../../ui/states.tsx";
import { AccountsToCheck } from "../accounts/AccountsToCheck.tsx";
import { Attention } from "./Attention.tsx";
import { FirstSteps } from "./FirstSteps.tsx";

const Portal = lazy(() => import("../portal/Portal.tsx"));
const WorkSummary = lazy(() => import("./WorkSummary.tsx"));
const WaitingOffers = lazy(() => import("../vendors/WaitingOffers.tsx"));
const NetworkSummary = lazy(() => import("./NetworkSummary.tsx"));
const Comparison = lazy(() => import("../corporate/Comparison.tsx"));
const RevenueChart = lazy(() => import("../selling/RevenueChart.tsx"));

/** A technician's invitation leads to the console, and their work is not here. */
function ToFieldApp(): ReactNode {
  return (
    <Group>
      <Button component="a" href="/field/" target="_blank">Open the field app</Button>
      <Text c="dimmed">You accept tasks and verify equipment there, on your phone.</Text>
    </Group>
  );
}

export default function Home(): ReactNode {
  if (isSubscriber()) {
    return <Suspense fallback={<Loading />}><Portal /></Suspense>;
  }
  return (
    <Page title="Today" about={`${viewer().tenant?.name ?? ""} · ${new Date().toLocaleDateString(undefined, { dateStyle: "full" })}`}>
      <FirstSteps />
      {can("tasks.perform") && !can("tasks.manage") && <ToFieldApp />}
      {isKind("ISP") && can("billing.manage") && <AccountsToCheck />}
      <Suspense>{can("terms.read") && <WaitingOffers />}</Suspense>
      <Attention />
      <Suspense fallback={<Loading />}>
        {isKind("CIRCLE", "VENDOR") && can("tasks.read") && <WorkSummary />}
        {isKind("CORPORATE") && can("tasks.read") && <Comparison />}
        {isKind("ISP") && can("subscribers.read") && <NetworkSummary />}
        {isKind("PLATFORM") && can("billing.read") && <RevenueChart />}
      </Suspense>
    </Page>
  );
}
