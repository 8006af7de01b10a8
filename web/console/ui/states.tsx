import { Button, Skeleton, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import type { Answer } from "../api/data.ts";
import { Callout } from "./Status.tsx";

export function Loading(): ReactNode {
  return (
    <Stack role="status" aria-label="Loading" aria-busy gap="sm" py="xs">
      {["35%", "100%", "100%", "70%"].map((width, i) => <Skeleton key={i} h={18} w={width} />)}
    </Stack>
  );
}

/** Says that there is nothing, and what to do about it. */
export function Empty({ children, next }: { children: ReactNode; next?: ReactNode }): ReactNode {
  return (
    <Stack data-empty align="center" gap="sm" py={36} px="md">
      <Text c="dimmed" ta="center" maw={460}>{children}</Text>
      {next}
    </Stack>
  );
}

export function Failed({ message, again }: { message: string; again?: () => void }): ReactNode {
  return (
    <div role="alert">
      <Empty next={again && <Button variant="default" onClick={again}>Try again</Button>}>{message}</Empty>
    </div>
  );
}

/** Draws an answer once it is there, and its loading and its failure until then. */
export function Loaded<Result>({ of, children }: { of: Answer<Result>; children: (data: Result) => ReactNode }): ReactNode {
  if (of.data !== undefined) {
    // An answer can have errors beside its data, and the part that failed then looks empty.
    return (
      <>
        {of.failure && <Callout tone="bad">Some of this could not be loaded. {of.failure.message} <Button variant="default" size="compact-sm" onClick={of.again}>Try again</Button></Callout>}
        {children(of.data)}
      </>
    );
  }
  if (!of.failure || of.busy) {
    return <Loading />;
  }
  const isFinal = of.failure.code === "NOT_FOUND";
  return <Failed message={of.failure.message} again={isFinal ? undefined : of.again} />;
}
