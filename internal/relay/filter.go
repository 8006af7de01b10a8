package relay

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/internal/fault"
)

// Limits on one where argument.
const (
	MaxConditions   = 100
	MaxEdgeFilters  = 5
	MaxFilterValues = 1000
)

// Filter is one field of a where input: a comparison on a column, or a filter on the far
// end of an edge.
type Filter struct {
	Column  string
	Compare Comparison

	Edge   Edge
	Target *Table
}

// Comparison builds a predicate from a column and the caller's value.
type Comparison func(column string, value any) *sql.Predicate

// The comparisons, named as the suffixes of the API's filter fields.
var (
	EQ       Comparison = sql.EQ
	GT       Comparison = sql.GT
	GTE      Comparison = sql.GTE
	LT       Comparison = sql.LT
	LTE      Comparison = sql.LTE
	In       Comparison = anyOf
	Contains Comparison = func(column string, value any) *sql.Predicate {
		return sql.ContainsFold(column, fmt.Sprint(value))
	}
)

// condition makes a predicate on the table that a selector reads.
type condition func(*sql.Selector) *sql.Predicate

func always(*sql.Selector) *sql.Predicate { return sql.ExprP("TRUE") }
func never(*sql.Selector) *sql.Predicate  { return sql.False() }

func combine(join func(...*sql.Predicate) *sql.Predicate, empty condition, conditions []condition) condition {
	if len(conditions) == 0 {
		return empty
	}
	return func(s *sql.Selector) *sql.Predicate {
		predicates := make([]*sql.Predicate, len(conditions))
		for i, c := range conditions {
			predicates[i] = c(s)
		}
		return parenthesised("(", join(predicates...), ")")
	}
}

func parenthesised(before string, p *sql.Predicate, after string) *sql.Predicate {
	return sql.P(func(b *sql.Builder) { b.WriteString(before).Join(p).WriteString(after) })
}

// Given is a condition of the server's own, which can stand in a where argument under any name. No caller can write one.
type Given struct {
	SQL  string
	Args []any
}

// filterCompiler counts what one where argument has used.
type filterCompiler struct{ conditions, edges int }

func (c *filterCompiler) compile(ctx context.Context, table *Table, where map[string]any) (condition, error) {
	var all []condition
	for _, name := range slices.Sorted(maps.Keys(where)) {
		value := reflect.ValueOf(where[name])
		if !value.IsValid() || value.IsZero() {
			continue // A null: the generated code passes every other value by reference.
		}
		one, err := c.field(ctx, table, name, reflect.Indirect(value))
		if err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	if c.conditions += max(len(all), 1); c.conditions > MaxConditions {
		return nil, fault.OverLimit("filterConditions", MaxConditions, "FILTER_TOO_MANY_CONDITIONS", "a filter may have at most {maximum} conditions", MaxConditions)
	}
	return combine(sql.And, always, all), nil
}

func (c *filterCompiler) field(ctx context.Context, table *Table, name string, value reflect.Value) (condition, error) {
	switch nested := value.Interface().(type) {
	case Given:
		return func(*sql.Selector) *sql.Predicate { return SQL("("+nested.SQL+")", nested.Args...) }, nil
	case []map[string]any:
		parts := make([]condition, len(nested))
		for i, where := range nested {
			var err error
			if parts[i], err = c.compile(ctx, table, where); err != nil {
				return nil, err
			}
		}
		if name == "or" {
			return combine(sql.Or, never, parts), nil
		}
		return combine(sql.And, always, parts), nil
	case map[string]any:
		if name != "not" {
			return c.edge(ctx, table.Filters[name], nested)
		}
		inner, err := c.compile(ctx, table, nested)
		// Unlike NOT, this keeps the rows whose column is null.
		return func(s *sql.Selector) *sql.Predicate { return parenthesised("((", inner(s), ") IS NOT TRUE)") }, err
	}
	if value.Kind() == reflect.Slice && value.Len() > MaxFilterValues {
		return nil, fault.OverLimit("filterValues", MaxFilterValues, "FILTER_TOO_MANY_VALUES", "{condition} may list at most {maximum} values", name, MaxFilterValues)
	}
	filter := table.Filters[name]
	return func(s *sql.Selector) *sql.Predicate { return filter.Compare(s.C(filter.Column), value.Interface()) }, nil
}

// narrowing stands in for a query, to collect what a policy would add to one.
type narrowing []func(*sql.Selector)

func (n *narrowing) WhereP(predicates ...func(*sql.Selector)) { *n = append(*n, predicates...) }

// edge matches only targets that the caller may read. ent's own HasXWith skips the
// target's policy, which would let a caller probe the fields of hidden rows.
func (c *filterCompiler) edge(ctx context.Context, filter Filter, where map[string]any) (condition, error) {
	if c.edges++; c.edges > MaxEdgeFilters {
		return nil, fault.OverLimit("edgeFilters", MaxEdgeFilters, "FILTER_TOO_MANY_EDGES", "a filter may follow at most {maximum} edges", MaxEdgeFilters)
	}
	alias := fmt.Sprintf("far%d", c.edges)
	var readable narrowing
	if err := (*filter.Target.Policy).EvalQuery(ctx, &readable); err != nil {
		return never, Masked(err)
	}
	inner, err := c.compile(ctx, filter.Target, where)
	return func(near *sql.Selector) *sql.Predicate {
		builder := sql.Dialect(near.Dialect())
		far := builder.Select().From(builder.Table(filter.Target.Name).As(alias))
		for _, narrow := range readable {
			narrow(far)
		}
		return sql.Exists(filter.Edge.follow(near.C(filter.Edge.From), far, alias).Where(inner(far)))
	}, err
}
