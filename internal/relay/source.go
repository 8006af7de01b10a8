package relay

import (
	"context"
	"strings"

	"entgo.io/ent"
	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/internal/fault"
)

// Table describes an entity to this package.
type Table struct {
	Name string
	// Prefix is that of its ids, and Connection the type of its pages in the API.
	Prefix, Connection string
	// Columns has what each of its plain fields and edges reads, by their names in the API.
	Columns map[string][]string
	// Policy is a pointer because ent sets policies after tables are declared.
	Policy *ent.Policy
	// Filters and Orders are by their names in the API.
	Filters map[string]Filter
	Orders  map[string]string
}

// Source reads a table's rows under its policy. Shape edits the statement last.
type Source[T Row[T]] struct {
	Table *Table
	Rows  func(ctx context.Context, shape func(*sql.Selector)) ([]T, error)
	Scan  func(ctx context.Context, shape func(*sql.Selector), into any) error
}

// Edge says how the rows of one table lead to those of another.
type Edge struct {
	// From is the near table's column and To the far table's. They are equal, or else a
	// row of Through has them in ThroughFrom and ThroughTo.
	From, To                        string
	Through, ThroughFrom, ThroughTo string
}

// reaches holds for the rows of far that the near value leads to.
func (e Edge) reaches(near string, far *sql.Selector) *sql.Predicate {
	if e.Through == "" {
		return sql.ColumnsEQ(far.C(e.To), near)
	}
	through := sql.Dialect(far.Dialect()).Table(e.Through)
	return sql.In(far.C(e.To),
		sql.Dialect(far.Dialect()).Select(through.C(e.ThroughTo)).From(through).Where(sql.ColumnsEQ(through.C(e.ThroughFrom), near)))
}

// follow narrows far, which is to stand in an EXISTS, to the rows that the near value leads to.
//
// It joins the table between them. With the sub-select of reaches, which refers to a row two levels up,
// PostgreSQL could not turn the EXISTS into a join, and would read all of far for each near row.
func (e Edge) follow(near string, far *sql.Selector, alias string) *sql.Selector {
	if e.Through == "" {
		return far.Where(e.reaches(near, far))
	}
	through := sql.Dialect(far.Dialect()).Table(e.Through).As(alias + "_link")
	far.Join(through).On(far.C(e.To), through.C(e.ThroughTo))
	return far.Where(sql.ColumnsEQ(through.C(e.ThroughFrom), near))
}

// AnyOf is IN with one array argument, so that the statement's text, and with it the
// prepared statement, is the same for any number of values.
func AnyOf(column string, values any) func(*sql.Selector) {
	return func(s *sql.Selector) { s.Where(anyOf(s.C(column), values)) }
}

func anyOf(column string, values any) *sql.Predicate {
	return sql.P(func(b *sql.Builder) { b.Ident(column).WriteString(" = ANY(").Arg(values).WriteByte(')') })
}

// Unseen hides an array of ids from the planner. It would otherwise plan each call anew for the array's
// length, which takes longer than fetching rows by their ids does.
func Unseen(parameter string) string { return "(SELECT " + parameter + "::text[])::text[]" }

// SQL is an expression with an argument for each question mark.
func SQL(text string, args ...any) *sql.Predicate {
	return sql.P(func(b *sql.Builder) {
		for i, part := range strings.Split(text, "?") {
			if i > 0 {
				b.Arg(args[i-1])
			}
			b.WriteString(part)
		}
	})
}

// Holds is SQL as a condition of any query.
func Holds(text string, args ...any) func(*sql.Selector) {
	return func(s *sql.Selector) { s.Where(SQL("("+text+")", args...)) }
}

// Masked drops a refusal for want of a permission. Below a root field, what the caller
// may not read looks missing.
func Masked(err error) error {
	if fault.Is(err, fault.Forbidden) {
		return nil
	}
	return err
}

// ByID returns those of the rows that the caller may read.
func (s Source[T]) ByID(ctx context.Context, ids []string) (map[string]T, error) {
	if len(ids) == 0 {
		return map[string]T{}, nil
	}
	rows, err := s.Rows(ctx, func(q *sql.Selector) { q.Where(SQL(q.C("id")+" = ANY("+Unseen("?")+")", ids)) })
	return Index(rows, T.NodeID), Masked(err)
}

// One follows a to-one edge. It returns nil when the target is absent or hidden.
func One[P Row[P], T Row[T]](ctx context.Context, parent P, edge string, target func(P) string, source func() Source[T]) (T, error) {
	byID, err := Shared(ctx, parent, edge, func(ctx context.Context, parents []P) (map[string]T, error) {
		return source().ByID(ctx, Distinct(parents, target))
	})
	return byID[target(parent)], err
}

// Deref returns an optional id, or "".
func Deref(id *string) string {
	if id == nil {
		return ""
	}
	return *id
}
