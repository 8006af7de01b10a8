import { Text } from "@mantine/core";
import type { ReactNode } from "react";

import { signOut } from "../../api/signIn.ts";
import { viewer } from "../../api/viewer.ts";
import { OtherTenants } from "../../shell/switchers.tsx";
import { Actions } from "../../ui/Actions.tsx";
import { turnOn } from "../own/twoStep.tsx";
import { Door } from "./Door.tsx";

/** Stands in for every screen until the person has the second factor that their organisation asks for. */
export default function RequiredTwoStep(): ReactNode {
  const { tenant, tenants } = viewer();
  return (
    <Door title="Turn on two-step sign-in">
      <Text>To work in {tenant?.name}, you need a code from an authenticator app beside your password.</Text>
      <Actions primary of={[turnOn(), { label: "Sign out", start: signOut }]} />
      <OtherTenants of={tenants.filter(({ id }) => id !== tenant?.id)} />
    </Door>
  );
}
