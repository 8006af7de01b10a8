// Package relay is what the generated code of ent/ calls to serve GraphQL: edges,
// connections, filters and nodes. It knows tables and columns, and no entity.
//
// Rows that one statement returned share a Batch. When a field is first asked of one of
// them it is loaded for all, so a response takes one statement for each field in the
// query, however many rows there are, and nothing waits on a timer.
package relay

import (
	"context"
	"slices"
	"sync"

	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"

	"entgo.io/ent"
)

// Row is a generated entity; T is its own pointer type.
type Row[T any] interface {
	NodeID() string
	// SortKey returns the row's value for an order field.
	SortKey(field string) any
	Value(column string) (ent.Value, error)
	Batch() *Batch[T]
	JoinBatch(*Batch[T])
}

// Batch is the rows of one statement, and what has been loaded for them.
type Batch[T any] struct {
	rows  []T
	mu    sync.Mutex
	loads map[loadKey]func() (any, error)
}

// Link makes the rows one batch. It has a slice of its own, since the caller may filter theirs in place.
func Link[T Row[T]](rows []T) {
	batch := &Batch[T]{rows: slices.Clone(rows)}
	for _, row := range rows {
		row.JoinBatch(batch)
	}
}

// loadKey tells one load from another. It has the caller, since what was loaded past the
// isolation walls, or for somebody else, must not be handed to the next one who asks.
type loadKey struct {
	kind     any
	viewer   *viewer.Viewer
	isSystem bool
}

// Shared calls load once for the row's whole batch and each caller, and returns what it made.
// The kind tells one load from another.
func Shared[T Row[T], V any](ctx context.Context, row T, kind any, load func(context.Context, []T) (V, error)) (V, error) {
	batch := row.Batch()
	if batch == nil {
		return load(ctx, []T{row})
	}
	key := loadKey{kind, viewer.From(ctx), system.Is(ctx)}
	batch.mu.Lock()
	once, started := batch.loads[key]
	if !started {
		once = sync.OnceValues(func() (any, error) { return load(ctx, batch.rows) })
		if batch.loads == nil {
			batch.loads = map[loadKey]func() (any, error){}
		}
		batch.loads[key] = once
	}
	batch.mu.Unlock()
	loaded, err := once()
	value, _ := loaded.(V)
	return value, err
}

// Distinct returns the different non-empty keys of the rows.
func Distinct[T any](rows []T, key func(T) string) []string {
	seen := make(map[string]bool, len(rows))
	keys := make([]string, 0, len(rows))
	for _, row := range rows {
		if k := key(row); k != "" && !seen[k] {
			seen[k] = true
			keys = append(keys, k)
		}
	}
	return keys
}

// Index returns the rows by a key that no two of them share.
func Index[T any](rows []T, key func(T) string) map[string]T {
	byKey := make(map[string]T, len(rows))
	for _, row := range rows {
		byKey[key(row)] = row
	}
	return byKey
}
