import { Text } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { Form } from "../../ui/form/Form.tsx";
import { To } from "../../ui/To.tsx";
import { Door, mailedToken, newPassword } from "./Door.tsx";

export default function Reset(): ReactNode {
  const [done, setDone] = useState(false);
  const token = mailedToken();
  if (token) {
    return (
      <Door title="Choose a new password">
        {done ? <Text>It is changed, and you are signed out everywhere. <To href="/">Sign in</To></Text> : (
          <Form run="resetPassword" input={{ token }} fields={(f) => [f.text("newPassword", "New password", newPassword)]} submit="Change it" block then={setDone} />
        )}
      </Door>
    );
  }
  return (
    <Door title="Reset your password">
      {done ? <Text>If that address has an account, a link is on its way to it.</Text> : (
        <Form run="requestPasswordReset" fields={(f) => [f.text("email", "Email", { type: "email", autoComplete: "username" })]} submit="Send me a link" block then={setDone} />
      )}
    </Door>
  );
}
