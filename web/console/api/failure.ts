import { CombinedError } from "urql";

import { ApiError } from "../../api/request.ts";

export interface Fault {
  path: string;
  message: string;
}

export interface Failure {
  code?: string;
  message: string;
  faults: Fault[];
  /** The server may have done it, now or at an earlier try whose answer was lost. */
  mayHaveWorked?: boolean;
}

export function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${/[.?!]$/.test(text) ? "" : "."}`;
}

/** Puts whatever was thrown into words for the page. */
export function failureOf(error: unknown): Failure {
  if (error instanceof ApiError) {
    return { code: error.code, message: sentence(error.message), faults: [] };
  }
  const first = error instanceof CombinedError ? error.graphQLErrors[0] : undefined;
  if (!first) {
    return { message: "The server cannot be reached. Check your connection, and try again.", faults: [], mayHaveWorked: true };
  }
  const { code, fields = [] } = first.extensions as { code?: string; fields?: Fault[] };
  if (code === "CONFLICT" && fields.some(({ path }) => path === "idempotencyKey")) {
    return { code, message: "Your earlier try did go through, as you had filled it in then. Do not enter it again.", faults: [], mayHaveWorked: true };
  }
  return { code, message: sentence(first.message), faults: fields };
}
