package transport

import (
	"bytes"
	"cmp"
	"context"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/app/api"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
)

type socketOperation struct{ cancel context.CancelFunc }

func (s *socket) start(ctx context.Context, m message) {
	s.mu.Lock()
	duplicate, full := s.operations[m.ID] != nil, len(s.operations) == operationsPerSocket
	s.mu.Unlock()
	switch {
	case duplicate:
		s.close(closeDuplicateID, "Subscriber for this id already exists")
		return
	case full:
		over := fault.OverLimit("socketOperations", operationsPerSocket, "TOO_MANY_SOCKET_OPERATIONS", "a websocket may run at most {maximum} operations at once", operationsPerSocket)
		_ = s.send(ctx, failed(m.ID, s.executor.Failure(ctx, over)))
		return
	}
	ctx, cancel := context.WithCancel(ctx)
	operation := &socketOperation{cancel}
	s.mu.Lock()
	s.operations[m.ID] = operation
	s.mu.Unlock()
	s.running.Go(func() {
		s.run(ctx, m, func(last message) {
			// The id is freed first, since the client may use it again as soon as it hears.
			wanted := ctx.Err() == nil
			if s.forget(m.ID, operation); wanted {
				_ = s.send(ctx, last)
			}
		})
	})
}

// forget stops the operation that has the id. If only is given, it must be that one.
func (s *socket) forget(id string, only *socketOperation) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if operation := s.operations[id]; operation != nil && (only == nil || only == operation) {
		operation.cancel()
		delete(s.operations, id)
	}
}

func failed(id string, response *graphql.Response) message {
	return message{ID: id, Type: "error", Payload: encodeErrors(response.Errors)}
}

func (s *socket) run(ctx context.Context, m message, end func(message)) {
	next := func(response *graphql.Response) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return s.send(ctx, message{ID: m.ID, Type: "next", Payload: encode(response)})
	}
	current, operation, err := s.prepare(ctx, m.Payload)
	switch {
	case err != nil:
		end(failed(m.ID, s.executor.Failure(ctx, err)))
		return
	case operation.Kind() == ast.Subscription:
		if last := s.executor.Subscribe(current, operation, next); last != nil {
			end(failed(m.ID, last))
			return
		}
	default:
		s.answering.RLock()
		defer s.answering.RUnlock()
		if s.draining.Err() != nil {
			return
		}
		_ = next(s.executor.Run(current, operation))
	}
	end(message{ID: m.ID, Type: "complete"})
}

// prepare reads the caller's rights again: the socket may be much older than they are.
func (s *socket) prepare(ctx context.Context, payload []byte) (context.Context, *api.Operation, error) {
	request, err := readJSONRequest(bytes.NewReader(payload))
	if err := cmp.Or(err, s.tenancy.Admit(ctx)); err != nil {
		return ctx, nil, err
	}
	operation, err := s.executor.Prepare(ctx, request)
	if err == nil && viewer.From(ctx) != nil {
		ctx, err = s.tenancy.WithCurrentRights(ctx)
	}
	return ctx, operation, err
}
