package app_test

import (
	"strings"
	"testing"
	"time"

	"github.com/99designs/gqlgen/graphql/introspection"
	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func requireOver(t *testing.T, response *Response, limit string) {
	t.Helper()
	details := response.Fails(fault.LimitExceeded).Get("extensions.details")
	require.Equal(t, limit, details.Get("limit").Str, response.Body)
	require.Positive(t, details.Get("maximum").Int())
}

func TestRequestPastALimitIsRefusedBeforeAnySQL(t *testing.T) {
	t.Parallel()
	s := Start(t)
	for _, request := range OversizedRequests() {
		require.Empty(t, s.Statements(func() {
			response := s.Anonymous().Do(request.Query, request.Variables)
			requireOver(t, response, request.Limit)
			require.Less(t, len(response.Body), 500, request.Name)
		}), request.Name)
	}
}

func TestRequestAtALimitIsAnswered(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	circle.Query("{ viewer { tenant " + strings.Repeat("{ corporate ", 17) + "{ id }" + strings.Repeat("}", 19))
	circle.Query("{" + strings.Repeat("__typename ", 50) + "}")
	circle.Query(`{ tasks(first: 200) { nodes { id title verifications(first: 200) { nodes { id result equipment site { code } } } } } }`)
	require.Equal(t, "Query", circle.Query(introspection.Query).Get("__schema.queryType.name").Str)
}

func TestFilterLimits(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	conditions, edges := make([]V, 101), V{}
	for i := range conditions {
		conditions[i] = V{"code": "x"}
	}
	for range 3 {
		edges = V{"hasTasksWith": V{"hasSitesWith": edges}}
	}
	for limit, where := range map[string]V{
		"filterConditions": {"or": conditions}, "edgeFilters": edges, "filterValues": {"codeIn": make([]string, 1001)},
	} {
		requireOver(t, circle.Do(`query($where: SiteWhereInput) { sites(where: $where) { totalCount } }`, V{"where": where}), limit)
	}
	requireOver(t, circle.Do(`query($ids: [ID!]!) { nodes(ids: $ids) { id } }`, V{"ids": make([]string, 201)}), "pageSize")
}

func TestSlowRequestIsStoppedAndWritesNothing(t *testing.T) {
	t.Parallel()
	usual := Start(t)
	s := Start(t, Options{DatabaseURL: usual.DatabaseURL, Settings: func(s *app.Settings) { s.RequestTimeout = 300 * time.Millisecond }})
	crew := s.WithToken(usual.As("crew").Token)
	member := usual.As("technician").Viewer().MemberID
	s.WritesNothing(func() {
		release := s.Block("team_seats")
		defer release()
		requireOver(t, crew.Mutate("createTeam", V{"name": "Late", "memberIDs": []string{member}}), "milliseconds")
	})
}

func TestFlawedQueryGetsAFewLocatedErrors(t *testing.T) {
	t.Parallel()
	nobody := Start(t).Anonymous()
	require.EqualValues(t, 2, nobody.Do("{\n viewer {").Fails(fault.ParseFailed).Get("locations.0.line").Int())
	require.Contains(t, nobody.Do(`{ site { id } }`).Fails(fault.ValidationFailed).Get("message").Str, `Did you mean "sites"`)
	nobody.Do(`{ ...A } fragment A on Query { ...A }`).Fails(fault.ValidationFailed)

	var many strings.Builder
	for i := range 1000 {
		many.WriteString(" x" + strings.Repeat("y", i%100) + string(rune('a'+i/100)))
	}
	require.EqualValues(t, 20, nobody.Do("{"+many.String()+"}").Get("errors.#").Int())
}
