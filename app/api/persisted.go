package api

import (
	"context"
	"encoding/json"
	"regexp"
	"strings"

	"github.com/teleops/teleops/app/registry"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
)

// These bound the cache of automatic persisted queries to 32 MiB. A longer query runs, and is not remembered.
const (
	rememberedQueries      = 2048
	longestRememberedQuery = 16 << 10
)

var sha256Text = regexp.MustCompile(`^[0-9a-f]{64}$`)

// IsEmpty reports whether the request has neither a query nor the hash of one.
func (r Request) IsEmpty() bool { return r.Query == "" && r.Extensions["persistedQuery"] == nil }

// hash returns the one that the request gives, or "".
func (r Request) hash() (string, error) {
	if r.Extensions["persistedQuery"] == nil {
		return "", nil
	}
	persisted, _ := r.Extensions["persistedQuery"].(map[string]any)
	hash, _ := persisted["sha256Hash"].(string)
	switch hash = strings.ToLower(hash); {
	case persisted["version"] != json.Number("1") || !sha256Text.MatchString(hash):
		return "", fault.New(fault.InvalidInput, "PERSISTED_QUERY_MALFORMED", `extensions.persistedQuery must be {"version": 1, "sha256Hash": "…"}, with 64 hexadecimal digits`)
	case r.Query != "" && hash != registry.Hash(r.Query):
		return "", fault.New(fault.InvalidInput, "PERSISTED_QUERY_HASH_MISMATCH", "extensions.persistedQuery.sha256Hash is not the SHA-256 of the query")
	}
	return hash, nil
}

// queryOf returns the text that the caller may run for a request.
func (e *Executor) queryOf(ctx context.Context, request Request) (string, error) {
	hash, err := request.hash()
	if err != nil {
		return "", err
	}
	v := viewer.From(ctx)
	if v != nil && v.RegisteredOnly {
		return e.registered(ctx, hash, request.Query)
	}
	if hash == "" {
		return request.Query, nil
	}
	// Each tenant has its own entries, so that none can find out what another has asked.
	key := hash
	if v != nil {
		key += v.HostID()
	}
	if request.Query != "" {
		if len(request.Query) <= longestRememberedQuery {
			e.remembered.Add(key, request.Query)
		}
		return request.Query, nil
	}
	if query, ok := e.remembered.Get(key); ok {
		return query, nil
	}
	query, err := e.registry.Find(ctx, hash)
	if err == nil && query == "" {
		err = fault.New(fault.UnknownHash, "PERSISTED_QUERY_NOT_FOUND", "PersistedQueryNotFound") // Apollo and urql look for these very words.
	}
	return query, err
}

// registered never looks at what other callers have had remembered.
func (e *Executor) registered(ctx context.Context, hash, text string) (string, error) {
	if hash == "" {
		hash = registry.Hash(text)
	}
	query, err := e.registry.Find(ctx, hash)
	if err == nil && query == "" {
		err = fault.New(fault.Forbidden, "OPERATION_NOT_REGISTERED", "this sign-in or key can run only registered operations, and this one is not").With("sha256Hash", hash)
	}
	return query, err
}
