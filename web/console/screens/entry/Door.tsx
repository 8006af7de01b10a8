import { Container, Group, Stack, Text, Title } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import type { ReactNode } from "react";

import icon from "../../../graphiql/icon.svg";
import { DialogHost } from "../../ui/dialog.tsx";
import { To } from "../../ui/To.tsx";

/** A mail's link has its token after the #, which no server's log gets. */
export const mailedToken = (): string => location.hash.slice(1);

/** The frame of the screens that need no sign-in. */
export function Door({ title, width = 400, children }: { title: string; width?: number; children: ReactNode }): ReactNode {
  useDocumentTitle(`${title} · Teleops`);
  return (
    <Container component="main" size={width} py={{ base: 32, sm: 72 }}>
      <Stack>
        <To href="/" className="plain-link"><Group gap="xs"><img src={icon} alt="" width={26} height={26} /><Text fw={650} fz={16}>Teleops</Text></Group></To>
        <Title order={1}>{title}</Title>
        {children}
      </Stack>
      <DialogHost />
    </Container>
  );
}

export const newPassword = { type: "password", autoComplete: "new-password", hint: "At least 8 characters" } as const;
