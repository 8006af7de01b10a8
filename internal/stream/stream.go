// Package stream joins a domain function that sends events to a gqlgen subscription, which
// by itself has no way to say why it ended.
package stream

import (
	"context"
	"time"

	"github.com/99designs/gqlgen/graphql"
)

type key struct{}

// Outcome is how a subscription ended. Read it once its channel is closed.
type Outcome struct {
	Err          error
	eventTimeout time.Duration
}

// Expect prepares a context for Start. The fields of each event get the timeout.
func Expect(ctx context.Context, eventTimeout time.Duration) (context.Context, *Outcome) {
	outcome := &Outcome{eventTimeout: eventTimeout}
	return context.WithValue(ctx, key{}, outcome), outcome
}

// Start runs watch until it returns, and passes on what it sends. An event's fields are
// resolved in the context that it is sent with.
func Start[A, T any](ctx context.Context, argument A, watch func(context.Context, A, func(context.Context, T)) error) <-chan graphql.Event[T] {
	outcome, _ := ctx.Value(key{}).(*Outcome)
	events := make(chan graphql.Event[T])
	go func() {
		defer close(events)
		defer func() {
			if recovered := recover(); recovered != nil {
				outcome.Err = graphql.Recover(ctx, recovered)
			}
		}()
		// An event is still being resolved when send returns, and until the next is taken.
		releasePrevious := func() {}
		outcome.Err = watch(ctx, argument, func(eventCtx context.Context, value T) {
			eventCtx, release := context.WithTimeout(graphql.WithFreshResponseContext(eventCtx), outcome.eventTimeout)
			select {
			case events <- graphql.Event[T]{Context: eventCtx, Value: value}:
			case <-ctx.Done():
			}
			releasePrevious()
			releasePrevious = release
		})
	}()
	return events
}
