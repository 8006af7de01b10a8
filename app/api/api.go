// Package api checks and runs GraphQL operations, whichever transport brought them.
package api

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/teleops/teleops/internal/fair"
	"github.com/teleops/teleops/internal/fault"

	"github.com/99designs/gqlgen/graphql"
	"github.com/99designs/gqlgen/graphql/executor"
	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/app/registry"
	"github.com/teleops/teleops/graph"
	"github.com/teleops/teleops/internal/stream"
	"github.com/teleops/teleops/internal/telemetry"
	"github.com/teleops/teleops/resolvers"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

// queueRetry is how long a caller whose queue is full is asked to wait.
const queueRetry = 5 * time.Second

// Executor runs operations.
type Executor struct {
	db        *store.DB
	tenancy   *tenancy.Service
	gqlgen    *executor.Executor
	documents *lru.Cache[string, *ast.QueryDocument]
	registry  *registry.Registry
	// remembered has the text of automatic persisted queries.
	remembered *lru.Cache[string, string]
	timeout    time.Duration
	// underWay counts each tenant's queries and mutations, running or waiting, of which it may have queueLength.
	underWay    fair.Headcount
	queueLength int
	logger      *slog.Logger
}

// Limits bound what callers can ask of an executor.
type Limits struct {
	// Timeout is for each query, mutation or event.
	Timeout time.Duration
	// QueueLength is how many queries and mutations one tenant may have under way.
	QueueLength int
}

// New returns an executor.
func New(ctx context.Context, resolver *resolvers.Resolver, limits Limits, logger *slog.Logger) (*Executor, error) {
	documents, documentsErr := lru.New[string, *ast.QueryDocument](cachedDocuments)
	remembered, rememberedErr := lru.New[string, string](rememberedQueries)
	registered, err := registry.Open(ctx, resolver.DB, Parse)
	e := &Executor{
		db:          resolver.DB,
		tenancy:     resolver.Tenancy,
		gqlgen:      executor.New(graph.NewExecutableSchema(graph.Config{Schema: graph.Schema(), Resolvers: resolver})),
		documents:   documents,
		registry:    registered,
		remembered:  remembered,
		timeout:     limits.Timeout,
		queueLength: limits.QueueLength,
		logger:      logger,
	}
	e.gqlgen.SetErrorPresenter(e.Present)
	e.gqlgen.SetRecoverFunc(recovered)
	return e, errors.Join(documentsErr, rememberedErr, err)
}

// Run answers a query or a mutation.
func (e *Executor) Run(ctx context.Context, operation *Operation) *graphql.Response {
	start, kind, field := time.Now(), string(operation.Kind()), operation.firstField()
	ctx, span := telemetry.Step(ctx, kind+" "+field)
	response := e.run(ctx, operation)
	span.End(len(response.Errors) > 0)
	e.db.Metrics.Operations.WithLabelValues(kind, field).Observe(time.Since(start).Seconds())
	return response
}

func (e *Executor) run(ctx context.Context, operation *Operation) *graphql.Response {
	leave, ok := e.underWay.Enter(fair.Caller(ctx), e.queueLength)
	if !ok {
		return e.Failure(ctx, fault.TooOften(queueRetry, fault.Because("QUEUE_FULL", "{most} of your requests are running or waiting already", e.queueLength)))
	}
	defer leave()
	ctx, cancel := context.WithTimeout(e.db.ForOneRequest(ctx), e.timeout)
	defer cancel()
	if operation.Kind() == ast.Query {
		if err := e.auditOperator(ctx, operation); err != nil {
			return e.Failure(ctx, err)
		}
	}
	next, ctx := e.gqlgen.DispatchOperation(ctx, operation.gqlgen)
	response := next(ctx)
	if response == nil {
		return e.Failure(ctx, ctx.Err())
	}
	return trimmed(response)
}

// Subscribe sends each event until ctx ends, send fails, or the subscription does. In the
// last case it returns the errors for the caller.
func (e *Executor) Subscribe(ctx context.Context, operation *Operation, send func(*graphql.Response) error) (last *graphql.Response) {
	ctx, cancel := context.WithCancel(e.db.ForOneRequest(telemetry.Untraced(ctx)))
	defer cancel()
	e.db.Metrics.Subscriptions.Inc()
	defer e.db.Metrics.Subscriptions.Dec()
	defer func() {
		if value := recover(); value != nil {
			last = e.Failure(ctx, recovered(ctx, value))
		}
	}()
	if err := e.auditOperator(ctx, operation); err != nil {
		return e.Failure(ctx, err)
	}
	ctx, feed := stream.Expect(ctx)
	next, ctx := e.gqlgen.DispatchOperation(ctx, operation.gqlgen)
	if feed.Run == nil { // Its arguments could not be read.
		return next(ctx)
	}
	err := feed.Run(func(eventCtx context.Context) {
		eventCtx, release := context.WithTimeout(eventCtx, e.timeout)
		defer release()
		if response := next(eventCtx); response == nil || send(trimmed(response)) != nil {
			cancel()
		}
	})
	if ctx.Err() != nil || err == nil {
		return nil
	}
	return e.Failure(ctx, err)
}

// Failure is the response to a request that was not run.
func (e *Executor) Failure(ctx context.Context, err error) *graphql.Response {
	response := &graphql.Response{}
	all := []error{err}
	if many, ok := errors.AsType[requestErrors](err); ok {
		all = many
	}
	for _, err := range all {
		response.Errors = append(response.Errors, e.Present(ctx, err))
	}
	return response
}
