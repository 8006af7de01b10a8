import { Text } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { Form } from "../../ui/form/Form.tsx";
import { To } from "../../ui/To.tsx";
import { Door, mailedToken } from "./Door.tsx";

const State = graphql(`fragment Registered on RegistrationState { name status }`);

// It takes a click, so that a mail scanner which follows the link confirms nothing.
export default function Verify(): ReactNode {
  const [state, setState] = useState<ResultOf<typeof State>>();
  if (!state) {
    return (
      <Door title="Confirm your address">
        <Form run="verifyEmail" select={State} input={{ token: mailedToken() }} says="Confirm that it was you who registered." submit="Confirm" block then={setState} />
      </Door>
    );
  }
  return (
    <Door title="Your address is confirmed">
      {state.status === "ACTIVE" ? <Text>{state.name} is ready. <To href="/">Sign in</To></Text> : <Text>{state.name} now waits for approval. We will write to you when it is decided.</Text>}
    </Door>
  );
}
