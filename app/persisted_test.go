package app_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/teleops/teleops/app/api"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/registry"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

const countTasks, countSites = `query CountTasks { tasks { totalCount } }`, `query CountSites { sites { totalCount } }`

func hashOnly(query string) V {
	return V{"extensions": V{"persistedQuery": V{"version": 1, "sha256Hash": registry.Hash(query)}}}
}

func register(t *testing.T, s *Server, queries ...string) *registry.Registry {
	t.Helper()
	registered, err := registry.Open(t.Context(), s.Services.DB, api.Parse)
	require.NoError(t, err)
	for _, query := range queries {
		_, err = registered.Push(t.Context(), []registry.Operation{{Hash: registry.Hash(query), Body: query}}, false)
		require.NoError(t, err)
	}
	return registered
}

// onEachTransport returns the first answer to a request, by the way that it was sent.
func onEachTransport(t *testing.T, c *Client, request V) map[string]gjson.Result {
	t.Helper()
	encoded, err := json.Marshal(request)
	require.NoError(t, err)
	inURL := url.Values{"query": {gjson.GetBytes(encoded, "query").Str}, "extensions": {gjson.GetBytes(encoded, "extensions").Raw}}
	form := fmt.Sprintf("--b\r\nContent-Disposition: form-data; name=\"operations\"\r\n\r\n%s\r\n--b\r\nContent-Disposition: form-data; name=\"map\"\r\n\r\n{}\r\n--b--\r\n", encoded)
	_, event, _ := strings.Cut(c.Post("/graphql", request, "Accept", "text/event-stream").Body, "data: ")
	socket := c.Connect()
	socket.Send(V{"type": "subscribe", "id": "1", "payload": request})
	message := socket.Receive().Get("payload")
	if message.IsArray() {
		message = gjson.Parse(`{"errors":` + message.Raw + `}`)
	}
	return map[string]gjson.Result{
		"POST":      gjson.Parse(c.Post("/graphql", request).Body),
		"GET":       gjson.Parse(c.Send(http.MethodGet, "/graphql?"+inURL.Encode(), nil).Body),
		"multipart": gjson.Parse(c.Send(http.MethodPost, "/graphql", strings.NewReader(form), "Content-Type", "multipart/form-data; boundary=b").Body),
		"events":    gjson.Parse(event),
		"websocket": message,
	}
}

func limitedSignIn(s *Server, mailbox string) gjson.Result {
	return s.Anonymous().Mutate("login", V{"email": sample.Email(mailbox), "password": Password, "registeredOnly": true}, "accessToken refreshToken").OK()
}

func TestLimitedCallersRunOnlyRegisteredOperationsOnEveryTransport(t *testing.T) {
	t.Parallel()
	s := Start(t)
	register(t, s, countTasks)
	circle := s.As("circle")
	circle.Post("/graphql", With(hashOnly(countSites), "query", countSites)).OK()
	circle.Post("/graphql", hashOnly(countSites)).OK()
	tokens := limitedSignIn(s, "circle")
	refreshed := s.Anonymous().Mutate("refreshTokens", V{"refreshToken": tokens.Get("refreshToken").Str}, "accessToken").OK()
	for name, caller := range map[string]*Client{
		"a sign-in":       s.WithToken(tokens.Get("accessToken").Str),
		"after a refresh": s.WithToken(refreshed.Get("accessToken").Str),
		"a key":           circle.NewKey(V{"registeredOnly": true}, permission.TasksRead, permission.SitesRead),
	} {
		for _, request := range []V{hashOnly(countTasks), {"query": countTasks}} {
			for way, answer := range onEachTransport(t, caller, request) {
				require.JSONEq(t, circle.Query(countTasks).Raw, answer.Get("data").Raw, "%s by %s: %s", name, way, answer)
			}
		}
		for _, request := range []V{
			hashOnly(countSites), With(hashOnly(countSites), "query", countSites), {"query": countSites},
			{"query": countTasks + " " + countSites, "operationName": "CountSites"}, {"query": `{ __schema { types { name } } }`},
		} {
			for way, answer := range onEachTransport(t, caller, request) {
				require.EqualValues(t, fault.Forbidden, answer.Get("errors.0.extensions.code").Str, "%s by %s: %s", name, way, answer)
				require.False(t, answer.Get("data").Exists())
			}
		}
		caller.Post("/graphql", With(hashOnly(countTasks), "query", countSites)).Fails(fault.InvalidInput)
	}
}

func TestALimitedSignInCannotMakeItselfAFreeKey(t *testing.T) {
	t.Parallel()
	s := Start(t)
	const makeKey = `mutation { createAPIKey(input: {name: "Way out", permissions: ["sites.read"]}) { secret } }`
	register(t, s, makeKey)
	secret := s.WithToken(limitedSignIn(s, "circle").Get("accessToken").Str).Query(makeKey).Get("createAPIKey.secret").Str
	s.WithToken(secret).Do(countSites).Fails(fault.Forbidden)
}

func TestAutomaticPersistedQueriesAreRememberedForOneTenantAndNeverTrusted(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	for way, answer := range onEachTransport(t, circle, hashOnly(countSites)) {
		require.Equal(t, "PersistedQueryNotFound", answer.Get("errors.0.message").Str, way)
	}
	s.WritesNothing(func() { circle.Post("/graphql", With(hashOnly(countSites), "query", countSites)).OK() })
	for way, answer := range onEachTransport(t, circle, hashOnly(countSites)) {
		require.Positive(t, answer.Get("data.sites.totalCount").Int(), way)
	}
	s.As("outsider").Post("/graphql", hashOnly(countSites)).Fails(fault.UnknownHash)
	for _, wrong := range []any{"x", V{"version": 2, "sha256Hash": registry.Hash(countSites)}, V{"version": 1, "sha256Hash": "abc"}, V{"version": 1}} {
		circle.Post("/graphql", V{"extensions": V{"persistedQuery": wrong}}).Fails(fault.InvalidInput)
	}

	long := countSites + strings.Repeat(" ", 16<<10)
	circle.Post("/graphql", With(hashOnly(long), "query", long)).OK()
	circle.Post("/graphql", hashOnly(long)).Fails(fault.UnknownHash)
	for i := range 2048 {
		other := fmt.Sprintf("query Q%d { __typename }", i)
		circle.Post("/graphql", With(hashOnly(other), "query", other)).OK()
	}
	circle.Post("/graphql", hashOnly(countSites)).Fails(fault.UnknownHash)
}

func TestTheRegistryIsSharedByServersAndOutlastsThem(t *testing.T) {
	t.Parallel()
	first := Start(t)
	registered := register(t, first, countSites)
	second := Start(t, Options{DatabaseURL: first.DatabaseURL})
	key := second.As("circle").NewKey(V{"registeredOnly": true}, permission.SitesRead)
	key.Post("/graphql", hashOnly(countSites)).OK()
	require.NoError(t, registered.Remove(t.Context(), registry.Hash(countSites)))
	key.Post("/graphql", hashOnly(countSites)).Fails(fault.Forbidden)
}

func TestAReadOnlyKeyCannotMutateOnAnyTransport(t *testing.T) {
	t.Parallel()
	s := Start(t)
	key := s.As("circle").NewKey(V{"readOnly": true}, permission.SitesRead, permission.SitesManage)
	key.Query(countSites)
	s.WritesNothing(func() {
		for way, answer := range onEachTransport(t, key, V{"query": `mutation { createSite(input: {code: "RO", name: "No", latitude: 1, longitude: 1}) { id } }`}) {
			require.EqualValues(t, fault.Forbidden, answer.Get("errors.0.extensions.code").Str, way)
		}
	})
}

func TestLimitedKeysCannotWriteThroughRADIUS(t *testing.T) {
	t.Parallel()
	s := Start(t)
	for limit, want := range map[string]bool{"readOnly": true, "registeredOnly": true, "": false} {
		key := s.As("isp").NewKey(V{"readOnly": limit == "readOnly", "registeredOnly": limit == "registeredOnly"}, permission.NetworkServe)
		require.Equal(t, want, strings.Contains(key.Post("/radius/accounting", V{}).Body, "neither read-only nor limited"), limit)
	}
}

func TestARefreshWithItsKeyCanBeRepeatedLongAfterItsAnswerWasLost(t *testing.T) {
	t.Parallel()
	s := Start(t)
	trade := V{"refreshToken": limitedSignIn(s, "technician").Get("refreshToken").Str, "idempotencyKey": "first"}
	lost := s.Anonymous().Mutate("refreshTokens", trade, "refreshToken").OK()
	s.Exec("UPDATE devices SET refreshed_at = now() - interval '1 day'")
	require.Equal(t, lost.Raw, s.Anonymous().Mutate("refreshTokens", trade, "refreshToken").OK().Raw)
	s.Anonymous().Mutate("refreshTokens", With(trade, "idempotencyKey", "a thief's")).Fails(fault.Unauthenticated)
	s.Anonymous().Mutate("refreshTokens", V{"refreshToken": lost.Get("refreshToken").Str}).Fails(fault.Unauthenticated)
}

func TestAStorageKeyIsOnePersonsOnEverySignIn(t *testing.T) {
	t.Parallel()
	s := Start(t)
	keyOf := func(c *Client) string { return c.Query(`{ viewer { storageKey } }`).Get("viewer.storageKey").Str }
	again := s.Anonymous().Mutate("login", V{"email": sample.Email("technician"), "password": Password}, "accessToken").OK()
	require.NotEmpty(t, keyOf(s.As("technician")))
	require.Equal(t, keyOf(s.As("technician")), keyOf(s.WithToken(again.Get("accessToken").Str)))
	require.NotEqual(t, keyOf(s.As("technician")), keyOf(s.As("crew")))
}
