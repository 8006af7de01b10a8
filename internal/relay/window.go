package relay

import (
	"context"
	"slices"

	"entgo.io/contrib/entgql"
	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/internal/fault"
)

// Page sizes, for a root list and for each parent of a nested one.
const (
	DefaultPageSize = 50
	MaxPageSize     = 200
)

// defaultOrder is the order field that every entity has.
const defaultOrder = "CREATED_AT"

// Args are the arguments of every connection field.
type Args struct {
	After, Before *Cursor
	First, Last   *int
	OrderBy       *Order
	Where         map[string]any
}

// Order is the orderBy argument.
type Order struct {
	Field     string
	Direction entgql.OrderDirection
}

// PageSize returns how many rows first or last ask for.
func PageSize(first, last *int) (int, error) {
	name, size := "first", first
	if last != nil {
		name, size = "last", last
	}
	switch {
	case first != nil && last != nil:
		return 0, fault.Invalid("last", "FIRST_AND_LAST", "cannot be given together with first")
	case size == nil:
		return DefaultPageSize, nil
	case *size < 0:
		return 0, fault.Invalid(name, "NEGATIVE", "must not be negative")
	case *size > MaxPageSize:
		return 0, fault.OverLimit("pageSize", MaxPageSize, "PAGE_TOO_LARGE", "{argument} is {size}, and a page holds at most {maximum}", name, *size, MaxPageSize)
	}
	return *size, nil
}

// window is checked Args: the part of an ordered, filtered table that a page shows.
type window struct {
	Args
	size       int
	field      string
	columns    []string
	descending bool
	filter     func(*sql.Selector)
}

func newWindow(ctx context.Context, table *Table, args Args) (*window, error) {
	w := &window{Args: args, field: defaultOrder, filter: func(*sql.Selector) {}}
	var err error
	if w.size, err = PageSize(args.First, args.Last); err != nil {
		return nil, err
	}
	if args.OrderBy != nil {
		w.field, w.descending = args.OrderBy.Field, args.OrderBy.Direction == entgql.OrderDirectionDesc
	}
	column, ok := table.Orders[w.field]
	if !ok {
		return nil, fault.Invalid("orderBy.field", "ORDER_UNKNOWN", "is not a field that this list can be ordered by")
	}
	w.columns = slices.Compact([]string{column, "id"})
	if args.After != nil && args.After.field != w.field {
		return nil, fault.Invalid("after", "CURSOR_INVALID", "is a cursor from another order")
	}
	if args.Before != nil && args.Before.field != w.field {
		return nil, fault.Invalid("before", "CURSOR_INVALID", "is a cursor from another order")
	}
	if args.Where != nil {
		matches, err := new(filterCompiler).compile(ctx, table, args.Where)
		if err != nil {
			return nil, err
		}
		w.filter = func(s *sql.Selector) { s.Where(matches(s)) }
	}
	return w, nil
}

// shape reads one row more than the page, which tells whether another page follows.
func (w *window) shape(s *sql.Selector) {
	w.filter(s)
	w.beyond(s, w.After, !w.descending)
	w.beyond(s, w.Before, w.descending)
	w.order(s)
	s.Limit(w.size + 1)
}

func (w *window) beyond(s *sql.Selector, cursor *Cursor, greater bool) {
	if cursor == nil {
		return
	}
	compare := sql.CompositeLT
	if greater {
		compare = sql.CompositeGT
	}
	values := []any{cursor.key, cursor.id}
	s.Where(compare(s.Columns(w.columns...), values[len(values)-len(w.columns):]...))
}

// order runs from the far end when the caller asked for the last rows.
func (w *window) order(s *sql.Selector) {
	for _, column := range s.Columns(w.columns...) {
		if w.descending != (w.Last != nil) {
			column = sql.Desc(column)
		}
		s.OrderBy(column)
	}
}
