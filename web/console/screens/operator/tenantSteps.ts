// What operators and corporates do to a tenant. Each step shows only while the server lists it.
import type { ReactNode } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { isKind } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { type Fields, optional, why } from "../../ui/form/Fields.tsx";
import { count, dayOf } from "../../ui/format.ts";

export const Managed = graphql(`
  fragment ManagedTenant on Tenant {
    id name slug kind status availableActions updatableFields
    admins { name email joined totpEnabled }
    standing { managed independentVendors requestsPerMinute ownRequestsPerMinute }
  }
`);
const Closed = graphql(`fragment ClosedTenant on Tenant { name standing { purgeAt } }`);

type Tenant = ResultOf<typeof Managed>;

export const andCircles = ({ kind }: Pick<Tenant, "kind">): string => (kind === "CORPORATE" ? " and its circles" : "");

export function decide(tenant: Tenant): ActionList {
  const input = { tenantID: tenant.id };
  const wasRejected = tenant.status === "REJECTED";
  return [
    action(wasRejected ? "Approve after all" : "Approve", "approveTenant", { on: tenant, input, done: `${tenant.name} is approved.` }),
    action("Reject", "rejectTenant", {
      on: tenant, input, danger: true, fields: why, select: Closed,
      says: `${tenant.name} is mailed your reason, and cannot sign in. You can still approve it until its registration is erased.`,
      done: ({ name, standing }) => `${name} is rejected. It will be erased on ${dayOf(standing?.purgeAt)}.`,
    }),
  ];
}

export const governanceFields = (f: Fields<{ managed: boolean; independentVendors: boolean }>): ReactNode[] => [
  f.check("managed", "The corporate may act for it"),
  f.check("independentVendors", "It hires vendors without the corporate's approval"),
];

export function editTenant(tenant: Tenant): Action {
  const { standing } = tenant;
  const may = (field: string): boolean => tenant.updatableFields.includes(field);
  const usualRate = standing && !standing.ownRequestsPerMinute ? `${count(standing.requestsPerMinute)}, as for everyone` : "As for everyone";
  return action("Edit", "updateTenant", {
    on: tenant,
    id: tenant.id,
    title: `Edit ${tenant.name}`,
    current: { name: tenant.name, managed: standing?.managed, independentVendors: standing?.independentVendors, requestsPerMinute: standing?.ownRequestsPerMinute },
    whenCleared: { requestsPerMinute: { requestsPerMinute: 0 } },
    fields: (f) => [
      may("name") && f.text("name", "Name"),
      ...(may("managed") ? governanceFields(f) : []),
      may("requestsPerMinute") && f.number("requestsPerMinute", "Requests a minute", { ...optional, placeholder: usualRate }),
    ],
    submit: "Save",
  });
}

export const inviteFounder = (tenant: Tenant): Action => action("Correct or invite its admin again", "inviteFounder", {
  on: tenant,
  rare: true,
  input: { tenantID: tenant.id, email: tenant.admins?.[0]?.email },
  says: "Nobody has joined it yet. A new invitation goes to this address, and the earlier one stops working.",
  fields: (f) => [f.text("email", "Its admin's email", { type: "email" })],
  submit: "Invite",
  done: (_, { email }) => `The invitation is on its way to ${email ?? "them"}.`,
});

export const deleteTenant = (tenant: Tenant, label = "Delete"): Action => action(label, "deleteTenant", {
  on: tenant,
  rare: true,
  danger: true,
  input: { tenantID: tenant.id },
  says: `Everyone in ${tenant.name}${andCircles(tenant)} loses access at once, and its plans are cancelled. ${isKind("PLATFORM") ? "You" : "The operator"} can restore it for a while. Then its data is erased for good.`,
  fields: (f) => [f.text("confirmSlug", `Type ${tenant.slug} to confirm`)],
  select: Closed,
  done: ({ name, standing }) => `${name} is deleted. Its data will be erased on ${dayOf(standing?.purgeAt)}.`,
});
