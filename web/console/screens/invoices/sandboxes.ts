import { useData } from "../../api/data.ts";
import type { BillingAccountWhereInput, InvoiceWhereInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { today } from "../../ui/format.ts";

const Sandboxes = graphql(`
  query Sandboxes($where: BillingAccountWhereInput) { billingAccounts(last: 30, where: $where) { nodes { id clockAt timeZone } } }
`);

interface Sandbox {
  id: string;
  clockAt?: string | null;
  timeZone: string;
}

/** The newest test accounts among some accounts. With false, it asks nothing. */
export function useSandboxes(among: BillingAccountWhereInput | false): Sandbox[] {
  const { data } = useData(Sandboxes, among && { where: { ...among, sandbox: true } });
  return data?.billingAccounts.nodes ?? [];
}

/** Canadian English writes a day as 2026-01-31. */
const todayIn = ({ clockAt, timeZone }: Sandbox): string => (clockAt ? new Date(clockAt).toLocaleDateString("en-CA", { timeZone }) : today());

/** A test account has a clock of its own, and its invoices are overdue by that. */
export function overdueAmong(sandboxes: Sandbox[]): InvoiceWhereInput {
  const inSandboxes = sandboxes.map((sandbox) => ({ hasAccountWith: { id: sandbox.id }, dueOnLT: todayIn(sandbox) }));
  return { status: "ISSUED", or: [{ sandbox: false, dueOnLT: today() }, ...inSandboxes] };
}
