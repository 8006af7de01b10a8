import { Checkbox, UnstyledButton, VisuallyHidden } from "@mantine/core";
import type { MouseEvent, ReactNode } from "react";

import { type ActionList, Actions } from "../Actions.tsx";
import { go } from "../address.ts";
import { Empty } from "../states.tsx";
import { To } from "../To.tsx";

/** A title, how to draw a row's cell, and whether it is a figure or can be sorted by. */
export type Column<Row, Order = never> = [title: string, cell: (row: Row) => ReactNode, options?: { end?: boolean; sort?: Order }];

export const end = { end: true };

export interface RowsProps<Row, Order> {
  /** A column that is false is left out. */
  columns: (Column<Row, Order> | false)[];
  href?: (row: Row) => string | undefined;
  actions?: (row: Row) => ActionList;
  /** It has so few columns that it stays a table on a phone. */
  narrow?: boolean;
}

interface Props<Row, Order> extends RowsProps<Row, Order> {
  of: readonly Row[];
  empty?: ReactNode;
  sorting?: { by: Order; descending: boolean; set: (by: Order) => void };
  picking?: { picked: Row[]; has: (row: Row) => boolean; set: (rows: readonly Row[], on: boolean) => void };
}

function Heading<Row, Order>({ column: [title, , { end, sort } = {}], sorting }: { column: Column<Row, Order> } & Pick<Props<Row, Order>, "sorting">): ReactNode {
  if (!sort || !sorting) {
    return <th scope="col" data-end={end}>{title}</th>;
  }
  const direction = sorting.descending ? "descending" : "ascending";
  return (
    <th scope="col" data-end={end} aria-sort={sorting.by === sort ? direction : "none"}>
      <UnstyledButton fz="inherit" fw="inherit" onClick={() => { sorting.set(sort); }}>
        {title} <span aria-hidden>{sorting.by === sort ? { descending: "↓", ascending: "↑" }[direction] : "↕"}</span>
      </UnstyledButton>
    </th>
  );
}

/** A click anywhere in a row follows its link, unless it was on a control, in a menu, or selected some text. */
function follow({ target, currentTarget }: MouseEvent, href?: string): void {
  if (href && target instanceof Element && currentTarget.contains(target) && !target.closest("a, button, input, [data-pick]") && !getSelection()?.toString()) {
    go(href);
  }
}

/** A table of rows that are all at hand. */
export function Rows<Row, Order = never>({ of, columns, href, actions, narrow, empty, sorting, picking }: Props<Row, Order>): ReactNode {
  const shown = columns.filter((column) => column !== false);
  if (of.length === 0) {
    return <Empty>{empty ?? "Nothing yet."}</Empty>;
  }
  return (
    <table className="rows" data-narrow={narrow}>
      <thead>
        <tr>
          {picking && <th data-pick><Checkbox size="xs" aria-label="Select all on this page" checked={of.every(picking.has)} onChange={(event) => { picking.set(of, event.currentTarget.checked); }} /></th>}
          {shown.map((column) => <Heading key={column[0]} column={column} sorting={sorting} />)}
          {actions && <th scope="col"><VisuallyHidden>Actions</VisuallyHidden></th>}
        </tr>
      </thead>
      <tbody>
        {of.map((row, i) => {
          const link = href?.(row);
          return (
            <tr key={(row as { id?: string }).id ?? i} data-linked={link} onClick={(event) => { follow(event, link); }}>
              {picking && <td data-pick><Checkbox size="xs" aria-label={`Select row ${String(i + 1)}`} checked={picking.has(row)} onChange={(event) => { picking.set([row], event.currentTarget.checked); }} /></td>}
              {shown.map(([title, cell, { end } = {}], at) => (
                <td key={title} data-title={title} data-end={end} data-first={at === 0 || undefined}>
                  {at === 0 && link ? <To href={link} className="plain-link">{cell(row)}</To> : cell(row)}
                </td>
              ))}
              {actions && <td><Actions of={actions(row)} small /></td>}
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}
