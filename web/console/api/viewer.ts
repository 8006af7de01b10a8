import { graphql } from "./graphql.ts";
import type { TenantKind, WhoQuery } from "./generated/graphql.ts";

export const Who = graphql(`
  query Who {
    viewer {
      memberID permissions features lockedAt needsTOTP
      user { id name email totpEnabled }
      tenant { id name slug kind corporate { id } }
      tenants { id name status }
      providers { customerID name }
      subscriber { id account { id } }
    }
  }
`);

export type Viewer = WhoQuery["viewer"];

/** A permission, or some of which one is enough. */
export type Needs = string | readonly string[];

let current: Viewer = { permissions: [], features: [], tenants: [], providers: [], needsTOTP: false };

/** The shell calls this before it draws a screen, and draws it anew when the rights have changed. */
export function setViewer(next: Viewer): void {
  current = next;
}

export const viewer = (): Viewer => current;

export const tenantID = (): string => current.tenant?.id ?? "";

export const isSubscriber = (): boolean => Boolean(current.subscriber);

export const isKind = (...kinds: TenantKind[]): boolean => !isSubscriber() && kinds.some((kind) => kind === current.tenant?.kind);

export const can = (needs?: Needs): boolean => needs === undefined || [needs].flat().some((permission) => current.permissions.includes(permission));

/** Whether a tenant is the one that the viewer works for. A subscriber works for none. */
export const isOwn = (tenant?: { id: string } | null): boolean => !isSubscriber() && tenant?.id === tenantID();
