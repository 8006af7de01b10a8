package transport

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/app/api"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/tenancy"
)

// events writes server-sent events, in the "distinct connections" mode of graphql-sse.
type events struct {
	mu sync.Mutex
	w  http.ResponseWriter
}

func (x *exchange) openEvents() *events {
	x.w.Header().Set("Content-Type", eventStream+"; charset=utf-8")
	x.w.Header().Set("X-Accel-Buffering", "no") // Or nginx would hold the events back.
	e := &events{w: x.w}
	_ = e.ping()
	return e
}

func (e *events) write(format string, args ...any) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	control := http.NewResponseController(e.w)
	_ = control.SetWriteDeadline(time.Now().Add(writeTimeout))
	if _, err := fmt.Fprintf(e.w, format, args...); err != nil {
		return err
	}
	return control.Flush()
}

func (e *events) ping() error { return e.write(":\n\n") }

func (e *events) next(response *graphql.Response) error {
	return e.write("event: next\ndata: %s\n\n", encode(response))
}

// finish sends the last response, if there is one, and tells the client not to reconnect.
func (e *events) finish(last *graphql.Response) {
	if last == nil || e.next(last) == nil {
		_ = e.write("event: complete\ndata:\n\n")
	}
}

func (x *exchange) streamEvents(ctx context.Context, operation *api.Operation) {
	out := x.openEvents()
	if operation.Kind() != ast.Subscription {
		out.finish(x.executor.Run(ctx, operation))
		return
	}
	ctx, cancel := untilExpiry(ctx)
	defer context.AfterFunc(x.draining, cancel)()
	defer keepPinging(out.ping, cancel)()
	defer cancel()

	last := x.executor.Subscribe(ctx, operation, out.next)
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		out.finish(x.executor.Failure(ctx, tenancy.ErrTokenExpired()))
	case ctx.Err() == nil: // When draining, the stream just breaks off, which makes clients reconnect.
		out.finish(last)
	}
}

// untilExpiry ends a stream when the credential that opened it runs out.
func untilExpiry(ctx context.Context) (context.Context, context.CancelFunc) {
	if v := viewer.From(ctx); v != nil {
		return context.WithDeadline(ctx, v.ExpiresAt)
	}
	return context.WithCancel(ctx)
}

// keepPinging is a timer, and no goroutine, since the collector goes through every one of those. Stop waits for a ping that has begun.
func keepPinging(ping func() error, lost func()) (stop func()) {
	var (
		mu    sync.Mutex
		timer *time.Timer
	)
	mu.Lock()
	defer mu.Unlock()
	// Clients that connect together are not to be pinged together.
	timer = time.AfterFunc(keepAlive-rand.N(keepAlive*4/5), func() {
		mu.Lock()
		defer mu.Unlock()
		if timer == nil {
			return
		} else if ping() != nil {
			lost()
			return
		}
		timer.Reset(keepAlive)
	})
	return func() {
		mu.Lock()
		defer mu.Unlock()
		timer.Stop()
		timer = nil
	}
}
