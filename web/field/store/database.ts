// What is kept on the phone. These are stored formats: add only optional fields, or else a new Dexie version that upgrades the old rows.
import Dexie, { type EntityTable } from "dexie";

import type {
  CategoryFragment, Condition, EarlierResultFragment, FieldViewerQuery, FixInput, NotFoundReason, OperationInput, PhotoKind, PulledItemFragment,
  PulledTaskFragment, RemovePhotoInput, SitesFragment, TokensFragment,
} from "../api/generated/graphql.ts";

export type Site = SitesFragment["nodes"][number];
export type Category = CategoryFragment;
export type Task = Omit<PulledTaskFragment, "sites"> & { sites: Site[] };
export type Item = PulledItemFragment & { taskID: string; sentBack?: SentBackWork };

/** What was recorded of an item before it was sent back. It is downloaded so that the item can be done again with no signal. */
export interface SentBackWork {
  result?: EarlierResultFragment;
  photos: { id: string; kind: PhotoKind; mustBeRetaken: boolean; thumbnail?: Blob }[];
}

export interface Account extends Pick<FieldViewerQuery["viewer"], "tenants" | "permissions"> {
  row: "account";
  /** New for each sign-in and choice of tenant, so that an answer that was meant for an earlier one is dropped. */
  stint: string;
  user: { id: string; name: string; email: string };
  tenant: { id: string; name: string };
  consented: boolean;
  storageKey: string;
  /** When the server was last asked about all of the above. */
  profileAt: number;
  /** Why the server will take no new work from this person, as it last said. */
  barred?: string;
  /** Whether the tenant requires two-step sign-in, and this person has not turned it on. */
  needsTOTP?: boolean;
  tokens: TokensFragment;
  /** Makes the next refresh safe to send again. */
  refreshKey: string;
  refreshAt: number;
  cursor?: string;
  /** Whether a download has begun and not ended. */
  pulling?: boolean;
  categories?: Category[];
  syncedAt?: number;
  /** Why the last sync did not finish. */
  problem?: string;
}

export const byUrgency = ["refused", "conflict", "held", "waiting", "sent"] as const;
export type State = (typeof byUrgency)[number];

/** One thing to send: evidence, the removal of a photo, or the answer to an offer. */
export interface Entry {
  order: number;
  tenantID: string;
  taskID: string;
  /** The item's id, or the key of unplanned equipment. */
  itemKey?: string;
  /** These two still say what it is once its task has left the phone. */
  title: string;
  place: string;
  savedAt: number;
  operation?: OperationInput;
  answer?: { accept: true } | { accept: false; reason: string };
  removal?: RemovePhotoInput;
  state: State;
  message?: string;
  tries: number;
  evidenceID?: string;
  /** Whether the downloaded checklist shows its outcome. */
  reflected?: boolean;
}

/** Its id is that of the operation that sends it. */
export interface Photo {
  id: string;
  file: Blob;
  thumbnail?: Blob;
}

/** An item's form as it was left. A phone with little memory closes the page while the camera is open. */
export interface Draft {
  itemKey: string;
  taskID: string;
  title: string;
  result?: "FOUND" | "NOT_FOUND";
  serialNumber: string;
  condition?: Condition;
  notFoundReason?: NotFoundReason;
  note: string;
  photos: { id: string; kind: PhotoKind; fix: FixInput }[];
  /** Only for unplanned equipment that was never saved. */
  fresh?: { siteID: string; equipment: string; categoryID?: string };
}

/** Part of the work of someone who has signed out, encrypted. */
export interface Parcel {
  order: number;
  userID: string;
  iv: Uint8Array<ArrayBuffer>;
  content: Blob;
}

export const db = new Dexie("teleops-field") as Dexie & {
  account: EntityTable<Account, "row">;
  tasks: EntityTable<Task, "id">;
  items: EntityTable<Item, "id">;
  outbox: EntityTable<Entry, "order">;
  photos: EntityTable<Photo, "id">;
  drafts: EntityTable<Draft, "itemKey">;
  parcels: EntityTable<Parcel, "order">;
};

db.version(1).stores({
  account: "row", tasks: "id", items: "id, taskID", outbox: "++order, state, taskID", photos: "id", drafts: "itemKey, taskID", parcels: "++order, userID",
});

export const signedIn = (): Promise<Account | undefined> => db.account.get("account");

/** Thrown at work that belongs to a sign-in that has ended here. */
export class Superseded extends Error {}

/** Runs work in one transaction, unless the account has changed hands. */
export function writeAs<Result>({ stint }: Pick<Account, "stint">, work: (now: Account) => Promise<Result>): Promise<Result> {
  return db.transaction("rw", db.tables, async () => {
    const now = await signedIn();
    if (now?.stint !== stint) {
      throw new Superseded();
    }
    return work(now);
  });
}

export async function amend(account: Account, changes: Partial<Account>): Promise<void> {
  await writeAs(account, (now) => db.account.put({ ...now, ...changes }));
}

/** Whether the server lacks it. */
export const isUnsent = ({ state }: Entry): boolean => state === "waiting" || state === "refused";

/** Whether the server certainly lacks it, so that deleting it from the phone is enough. */
export const isOnlyHere = ({ state, tries }: Entry): boolean => state === "refused" || (state === "waiting" && tries === 0);

export const countWaiting = (): Promise<number> => db.outbox.where({ state: "waiting" }).count();
