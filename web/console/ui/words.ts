export type Tone = "good" | "warn" | "bad" | "info" | "plain";

/** The API's names that do not read well just in lower case. */
const special: Record<string, string> = {
  ALLOCATED: "Allocated", ASSIGNING: "Offered to a team", AUTO_APPROVED: "Approved automatically", AWAITED: "To accept", BY_HAND: "By hand", CLAIMED: "To confirm",
  CSV: "CSV", DISMANTLE: "Dismantling", E_INVOICE: "E-invoice (JSON)", EVERY_N_DAYS: "Every so many days", HALF_ANNUAL: "Half-yearly", HALF_MONTHLY: "Half-monthly",
  IN_FORCE: "In force", ISP: "ISP", NON_PAYMENT: "Non-payment", OK: "OK", ONE_OFF: "One-off", OTHERS: "Another reason", PAYPAL: "PayPal", POST_RFI: "After RFI", PPPOE: "PPPoE",
  SMS: "SMS", TOP_UP: "Top-up", UNCOLLECTIBLE: "Written off", USED_BY_BSS: "Used by BSS", WHATSAPP: "WhatsApp", XLSX: "Excel", MAIL: "Email",
};

/** Turns a name such as PENDING_APPROVAL or postalCode into words. */
export function words(name?: string | null): string {
  const plain = (name ?? "").replace(/([a-z])([A-Z])/g, "$1 $2").replace(/([A-Z]{2})([A-Z][a-z]{2})/g, "$1 $2").replace(/[_.]/g, " ").toLowerCase().replace(/\b(ip|mac|id|api|url|gstin|sac|dns)\b/g, (short) => short.toUpperCase());
  return special[name ?? ""] ?? plain.charAt(0).toUpperCase() + plain.slice(1);
}

const tones: Record<Exclude<Tone, "plain">, string> = {
  good: "ACTIVE ACCEPTED APPROVED AUTO_APPROVED AVAILABLE BOOKED COMPLETED CURRENT DELIVERED FINISHED FOUND GRANTED IN_FORCE OK PAID RECEIVED SENT",
  warn: "AWAITED CLAIMED GRACE HELD INVITED NOT_FOUND PAUSED PENDING_APPROVAL PENDING_PAYMENT PROPOSED SENT_BACK UNCONFIRMED UNVERIFIED WARNING",
  bad: "CRITICAL DISPUTED FAILED OVERDUE REJECTED RESTRICTED SUSPENDED",
  info: "ALLOCATED ASSIGNED ASSIGNING DONE IN_PROGRESS INVOICED ISSUED OPEN QUEUED RUNNING TRIAL VALIDATED",
};

export const toneOf = (status: string): Tone => (["good", "warn", "bad", "info"] as const).find((tone) => tones[tone].split(" ").includes(status)) ?? "plain";

const regions = new Intl.DisplayNames(undefined, { type: "region", fallback: "none" });

export const countryName = (code?: string | null): string => (code ? (regions.of(code) ?? code) : "");
