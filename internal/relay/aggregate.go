package relay

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/internal/fault"
)

// MaxGroups bounds the answer of an aggregate.
const MaxGroups = 5000

// Aggregate asks for the rows that match a filter, counted in groups.
type Aggregate struct {
	Where map[string]any
	// Keys are at most four things to group by, and Sums at most two columns to add up.
	Keys []GroupKey
	Sums []string
}

// GroupKey is one thing to group by.
type GroupKey struct {
	Text sql.Querier
	// Via names the filters of the to-one edges that lead to the row whose id the text is.
	// The key is null where the caller may not follow them.
	Via []string
}

// Group is the rows that have the same keys. Its values are text, as PostgreSQL writes them.
type Group struct {
	Keys  []*string
	Count int64
	Sums  []string
}

// Aggregate counts the rows that the caller may read, in one statement. The groups are in the order of their keys, with nulls last.
//
// It groups twice. The second time joins the groups that differ only in a hidden id, so that neither their sizes, their
// order nor their number shows. Between the two, an id is checked once for its group and not for each row.
func (s Source[T]) Aggregate(ctx context.Context, aggregate Aggregate) ([]Group, error) {
	matches, err := new(filterCompiler).compile(ctx, s.Table, aggregate.Where)
	if err != nil {
		return nil, err
	}
	shown := make([]condition, len(aggregate.Keys))
	for i, key := range aggregate.Keys {
		if shown[i], err = new(filterCompiler).compile(ctx, s.Table, following(key.Via)); err != nil {
			return nil, err
		}
	}
	var rows []struct {
		K0, K1, K2, K3 *string
		Count          int64
		S0, S1         string
	}
	err = s.Scan(Wide(ctx), func(q *sql.Selector) {
		readable := q.Clone()
		*q = *aggregate.regroup(aggregate.group(s.Table, readable.Where(matches(readable))), shown).Limit(MaxGroups + 1)
	}, &rows)
	if len(rows) > MaxGroups {
		return nil, fault.OverLimit("groups", MaxGroups, "TOO_MANY_GROUPS", "there are more than {maximum} groups: narrow the filter, or group by less", MaxGroups)
	}
	groups := make([]Group, len(rows))
	for i, row := range rows {
		groups[i] = Group{[]*string{row.K0, row.K1, row.K2, row.K3}[:len(aggregate.Keys)], row.Count, []string{row.S0, row.S1}[:len(aggregate.Sums)]}
	}
	return groups, err
}

// following is the filter for the rows from which the caller can follow these edges in turn.
func following(edges []string) map[string]any {
	if len(edges) == 0 {
		return map[string]any{}
	}
	return map[string]any{edges[0]: following(edges[1:])}
}

// group groups by the keys as they are stored. It keeps the table's name and the edges' columns, so that their filters apply to it.
func (a Aggregate) group(table *Table, rows *sql.Selector) *sql.Selector {
	rows.Select().AppendSelectExprAs(sql.Raw("count(*)"), "size")
	var edgeColumns []string
	for i, key := range a.Keys {
		name := "stored" + strconv.Itoa(i)
		rows.AppendSelectExprAs(key.Text, name).GroupBy(name)
		if len(key.Via) > 0 {
			edgeColumns = append(edgeColumns, rows.C(table.Filters[key.Via[0]].Edge.From))
		}
	}
	slices.Sort(edgeColumns)
	edgeColumns = slices.Compact(edgeColumns)
	rows.AppendSelect(edgeColumns...).GroupBy(edgeColumns...)
	for i, column := range a.Sums {
		rows.AppendSelectExprAs(sql.Raw("sum("+rows.C(column)+")"), "sum"+strconv.Itoa(i))
	}
	return rows.As(table.Name)
}

// regroup groups by the keys as the caller may see them.
func (a Aggregate) regroup(groups *sql.Selector, shown []condition) *sql.Selector {
	q := sql.Dialect(groups.Dialect()).Select().From(groups).AppendSelectExprAs(sql.Raw("sum(size)::bigint"), "count")
	for i := range a.Keys {
		name := "k" + strconv.Itoa(i)
		q.AppendSelectExprAs(parenthesised("CASE WHEN ", shown[i](q), fmt.Sprintf(` THEN stored%d END COLLATE "C"`, i)), name).GroupBy(name).OrderBy(name)
	}
	for i := range a.Sums {
		q.AppendSelectExprAs(sql.Raw(fmt.Sprintf("coalesce(sum(sum%d), 0)::text", i)), "s"+strconv.Itoa(i))
	}
	return q
}
