import { type AccountState, type Viewer, viewerQuery } from "../api/account.ts";
import { type Credentials, request } from "../api/request.ts";
import { credentials, isRefreshDue, isSignedIn, refresh, signOut } from "../console/api/signIn.ts";
import type { Caller } from "./caller.ts";

/** The sign-in that the console keeps in its cookie. */
class ConsoleCaller implements Caller {
  readonly #listeners = new Set<() => void>();
  #state: AccountState & { viewer: Viewer };

  constructor(viewer: Viewer) {
    this.#state = { viewer };
  }

  readonly state = (): AccountState => this.#state;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  async signOut(): Promise<void> {
    try {
      await signOut();
    } catch {
      this.#set({ ...this.#state, notice: "The server cannot be reached, so you are still signed in." });
    }
  }

  chooseTenant(id: string): void {
    const { viewer } = this.#state;
    this.#set({ viewer: { ...viewer, tenant: viewer.tenants.find((tenant) => tenant.id === id) ?? viewer.tenant } });
  }

  async credentials(): Promise<Credentials> {
    if (isRefreshDue()) {
      await refresh();
    }
    const { tenant } = this.#state.viewer;
    return { ...credentials(), ...(tenant && { "X-Tenant-ID": tenant.id }) };
  }

  /** A refresh gets a new token, or reloads the page if the sign-in has ended. If it fails, the next refusal tries again. */
  noteRefused(authorization: string | null): void {
    if (authorization === credentials().Authorization) {
      refresh().catch(() => undefined);
    }
  }

  #set(state: AccountState & { viewer: Viewer }): void {
    this.#state = state;
    for (const listener of this.#listeners) {
      listener();
    }
  }
}

/** Returns whoever is signed in to the console in this browser, for the tenant that this tab has chosen there. */
export async function consoleCaller(): Promise<Caller | undefined> {
  await refresh();
  if (!isSignedIn()) {
    return undefined;
  }
  const { viewer } = await request<{ viewer: Viewer }>(viewerQuery, {}, credentials());
  return new ConsoleCaller(viewer);
}
