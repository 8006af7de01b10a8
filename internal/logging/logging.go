// Package logging puts a request's id, and what becomes known of it, on each of its log lines.
package logging

import (
	"context"
	"log/slog"
	"slices"
	"sync"
)

type key struct{}

type request struct {
	id    string
	mu    sync.Mutex
	attrs []slog.Attr
}

// WithRequest starts a request's record.
func WithRequest(ctx context.Context, id string) context.Context {
	return context.WithValue(ctx, key{}, &request{id: id, attrs: []slog.Attr{slog.String("request_id", id)}})
}

// RequestID returns the request's id, or "" outside a request.
func RequestID(ctx context.Context) string {
	if r, ok := ctx.Value(key{}).(*request); ok {
		return r.id
	}
	return ""
}

// Set puts a value on the request's later log lines.
func Set(ctx context.Context, name, value string) {
	if r, ok := ctx.Value(key{}).(*request); ok {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.attrs = append(slices.DeleteFunc(r.attrs, func(a slog.Attr) bool { return a.Key == name }), slog.String(name, value))
	}
}

// New returns a logger that adds the record of each line's context.
func New(output slog.Handler) *slog.Logger { return slog.New(handler{output}) }

type handler struct{ slog.Handler }

func (h handler) Handle(ctx context.Context, line slog.Record) error {
	if r, ok := ctx.Value(key{}).(*request); ok {
		r.mu.Lock()
		line.AddAttrs(r.attrs...)
		r.mu.Unlock()
	}
	return h.Handler.Handle(ctx, line)
}

func (h handler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return handler{h.Handler.WithAttrs(attrs)}
}
func (h handler) WithGroup(name string) slog.Handler { return handler{h.Handler.WithGroup(name)} }
