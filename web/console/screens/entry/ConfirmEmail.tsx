import { Text } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { Form } from "../../ui/form/Form.tsx";
import { To } from "../../ui/To.tsx";
import { Door, mailedToken } from "./Door.tsx";

// It takes a click, so that a mail scanner which follows the link changes nothing.
export default function ConfirmEmail(): ReactNode {
  const [email, setEmail] = useState<string>();
  if (email) {
    return <Door title="Your address is changed"><Text>From now on you sign in as {email}. <To href="/">Go on</To></Text></Door>;
  }
  return (
    <Door title="Confirm your new address">
      <Form run="confirmEmailChange" input={{ token: mailedToken() }} says="You will sign in with this address, and no longer with the old one." submit="Confirm" block then={setEmail} />
    </Door>
  );
}
