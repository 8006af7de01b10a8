// The refresh token is in a cookie that no script can read. The access token is kept only in memory.
import { type Credentials, request } from "../../api/request.ts";
import { graphql } from "./graphql.ts";
import type { LoginInput, RefreshBrowserMutation } from "./generated/graphql.ts";

const Login = graphql(`mutation LoginBrowser($input: LoginInput!) { loginBrowser(input: $input) { expiresAt } }`);
const Refresh = graphql(`mutation RefreshBrowser { refreshBrowser { accessToken } }`);
const Logout = graphql(`mutation LogoutBrowser { logoutBrowser }`);

const tenantKey = "teleops:tenant";
const refreshAfter = 50 * 60_000; // An access token lasts an hour.

let accessToken: string | undefined;
/** By this device's clock, which need not agree with the server's. */
let refreshAt = 0;
let refreshing: Promise<void> | undefined;

// All tabs share the cookie, so none may go on as whoever was signed in before.
const otherTabs = new BroadcastChannel("teleops:signIn");
otherTabs.onmessage = () => {
  sessionStorage.removeItem(tenantKey);
  location.reload();
};

async function trade(): Promise<void> {
  const { refreshBrowser } = await request<RefreshBrowserMutation>(Refresh.toString());
  if (accessToken && !refreshBrowser) {
    location.reload();
  }
  accessToken = refreshBrowser?.accessToken;
  refreshAt = refreshBrowser ? Date.now() + refreshAfter : Infinity;
}

/** A refresh token works once, so requests share one trade, and tabs take turns. Only a secure page has locks. */
export function refresh(): Promise<void> {
  refreshing ??= (isSecureContext ? navigator.locks.request("teleops:refresh", trade) : trade()).finally(() => (refreshing = undefined));
  return refreshing;
}

export const isRefreshDue = (): boolean => Date.now() >= refreshAt;

export const isSignedIn = (): boolean => accessToken !== undefined;

/** Each tab acts for a tenant of its own choice. */
export const chosenTenant = (): string | null => sessionStorage.getItem(tenantKey);

export function credentials(): Credentials {
  const tenant = chosenTenant();
  return accessToken ? { Authorization: `Bearer ${accessToken}`, ...(tenant && { "X-Tenant-ID": tenant }) } : {};
}

/** Loads the page anew, so that nothing of the former tenant stays in memory. */
export function actFor(tenantID: string | null): void {
  if (tenantID) {
    sessionStorage.setItem(tenantKey, tenantID);
  } else {
    sessionStorage.removeItem(tenantKey);
  }
  location.assign("/");
}

/** The same for a screen that needs no sign-in, which stays open. */
export function actForHere(tenantID: string): void {
  sessionStorage.setItem(tenantKey, tenantID);
  location.reload();
}

function announce(): void {
  sessionStorage.removeItem(tenantKey);
  otherTabs.postMessage(null);
}

export async function signIn(input: LoginInput): Promise<void> {
  await request(Login.toString(), { input });
  announce();
}

export async function signOut(): Promise<void> {
  await request(Logout.toString());
  announce();
  location.assign("/");
}
