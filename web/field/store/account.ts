import { ApiError, type Credentials } from "../../api/request.ts";
import {
  FieldConsentDocument, FieldLoginDocument, type FieldLoginMutationVariables, FieldLogoutDocument, FieldRefreshDocument, FieldViewerDocument, type TokensFragment,
} from "../api/generated/graphql.ts";
import { type Attachment, type Operation, request } from "../api/request.ts";
import { explain } from "../ui/reasons.ts";
import { type Account, amend, db, signedIn, Superseded, writeAs } from "./database.ts";
import { unsentWork, unwrap, wrap } from "./parcels.ts";

const refreshAfter = 50 * 60_000; // An access token lasts an hour.

type Held = Pick<Account, "tokens" | "refreshKey" | "refreshAt">;
type Profile = Pick<Account, "user" | "tenant" | "tenants" | "permissions" | "consented" | "storageKey" | "profileAt" | "barred" | "needsTOTP">;

const hold = (tokens: TokensFragment): Held => ({ tokens, refreshKey: crypto.randomUUID(), refreshAt: Date.now() + refreshAfter });

export const hasCode = (error: unknown, ...codes: string[]): error is ApiError => error instanceof ApiError && codes.includes(error.code ?? "");

function credentialsOf({ tokens }: Held, tenantID?: string): Credentials {
  return { Authorization: `Bearer ${tokens.accessToken}`, ...(tenantID && { "X-Tenant-ID": tenantID }) };
}

async function profileOf(credentials: Credentials): Promise<Profile> {
  const { user, tenant, tenants, permissions, lockedAt, needsTOTP, locationConsentAt, storageKey } = (await request(FieldViewerDocument, {}, credentials)).viewer;
  if (!user || !tenant || !storageKey) {
    throw new ApiError("this app is for people who work for a tenant");
  }
  const barred = lockedAt ? `${tenant.name} is locked until it pays a bill. Work from before that is still sent.` : undefined;
  return { user, tenant, tenants, permissions, consented: Boolean(locationConsentAt), storageKey, profileAt: Date.now(), barred, needsTOTP };
}

export async function signIn(variables: FieldLoginMutationVariables): Promise<void> {
  const held = hold((await request(FieldLoginDocument, variables)).login);
  const profile = await profileOf(credentialsOf(held));
  const left = await unwrap(profile);
  await db.transaction("rw", db.tables, async () => {
    if (await signedIn()) { // In another tab, a moment ago.
      return;
    }
    await db.account.add({ row: "account", stint: crypto.randomUUID(), ...held, ...profile });
    await db.outbox.bulkAdd(left?.entries ?? []);
    await db.drafts.bulkAdd(left?.drafts ?? []);
    await db.photos.bulkAdd(left?.photos ?? []);
    await db.parcels.where({ userID: profile.user.id }).delete();
  });
}

/** Leaves nothing readable on the phone. Unsent work stays, encrypted, unless it is to be discarded. */
export async function signOut(account: Account, { discard = false } = {}): Promise<void> {
  for (let done = false; !done; ) {
    const work = await unsentWork();
    const parcels = discard ? [] : await wrap(account, work);
    done = await writeAs(account, async () => {
      if (JSON.stringify(await unsentWork()) !== JSON.stringify(work)) { // Another tab has saved or sent something.
        return false;
      }
      await db.parcels.bulkAdd(parcels);
      await Promise.all(db.tables.filter(({ name }) => name !== db.parcels.name).map((table) => table.clear()));
      return true;
    });
  }
  void endOnServer(account).catch(() => undefined); // With no signal, the sign-in runs out by itself: nobody has its tokens.
}

async function trade({ tokens, refreshKey }: Held): Promise<Held> {
  return hold((await request(FieldRefreshDocument, { refreshToken: tokens.refreshToken, key: refreshKey })).refreshTokens);
}

async function endOnServer(held: Held): Promise<void> {
  await request(FieldLogoutDocument, {}, credentialsOf(Date.now() < held.refreshAt ? held : await trade(held)));
}

/** Returns the headers of a request. The tokens are traded if they are due, or if they are those that were refused. */
export async function credentialsFor(account: Account, tenantID = account.tenant.id, refused?: Credentials): Promise<Credentials> {
  // A refresh token works once, and the tabs and the service worker share it.
  return await navigator.locks.request("teleops-field-tokens", async () => {
    const now = await signedIn();
    if (now?.stint !== account.stint) {
      throw new Superseded();
    }
    if (Date.now() < now.refreshAt && credentialsOf(now).Authorization !== refused?.Authorization) {
      return credentialsOf(now, tenantID);
    }
    try {
      const held = await trade(now);
      await amend(now, held);
      return credentialsOf(held, tenantID);
    } catch (error) {
      if (hasCode(error, "UNAUTHENTICATED")) {
        await signOut(now);
      }
      throw error;
    }
  });
}

async function withCredentials<Result>(account: Account, tenantID: string | undefined, work: (credentials: Credentials) => Promise<Result>): Promise<Result> {
  const credentials = await credentialsFor(account, tenantID);
  try {
    return await work(credentials);
  } catch (error) {
    if (!hasCode(error, "UNAUTHENTICATED")) {
      throw error;
    }
    return work(await credentialsFor(account, tenantID, credentials));
  }
}

/** Runs an operation as the account. The variables are made anew for each try. */
export function ask<Data, Variables>(
  account: Account, operation: Operation<Data, Variables>, variables: () => NoInfer<Variables>, { tenantID, attachment }: { tenantID?: string; attachment?: Attachment } = {},
): Promise<Data> {
  return withCredentials(account, tenantID, (credentials) => request(operation, variables(), credentials, attachment));
}

export async function refreshProfile(account: Account): Promise<void> {
  await amend(account, await withCredentials(account, undefined, profileOf).catch((error: unknown) => {
    if (!hasCode(error, "FORBIDDEN")) {
      throw error;
    }
    return { barred: explain(error), needsTOTP: false };
  }));
}

export async function setConsent(account: Account, agreed: boolean): Promise<void> {
  await ask(account, FieldConsentDocument, () => ({ agreed }));
  await amend(account, { consented: agreed });
}

/** What waits for the old tenant is still sent to it. */
export async function chooseTenant(account: Account, tenantID: string): Promise<void> {
  const profile = await withCredentials(account, tenantID, profileOf);
  await writeAs(account, async (now) => {
    await db.account.put({ ...now, ...profile, stint: crypto.randomUUID(), cursor: undefined, syncedAt: undefined, problem: undefined });
    await db.tasks.clear();
    await db.items.clear();
  });
}
