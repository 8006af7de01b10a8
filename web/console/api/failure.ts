// Every failure, and every fault of a field, gets its words here.
import { CombinedError } from "urql";

import { ApiError, type Params } from "../../api/request.ts";
import { words } from "../ui/words.ts";
import { wordReason } from "./reasons.ts";

/** What is wrong with one field of an input. */
export interface Fault {
  path: string;
  /** The server's stable name for the cause, such as DATE_AFTER_TODAY. */
  reason?: string;
  params: Params;
  /** A whole sentence, which makes sense under the field. */
  message: string;
}

export interface Failure {
  code?: string;
  reason?: string;
  params: Params;
  /** Whole sentences. Where there are faults, it names each of them with its field. */
  message: string;
  faults: Fault[];
  /** What the server adds for a program to act on. */
  details?: Params;
  /** The server may have done it, now or at an earlier try whose answer was lost. */
  mayHaveWorked?: boolean;
}

/** An error or one of its fields, as the server sends it. */
interface Sent {
  message: string;
  reason?: string;
  params?: Params | null;
}

interface Extensions {
  reason?: string;
  params?: Params;
  code?: string;
  details?: Params;
  fields?: (Sent & { path: string })[];
}

export function sentence(message: string): string {
  return `${message.charAt(0).toUpperCase()}${message.slice(1)}${/[.?!]$/.test(message) ? "" : "."}`;
}

/** Words an error or one of its fields. A reason that is newer than this page keeps the server's English. */
export function worded({ message, reason, params }: Sent): string {
  const wording = wordReason(reason, params) ?? sentence(message);
  // An operator's own words, such as why a tenant is suspended.
  return typeof params?.explanation === "string" ? `${wording} ${sentence(params.explanation)}` : wording;
}

/** A field's path in words, which counts a list's entries from 1. */
function fieldInWords(path: string): string {
  const counted = path.replace(/\.(\d+)/g, (_, index: string) => ` ${String(Number(index) + 1)}`);
  return words(counted.replace(/^extra\./, "").replace(/IDs?$/, ""));
}

/** Words faults that have no field on screen to stand under, one to a line. A token is part of a mailed link, and no field to a person. */
export function withTheirFields(faults: Fault[]): string {
  return faults.map(({ path, message }) => (path === "token" ? message : `${fieldInWords(path)}: ${message}`)).join("\n");
}

/** What a form says above its button, given the faults that none of its fields shows. */
export function summaryOf(failure: Failure, unshown: Fault[]): string {
  if (failure.faults.length === 0) {
    return failure.message;
  }
  return withTheirFields(unshown) || "Some fields need another look.";
}

const foundByTheForm = {
  REQUIRED: "This is required.",
  CANNOT_BE_CLEARED: "This cannot be left empty once it has a value.",
};

/** The failure of an input that a form does not send, because these fields would be refused or ignored. */
export function failureOfFields(reason: keyof typeof foundByTheForm, paths: string[]): Failure {
  const faults = paths.map((path) => ({ path, reason, params: {}, message: foundByTheForm[reason] }));
  return { code: "INVALID_INPUT", reason, params: {}, message: withTheirFields(faults), faults };
}

/** The name under which a mutation's answer is asked for. */
export const answerName = "answer";

function uncertain(message: string, code?: string): Failure {
  return { code, params: {}, message, faults: [], mayHaveWorked: true };
}

/** Puts whatever was thrown into words for the page. */
export function failureOf(error: unknown): Failure {
  if (error instanceof ApiError) {
    return { code: error.code, reason: error.reason, params: error.params, message: worded(error), faults: [] };
  }
  const first = error instanceof CombinedError ? error.graphQLErrors[0] : undefined;
  if (!first) {
    return uncertain("The server cannot be reached. Check your connection, and try again.");
  }

  const { code, reason, params = {}, details, fields = [] } = first.extensions as Extensions;
  const message = worded({ message: first.message, reason, params });
  if (reason === "IDEMPOTENCY_KEY_REUSED") {
    return uncertain(message, code);
  }
  const isInsideAnswer = first.path?.[0] === answerName && first.path.length > 1;
  if (isInsideAnswer) {
    return { ...uncertain(`This went through, but its result cannot be shown. ${message}`, code), reason, params };
  }

  const faults = fields.map((field) => ({ path: field.path, reason: field.reason, params: field.params ?? {}, message: worded(field) }));
  return { code, reason, params, message: withTheirFields(faults) || message, faults, details };
}

/** The failure itself or the fault of one of its fields, whichever has this reason. */
export function causeIn(failure: Failure, reason: string): Pick<Failure, "message" | "params"> | undefined {
  return [...failure.faults, failure].find((cause) => cause.reason === reason);
}
