import Dexie from "dexie";

import { ApiError } from "../../api/request.ts";
import { refreshProfile } from "../store/account.ts";
import { type Account, amend, countWaiting, signedIn, Superseded } from "../store/database.ts";
import { explain } from "../ui/reasons.ts";
import { pull } from "./pull.ts";
import { pushPhotos, pushResults } from "./push.ts";

export const syncTag = "teleops-field-sync";

export interface Round {
  /** Whether nothing is left to send or to fetch. */
  finished: boolean;
  /** Whether something got through. A link that comes and goes is then worth trying again soon. */
  advanced?: boolean;
  retryAfterSeconds?: number;
}

export const canWork = ({ permissions }: Account): boolean => permissions.includes("tasks.perform") || permissions.includes("tasks.manage");

/** Each step runs though an earlier one was refused: a locked tenant can push and not pull, and one without consent the reverse. */
async function exchange(account: Account): Promise<ApiError | undefined> {
  let refusal: ApiError | undefined;
  async function step<Result>(work: (account: Account) => Promise<Result>): Promise<Result | undefined> {
    try {
      return await work(account);
    } catch (error) {
      if (!(error instanceof ApiError) || error.code === "RATE_LIMITED") {
        throw error;
      }
      refusal ??= error;
      return undefined;
    }
  }
  if (account.problem !== undefined || !navigator.onLine) {
    await step(pull); // A result that may have left can no longer be replaced, so none is sent on a link that is in doubt.
  }
  await step(pushResults);
  await step(pull);
  if (await step(pushPhotos)) {
    await step(pull);
  }
  if (refusal || account.barred !== undefined || !canWork(account) || Date.now() - account.profileAt > 10 * 60_000) {
    await step(refreshProfile); // Consent or rights may have changed elsewhere.
  }
  return refusal;
}

/** Sends what waits and fetches what has changed. One round runs at a time, among all tabs and the service worker. */
export async function syncOnce(): Promise<Round> {
  return await navigator.locks.request(syncTag, async (): Promise<Round> => {
    const account = await signedIn();
    if (!account) {
      return { finished: true };
    }
    const before = await countWaiting();
    const failure = await exchange(account).catch((error: unknown) => error);
    try {
      await amend(account, failure ? { problem: describe(failure) } : { problem: undefined, syncedAt: Date.now() });
    } catch (error) {
      return { finished: error instanceof Superseded };
    }
    const left = await countWaiting();
    return { finished: !failure && left === 0, advanced: left < before, retryAfterSeconds: failure instanceof ApiError ? failure.retryAfterSeconds : undefined };
  });
}

/** Puts any failure into a sentence. */
export function describe(error: unknown): string {
  if (error instanceof Error && `${error.name} ${error.message}`.includes("QuotaExceeded")) {
    return "This phone has no room left. Free some, and try again.";
  }
  return error instanceof Dexie.DexieError ? `This browser cannot store the app's data (${error.name}).` : explain(error);
}
