// Package clock tells billing the time, so that a test or the sample can choose it.
package clock

import (
	"context"
	"time"
)

type contextKey struct{}

// At returns a context in which it is always that moment.
func At(ctx context.Context, moment time.Time) context.Context {
	return context.WithValue(ctx, contextKey{}, moment)
}

// Now returns the time, to the microsecond that PostgreSQL keeps.
func Now(ctx context.Context) time.Time {
	moment, set := ctx.Value(contextKey{}).(time.Time)
	if !set {
		moment = time.Now()
	}
	return moment.Truncate(time.Microsecond)
}
