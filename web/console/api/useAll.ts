import { useEffect, useReducer, useState } from "react";

import { onChange } from "./client.ts";
import type { Answer } from "./data.ts";
import { type Failure, failureOf } from "./failure.ts";
import type { Typed } from "./graphql.ts";
import { type ListName, type PageArguments, pagesOf } from "./lists.ts";

export const mostAtOnce = 5000;

/** Keeps a whole list current, up to mostAtOnce rows, for a screen that draws them together. */
export function useAll<List extends ListName, Row>(list: List, row: Typed<Row>, which: PageArguments<List> = {}): Answer<Row[]> {
  const [state, setState] = useState<{ data?: Row[]; failure?: Failure }>({});
  const [round, again] = useReducer((count: number) => count + 1, 0);
  const wanted = JSON.stringify(which);
  useEffect(() => onChange(again), []);
  useEffect(() => {
    const left = new AbortController();
    async function load(): Promise<void> {
      const data: Row[] = [];
      for await (const { nodes } of pagesOf(list, row, JSON.parse(wanted) as PageArguments<List>)) {
        if (left.signal.aborted || data.push(...nodes) >= mostAtOnce) {
          break;
        }
      }
      if (!left.signal.aborted) {
        setState({ data });
      }
    }
    load().catch((error: unknown) => {
      setState({ failure: failureOf(error) });
    });
    return () => {
      left.abort();
    };
  }, [list, row, wanted, round]);
  return { data: state.data, failure: state.failure, busy: !state.data, again };
}
