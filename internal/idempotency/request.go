// Package idempotency tells a repeat of a request from another request with the same key.
//
// A request is hashed in the API's own names, which never change, and not in Go's. Whatever it
// leaves out has no part in the hash, so an optional input can be added without turning a
// phone's retry into a refusal.
package idempotency

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"

	"github.com/vektah/gqlparser/v2/ast"
)

// version is the first byte of a hash. Give a new form a new version, and keep matching the old ones.
// The first release's hashes have no such byte: see firstrelease.go.
const version = 2

// Hash returns the hash of a value whose JSON is in a canonical form.
func Hash(canonical any) ([]byte, error) {
	text, err := json.Marshal(canonical)
	if err != nil {
		return nil, fmt.Errorf("write a request in its canonical form: %w", err)
	}
	sum := sha256.Sum256(text)
	return append([]byte{version}, sum[:]...), nil
}

// IsFromFirstRelease reports whether a stored hash has no version.
func IsFromFirstRelease(hash []byte) bool { return len(hash) == sha256.Size }

// Request is a mutation as its caller sent it. The zero value stands for work that did not come through the API.
type Request struct {
	Schema    *ast.Schema
	Field     *ast.Field
	Variables map[string]any

	// subscriberAccountID is the account of the subscriber that the request names.
	subscriberAccountID string
}

type contextKey struct{}

// With returns a context in which the request is being answered.
func With(ctx context.Context, request Request) context.Context {
	return context.WithValue(ctx, contextKey{}, request)
}

// From returns the request that is being answered.
func From(ctx context.Context) Request {
	request, _ := ctx.Value(contextKey{}).(Request)
	return request
}

// WithSubscriberAccount notes the account of the subscriber that the request names, since the
// first release hashed a charge by that account.
func WithSubscriberAccount(ctx context.Context, accountID string) context.Context {
	request := From(ctx)
	request.subscriberAccountID = accountID
	return With(ctx, request)
}

// Hash returns what is stored beside the request's key.
func (r Request) Hash() ([]byte, error) {
	if r.Field == nil {
		return Hash(nil)
	}
	arguments, err := r.arguments(withoutDefaults)
	if err != nil {
		return nil, err
	}
	return Hash(map[string]any{"mutation": r.Field.Name, "arguments": arguments})
}

// Matches reports whether a stored hash, of any release, is that of this request.
func (r Request) Matches(stored []byte) (bool, error) {
	hash := r.Hash
	if IsFromFirstRelease(stored) {
		hash = r.firstReleaseHash
	}
	own, err := hash()
	if err != nil {
		return false, err
	}
	return bytes.Equal(own, stored), nil
}
