import { CopyButton, Button, Code, Group, Progress, Stack, Text } from "@mantine/core";
import type { CSSProperties, ReactNode } from "react";

import { To } from "./To.tsx";

/** Labelled values. Those that are empty are left out. */
export function Facts({ of }: { of: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="facts">
      {Object.entries(of).map(([label, value]) => (value === 0 || value) && <div key={label}><dt>{label}</dt><dd>{value}</dd></div>)}
    </dl>
  );
}

/** Lays its children side by side, as far as each can be that wide. With `fill`, a few do not stretch. */
export function Columns({ least = 340, fill, children }: { least?: number; fill?: boolean; children: ReactNode }): ReactNode {
  return <div className="columns" data-fill={fill} style={{ "--least": `${String(least)}px` } as CSSProperties}>{children}</div>;
}

export function Stat({ label, value, note, href }: { label: string; value: ReactNode; note?: ReactNode; href?: string }): ReactNode {
  const content = (
    <>
      <Text size="sm" c="dimmed">{label}</Text>
      <Text component="div" fz={{ base: 18, sm: 22 }} fw={600}>{value}</Text>
      {note && <Text component="div" size="sm" c="dimmed">{note}</Text>}
    </>
  );
  return href ? <To href={href} className="card plain-link">{content}</To> : <div className="card">{content}</div>;
}

export const Stats = ({ children }: { children: ReactNode }): ReactNode => <Columns least={160}>{children}</Columns>;

/** How much of something is done or used. With `limit`, nearly all of it is a warning. */
export function Meter({ value, of, label, limit }: { value: number; of: number; label: string; limit?: boolean }): ReactNode {
  const share = of > 0 ? value / of : Math.sign(value);
  const warning = share > 1 ? "red" : "orange";
  const full = !limit && share >= 1 ? "teal" : undefined;
  return (
    <Stack gap={3} miw={110}>
      <Text size="sm" fw={400}>{label}</Text>
      <Progress size={5} value={Math.min(share, 1) * 100} color={limit && share >= 0.8 ? warning : full} aria-label={label} />
    </Stack>
  );
}

/** A main line with a quieter one below it. */
export function Two({ children, below }: { children: ReactNode; below?: ReactNode }): ReactNode {
  return (
    <>
      {children}
      {below && <Text component="span" display="block" size="sm" fw={400} c="dimmed">{below}</Text>}
    </>
  );
}

export function Copyable({ label, value }: { label: string; value: string }): ReactNode {
  return (
    <div>
      <Text size="sm" c="dimmed">{label}</Text>
      <Group gap="xs" wrap="nowrap" align="flex-start">
        <Code flex={1} p={6} style={{ whiteSpace: "pre-wrap", overflowWrap: "anywhere" }} data-copy={label}>{value}</Code>
        <CopyButton value={value}>{({ copied, copy }) => <Button variant="default" onClick={copy} aria-label={`Copy: ${label}`}>{copied ? "Copied" : "Copy"}</Button>}</CopyButton>
      </Group>
    </div>
  );
}

export function ShownOnce({ label, value }: { label: string; value: string }): ReactNode {
  return (
    <Stack gap="sm">
      <Copyable label={label} value={value} />
      <Text>Copy it now. It is not shown again.</Text>
    </Stack>
  );
}
