import { Box } from "@mantine/core";
import type { ReactNode } from "react";

import type { UsageStep } from "../../api/generated/graphql.ts";
import { isSubscriber } from "../../api/viewer.ts";
import { useAddress } from "../../ui/address.ts";
import { Picker } from "../../ui/form/Picker.tsx";
import { addDays, today } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { pointsOfSale } from "../sources.ts";
import { UsageChart } from "./UsageChart.tsx";

export default function Usage(): ReactNode {
  const [{ branch }, setAddress] = useAddress();
  const chart = (by: UsageStep, days: number): ReactNode => (
    <>
      {!isSubscriber() && <Box maw={240}><Picker size="xs" aria-label="Point of sale" placeholder="All points of sale" clearable from={pointsOfSale()} value={branch} onChange={(id) => { setAddress({ branch: id }); }} /></Box>}
      <UsageChart input={{ by, from: addDays(today(), -days), pointOfSaleID: branch }} />
    </>
  );
  return <Page title="Data usage"><Tabs of={{ "By day": chart("DAY", 30), "By week": chart("WEEK", 112), "By month": chart("MONTH", 365) }} /></Page>;
}
