import { useCallback, useEffect } from "react";
import { useQuery } from "urql";

import { showFailure } from "../ui/toast.ts";
import { onChange } from "./client.ts";
import { type Failure, failureOf } from "./failure.ts";
import { complete, partsOf, type Typed } from "./graphql.ts";

export interface Answer<Result> {
  /** While the next answer is on its way, this is the last one. */
  data: Result | undefined;
  failure: Failure | undefined;
  busy: boolean;
  again: () => void;
}

export interface Reading {
  /** The caller draws the failure. Otherwise a toast tells of it, so that missing data is never taken for no data. */
  showsFailure?: boolean;
}

export const showsFailure: Reading = { showsFailure: true };

/** Keeps a query's answer current. With false for its variables, it asks nothing. */
export function useData<Result, Variables extends object>(query: Typed<Result, Variables>, variables: NoInfer<Variables> | false, reading: Reading = {}): Answer<Result> {
  const pause = variables === false;
  const [{ data, error, fetching }, execute] = useQuery<Result | null>({ query: complete(query), variables: variables || {}, pause });
  const again = useCallback(() => {
    if (!pause) {
      execute({ requestPolicy: "network-only" });
    }
  }, [execute, pause]);
  useEffect(() => onChange(again), [again]);
  const failure = error && !pause ? failureOf(error) : undefined;
  const message = reading.showsFailure ? undefined : failure?.message;
  useEffect(() => {
    if (message) {
      showFailure({ message });
    }
  }, [message]);
  return { data: pause ? undefined : (data ?? undefined), failure, busy: fetching, again };
}

/** The data is null for a record that is missing, hidden or of another type. */
export function useRecord<Row extends { id: string }>(fragment: Typed<Row>, id: string | undefined, reading?: Reading): Answer<Row | null> {
  const query: Typed<{ node: Partial<Row> | null }, { id: string }> = `query Record($id: ID!) { node(id: $id) { ...${partsOf(fragment).name} } }`;
  const answer = useData(query, id !== undefined && { id }, reading);
  return { ...answer, data: answer.data && (answer.data.node?.id ? (answer.data.node as Row) : null) };
}
