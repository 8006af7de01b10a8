export const endpoint = "/graphql";

export type Credentials = Record<string, string>;

/** The values that a reason is worded with, by name. */
export type Params = Record<string, unknown>;

/** What is wrong with one field of an input. */
export interface FieldFault {
  path: string;
  message: string;
  reason?: string;
  params?: Params;
}

interface Extensions {
  code?: string;
  reason?: string;
  params?: Params;
  details?: { next?: string; limit?: string; retryAfterSeconds?: number };
  fields?: FieldFault[];
}

/** The server's own refusal, as opposed to a failure to reach it. */
export class ApiError extends Error {
  readonly code: string | undefined;
  /** The server's stable name for the cause. */
  readonly reason: string | undefined;
  readonly params: Params;
  /** What the server asks for, such as "code" for a second factor. */
  readonly next: string | undefined;
  readonly limit: string | undefined;
  readonly fields: FieldFault[];
  readonly retryAfterSeconds: number | undefined;

  constructor(message: string, extensions?: Extensions) {
    super(message);
    this.code = extensions?.code;
    this.reason = extensions?.reason;
    this.params = extensions?.params ?? {};
    this.next = extensions?.details?.next;
    this.limit = extensions?.details?.limit;
    this.fields = extensions?.fields ?? [];
    this.retryAfterSeconds = extensions?.details?.retryAfterSeconds;
  }
}

export interface Answer<Data> {
  data?: Data;
  errors?: { message: string; extensions?: Extensions }[];
}

/** Runs a query or a mutation, and throws its first error. */
export async function request<Data>(query: string, variables: object = {}, credentials: Credentials = {}): Promise<Data> {
  const response = await fetch(endpoint, {
    method: "POST",
    headers: { "Content-Type": "application/json", Accept: "application/json", ...credentials },
    body: JSON.stringify({ query, variables }),
  });
  return dataOf((await response.json()) as Answer<Data>);
}

export function dataOf<Data>({ data, errors }: Answer<Data>): Data {
  const error = errors?.[0];
  if (error || !data) {
    throw new ApiError(error?.message ?? "the server's answer has no data", error?.extensions);
  }
  return data;
}

/** Puts a failure into a sentence for the page. */
export function explain(error: unknown): string {
  if (error instanceof ApiError) {
    return `${error.message.charAt(0).toUpperCase()}${error.message.slice(1)}.`;
  }
  return "The server cannot be reached.";
}
