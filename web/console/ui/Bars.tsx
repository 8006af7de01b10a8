import "@mantine/charts/styles.css";

import { BarChart } from "@mantine/charts";
import type { ReactNode } from "react";

import type { ChartProps } from "./Chart.tsx";

const colors = ["indigo.5", "teal.6", "orange.5", "gray.5", "grape.5", "cyan.6", "lime.6", "pink.5"];

export default function Bars({ title, bars, series, format, stacked, lying, height }: ChartProps & { height: number }): ReactNode {
  return (
    <BarChart
      role="figure"
      aria-label={title}
      h={height}
      // The library would read a dot in a series' name as a path.
      data={bars.map((bar) => ({ label: bar.label, ...Object.fromEntries(series.map((name, i) => [`s${String(i)}`, bar[name]])) }))}
      series={series.map((label, i) => ({ name: `s${String(i)}`, label, color: colors[i % colors.length] }))}
      dataKey="label"
      type={stacked ? "stacked" : "default"}
      orientation={lying ? "vertical" : "horizontal"}
      gridAxis={lying ? "y" : "x"}
      xAxisProps={{ allowDecimals: false }}
      yAxisProps={{ width: lying ? 120 : 64, allowDecimals: false }}
      valueFormatter={format}
      withLegend={series.length > 1}
      legendProps={{ position: "bottom" }}
      maxBarWidth={36}
      tickLine="none"
      textColor="var(--mantine-color-dimmed)"
    />
  );
}
