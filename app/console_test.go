package app_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
)

func TestBrowserSignInKeepsItsRefreshTokenFromScriptsAndOtherSites(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Settings: func(settings *app.Settings) { settings.CORSOrigins = []string{"*"} }})
	post := func(field string, jar *http.Cookie, headers ...string) (*Response, *http.Cookie) {
		headers = append(headers, "Content-Type", "application/json", "Cookie", jar.Name+"="+jar.Value)
		response := s.Anonymous().Send(http.MethodPost, "/graphql", strings.NewReader(fmt.Sprintf(`{"query": %q}`, "mutation { answer: "+field+" }")), headers...)
		set, _ := http.ParseSetCookie(response.Header.Get("Set-Cookie"))
		return response, set
	}
	const refresh = "refreshBrowser { accessToken }"
	login := fmt.Sprintf("loginBrowser(input: {email: %q, password: %q}) { accessToken }", sample.Email("circle"), Password)
	response, first := post(login, &http.Cookie{Name: "other"})
	require.True(t, first.HttpOnly && first.Secure && first.SameSite == http.SameSiteStrictMode && first.Path == "/graphql", first)
	require.NotContains(t, response.Body, first.Value)

	for _, foreign := range [][]string{{"Sec-Fetch-Site", "same-site"}, {"Origin", "https://other.example"}} {
		for _, field := range []string{login, refresh, "logoutBrowser"} {
			response, set := post(field, first, foreign...)
			response.Fails(fault.Forbidden)
			require.Nil(t, set)
		}
	}
	response, second := post(refresh, first, "Sec-Fetch-Site", "same-origin")
	require.NotEqual(t, first.Value, second.Value)
	signedIn := s.WithToken(response.OK().Get("answer.accessToken").Str)
	signedIn.Query("{ viewer { memberID } }")
	response, _ = post(`createRegion(input: {name: "North"}) { id }`, second)
	response.Fails(fault.Unauthenticated)

	_, removed := post("logoutBrowser", second)
	require.Negative(t, removed.MaxAge)
	signedIn.Do("{ viewer { memberID } }").Fails(fault.Unauthenticated)
	response, _ = post(refresh, second)
	require.JSONEq(t, `{"answer": null}`, response.OK().Raw)
}

func TestInstallationNamesSamplePeopleOnlyInADemo(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Settings: func(settings *app.Settings) { settings.MapTiles = "https://{s}.tiles.example/{z}/{x}/{y}.png?key=1" }})
	require.Equal(t, []string{"APPROVAL https://{s}.tiles.example/{z}/{x}/{y}.png?key=1 "}, s.Anonymous().Rows("installation", nil, "registration", "mapTiles.url", "samplePeople.#.email"))
	page := s.Anonymous().Send(http.MethodGet, "/tasks", nil, "Accept", "text/html")
	require.Contains(t, page.Header.Get("Content-Security-Policy"), "img-src 'self' data: https://*.tiles.example;")
}

func TestReviewQueueHasWhatAwaitsEachLevelInTurn(t *testing.T) {
	t.Parallel()
	s := Start(t)
	levels := []*Client{s.As("crew"), s.As("subvendor"), s.As("vendor"), s.As("circle"), s.As("corporate")}
	id := s.As("circle").First("tasks(where: {status: DONE})")
	for turn := 1; turn <= 3; turn++ {
		for i, level := range levels {
			require.Equal(t, i == turn, slices.Contains(level.List("reviewQueue", "id"), id), "level %d in turn %d", i, turn)
		}
		require.Empty(t, levels[turn].List(`reviewQueue(where: {titleContains: "no such"})`, "id"))
		levels[turn].Create("approveTask", V{"taskID": id})
	}
	require.Empty(t, s.As("circle").List("reviewQueue", "id"))
}

func TestImportIsPreviewedWithColumnsThatAreNotRecognised(t *testing.T) {
	t.Parallel()
	s := Start(t)
	preview := func(columns ...V) string {
		return s.As("circle").Upload("previewImport", V{"kind": "SITES", "columns": columns}, []byte("Asset No;Lat;Long\nA1;23,5;77,1\n"), "headers rowCount rows fields { header }").
			OK().Get("[headers,rowCount,rows.0.0,fields.0.header]").Raw
	}
	s.As("circle")
	s.WritesNothing(func() {
		require.JSONEq(t, `[["Asset No", "Lat", "Long"], 1, "", null]`, preview())
		require.JSONEq(t, `[["Asset No", "Lat", "Long"], 1, "A1", "Asset No"]`, preview(V{"field": "code", "header": "asset no"}))
	})
}

func TestDraftIsQuotedAsItsPlanWouldBe(t *testing.T) {
	t.Parallel()
	vendor := Start(t).As("vendor")
	draft := V{"currency": "INR", "usage": []V{{"meter": "uses", "quantity": "30"}}, "terms": V{
		"meters": []V{{"key": "uses", "name": "Uses"}}, "charges": []V{{"key": "uses", "name": "Uses", "meter": "uses", "price": V{"model": "PER_UNIT", "amount": "2.5", "includedQuantity": "10"}}},
	}}
	require.Equal(t, []string{"50.00"}, vendor.Rows("quoteDraft", V{"input": draft}, "total.amount"))
	vendor.Ask("quoteDraft", V{"input": With(draft, "terms", V{"limits": []V{{"meter": "none", "maximum": "1"}}})}).FailsAt(fault.InvalidInput, "terms.limits.0.meter")
}
