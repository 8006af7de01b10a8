import { ApiError, type Credentials, request } from "./request.ts";

interface Tokens {
  accessToken: string;
  refreshToken: string;
}

interface Tenant {
  id: string;
  name: string;
}

export interface Viewer {
  user: { id: string; email: string };
  tenant: Tenant | null;
  tenants: Tenant[];
}

interface SignIn {
  tokens: Tokens;
  /** By this device's clock, which need not agree with the server's. */
  refreshAt: number;
  viewer: Viewer;
}

export interface AccountState {
  viewer?: Viewer;
  /** What the person should know about how the last sign-in ended. */
  notice?: string;
}

const storageKey = "teleops:signIn";
const minute = 60_000;
const refreshAfter = 50 * minute; // An access token lasts an hour.

const endedNotice = "Your sign-in has ended. Sign in again.";
const unconfirmedNotice = "You are signed out here, but the server did not confirm it. End that sign-in with revokeDevice.";

const login = `mutation Login($input: LoginInput!) { tokens: login(input: $input) { accessToken refreshToken } }`;
const refreshTokens = `mutation RefreshTokens($input: RefreshTokensInput!) { tokens: refreshTokens(input: $input) { accessToken refreshToken } }`;
const logout = `mutation Logout { logout }`;
export const viewerQuery = `query Viewer { viewer { user { id email } tenant { id name } tenants { id name } } }`;

function credentialsOf(tokens: Tokens, tenant?: Tenant | null): Credentials {
  return { Authorization: `Bearer ${tokens.accessToken}`, ...(tenant && { "X-Tenant-ID": tenant.id }) };
}

function isUnauthenticated(error: unknown): boolean {
  return error instanceof ApiError && error.code === "UNAUTHENTICATED";
}

/** Ends a sign-in on the server, which takes an access token that is still good. */
async function end({ tokens, refreshAt, viewer }: SignIn): Promise<void> {
  await request(logout, {}, credentialsOf(Date.now() >= refreshAt ? await trade(tokens) : tokens, viewer.tenant));
}

async function trade({ refreshToken }: Tokens): Promise<Tokens> {
  return (await request<{ tokens: Tokens }>(refreshTokens, { input: { refreshToken } })).tokens;
}

/** Who is signed in. With sessionStorage, two browser tabs can be two people. */
export class Account {
  readonly #storage: Storage;
  readonly #listeners = new Set<() => void>();
  #signIn: SignIn | undefined;
  #state: AccountState;
  #refreshing: Promise<void> | undefined;

  constructor(storage: Storage) {
    this.#storage = storage;
    const stored = storage.getItem(storageKey);
    this.#signIn = stored ? (JSON.parse(stored) as SignIn) : undefined;
    this.#state = { viewer: this.#signIn?.viewer };
    setInterval(() => void this.#refreshIfDue(), minute);
  }

  readonly state = (): AccountState => this.#state;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  async signIn(email: string, password: string, code?: string): Promise<void> {
    const { tokens } = await request<{ tokens: Tokens }>(login, { input: { email, password, code } });
    const { viewer } = await request<{ viewer: Viewer }>(viewerQuery, {}, credentialsOf(tokens));
    this.#set({ tokens, refreshAt: Date.now() + refreshAfter, viewer });
  }

  /** Forgets the tokens first, so that a server that is out of reach keeps nobody signed in here. */
  async signOut(): Promise<void> {
    const signIn = this.#signIn;
    if (!signIn) {
      return;
    }
    this.#set(undefined);
    try {
      await end(signIn);
    } catch (error) {
      if (!isUnauthenticated(error) && !this.#signIn) {
        this.#set(undefined, unconfirmedNotice);
      }
    }
  }

  chooseTenant(id: string): void {
    const tenant = this.#signIn?.viewer.tenants.find((candidate) => candidate.id === id);
    if (this.#signIn && tenant) {
      this.#set({ ...this.#signIn, viewer: { ...this.#signIn.viewer, tenant } });
    }
  }

  /** The headers of a request, which are also the payload that opens a websocket. */
  async credentials(): Promise<Credentials> {
    await this.#refreshIfDue(); // The timer stands still while the device sleeps.
    return this.#signIn ? credentialsOf(this.#signIn.tokens, this.#signIn.viewer.tenant) : {};
  }

  /** Signs out if the server has refused this Authorization header, and it is the present one. */
  noteRefused(authorization: string | null): void {
    if (this.#signIn && authorization === credentialsOf(this.#signIn.tokens).Authorization) {
      this.#set(undefined, endedNotice);
    }
  }

  async #refreshIfDue(): Promise<void> {
    if (this.#signIn && Date.now() >= this.#signIn.refreshAt) {
      // A refresh token works once, so requests that come together share one trade.
      await (this.#refreshing ??= this.#refresh(this.#signIn.tokens).finally(() => (this.#refreshing = undefined)));
    }
  }

  async #refresh(old: Tokens): Promise<void> {
    try {
      const tokens = await trade(old);
      if (this.#signIn?.tokens === old) {
        this.#set({ ...this.#signIn, tokens, refreshAt: Date.now() + refreshAfter });
      }
    } catch (error) {
      // Any other failure may pass, and the next request tries again.
      if (isUnauthenticated(error) && this.#signIn?.tokens === old) {
        this.#set(undefined, endedNotice);
      }
    }
  }

  #set(signIn: SignIn | undefined, notice?: string): void {
    if (signIn) {
      this.#storage.setItem(storageKey, JSON.stringify(signIn));
    } else {
      this.#storage.removeItem(storageKey);
    }
    this.#signIn = signIn;
    this.#state = { viewer: signIn?.viewer, notice };
    for (const listener of this.#listeners) {
      listener();
    }
  }
}
