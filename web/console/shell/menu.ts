import {
  type Icon, IconActivity, IconAntenna, IconArrowsExchange, IconBell, IconBinaryTree, IconBuilding, IconBuildingBank, IconBuildingStore, IconCash, IconChartBar, IconChecklist,
  IconClockDollar, IconCoins, IconCpu, IconCreditCard, IconDatabase, IconFileInvoice, IconFlag, IconFolders, IconGitCompare, IconHistory, IconHome, IconInbox, IconKey,
  IconMapPin, IconNetwork, IconPassword, IconPhotoCheck, IconReceipt, IconRepeat, IconRouter, IconRubberStamp, IconShieldLock, IconTags, IconUsers, IconUsersGroup, IconWallet, IconWebhook,
} from "@tabler/icons-react";

import { can, isKind, isSubscriber, type Needs } from "../api/viewer.ts";

export type Entry = [label: string, href: string, icon: Icon, needs?: Needs];

export interface MenuGroup {
  title: string;
  /** It is folded at first, unless it has the present screen. */
  folded: boolean;
  entries: Entry[];
}

const group = (title: string, folded: boolean, ...entries: (Entry | false)[]): MenuGroup => ({
  title,
  folded,
  entries: entries.filter((entry) => entry !== false).filter(([, , , needs]) => can(needs)),
});

function staffGroups(): MenuGroup[] {
  const [operator, isp, corporate] = [isKind("PLATFORM"), isKind("ISP"), isKind("CORPORATE")];
  const salesOrCounter = isp ? ["billing.read", "subscribers.read"] : "billing.read";
  return [
    group("", false, ["Home", "/", IconHome], ["Inbox", "/inbox", IconInbox], corporate && ["Circles", "/circles", IconAntenna, "tasks.read"]),
    group("Platform", false,
      ["Approvals", "/approvals", IconRubberStamp, "platform.read"],
      ["Tenants", "/tenants", IconBuilding, "platform.read"],
      ["Relationships", "/relationships", IconBinaryTree, "platform.read"],
      ["Exchange rates", "/rates", IconArrowsExchange, "platform.read"],
      ["Feature flags", "/flags", IconFlag, "platform.read"],
      ["Master data", "/master-data", IconDatabase, "platform.read"],
      ["Health", "/health", IconActivity, "platform.read"]),
    isp && group("Network", false,
      ["Subscribers", "/subscribers", IconUsers, "subscribers.read"],
      ["Credential requests", "/credential-requests", IconPassword, "subscribers.read"],
      ["Points of sale", "/points-of-sale", IconBuildingStore, ["subscribers.read", "network.manage"]],
      ["Address pools", "/addresses", IconNetwork, "subscribers.read"],
      ["Routers", "/routers", IconRouter, ["subscribers.read", "network.manage"]],
      ["Data usage", "/usage", IconActivity, "subscribers.read"]),
    !operator && group("Field work", isp,
      ["Tasks", "/tasks", IconChecklist, "tasks.read"],
      ["Review", "/review", IconPhotoCheck, "tasks.approve"],
      ["Sync conflicts", "/conflicts", IconGitCompare, "tasks.manage"],
      ["Projects", "/projects", IconFolders, "projects.read"],
      ["Sites", "/sites", IconMapPin, "sites.read"],
      ["Equipment", "/equipment", IconCpu, ["equipment.manage", "projects.manage"]],
      ["Teams", "/teams", IconUsersGroup, "teams.read"],
      [isKind("VENDOR") ? "Clients and vendors" : "Vendors", "/vendors", IconBinaryTree, "relationships.read"],
      ["Earnings", "/earnings", IconCoins, "billing.read"]),
    group("Sales", isKind("CIRCLE", "CORPORATE"),
      ["Invoices", "/invoices", IconFileInvoice, salesOrCounter],
      ["Payments", "/payments", IconCash, salesOrCounter],
      [operator ? "Billing accounts" : "Customers", "/customers", IconUsers, "billing.read"],
      ["Subscriptions", "/subscriptions", IconRepeat, "billing.read"],
      [operator ? "Price lists" : "Plans", "/plans", IconTags, salesOrCounter],
      ["Dunning", "/dunning", IconClockDollar, "billing.read"],
      ["Settlements", "/settlements", IconBuildingBank, "billing.read"],
      ["Revenue", "/revenue", IconChartBar, "billing.read"]),
    !operator && group("Purchases", isp, ["Bills", "/bills", IconReceipt, "billing.read"], ["Plan and wallet", "/billing", IconWallet, "billing.read"]),
    group("Settings", true,
      ["Organisation", "/organisation", IconBuilding, ["tenant.manage", "tenant.export", "settings.manage"]],
      ["People", "/people", IconUsers, "people.read"],
      ["Designations", "/designations", IconShieldLock, "people.read"],
      ["Invoicing", "/invoicing", IconFileInvoice, "billing.manage"],
      ["Payment gateways", "/gateways", IconCreditCard, "payments.manage"],
      ["Notices", "/notices", IconBell, "billing.manage"],
      ["API keys", "/api-keys", IconKey, "keys.manage"],
      ["Webhooks", "/webhooks", IconWebhook, "webhooks.manage"],
      ["Audit trail", "/audit", IconHistory, "audit.read"]),
  ].filter((one) => one !== false);
}

/** What the viewer may open, in the words of their trade. */
export function menu(): MenuGroup[] {
  if (isSubscriber()) {
    return [group("", false, ["Home", "/", IconHome], ["Bills", "/bills", IconReceipt], ["Usage", "/usage", IconActivity], ["Inbox", "/inbox", IconInbox])];
  }
  return staffGroups().filter(({ entries }) => entries.length > 0);
}
