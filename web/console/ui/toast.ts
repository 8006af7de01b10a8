import { notifications } from "@mantine/notifications";

import { failureOf } from "../api/failure.ts";

export function tell(message: string): void {
  notifications.show({ message, color: "teal", withBorder: true, role: "status" });
}

export function tellOfFailure(error: unknown): void {
  notifications.show({ message: failureOf(error).message, color: "red", withBorder: true, autoClose: 10_000 });
}
