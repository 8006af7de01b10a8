import { useLiveQuery } from "dexie-react-hooks";
import { type JSX, useSyncExternalStore } from "react";

import { unsentWork } from "../store/parcels.ts";
import { storage, type StorageState } from "../store/storage.ts";
import { count } from "./words.ts";

const useStorage = (): StorageState => useSyncExternalStore(storage.subscribe, storage.state);

/** Warns while there is unsent work that the browser has not promised to keep. */
export function StorageWarning(): JSX.Element | null {
  const { isKept } = useStorage();
  const unsent = useLiveQuery(async () => Object.values(await unsentWork()).flat().length, [], 0);
  if (isKept !== false || unsent === 0) {
    return null;
  }
  return (
    <p className="notice warn">
      <b>This browser may erase unsent work.</b> You have {count(unsent, "change")} on this phone alone. Find a signal soon, and keep the app open until all is sent.
    </p>
  );
}

/** The warning, and the request to install the app, which is what makes a browser keep its data. */
export function StorageNotice(): JSX.Element | null {
  const { isKept, install } = useStorage();
  const isInstalled = matchMedia("(display-mode: standalone)").matches;
  if (isKept !== false) {
    return null;
  }
  return (
    <>
      <StorageWarning />
      {!isInstalled && install && <button type="button" onClick={() => void install()}>Install the app, to keep your work safe</button>}
      {!isInstalled && !install && (
        <p className="notice">
          <b>Install the app, to keep your work safe.</b> Choose Add to Home Screen in the browser&apos;s menu, or under Share on an iPhone.
          On an iPhone, send your work first: the installed app starts empty.
        </p>
      )}
    </>
  );
}
