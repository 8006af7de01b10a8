export interface Amount {
  amount: string;
  currency: string;
}

/** Currencies whose own way of grouping digits differs from most readers'. */
const homeLocales: Record<string, string> = { INR: "en-IN", PKR: "en-PK", BDT: "en-IN", NPR: "en-IN" };

function formatMoney(amount: string, currency: string, options: Intl.NumberFormatOptions): string {
  const format = new Intl.NumberFormat(homeLocales[currency], { style: "currency", currency, trailingZeroDisplay: "stripIfInteger", ...options });
  return format.format(amount as Intl.StringNumericLiteral); // As text, no digit goes through a float.
}

/** The most decimals that a currency's smallest coin has. */
const mostCoinDigits = 4;

export function money(value?: Amount | null): string {
  if (!value) {
    return "";
  }
  // Browsers round some currencies, such as PKR, to whole units, though the server bills their fractions.
  const usual = new Intl.NumberFormat("en", { style: "currency", currency: value.currency }).resolvedOptions().maximumFractionDigits ?? 0;
  const given = value.amount.split(".")[1]?.length ?? 0;
  const digits = given > mostCoinDigits ? usual : Math.max(usual, given);
  return formatMoney(value.amount, value.currency, { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

/** A unit price may be a fraction of the smallest coin. */
export const price = (amount: string, currency: string): string => formatMoney(amount, currency, { maximumFractionDigits: 12 });

export const roughMoney = (amount: number, currency: string): string => formatMoney(String(amount), currency, { notation: "compact", maximumFractionDigits: 1 });

export const isZero = (value?: Amount | null): boolean => Number(value?.amount ?? 0) === 0;

/** A decimal from the API is text, and is shown with all its digits. A number is a measurement or a quotient, and is rounded. */
function formatNumber(value: number | string, roundedTo: number): string {
  const maximumFractionDigits = typeof value === "string" ? 12 : roundedTo;
  return new Intl.NumberFormat(undefined, { maximumFractionDigits }).format(value as Intl.StringNumericLiteral);
}

export const count = (value: number | string): string => formatNumber(value, 3);

export const counted = (value: number, one: string, many = `${one}s`): string => `${count(value)} ${value === 1 ? one : many}`;

export const percent = (value?: number | string | null): string => (value == null ? "" : `${formatNumber(value, 1)}%`);

export function bytes(value: number): string {
  const units = ["B", "kB", "MB", "GB", "TB", "PB"];
  const power = Math.min(Math.floor(Math.log10(Math.max(value, 1)) / 3), units.length - 1);
  return `${(value / 1000 ** power).toLocaleString(undefined, { maximumFractionDigits: 1 })} ${units[power] ?? ""}`;
}

/** A day has no zone, so it reads the same everywhere. */
export const day = (date?: string | null, parts: Intl.DateTimeFormatOptions = { dateStyle: "medium" }): string =>
  date ? new Date(date).toLocaleDateString(undefined, { ...parts, timeZone: "UTC" }) : "";

export const month = (date: string): string => day(date, { month: "short", year: "numeric" });

export const time = (moment?: string | null): string => (moment ? new Date(moment).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" }) : "");

export const dayOf = (moment?: string | null): string => (moment ? new Date(moment).toLocaleDateString(undefined, { dateStyle: "medium" }) : "");

/** A moment on this device's clock, as 2026-01-31T09:30. */
export const wallClock = (moment: Date): string => new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);

export const today = (): string => wallClock(new Date()).slice(0, 10);

export const addDays = (date: string, days: number): string => new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);

/** The API's periods name the first day after them, and people the last day in them. */
export const period = (days?: { start: string; end: string } | null): string => (days ? `${day(days.start)} – ${day(addDays(days.end, -1))}` : "");

export const joined = (parts: (string | false | null | undefined)[], between = " · "): string => parts.filter(Boolean).join(between);
