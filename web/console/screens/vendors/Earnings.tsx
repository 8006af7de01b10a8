import type { ReactNode } from "react";

import { isKind } from "../../api/viewer.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { sold } from "../sources.ts";
import { EarningTable } from "./EarningTable.tsx";
import { Margins } from "./Margins.tsx";

export default function Earnings(): ReactNode {
  return (
    <Page title="Earnings" about="What approved work is worth, from the first task on, whether it has been paid or not. The totals are after credit notes.">
      <Margins />
      <Tabs of={{ Earned: isKind("VENDOR") && <EarningTable where={{ hasAccountWith: sold() }} />, Cost: <EarningTable where={{ not: { hasAccountWith: sold() } }} /> }} />
    </Page>
  );
}
