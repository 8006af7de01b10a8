package client

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	mathrand "math/rand/v2"
	"time"

	"github.com/Khan/genqlient/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/parser"
)

const longestWait = 30 * time.Second

// retrier follows the attempts at one request.
type retrier struct {
	client *Client
	// repeatable says that the request may be sent again though it may have run.
	repeatable bool
	// endless lifts the limit on attempts.
	endless   bool
	failures  int
	refreshed bool
}

// after returns nil once it is time for another attempt, or else the error to give up with.
func (r *retrier) after(ctx context.Context, token string, err error) error {
	failure, ok := errors.AsType[*Error](err)
	if !ok || !r.repeatable && !failure.ranNothing {
		return err
	}
	if failure.Code == ErrUnauthenticated && r.client.signIn != nil && !r.refreshed {
		r.refreshed = true
		return r.client.signIn.refresh(ctx, token)
	}
	r.failures++
	passing := failure.Code == ErrUnavailable || failure.Code == ErrRateLimited && failure.RetryAfter() <= 2*longestWait
	if !passing || !r.endless && r.failures >= r.client.options.Attempts {
		return err
	}
	wait := min(r.client.options.FirstWait<<min(r.failures-1, 20), longestWait)
	select {
	case <-time.After(failure.RetryAfter() + wait/2 + mathrand.N(wait)): // Spread out, so that many bots do not come back at once.
		return nil
	case <-ctx.Done():
		return fmt.Errorf("%w, and then %w", err, ctx.Err())
	}
}

// isRepeatable holds for a query, and for a mutation in which the input of every field has an idempotency key.
func isRepeatable(request *graphql.Request, body []byte) bool {
	document, err := parser.ParseQuery(&ast.Source{Input: request.Query})
	if err != nil || len(document.Operations) != 1 {
		return false
	}
	operation := document.Operations[0]
	if operation.Operation != ast.Mutation {
		return true
	}
	var sent struct{ Variables map[string]any }
	if json.Unmarshal(body, &sent) != nil {
		return false
	}
	for _, selection := range operation.SelectionSet {
		if field, ok := selection.(*ast.Field); !ok || !isKeyed(field, sent.Variables) {
			return false
		}
	}
	return true
}

func isKeyed(field *ast.Field, variables map[string]any) bool {
	if field.Name == "recordUsage" { // Each of its events has a key.
		return true
	}
	argument := field.Arguments.ForName("input")
	if argument == nil {
		return false
	}
	value, _ := argument.Value.Value(variables)
	input, _ := value.(map[string]any)
	key, _ := input["idempotencyKey"].(string)
	return key != ""
}

// keyed makes up an idempotency key if the caller gave none, and leaves it in any error of the call.
func keyed[Response any](key *string, call func() (Response, error)) (Response, error) {
	if *key == "" {
		*key = rand.Text()
	}
	response, err := call()
	if failure, ok := errors.AsType[*Error](err); ok {
		failure.IdempotencyKey = *key
	}
	return response, err
}
