import { useParams } from "@tanstack/react-router";
import type { ReactNode } from "react";

import { showsFailure, useData, useRecord } from "../api/data.ts";
import type { Typed } from "../api/graphql.ts";
import { NotFound } from "./Page.tsx";
import { Loaded } from "./states.tsx";

/** Draws a query's answer. */
export function Query<Result, Variables extends object>(props: { of: Typed<Result, Variables>; with: NoInfer<Variables>; children: (data: Result) => ReactNode }): ReactNode {
  return <Loaded of={useData(props.of, props.with, showsFailure)}>{props.children}</Loaded>;
}

/** The part of the address that a route has as $id. */
export const useRouteID = (): string => useParams({ strict: false, select: (parameters: { id?: string }) => parameters.id ?? "" });

/** Draws one record, by default the one that the address names. */
export function One<Row extends { id: string }>({ of, id, children }: { of: Typed<Row>; id?: string; children: (row: Row) => ReactNode }): ReactNode {
  const routeID = useRouteID();
  return <Loaded of={useRecord(of, id ?? routeID, showsFailure)}>{(row) => (row ? children(row) : <NotFound />)}</Loaded>;
}
