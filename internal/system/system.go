// Package system is the one way past both isolation walls. Every caller of Context is
// part of the security boundary: keep the context to the statements that need it, and
// never hand what they read to a caller who may not see it.
package system

import "context"

type contextKey struct{}

// Context returns a context whose statements pass the ent policies and row security.
func Context(ctx context.Context) context.Context {
	return context.WithValue(ctx, contextKey{}, true)
}

// Is reports whether ctx came from Context.
func Is(ctx context.Context) bool {
	return ctx.Value(contextKey{}) != nil
}
