// Whether the browser has promised to keep what the app stores. Without that promise it may erase unsent work
// to make room, and Safari does so after seven days without a visit. Browsers give the promise to installed apps.

/** Chrome's offer to install the app. The types of the DOM lack it. */
interface InstallOffer extends Event {
  prompt: () => Promise<unknown>;
}

export interface StorageState {
  /** Undefined until the browser has answered. */
  isKept?: boolean;
  /** Set where the browser lets a page start its own installation. */
  install?: () => Promise<void>;
}

const listeners = new Set<() => void>();
let state: StorageState = {};

function change(changes: StorageState): void {
  state = { ...state, ...changes };
  listeners.forEach((listener) => { listener(); });
}

export const storage = {
  state: (): StorageState => state,
  subscribe: (listener: () => void): (() => void) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  },
};

/** A browser that has said no may say yes later, once the app is installed or much used. */
async function askToKeep(): Promise<void> {
  try {
    change({ isKept: await navigator.storage.persisted() });
    if (!state.isKept) { // Firefox asks the person, who may take long or never answer.
      change({ isKept: await navigator.storage.persist() });
    }
  } catch {
    change({ isKept: false }); // An older Safari has neither function.
  }
}

export function watchStorage(): void {
  addEventListener("beforeinstallprompt", (event) => {
    event.preventDefault();
    change({
      install: async () => {
        change({ install: undefined }); // An offer can be used once.
        await (event as InstallOffer).prompt();
      },
    });
  });
  addEventListener("appinstalled", () => void askToKeep());
  document.addEventListener("visibilitychange", () => {
    if (document.visibilityState === "visible") {
      void askToKeep();
    }
  });
  void askToKeep();
}
