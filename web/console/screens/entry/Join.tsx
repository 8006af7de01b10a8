import { Text } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { graphql } from "../../api/graphql.ts";
import { Form } from "../../ui/form/Form.tsx";
import { Query } from "../../ui/Query.tsx";
import { To } from "../../ui/To.tsx";
import { Door, mailedToken, newPassword } from "./Door.tsx";

const Invitation = graphql(`query Invitation($token: String!) { invitation(token: $token) { email tenantName needsAccount } }`);

export default function Join(): ReactNode {
  const [joined, setJoined] = useState<string>();
  const token = mailedToken();
  if (joined) {
    return <Door title={`You have joined ${joined}`}><Text><To href="/">Sign in</To> to begin.</Text></Door>;
  }
  return (
    <Door title="Accept your invitation">
      <Query of={Invitation} with={{ token }}>
        {({ invitation: { email, tenantName, needsAccount } }) => (
          <Form
            run="acceptInvitation"
            input={{ token }}
            says={`${tenantName} invites ${email}.`}
            fields={(f) => (needsAccount ? [f.text("name", "Your name", { autoComplete: "name" }), f.text("password", "Choose a password", newPassword)] : [])}
            submit="Accept"
            block
            then={() => { setJoined(tenantName); }}
          />
        )}
      </Query>
    </Door>
  );
}
