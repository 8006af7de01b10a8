import { Button, Group, Stack, Text } from "@mantine/core";
import { Fragment, type ReactNode, useEffect, useState } from "react";

import { onChange } from "../../api/client.ts";
import { showsFailure, useData } from "../../api/data.ts";
import type { Typed } from "../../api/graphql.ts";
import { type ListName, type OrderField, type Page, type PageArguments, pageOf, pagesOf, type Where } from "../../api/lists.ts";
import { type ActionList, Actions } from "../Actions.tsx";
import { type Search, useAddress } from "../address.ts";
import { count, counted } from "../format.ts";
import { Empty, Loaded } from "../states.tsx";
import { Export } from "./Export.tsx";
import { type Filter, SearchBox } from "./filters.tsx";
import { Rows, type RowsProps } from "./Rows.tsx";

const pageSize = 25;

interface Props<List extends ListName, Row> extends RowsProps<NoInfer<Row>, OrderField<List>> {
  list: List;
  row: Typed<Row>;
  where?: Where<List>;
  /** What it ascends by at first. Without it, the newest come first. */
  order?: OrderField<List>;
  search?: [label: string, where: (text: string) => Where<List>];
  filters?: (Filter<Where<List>> | false)[];
  /** What to say when there is nothing at all, and the step that changes that. */
  empty: string;
  next?: ActionList;
  bulk?: (rows: NoInfer<Row>[]) => ActionList;
  /** Sets its part of the address apart, where a screen has several tables. */
  prefix?: string;
  /** Draws more from the same conditions, such as a map. */
  above?: (where: { and: Where<List>[] }) => ReactNode;
}

function Paging({ page, move }: { page: Page<unknown>; move: (to: Search) => void }): ReactNode {
  const { hasNextPage, hasPreviousPage, startCursor, endCursor } = page.pageInfo;
  return (
    <Group justify="space-between">
      <Text size="sm" c="dimmed">{counted(page.totalCount, "row")}</Text>
      {(hasNextPage || hasPreviousPage) && (
        <Group gap={6}>
          <Button variant="default" disabled={!hasPreviousPage} onClick={() => { move({ before: startCursor ?? undefined }); }}>Previous</Button>
          <Button variant="default" disabled={!hasNextPage} onClick={() => { move({ after: endCursor ?? undefined }); }}>Next</Button>
        </Group>
      )}
    </Group>
  );
}

/** One of the API's lists. The server pages, sorts and filters it, and the address remembers how. */
export function Table<List extends ListName, Row extends { id: string }>(props: Props<List, Row>): ReactNode {
  const { list, row, search, bulk, prefix = "" } = props;
  const [address, setAddress] = useAddress();
  const [picked, setPicked] = useState<Row[]>([]);
  useEffect(() => onChange(() => { setPicked([]); }), []);
  const get = (name: string): string | undefined => address[prefix + name.toLowerCase()];
  function set(changes: Search, replace?: boolean): void {
    if (!("after" in changes || "before" in changes || "sort" in changes)) {
      setPicked([]); // Rows that a new condition hides must not be acted on unseen.
    }
    const entries = Object.entries({ after: undefined, before: undefined, ...changes });
    setAddress(Object.fromEntries(entries.map(([name, value]) => [prefix + name.toLowerCase(), value])), replace);
  }

  const filters = (props.filters ?? []).filter((filter) => filter !== false);
  const text = get("q");
  const narrowing = [text ? search?.[1](text) : undefined, ...filters.map(({ label, where }) => { const value = get(label); return value ? where(value) : undefined; })].filter((where) => where !== undefined);
  const where = { and: [...(props.where ? [props.where] : []), ...narrowing] };
  const asked = props.columns.map((column) => column && column[2]?.sort).find((sort) => sort === get("sort"));
  const field = (typeof asked === "string" ? asked : (props.order ?? "CREATED_AT")) as OrderField<List>;
  const descending = get("dir") ? get("dir") === "desc" : !props.order;
  const which: PageArguments<List> = { where, orderBy: { field, direction: descending ? "DESC" : "ASC" } };
  const answer = useData(pageOf(list, row), { ...which, ...(get("before") ? { last: pageSize, before: get("before") } : { first: pageSize, after: get("after") }) }, showsFailure);

  const total = answer.data?.page.totalCount ?? 0;
  const isNarrowed = narrowing.length > 0 || Boolean(get("after") ?? get("before"));
  const clear = (): void => { set(Object.fromEntries(["q", ...filters.map(({ label }) => label)].map((name) => [name, undefined]))); };
  const sorting = { by: field, descending, set: (by: OrderField<List>) => { set({ sort: by, dir: by === field && !descending ? "desc" : "asc" }); } };
  const picking = bulk && {
    picked,
    has: ({ id }: Row) => picked.some((one) => one.id === id),
    set: (rows: readonly Row[], on: boolean) => { setPicked([...picked.filter(({ id }) => !rows.some((one) => one.id === id)), ...(on ? rows : [])]); },
  };

  const showAll = <Button variant="default" onClick={clear}>Show all</Button>;
  if (isNarrowed && answer.failure?.code === "INVALID_INPUT") {
    return <Empty next={showAll}>This address asks for a page or a filter that the list does not have.</Empty>;
  }
  return (
    <Stack gap="sm" aria-busy={answer.busy}>
      {(total > 0 || isNarrowed) && (
        <Group gap={6} justify="space-between">
          <Group gap={6}>
            {search && <SearchBox label={search[0]} value={text} set={(q) => { set({ q }, true); }} />}
            {filters.map(({ label, control }) => <Fragment key={label}>{control(get(label), (value) => { set({ [label]: value }); })}</Fragment>)}
          </Group>
          <Group gap={6}>
            {picked.length > 0 && <><Text size="sm">{count(picked.length)} selected</Text><Actions of={bulk?.(picked) ?? []} primary shown={3} /></>}
            {total > 0 && <Export name={list} total={total} pages={() => pagesOf(list, row, which)} />}
          </Group>
        </Group>
      )}
      {total > 0 && props.above?.(where)}
      <Loaded of={answer.failure ? { ...answer, data: undefined } : answer}>
        {({ page }) => {
          if (page.nodes.length > 0) {
            return <><Rows {...props} of={page.nodes} sorting={sorting} picking={picking} /><Paging page={page} move={set} /></>;
          }
          return isNarrowed ? <Empty next={showAll}>Nothing matches.</Empty> : <Empty next={<Actions of={props.next ?? []} />}>{props.empty}</Empty>;
        }}
      </Loaded>
    </Stack>
  );
}
