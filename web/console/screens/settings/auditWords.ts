import { words } from "../../ui/words.ts";

/** The API's types that the screens call by another name. */
const records: Partial<Record<string, string>> = {
  Appointment: "Designation of a member", BillingAccount: "Account", CustomPermission: "Own permission", Finding: "Result", HiringApproval: "Approval of a vendor",
  PlanSubscription: "Subscription", RelationshipTerms: "Terms", SellerProfile: "Invoicing details", SenderProfile: "Notice settings", SiteGrant: "Access to a site",
  TeamSeat: "Team membership", TelecomCircle: "Service area", Tenant: "Organisation", TenantSetting: "Settings", User: "Sign-in details", Verification: "Checklist item",
};

const verbs: Partial<Record<string, string>> = { CREATE: "created", UPDATE: "changed", DELETE: "deleted", READ: "read", EXPORT: "exported" };
const events: Partial<Record<string, string>> = { SIGN_IN: "Signed in", SIGN_IN_FAILED: "Wrong password or code", SIGN_OUT: "Signed out" };

export function whatHappened({ action, entity }: { action: string; entity?: string | null }): string {
  const record = records[entity ?? ""] ?? words(entity ?? "Data");
  return events[action] ?? `${record} ${verbs[action] ?? ""}`;
}

/** The API's types that the screens call by a name with this text in it. */
export function typesCalled(text: string): string[] {
  return Object.keys(records).filter((type) => records[type]?.toLowerCase().includes(text.toLowerCase()));
}

/** The name of a mutation, a job or a field, in the screens' words. */
export function nameInWords(name?: string | null): string {
  return words(name?.replace(/(login|logout|refresh)Browser/, "$1"))
    .replace(/\btotp\b/i, "two-step sign-in")
    .replace(/\btenant\b/i, "organisation")
    .replace(/^Login$/, "Sign in")
    .replace(/^Logout$/, "Sign out")
    .replace(/^./, (first) => first.toUpperCase());
}
