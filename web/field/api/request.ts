import type { DocumentTypeDecoration } from "@graphql-typed-document-node/core";

import { type Answer, ApiError, type Credentials, dataOf, endpoint } from "../../api/request.ts";

/** What the code generator leaves of an operation: its types, and its hash. */
export type Operation<Data, Variables> = DocumentTypeDecoration<Data, Variables>;

export interface Attachment {
  /** Its place in the variables. */
  path: string;
  file: Blob;
}

const patience = 30_000;
// A link that is slower than this is taken for dead.
const slowestBytesPerSecond = 4000;

export function bodyOf<Data, Variables>(operation: Operation<Data, Variables>, variables: Variables): string {
  const { hash } = (operation as { __meta__: { hash: string } }).__meta__;
  return JSON.stringify({ variables, extensions: { persistedQuery: { version: 1, sha256Hash: hash } } });
}

function multipart(operations: string, { path, file }: Attachment): FormData {
  const form = new FormData();
  form.set("operations", operations);
  form.set("map", JSON.stringify({ 0: [`variables.${path}`] }));
  form.set("0", file, "photo");
  return form;
}

/** Runs an operation by its hash. It throws an ApiError for a refusal, and anything else if no answer came. */
export async function request<Data, Variables>(
  operation: Operation<Data, Variables>, variables: Variables, credentials: Credentials = {}, attachment?: Attachment,
): Promise<Data> {
  const body = bodyOf(operation, variables);
  const stop = new AbortController();
  const timer = setTimeout(() => { stop.abort(); }, patience + ((attachment?.file.size ?? 0) / slowestBytesPerSecond) * 1000);
  try {
    const response = await fetch(endpoint, {
      method: "POST",
      signal: stop.signal,
      headers: { Accept: "application/json", ...(!attachment && { "Content-Type": "application/json" }), ...credentials },
      body: attachment ? multipart(body, attachment) : body,
    });
    if (response.status === 413) { // A proxy says so in its own words.
      throw new ApiError("it is larger than the server takes", { code: "LIMIT_EXCEEDED" });
    }
    return dataOf((await response.json()) as Answer<Data>);
  } finally {
    clearTimeout(timer);
  }
}

/** Fetches the file that one of the server's links leads to. It asks the address that the app was opened at, which may not be the public one. */
export async function download(link: string): Promise<Blob | undefined> {
  const { pathname, search } = new URL(link, location.href);
  const stop = new AbortController();
  const timer = setTimeout(() => { stop.abort(); }, patience);
  try {
    const response = await fetch(pathname + search, { signal: stop.signal });
    return response.ok ? await response.blob() : undefined;
  } finally {
    clearTimeout(timer);
  }
}
