import { CombinedError } from "urql";

import { ApiError } from "../../api/request.ts";
import { money } from "../ui/format.ts";
import { words } from "../ui/words.ts";
import { statusNames } from "./generated/catalog.ts";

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

const currencies = Intl.supportedValuesOf("currency").join("|");
const apiWording = new RegExp(`"[^"]*"|(?<![\\w/-])(?:(${currencies}) (-?\\d+(?:\\.\\d+)?)|(${statusNames}))(?![\\w/-])`, "g");

/** Writes the API's amounts and statuses as the screens do. What it quotes is a person's own text, and stays. */
export const reworded = (text: string): string =>
  text.replace(apiWording, (whole, currency?: string, amount?: string, status?: string) => (currency && amount ? money({ amount, currency }) : status ? words(status).toLowerCase() : whole));

export function sentence(message: string): string {
  const text = reworded(message);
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
