// Package aggregate counts and adds up the rows of the long lists in the database, under the caller's rights.
package aggregate

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/lib/pq"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/store"
)

const (
	mostGroupings = 3
	wrongZone     = "must be UTC or a zone's name, such as Asia/Kolkata"
	// invalidParameterValue is PostgreSQL's answer to a zone that Go knows and it does not.
	invalidParameterValue = "22023"
)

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
		faults.Add("by", "TOO_MANY_GROUPINGS", "must name at most {most} things, each once", mostGroupings)
	}
	// PostgreSQL takes a name such as CET for a fixed offset, with no summer time.
	if _, err := time.LoadLocation(q.TimeZone); err != nil || q.TimeZone != "UTC" && !strings.Contains(q.TimeZone, "/") {
		faults.Add("timeZone", "UNKNOWN_TIME_ZONE", wrongZone)
	}
	return faults.Err()
}

func (l list) answer(ctx context.Context, db *store.DB, q Question) ([]*Aggregate, error) {
	if err := q.check(); err != nil {
		return nil, err
	}
	request := relay.Aggregate{Where: q.Where, Sums: l.sums}
	for _, by := range q.By {
		request.Keys = append(request.Keys, l.groupings[by](q.TimeZone))
	}
	if l.unit != "" {
		request.Keys = append(request.Keys, column(l.unit)(q.TimeZone))
	}
	groups, err := l.aggregate(ctx, request)
	if refusal, ok := errors.AsType[*pq.Error](err); ok && refusal.Code == invalidParameterValue {
		var faults fault.Fields
		faults.Add("timeZone", "UNKNOWN_TIME_ZONE", wrongZone)
		return nil, faults.Err()
	}
	if err != nil {
		return nil, err
	}
	aggregates := make([]*Aggregate, len(groups))
	var references []*AggregateKey
	for i, group := range groups {
		if aggregates[i], err = l.aggregateOf(group, len(q.By)); err != nil {
			return nil, err
		}
		for at, key := range aggregates[i].Keys {
			if len(request.Keys[at].Via) > 0 {
				references = append(references, key)
			}
		}
	}
	return aggregates, loadNodes(ctx, db, references)
}

// aggregateOf reads a group whose first keys are those that the caller asked for.
func (l list) aggregateOf(group relay.Group, asked int) (*Aggregate, error) {
	a := &Aggregate{Keys: make([]*AggregateKey, asked), Count: group.Count}
	for i := range a.Keys {
		a.Keys[i] = &AggregateKey{Value: group.Keys[i]}
	}
	if l.unit != "" {
		a.unit = relay.Deref(group.Keys[asked])
	}
	for _, text := range group.Sums {
		sum, err := decimal.NewFromString(text)
		if err != nil {
			return nil, err
		}
		a.sums = append(a.sums, sum)
	}
	return a, nil
}

// loadNodes takes one statement for each entity that the keys name.
func loadNodes(ctx context.Context, db *store.DB, keys []*AggregateKey) error {
	ids := make([]string, len(keys))
	for i, key := range keys {
		ids[i] = relay.Deref(key.Value)
	}
	rows, err := db.Noders(ctx, ids)
	for i, row := range rows {
		keys[i].Node = row
	}
	return err
}
