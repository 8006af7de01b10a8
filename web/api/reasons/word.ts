// Words the server's reasons for people. The JSON files beside this one have a sentence for each reason,
// in which {name} stands for a parameter and {name:format} says how to write it.

import type { Params } from "../request.ts";

export type Wordings = Readonly<Record<string, string | undefined>>;

/** How an app writes the values that its screens also show. */
export interface Formats {
  money: (amount: { amount: string; currency: string }) => string;
  day: (day: string) => string;
  moment: (moment: string) => string;
  /** One of the API's names, such as PENDING_APPROVAL, as a label. */
  label: (name: string) => string;
}

const placeholder = /\{([a-z][A-Za-z]*)(?::([a-z]+))?\}/g;

function waitOf(seconds: number): string {
  const relative = new Intl.RelativeTimeFormat("en");
  if (seconds < 90) {
    return relative.format(seconds, "second");
  }
  if (seconds < 5400) {
    return relative.format(Math.ceil(seconds / 60), "minute");
  }
  return relative.format(Math.ceil(seconds / 3600), "hour");
}

/** Lowers the first letter, unless the word is an abbreviation such as UPI. */
const inSentence = (label: string): string => (/^.[^A-Z]*( |$)/.test(label) ? label.charAt(0).toLowerCase() + label.slice(1) : label);

function formatText(text: string, format: string | undefined, formats: Formats): string {
  switch (format) {
    case "day":
      return formats.day(text);
    case "moment":
      return formats.moment(text);
    case "label":
      return formats.label(text);
    case "words":
      return inSentence(formats.label(text));
    case "permission":
      return `“${text.split(".").map(formats.label).join(": ")}”`;
    default:
      return text;
  }
}

/** Returns a function that gives a reason's sentence, or undefined for a reason that the wordings lack. */
export function worder(wordings: Wordings, formats: Formats): (reason: string | undefined, params?: Params | null) => string | undefined {
  function formatParam(value: unknown, format: string | undefined): string {
    if (typeof value === "string") {
      return formatText(value, format, formats);
    }
    if (typeof value === "number" && format === "wait") {
      return waitOf(value);
    }
    if (typeof value === "number") {
      return format === "plain" ? String(value) : value.toLocaleString();
    }
    if (Array.isArray(value)) {
      return new Intl.ListFormat("en", { type: "disjunction" }).format(value.map((item) => formatParam(item, format)));
    }
    const { amount, currency, reason, params, message } = (value ?? {}) as { amount?: string; currency?: string; reason?: string; params?: Params; message?: string };
    if (amount !== undefined && currency !== undefined) {
      return formats.money({ amount, currency });
    }
    return word(reason, params) ?? message ?? "";
  }

  function word(reason: string | undefined, params?: Params | null): string | undefined {
    const wording = reason === undefined ? undefined : wordings[reason];
    return wording?.replace(placeholder, (_, name: string, format?: string) => formatParam(params?.[name], format));
  }

  return word;
}
