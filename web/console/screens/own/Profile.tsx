import { Text } from "@mantine/core";
import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { can, Who } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { Facts, Two } from "../../ui/figures.tsx";
import { time } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { Status } from "../../ui/Status.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { newPassword } from "../entry/Door.tsx";
import { Delegations } from "../people/Delegations.tsx";
import { presentCode, presentPassword, replaceRecoveryCodes, turnOff, turnOn } from "./twoStep.tsx";

const Device = graphql(`fragment DeviceRow on Device { id refreshedAt address userAgent current registeredOnly }`);

const changeName = (name?: string): Action => action("Change name", "updateProfile", { current: { name }, fields: (f) => [f.text("name", "Name")] });

const changePassword = action("Change password", "changePassword", {
  says: "Your other devices will be signed out.",
  fields: (f) => [f.text("password", "Present password", presentPassword), f.text("newPassword", "New password", newPassword)],
  done: "Your password is changed.",
});

const changeEmail = (needsCode?: boolean): Action => action("Change email", "changeEmail", {
  says: "We mail a link to the new address. Nothing changes until you follow it.",
  fields: (f) => [f.text("newEmail", "New email", { type: "email" }), f.text("password", "Your password", presentPassword), needsCode && f.text("code", "Code", presentCode)],
  submit: "Send the link",
  done: (_, { newEmail }) => `A link is on its way to ${newEmail ?? "the new address"}.`,
});

const browserOf = (userAgent: string): string =>
  [/Edg|Firefox|Chrome|Safari/.exec(userAgent.includes("Edg") ? "Edg" : userAgent)?.[0].replace("Edg", "Edge"), /Android|iPhone|iPad|Windows|Mac|Linux/.exec(userAgent.includes("Android") ? "Android" : userAgent)?.[0]]
    .filter(Boolean).join(" on ") || userAgent || "A program";

export default function Profile(): ReactNode {
  return (
    <Query of={Who} with={{}}>
      {({ viewer: { user, memberID } }) => (
        <Page title="Profile and security">
          <Section title="You" boxed actions={[changeName(user?.name), changePassword, changeEmail(user?.totpEnabled)]}>
            <Facts of={{ Name: user?.name, Email: user?.email }} />
          </Section>
          <Section title="Two-step sign-in" boxed actions={user?.totpEnabled ? [turnOff, replaceRecoveryCodes] : [turnOn()]}>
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
