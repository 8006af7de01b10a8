package relay

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"entgo.io/ent/dialect/sql"
	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
)

// PageInfo tells where a page stands in its list.
type PageInfo struct {
	HasNextPage, HasPreviousPage bool
	StartCursor, EndCursor       *Cursor
}

// Page is one page of a connection.
type Page[T Row[T]] struct {
	Nodes    []T
	PageInfo PageInfo
	// Count runs only if the caller selected totalCount.
	Count func(context.Context) (int, error)
	field string
}

// CursorOf returns the position of one of the page's rows.
func (p *Page[T]) CursorOf(row T) Cursor {
	return Cursor{field: p.field, key: row.SortKey(p.field), id: row.NodeID()}
}

func newPage[T Row[T]](w *window, rows []T) *Page[T] {
	more := len(rows) > w.size
	page := &Page[T]{Nodes: rows[:min(len(rows), w.size)], field: w.field}
	if w.Last != nil {
		slices.Reverse(page.Nodes)
	}
	page.PageInfo.HasNextPage = w.Before != nil || more && w.Last == nil
	page.PageInfo.HasPreviousPage = w.After != nil || more && w.Last != nil
	if n := len(page.Nodes); n > 0 {
		page.PageInfo.StartCursor = new(page.CursorOf(page.Nodes[0]))
		page.PageInfo.EndCursor = new(page.CursorOf(page.Nodes[n-1]))
	}
	return page
}

// Page returns a page of all the rows that the caller may read.
func (s Source[T]) Page(ctx context.Context, args Args) (*Page[T], error) {
	w, err := newWindow(ctx, s.Table, args)
	if err != nil {
		return nil, err
	}
	rows, err := s.Rows(w.reach(ctx, s.Table), func(q *sql.Selector) { w.shape(only(s.Table.columnsFor(ctx, args.OrderBy), q)) })
	if err != nil {
		return nil, err
	}
	page := newPage(w, rows)
	Link(page.Nodes) // Without the extra row, so that nothing is loaded for it.
	count := sync.OnceValues(func() ([]int, error) {
		var counts []int
		err := s.Scan(Wide(ctx), func(q *sql.Selector) { w.filter(q.Select(sql.Count("*"))) }, &counts)
		return counts, err
	})
	page.Count = func(context.Context) (int, error) {
		counts, err := count()
		if err != nil {
			return 0, err
		}
		return counts[0], nil
	}
	return page, nil
}

// Many returns the parent's page of a to-many edge.
func Many[P Row[P], T Row[T]](ctx context.Context, parent P, edge Edge, args Args, source func() Source[T]) (*Page[T], error) {
	// One place in the query has one set of arguments, and two aliases are two places. A fragment's place may be merged with others.
	from := source()
	place := struct {
		field   *ast.Field
		columns string
	}{graphql.GetFieldContext(ctx).Field.Field, from.Table.columnsFor(ctx, args.OrderBy)}
	pages, err := Shared(ctx, parent, place, func(ctx context.Context, parents []P) (map[string]*Page[T], error) {
		return from.pagesOf(ctx, Distinct(parents, P.NodeID), edge, args, place.columns)
	})
	return pages[parent.NodeID()], err
}

// parentColumn is the name under which a statement returns each row's parent.
const parentColumn = "_parent"

func (s Source[T]) pagesOf(ctx context.Context, parents []string, edge Edge, args Args, columns string) (map[string]*Page[T], error) {
	w, err := newWindow(ctx, s.Table, args)
	if err != nil {
		return nil, err
	}
	rows, err := s.Rows(ctx, func(q *sql.Selector) {
		w.shape(only(columns, q))
		order := q.OrderColumns()
		forEach(parents, edge, q)
		q.OrderBy(order...)
	})
	if Masked(err) != nil {
		return nil, err
	}
	byParent := make(map[string][]T, len(parents))
	for _, row := range rows {
		value, err := row.Value(parentColumn)
		if err != nil {
			return nil, err
		}
		parent := fmt.Sprint(value)
		byParent[parent] = append(byParent[parent], row)
	}
	counts := sync.OnceValues(func() (map[string]int, error) { return s.countsOf(ctx, parents, edge, w) })
	pages := make(map[string]*Page[T], len(parents))
	shown := make([]T, 0, len(rows))
	for _, parent := range parents {
		page := newPage(w, byParent[parent])
		page.Count = func(context.Context) (int, error) {
			byParent, err := counts()
			return byParent[parent], err
		}
		pages[parent] = page
		shown = append(shown, page.Nodes...)
	}
	Link(shown)
	return pages, nil
}

func (s Source[T]) countsOf(ctx context.Context, parents []string, edge Edge, w *window) (map[string]int, error) {
	var rows []struct {
		Parent string `sql:"_parent"`
		Count  int    `sql:"count"`
	}
	err := s.Scan(ctx, func(q *sql.Selector) {
		w.filter(q.Select(sql.Count("*")))
		forEach(parents, edge, q)
	}, &rows)
	counts := make(map[string]int, len(rows))
	for _, row := range rows {
		counts[row.Parent] = row.Count
	}
	return counts, Masked(err)
}

// forEach turns q into a statement that runs the old q once for each parent. LATERAL lets
// each run stop at its LIMIT, where a window function would read every child.
func forEach(parents []string, edge Edge, q *sql.Selector) {
	table := q.TableName()
	inner, args := q.Where(edge.reaches(`"parent"."id"`, q)).Query()
	*q = *sql.Dialect(q.Dialect()).
		SelectExpr(sql.Raw(fmt.Sprintf(`%q.*, "parent"."id" AS %q`, table, parentColumn))).
		FromExpr(rendered{
			fmt.Sprintf(`unnest(%s) AS "parent"("id"), LATERAL (%s) AS %q`, Unseen(fmt.Sprint("$", len(args)+1)), inner, table),
			append(args, parents),
		})
}

// rendered is SQL whose parameters have their numbers already.
type rendered struct {
	text string
	args []any
}

func (r rendered) Query() (string, []any) { return r.text, r.args }
