import { ask } from "./client.ts";
import type { Lists } from "./generated/catalog.ts";
import { partsOf, type Typed } from "./graphql.ts";

export type ListName = keyof Lists;
export type Where<List extends ListName> = Lists[List]["where"];
export type OrderField<List extends ListName> = Lists[List]["order"];

export interface PageArguments<List extends ListName> {
  first?: number;
  after?: string;
  last?: number;
  before?: string;
  where?: Where<List> | { and: Where<List>[] };
  orderBy?: { field: OrderField<List>; direction: "ASC" | "DESC" };
}

export interface Page<Row> {
  nodes: Row[];
  totalCount: number;
  pageInfo: { hasNextPage: boolean; hasPreviousPage: boolean; startCursor: string | null; endCursor: string | null };
}

/** The query for a page of one of the API's lists. */
export function pageOf<List extends ListName, Row>(list: List, row: Typed<Row>): Typed<{ page: Page<Row> }, PageArguments<List>> {
  const { name, type } = partsOf(row);
  return `query ${name}Page($first: Int, $after: Cursor, $last: Int, $before: Cursor, $where: ${type}WhereInput, $orderBy: ${type}Order) {
    page: ${list}(first: $first, after: $after, last: $last, before: $before, where: $where, orderBy: $orderBy) {
      totalCount pageInfo { hasNextPage hasPreviousPage startCursor endCursor } nodes { ...${name} }
    }
  }`;
}

/** Yields each page of a list in turn. */
export async function* pagesOf<List extends ListName, Row>(list: List, row: Typed<Row>, which: PageArguments<List>): AsyncGenerator<Page<Row>> {
  for (let after: string | undefined, more = true; more; ) {
    const { page } = await ask(pageOf(list, row), { first: 200, ...which, after });
    yield page;
    [after, more] = [page.pageInfo.endCursor ?? undefined, page.pageInfo.hasNextPage];
  }
}
