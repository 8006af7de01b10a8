import { notifications } from "@mantine/notifications";

import { type Failure, failureOf } from "../api/failure.ts";

export function tell(message: string): void {
  notifications.show({ message, color: "teal", withBorder: true, role: "status" });
}

/** Its words are its id, so many requests that fail alike show once. */
export function showFailure({ message }: Pick<Failure, "message">): void {
  notifications.show({ id: message, message, color: "red", withBorder: true, autoClose: 10_000, style: { whiteSpace: "pre-line" } });
}

export function tellOfFailure(error: unknown): void {
  showFailure(failureOf(error));
}
