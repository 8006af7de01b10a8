// Package stream joins a domain function that sends events to a gqlgen subscription, which
// by itself cannot say why it ended, and resolves every event in the context that opened it.
package stream

import "context"

type key struct{}

// Feed is the subscription that a resolver has started.
type Feed struct {
	// Run sends events until the subscription ends, and returns why it did. It calls resolve
	// when an event is waiting, with the context to resolve it in. It is nil before Start.
	Run func(resolve func(context.Context)) error
}

// Expect prepares a context for Start.
func Expect(ctx context.Context) (context.Context, *Feed) {
	feed := &Feed{}
	return context.WithValue(ctx, key{}, feed), feed
}

// Start makes watch the context's feed, and returns the channel for gqlgen to take events from.
func Start[A, T any](ctx context.Context, argument A, watch func(context.Context, A, func(context.Context, T)) error) <-chan T {
	feed, _ := ctx.Value(key{}).(*Feed)
	waiting := make(chan T, 1)
	feed.Run = func(resolve func(context.Context)) error {
		return watch(ctx, argument, func(eventCtx context.Context, event T) {
			waiting <- event
			resolve(eventCtx)
			select {
			case <-waiting: // gqlgen leaves it there when the context has ended.
			default:
			}
		})
	}
	return waiting
}
