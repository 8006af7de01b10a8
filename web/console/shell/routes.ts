import { createRootRoute, createRoute, createRouter, lazyRouteComponent } from "@tanstack/react-router";
import type { ComponentType } from "react";

import { setNavigator } from "../ui/address.ts";
import { NotFound } from "../ui/Page.tsx";
import { Loading } from "../ui/states.tsx";
import { Crashed, Gate } from "./Gate.tsx";

type Screens = Record<string, () => Promise<{ default: ComponentType }>>;

const forAnyone: Screens = {
  "/register": () => import("../screens/entry/Register.tsx"),
  "/verify": () => import("../screens/entry/Verify.tsx"),
  "/join": () => import("../screens/entry/Join.tsx"),
  "/reset": () => import("../screens/entry/Reset.tsx"),
  "/email": () => import("../screens/entry/ConfirmEmail.tsx"),
  "/hire": () => import("../screens/entry/Hire.tsx"),
};

const behindSignIn: Screens = {
  "/": () => import("../screens/home/Home.tsx"),
  "/inbox": () => import("../screens/own/Inbox.tsx"),
  "/profile": () => import("../screens/own/Profile.tsx"),

  "/tasks": () => import("../screens/work/Tasks.tsx"),
  "/tasks/$id": () => import("../screens/work/Task.tsx"),
  "/review": () => import("../screens/review/Queue.tsx"),
  "/review/$id": () => import("../screens/review/Review.tsx"),
  "/conflicts": () => import("../screens/review/Conflicts.tsx"),
  "/projects": () => import("../screens/projects/Projects.tsx"),
  "/projects/$id": () => import("../screens/projects/Project.tsx"),
  "/sites": () => import("../screens/sites/Sites.tsx"),
  "/sites/$id": () => import("../screens/sites/Site.tsx"),
  "/import/$id": () => import("../screens/importing/Import.tsx"),
  "/equipment": () => import("../screens/projects/Equipment.tsx"),
  "/teams": () => import("../screens/work/Teams.tsx"),
  "/vendors": () => import("../screens/vendors/Vendors.tsx"),
  "/vendors/$id": () => import("../screens/vendors/Relationship.tsx"),
  "/earnings": () => import("../screens/vendors/Earnings.tsx"),
  "/circles": () => import("../screens/corporate/Circles.tsx"),

  "/billing": () => import("../screens/accounts/OwnBilling.tsx"),
  "/accounts/$id": () => import("../screens/accounts/Account.tsx"),
  "/bills": () => import("../screens/invoices/Bills.tsx"),
  "/invoices": () => import("../screens/invoices/Invoices.tsx"),
  "/invoices/$id": () => import("../screens/invoices/Invoice.tsx"),
  "/payments": () => import("../screens/selling/Payments.tsx"),
  "/customers": () => import("../screens/selling/Customers.tsx"),
  "/subscriptions": () => import("../screens/selling/Subscriptions.tsx"),
  "/plans": () => import("../screens/plans/Plans.tsx"),
  "/plans/$id": () => import("../screens/plans/Builder.tsx"),
  "/dunning": () => import("../screens/selling/Dunning.tsx"),
  "/settlements": () => import("../screens/selling/Settlements.tsx"),
  "/revenue": () => import("../screens/selling/Revenue.tsx"),

  "/subscribers": () => import("../screens/isp/Subscribers.tsx"),
  "/subscribers/$id": () => import("../screens/isp/Subscriber.tsx"),
  "/points-of-sale": () => import("../screens/isp/PointsOfSale.tsx"),
  "/addresses": () => import("../screens/isp/Addresses.tsx"),
  "/routers": () => import("../screens/isp/Routers.tsx"),
  "/credential-requests": () => import("../screens/isp/CredentialRequests.tsx"),
  "/usage": () => import("../screens/isp/Usage.tsx"),

  "/organisation": () => import("../screens/settings/Organisation.tsx"),
  "/people": () => import("../screens/people/People.tsx"),
  "/people/$id": () => import("../screens/people/Member.tsx"),
  "/designations": () => import("../screens/people/Designations.tsx"),
  "/api-keys": () => import("../screens/settings/Keys.tsx"),
  "/webhooks": () => import("../screens/settings/Webhooks.tsx"),
  "/invoicing": () => import("../screens/settings/Invoicing.tsx"),
  "/gateways": () => import("../screens/settings/Gateways.tsx"),
  "/notices": () => import("../screens/settings/Notices.tsx"),
  "/audit": () => import("../screens/settings/Audit.tsx"),

  "/approvals": () => import("../screens/operator/Approvals.tsx"),
  "/tenants": () => import("../screens/operator/Tenants.tsx"),
  "/tenants/$id": () => import("../screens/operator/Tenant.tsx"),
  "/relationships": () => import("../screens/operator/Relationships.tsx"),
  "/rates": () => import("../screens/operator/Rates.tsx"),
  "/flags": () => import("../screens/operator/Flags.tsx"),
  "/master-data": () => import("../screens/operator/MasterData.tsx"),
  "/health": () => import("../screens/operator/Health.tsx"),
};

const root = createRootRoute();
const gate = createRoute({ getParentRoute: () => root, id: "gate", component: Gate });

// Told that a module is missing, the router would reload the page, even with the server out of reach.
function unloaded(cause: unknown): never {
  throw new Error("a screen could not be loaded", { cause });
}

const routesOf = (screens: Screens, parent: typeof root | typeof gate) =>
  Object.entries(screens).map(([path, load]) => createRoute({ getParentRoute: () => parent, path, component: lazyRouteComponent(() => load().catch(unloaded)) }));

export const router = createRouter({
  routeTree: root.addChildren([
    ...routesOf(forAnyone, root),
    gate.addChildren([...routesOf(behindSignIn, gate), createRoute({ getParentRoute: () => gate, path: "$", component: NotFound })]),
  ]),
  defaultPreload: "intent",
  defaultPendingComponent: Loading,
  defaultErrorComponent: Crashed,
  defaultRemountDeps: ({ params }: { params: object }) => params,
  // Every value is text: by default, a search for 007 would become the number 7.
  parseSearch: (query) => Object.fromEntries(new URLSearchParams(query)),
  stringifySearch(search: Record<string, string | undefined>) {
    const query = new URLSearchParams(Object.entries(search).filter((entry): entry is [string, string] => entry[1] !== undefined)).toString();
    return query && `?${query}`;
  },
});

setNavigator((href) => void router.navigate({ href }));
