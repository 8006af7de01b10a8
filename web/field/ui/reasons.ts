// The server's refusals, in words for a technician. The app carries only the wordings that its own operations can meet.
import common from "../../api/reasons/common.json";
import fieldwork from "../../api/reasons/fieldwork.json";
import tenancy from "../../api/reasons/tenancy.json";
import { worder } from "../../api/reasons/word.ts";
import { ApiError, type Params } from "../../api/request.ts";
import { day, moment } from "./words.ts";

interface Cause {
  reason?: string;
  params?: Params | null;
  message: string;
}

const asSentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1)}${/[.?!]$/.test(text) ? "" : "."}`;

function label(name: string): string {
  const words = name.replaceAll("_", " ").toLowerCase();
  return name === "ASSIGNING" ? "Offered to a team" : words.charAt(0).toUpperCase() + words.slice(1);
}

const wordReason = worder({ ...common, ...fieldwork, ...tenancy }, { day, moment, label, money: ({ amount, currency }) => `${currency} ${amount}` });

/** A reason that is newer than this app keeps the server's English. */
function worded({ reason, params, message }: Cause): string {
  const wording = wordReason(reason, params) ?? asSentence(message);
  // An operator's own words, such as why a tenant is suspended.
  return typeof params?.explanation === "string" ? `${wording} ${asSentence(params.explanation)}` : wording;
}

/** Says why an operation was held, refused or must be sent again. It is undefined if nothing stood in its way. */
export const explainCauses = (causes: Cause[]): string | undefined => [...new Set(causes.map(worded))].join(" ") || undefined;

/** Puts a refusal, or a failure to reach the server, into sentences. */
export function explain(error: unknown): string {
  if (!(error instanceof ApiError)) {
    return "The server cannot be reached.";
  }
  return explainCauses(error.fields) ?? worded(error);
}
