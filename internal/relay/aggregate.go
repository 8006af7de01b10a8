package relay

import (
	"context"
	"fmt"
	"strconv"

	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/internal/fault"
)

// MaxGroups bounds the answer of an aggregate.
const MaxGroups = 5000

// Aggregate asks for the rows that match a filter, counted in groups.
type Aggregate struct {
	Where map[string]any
	// Keys are at most four expressions to group by, and Sums at most two columns to add up.
	Keys []sql.Querier
	Sums []string
}

// Group is the rows that have the same keys. Its values are text, as PostgreSQL writes them.
type Group struct {
	Keys  []*string
	Count int64
	Sums  []string
}

// Aggregate counts the rows that the caller may read, in one statement. The groups are in the order of their keys.
func (s Source[T]) Aggregate(ctx context.Context, aggregate Aggregate) ([]Group, error) {
	matches, err := new(filterCompiler).compile(ctx, s.Table, aggregate.Where)
	if err != nil {
		return nil, err
	}
	var rows []struct {
		K0, K1, K2, K3 *string
		Count          int64
		S0, S1         string
	}
	err = s.Scan(ctx, func(q *sql.Selector) {
		q.Select().Where(matches(q)).Limit(MaxGroups + 1)
		for i, key := range aggregate.Keys {
			name := "k" + strconv.Itoa(i)
			q.AppendSelectExprAs(key, name).GroupBy(name).OrderBy(name)
		}
		q.AppendSelectExprAs(sql.Raw("count(*)"), "count")
		for i, column := range aggregate.Sums {
			q.AppendSelectExprAs(sql.Raw(fmt.Sprintf("coalesce(sum(%s), 0)::text", q.C(column))), "s"+strconv.Itoa(i))
		}
	}, &rows)
	if len(rows) > MaxGroups {
		return nil, fault.OverLimit("groups", MaxGroups, "there are more than %d groups: narrow the filter, or group by less", MaxGroups)
	}
	groups := make([]Group, len(rows))
	for i, row := range rows {
		groups[i] = Group{[]*string{row.K0, row.K1, row.K2, row.K3}[:len(aggregate.Keys)], row.Count, []string{row.S0, row.S1}[:len(aggregate.Sums)]}
	}
	return groups, err
}
