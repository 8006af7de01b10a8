import { useSyncExternalStore } from "react";

function subscribe(listener: () => void): () => void {
  addEventListener("hashchange", listener);
  return () => { removeEventListener("hashchange", listener); };
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

/** The screen is in the address, so a page that the phone has closed opens where it was. */
export const useRoute = (): string[] => useSyncExternalStore(subscribe, () => location.hash).slice(2).split("/").map(decoded);

export const href = (...parts: string[]): string => `#/${parts.map(encodeURIComponent).join("/")}`;
