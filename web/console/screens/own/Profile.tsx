import { Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { renderSVG } from "uqr";

import { graphql } from "../../api/graphql.ts";
import { can, Who } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { Copyable, Facts, ShownOnce, Two } from "../../ui/figures.tsx";
import { time } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { Status } from "../../ui/Status.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { newPassword } from "../entry/Door.tsx";
import { Delegations } from "../people/Delegations.tsx";

const Setup = graphql(`fragment Setup on TOTPSetup { secret url }`);
const Device = graphql(`fragment DeviceRow on Device { id refreshedAt address userAgent current registeredOnly }`);

const password = { type: "password", autoComplete: "current-password" } as const;

function turnOn(): Action {
  let given: string | null | undefined;
  return action("Turn on", "beginTOTP", {
    title: "Turn on two-step sign-in",
    select: Setup,
    fields: (f) => [f.text("password", "Your password", password)],
    prepare: (values) => ({ password: (given = values.password) }),
    submit: "Next",
    then: ({ secret, url }) => void action("Turn on", "enableTOTP", {
      title: "Turn on two-step sign-in",
      input: { password: given },
      says: (
        <Stack gap="sm">
          Scan this with your authenticator app, or type the key into it.
          <img src={`data:image/svg+xml,${encodeURIComponent(renderSVG(url, { border: 3 }))}`} alt="A QR code of the key" width={190} height={190} />
          <Copyable label="Key" value={secret} />
        </Stack>
      ),
      fields: (f) => [f.text("code", "The code that the app shows", { autoComplete: "one-time-code" })],
      show: (codes) => <ShownOnce label="Recovery codes, each good for one sign-in" value={codes.join("\n")} />,
    }).start(),
  });
}

const turnOff = action("Turn off", "disableTOTP", { fields: (f) => [f.text("password", "Your password", password), f.text("code", "Code")], done: "Two-step sign-in is off." });

const changePassword = action("Change password", "changePassword", {
  fields: (f) => [f.text("password", "Present password", password), f.text("newPassword", "New password", newPassword)],
  done: "Your password is changed.",
});

const browserOf = (userAgent: string): string =>
  [/Edg|Firefox|Chrome|Safari/.exec(userAgent.includes("Edg") ? "Edg" : userAgent)?.[0].replace("Edg", "Edge"), /Android|iPhone|iPad|Windows|Mac|Linux/.exec(userAgent.includes("Android") ? "Android" : userAgent)?.[0]]
    .filter(Boolean).join(" on ") || userAgent || "A program";

export default function Profile(): ReactNode {
  return (
    <Query of={Who} with={{}}>
      {({ viewer: { user, memberID } }) => (
        <Page title="Profile and security">
          <Section title="You" boxed actions={[action("Change name", "updateProfile", { input: { name: user?.name }, fields: (f) => [f.text("name", "Name")] }), changePassword]}>
            <Facts of={{ Name: user?.name, Email: user?.email }} />
          </Section>
          <Section title="Two-step sign-in" boxed actions={[user?.totpEnabled ? turnOff : turnOn()]}>
            <Text><Status tone={user?.totpEnabled ? "good" : "plain"}>{user?.totpEnabled ? "On" : "Off"}</Status> A code from an authenticator app, beside your password.</Text>
          </Section>
          <Section title="Where you are signed in">
            <Table
              list="devices"
              row={Device}
              empty="Nowhere."
              columns={[
                ["Device", ({ userAgent, current, registeredOnly }) => <Two below={current ? "This one" : registeredOnly && "Field app"}>{browserOf(userAgent)}</Two>],
                ["Address", ({ address }) => address],
                ["Last seen", ({ refreshedAt }) => time(refreshedAt)],
              ]}
              actions={({ id, current }) => [!current && action("Sign out", "revokeDevice", { id, done: "That device is signed out." })]}
            />
          </Section>
          {memberID && can("people.delegate") && <Delegations memberID={memberID} />}
        </Page>
      )}
    </Query>
  );
}
