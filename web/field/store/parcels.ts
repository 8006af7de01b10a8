// Unsent work outlasts a sign-out, encrypted under a key that the server gives only to its owner.
import { type Account, db, type Draft, type Entry, isUnsent, type Parcel, type Photo } from "./database.ts";

export interface Work {
  entries: Entry[];
  drafts: Draft[];
}

/** The first parcel has this. Each that follows has one of the files. */
interface Index extends Work {
  photos: { id: string; hasThumbnail: boolean }[];
}

type Owner = Pick<Account, "user" | "storageKey">;

function keyOf({ storageKey }: Owner): Promise<CryptoKey> {
  return crypto.subtle.importKey("raw", Uint8Array.from(atob(storageKey), (byte) => byte.charCodeAt(0)), "AES-GCM", false, ["encrypt", "decrypt"]);
}

export async function unsentWork(): Promise<Work> {
  return { entries: await db.outbox.filter(isUnsent).toArray(), drafts: await db.drafts.toArray() };
}

export async function wrap(owner: Owner, work: Work): Promise<Omit<Parcel, "order">[]> {
  if (work.entries.length + work.drafts.length === 0) {
    return [];
  }
  const ids = [...work.entries.flatMap(({ operation }) => (operation?.photo ? [operation.id] : [])), ...work.drafts.flatMap(({ photos }) => photos.map(({ id }) => id))];
  const photos = (await db.photos.bulkGet(ids)).filter((photo) => photo !== undefined);
  const index: Index = { ...work, photos: photos.map(({ id, thumbnail }) => ({ id, hasThumbnail: thumbnail !== undefined })) };
  const key = await keyOf(owner);
  const parcels = [];
  // One at a time, since a day's photos do not fit in a cheap phone's memory.
  for (const plain of [new Blob([JSON.stringify(index)]), ...photos.flatMap(({ file, thumbnail }) => (thumbnail ? [file, thumbnail] : [file]))]) {
    const iv = crypto.getRandomValues(new Uint8Array(12));
    parcels.push({ userID: owner.user.id, iv, content: new Blob([await crypto.subtle.encrypt({ name: "AES-GCM", iv }, key, await plain.arrayBuffer())]) });
  }
  return parcels;
}

/** Returns what the owner has left on this phone, if anything. */
export async function unwrap(owner: Owner): Promise<(Work & { photos: Photo[] }) | undefined> {
  const parcels = await db.parcels.where({ userID: owner.user.id }).sortBy("order");
  const key = await keyOf(owner);
  const files: Blob[] = [];
  for (const { iv, content } of parcels) {
    files.push(new Blob([await crypto.subtle.decrypt({ name: "AES-GCM", iv }, key, await content.arrayBuffer())]));
  }
  const first = files.shift();
  if (!first) {
    return undefined;
  }
  const next = (): Blob => files.shift() ?? new Blob();
  const index = JSON.parse(await first.text()) as Index;
  return { ...index, photos: index.photos.map(({ id, hasThumbnail }) => ({ id, file: next(), thumbnail: hasThumbnail ? next() : undefined })) };
}
