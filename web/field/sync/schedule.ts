// When the open page syncs.
import { countWaiting } from "../store/database.ts";
import { type Round, syncOnce, syncTag } from "./round.ts";

const [firstRetry, longestRetry, whenIdle] = [2000, 5 * 60_000, 60_000];

const listeners = new Set<() => void>();
let [running, wanted, failures] = [false, false, 0];
let timer: ReturnType<typeof setTimeout> | undefined;

export const activity = {
  isSyncing: (): boolean => running,
  subscribe: (listener: () => void): (() => void) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  },
};

function setRunning(now: boolean): void {
  running = now;
  listeners.forEach((listener) => { listener(); });
}

/** Where the browser can, the service worker sends what waits once there is signal, with the app closed. */
async function leaveToWorker(): Promise<void> {
  const registration: (ServiceWorkerRegistration & { sync?: { register: (tag: string) => Promise<void> } }) | undefined = await navigator.serviceWorker.getRegistration();
  if (await countWaiting()) {
    await registration?.sync?.register(syncTag);
  }
}

async function run(): Promise<void> {
  clearTimeout(timer);
  if ((wanted = running)) {
    return;
  }
  setRunning(true);
  const { finished, advanced, retryAfterSeconds = 0 } = await syncOnce().catch((): Round => ({ finished: false }));
  setRunning(false);
  failures = finished ? 0 : advanced ? 1 : failures + 1;
  // At random, so that a crew that comes back into signal together does not ask together.
  const backoff = Math.min(firstRetry * 2 ** (failures - 1), longestRetry) * (0.75 + Math.random() / 2);
  const wait = Math.max(isWanted() ? 0 : finished ? whenIdle : backoff, retryAfterSeconds * 1000);
  timer = setTimeout(() => {
    if (!finished || wait === 0 || document.visibilityState === "visible") {
      void run();
    }
  }, wait);
  if (!finished) {
    await leaveToWorker().catch(() => undefined);
  }
}

const isWanted = (): boolean => wanted;

/** Syncs at once, or after the round that is running. */
export function syncNow(): void {
  failures = 0;
  void run();
}

export function keepInSync(): void {
  addEventListener("online", syncNow);
  document.addEventListener("visibilitychange", () => {
    if (document.visibilityState === "visible") {
      syncNow();
    } else {
      void leaveToWorker().catch(() => undefined);
    }
  });
  syncNow();
}
