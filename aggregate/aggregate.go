// Package aggregate counts and adds up the rows of the long lists in the database, under the caller's rights.
package aggregate

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/store"
)

const mostGroupings = 3

// Aggregate is a group of rows.
type Aggregate struct {
	Keys  []*AggregateKey
	Count int64
	// unit is the currency or the meter of the sums.
	unit string
	sums []decimal.Decimal
}

// AggregateKey is one thing that a group's rows have in common.
type AggregateKey struct {
	Value *string
	Node  ent.Noder
}

// Question is the arguments of an aggregate.
type Question struct {
	Where    map[string]any
	By       []Grouping
	TimeZone string
}

// list is what can be asked of one entity.
type list struct {
	aggregate func(context.Context, relay.Aggregate) ([]relay.Group, error)
	groupings groupings
	// Rows whose unit column differs are never added together.
	unit string
	sums []string
}

func (q Question) check() error {
	var faults fault.Fields
	if len(q.By) > mostGroupings || len(slices.Compact(slices.Sorted(slices.Values(q.By)))) < len(q.By) {
		faults.Add("by", "must name at most %d things, each once", mostGroupings)
	}
	if _, err := time.LoadLocation(q.TimeZone); err != nil || q.TimeZone == "" || q.TimeZone == "Local" {
		faults.Add("timeZone", "must be a zone's name, such as Asia/Kolkata")
	}
	return faults.Err()
}

func (l list) answer(ctx context.Context, db *store.DB, q Question) ([]*Aggregate, error) {
	if err := q.check(); err != nil {
		return nil, err
	}
	request := relay.Aggregate{Where: q.Where, Sums: l.sums}
	for _, by := range q.By {
		request.Keys = append(request.Keys, l.groupings[by].expression(q.TimeZone))
	}
	if l.unit != "" {
		request.Keys = append(request.Keys, column(l.unit).expression(""))
	}
	groups, err := l.aggregate(ctx, request)
	if err != nil {
		return nil, err
	}
	visible, err := l.visibleRows(ctx, db, q.By, groups)
	if err != nil {
		return nil, err
	}
	// Groups that differ only in what the caller may not see become one, so that not even their sizes show.
	aggregates, byKeys := []*Aggregate{}, map[string]*Aggregate{}
	for _, group := range groups {
		keys := make([]*AggregateKey, len(q.By))
		for i, by := range q.By {
			if keys[i] = (&AggregateKey{}); l.groupings[by].isID {
				if keys[i].Node = visible[relay.Deref(group.Keys[i])]; keys[i].Node == nil {
					group.Keys[i] = nil
				}
			}
			keys[i].Value = group.Keys[i]
		}
		name, _ := json.Marshal(group.Keys) //nolint:errchkjson // Text can always be encoded.
		t := byKeys[string(name)]
		if t == nil {
			t = &Aggregate{Keys: keys, sums: make([]decimal.Decimal, len(l.sums))}
			if l.unit != "" {
				t.unit = relay.Deref(group.Keys[len(keys)])
			}
			aggregates, byKeys[string(name)] = append(aggregates, t), t
		}
		t.Count += group.Count
		for i, text := range group.Sums {
			sum, err := decimal.NewFromString(text)
			if err != nil {
				return nil, err
			}
			t.sums[i] = t.sums[i].Add(sum)
		}
	}
	// The order of hidden ids would tell something of them.
	slices.SortStableFunc(aggregates, func(a, b *Aggregate) int { return slices.CompareFunc(a.Keys, b.Keys, compareKeys) })
	return aggregates, nil
}

// compareKeys puts nulls last.
func compareKeys(a, b *AggregateKey) int {
	if (a.Value == nil) != (b.Value == nil) {
		return -strings.Compare(relay.Deref(a.Value), relay.Deref(b.Value))
	}
	return strings.Compare(relay.Deref(a.Value), relay.Deref(b.Value))
}

// visibleRows returns the rows that the groups name and the caller may read.
func (l list) visibleRows(ctx context.Context, db *store.DB, by []Grouping, groups []relay.Group) (map[string]ent.Noder, error) {
	var ids []string
	for i, one := range by {
		if l.groupings[one].isID {
			ids = append(ids, relay.Distinct(groups, func(g relay.Group) string { return relay.Deref(g.Keys[i]) })...)
		}
	}
	rows, err := db.Noders(ctx, ids)
	byID := make(map[string]ent.Noder, len(rows))
	for i, row := range rows {
		byID[ids[i]] = row
	}
	return byID, err
}
