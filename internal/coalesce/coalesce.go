// Package coalesce lets many subscribers who were woken by one change share one read of it.
package coalesce

import (
	"context"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
)

// keysKept bounds the memory. A key that is dropped while in use only costs one more read.
const keysKept = 4096

// Reads has the last read for each key.
type Reads[K comparable, V any] struct {
	gap  time.Duration
	last *lru.Cache[K, *read[V]]
}

type read[V any] struct {
	// busy is held by whoever looks at the rest, or reads anew.
	busy         chan struct{}
	began, ended time.Time
	value        V
}

// New returns Reads that leave at least the gap between two reads for one key, however often it changes.
func New[K comparable, V any](gap time.Duration) *Reads[K, V] {
	last, _ := lru.New[K, *read[V]](keysKept) // It fails only for a size below 1.
	return &Reads[K, V]{gap, last}
}

// Since returns the result of a read that began no earlier than a moment, and calls load if there is none.
// All who give the same key must be allowed the same answer, and must not change it. An error is not shared.
func (r *Reads[K, V]) Since(ctx context.Context, key K, moment time.Time, load func() (V, error)) (none V, err error) {
	last := r.readFor(key)
	select {
	case last.busy <- struct{}{}:
		defer func() { <-last.busy }()
	case <-ctx.Done():
		return none, ctx.Err()
	}
	if !last.began.Before(moment) {
		return last.value, nil
	}
	select {
	case <-time.After(r.gap - time.Since(last.ended)):
	case <-ctx.Done():
		return none, ctx.Err()
	}
	began := time.Now()
	value, err := load()
	if err != nil {
		return none, err
	}
	last.began, last.ended, last.value = began, time.Now(), value
	return value, nil
}

func (r *Reads[K, V]) readFor(key K) *read[V] {
	if known, ok := r.last.Get(key); ok {
		return known
	}
	fresh := &read[V]{busy: make(chan struct{}, 1)}
	if earlier, raced, _ := r.last.PeekOrAdd(key, fresh); raced {
		return earlier
	}
	return fresh
}
