// The service worker: it serves the app with no network, and syncs while the app is closed.
import { syncOnce, syncTag } from "./sync/round.ts";

/** Set by the build. The names have the hashes of their contents. */
declare const APP_FILES: string[];

interface WorkerEvent {
  waitUntil: (work: Promise<unknown>) => void;
}

// The library that has these types cannot be loaded beside the page's.
declare const self: {
  skipWaiting: () => Promise<void>;
  clients: { claim: () => Promise<void> };
  addEventListener: {
    (type: "install" | "activate", listener: (event: WorkerEvent) => void): void;
    (type: "sync", listener: (event: WorkerEvent & { tag: string }) => void): void;
    (type: "fetch", listener: (event: { request: Request; respondWith: (response: Promise<Response>) => void }) => void): void;
  };
};

const prefix = "teleops-field ";
const cacheName = prefix + APP_FILES.join();

async function install(): Promise<void> {
  const cache = await caches.open(cacheName);
  await cache.addAll(APP_FILES.map((name) => new Request(name, { cache: "no-cache" })));
  // During an upgrade, the page may come from a server of another version than this worker did.
  const page = await (await cache.match("./"))?.text();
  if (!APP_FILES.filter((name) => /\.(js|css)$/.test(name)).every((name) => page?.includes(name))) {
    throw new Error("the page is of another version");
  }
  await self.skipWaiting(); // The app loads nothing after its start, so an open page loses nothing.
}

async function activate(): Promise<void> {
  const old = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== cacheName);
  await Promise.all([...old.map((name) => caches.delete(name)), self.clients.claim()]);
}

async function serve(request: Request): Promise<Response> {
  return (await caches.match(request, { cacheName, ignoreSearch: true, ignoreVary: true })) ?? fetch(request);
}

async function syncOrFail(): Promise<void> {
  if (!(await syncOnce()).finished) {
    throw new Error("some work still waits"); // The browser then tries again later.
  }
}

self.addEventListener("install", (event) => { event.waitUntil(install()); });
self.addEventListener("activate", (event) => { event.waitUntil(activate()); });
self.addEventListener("sync", (event) => {
  if (event.tag === syncTag) {
    event.waitUntil(syncOrFail());
  }
});
self.addEventListener("fetch", (event) => {
  if (event.request.method === "GET") {
    event.respondWith(serve(event.request));
  }
});
