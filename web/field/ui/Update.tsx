import { type JSX, useEffect, useState } from "react";

export function install(): void {
  if (!("serviceWorker" in navigator)) {
    return;
  }
  const check = (): void => void navigator.serviceWorker.register("/field/worker.js").then((registration) => registration.update()).catch(() => undefined);
  check();
  // An installed app can stay open for weeks.
  addEventListener("online", check);
  setInterval(check, 60 * 60_000);
}

/** Says when a new version has come. */
export function Update(): JSX.Element | null {
  const [updated, setUpdated] = useState(false);
  useEffect(() => {
    if (!("serviceWorker" in navigator)) {
      return undefined;
    }
    let installed = navigator.serviceWorker.controller !== null;
    const changed = (): void => {
      setUpdated(installed);
      installed = true;
    };
    navigator.serviceWorker.addEventListener("controllerchange", changed);
    return () => { navigator.serviceWorker.removeEventListener("controllerchange", changed); };
  }, []);
  return updated ? <aside><button type="button" className="update" onClick={() => { location.reload(); }}>A new version is ready. Restart</button></aside> : null;
}

/** Whether the app itself is stored, so that it starts with no network. It is undefined until that is known. */
export function useStartsOffline(): boolean | undefined {
  const [stored, setStored] = useState<boolean>();
  useEffect(() => {
    const timer = setTimeout(() => { setStored((known) => known ?? false); }, 10_000);
    if ("serviceWorker" in navigator) {
      void navigator.serviceWorker.ready.then(() => { setStored(true); });
    }
    return () => { clearTimeout(timer); };
  }, []);
  return stored;
}
