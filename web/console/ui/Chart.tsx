import { Skeleton } from "@mantine/core";
import { lazy, type ReactNode, Suspense } from "react";

import { Empty } from "./states.tsx";

export interface ChartProps {
  /** Says what it shows, to those who cannot see it. */
  title: string;
  /** Each has a label, and a figure for each series. */
  bars: ({ label: string } & Record<string, string | number>)[];
  series: string[];
  format: (value: number) => string;
  stacked?: boolean;
  /** The bars lie down, which suits long labels. */
  lying?: boolean;
}

const Bars = lazy(() => import("./Bars.tsx"));

/** A bar chart. The library that draws it is loaded when the first is shown. */
export function Chart({ empty, ...props }: ChartProps & { empty: string }): ReactNode {
  const height = props.lying ? 70 + 44 * props.bars.length : 240;
  if (!props.bars.some((bar) => props.series.some((name) => bar[name]))) {
    return <Empty>{empty}</Empty>;
  }
  return <Suspense fallback={<Skeleton h={height} aria-busy />}><Bars {...props} height={height} /></Suspense>;
}
