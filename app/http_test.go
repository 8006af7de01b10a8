package app_test

import (
	"bufio"
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
)

const (
	plainJSON       = "application/json"
	graphQLResponse = "application/graphql-response+json"
)

func TestStatusAndMediaTypeOfEachKindOfRequest(t *testing.T) {
	t.Parallel()
	nobody := Start(t).Anonymous()
	const good, invalid = `{"query": "{ __typename }"}`, `{"query": "{ nonsense }"}`
	for _, c := range []struct {
		method, query, contentType, accept, body string
		status                                   int
		mediaType                                string
		code                                     fault.Code
	}{
		{"POST", "", plainJSON, "", "\ufeff" + good, 200, plainJSON, ""},
		{"POST", "", plainJSON, graphQLResponse + ", application/json;q=0.9", good, 200, graphQLResponse, ""},
		{"POST", "", plainJSON, "*/*", invalid, 200, plainJSON, fault.ValidationFailed},
		{"POST", "", plainJSON, graphQLResponse, invalid, 400, graphQLResponse, fault.ValidationFailed},
		{"POST", "", plainJSON, "", `{"query": `, 400, plainJSON, fault.InvalidInput},
		{"POST", "", plainJSON, "", good + good, 400, plainJSON, fault.InvalidInput},
		{"POST", "", plainJSON, "", "[" + good + "]", 400, plainJSON, fault.InvalidInput},
		{"POST", "", plainJSON, "", "{\"query\": \"{ __typename } #\xff\"}", 400, plainJSON, fault.InvalidInput},
		{"POST", "", plainJSON, "", `{"query": "subscription { taskProgress(taskID: 1) { total } }"}`, 406, plainJSON, fault.InvalidInput},
		{"POST", "", plainJSON, "text/html", good, 406, plainJSON, fault.InvalidInput},
		{"POST", "", "text/plain", "", good, 415, plainJSON, fault.InvalidInput},
		{"POST", "", "multipart/form-data; boundary=b", "", "", 401, plainJSON, fault.Unauthenticated},
		{"PUT", "", plainJSON, "", good, 405, plainJSON, fault.InvalidInput},
		{"GET", "{ __typename }", "", "", "", 200, plainJSON, ""},
		{"GET", "mutation { __typename }", "", "", "", 405, plainJSON, fault.InvalidInput},
	} {
		response := nobody.Send(c.method, "/graphql?query="+url.QueryEscape(c.query), strings.NewReader(c.body),
			"Content-Type", c.contentType, "Accept", c.accept)
		require.Equal(t, []any{c.status, c.mediaType + "; charset=utf-8", c.code},
			[]any{response.Status, response.Header.Get("Content-Type"), response.Code()}, "%+v", c)
		require.Equal(t, c.code == "", response.Get("data").Exists())
	}
}

func TestClientThatSendsAllBeforeItReadsGetsTheRefusal(t *testing.T) {
	t.Parallel()
	request := Start(t).Anonymous().Request("POST", "/graphql", strings.NewReader(strings.Repeat(" ", 16<<20)), "Content-Type", plainJSON)
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", request.URL.Host)
	require.NoError(t, err)
	defer conn.Close()
	require.NoError(t, request.Write(conn))
	response, err := http.ReadResponse(bufio.NewReader(conn), request)
	require.NoError(t, err)
	defer response.Body.Close()
	require.Equal(t, http.StatusRequestEntityTooLarge, response.StatusCode)
}

func TestStaleTokenIsRefusedExceptToSignInAgain(t *testing.T) {
	t.Parallel()
	stale := Start(t).WithToken("stale")
	refusal := stale.Do(`{ __typename }`)
	require.Equal(t, http.StatusUnauthorized, refusal.Status)
	require.Equal(t, "Bearer", refusal.Header.Get("WWW-Authenticate"))
	stale.Mutate("login", V{"email": sample.Email("circle"), "password": Password}, "accessToken").OK()
}

func TestMalformedUploadIsExplained(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	part := func(name, content string) string {
		return "--b\r\nContent-Disposition: form-data; name=" + name + "\r\n\r\n" + content + "\r\n"
	}
	operations := part("operations", `{"query": "mutation($f: Upload!) { importSites(input: {file: $f}) { created } }", "variables": {"f": null}}`)
	places, file := part("map", `{"0": ["variables.f"]}`), part("0", "code,lat,long\nA,1,2\n")
	send := func(body string) *Response {
		return circle.Send("POST", "/graphql", strings.NewReader(body), "Content-Type", "multipart/form-data; boundary=b")
	}
	s.WritesNothing(func() {
		for body, cause := range map[string]string{
			operations + places + file:                                      "incomplete",
			operations + file + "--b--":                                     `"operations" and "map"`,
			operations + places + "--b--":                                   "was not sent",
			operations + part("map", `{"0": ["query.x"]}`) + file + "--b--": "not a place",
			operations + places + strings.Repeat(file, 21) + "--b--":        "at most 20 files",
		} {
			require.Contains(t, send(body).Get("errors.0.message").Str, cause)
		}
		circle.Do(`mutation { importSites(input: {file: "text"}) { created } }`).FailsAt(fault.InvalidInput, "file")
	})
	require.EqualValues(t, 1, send(operations+places+file+"--b--").OK().Get("importSites.created").Int())
}

func TestOnlyTheSetOriginsMayCall(t *testing.T) {
	t.Parallel()
	closed := Start(t)
	open := Start(t, Options{DatabaseURL: closed.DatabaseURL, Settings: func(s *app.Settings) { s.CORSOrigins = []string{"https://*.example"} }})
	for _, c := range []struct {
		server  *Server
		origin  string
		allowed bool
	}{{open, "https://app.example", true}, {open, "https://example.org", false}, {closed, "https://app.example", false}} {
		preflight := c.server.Anonymous().Send("OPTIONS", "/graphql", nil,
			"Origin", c.origin, "Access-Control-Request-Method", "POST", "Access-Control-Request-Headers", "authorization,x-tenant-id")
		require.Equal(t, c.allowed, preflight.Header.Get("Access-Control-Allow-Origin") == c.origin, c.origin)
		require.Empty(t, preflight.Header.Get("Access-Control-Allow-Credentials"))
		upgrade := c.server.Anonymous().Send("GET", "/graphql", nil, "Origin", c.origin, "Upgrade", "websocket")
		require.Equal(t, !c.allowed, upgrade.Status == http.StatusForbidden, c.origin)
	}
}

func TestEachRequestIsLoggedWithItsIDAndWithoutItsSecrets(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	send := func(id string) string {
		return circle.Send("GET", "/graphql?query="+url.QueryEscape(`query Mine { sites(where: {name: "hush"}) { totalCount } }`), nil,
			"X-Request-ID", id).Header.Get("X-Request-ID")
	}
	require.Equal(t, "proxy-7", send("proxy-7"))
	require.Regexp(t, `^req_\w+$`, send(`"><script>`))

	var line gjson.Result
	Eventually(t, func() bool {
		line = gjson.Get(s.Log(), `..#(request_id=="proxy-7")`)
		return line.Exists()
	})
	require.Equal(t, []string{"request", "/graphql", "200", "Mine", circle.Viewer().TenantID, circle.Viewer().UserID},
		Strings(line.Get("[msg,path,status,operation,tenant_id,actor_id]")))
	for _, secret := range []string{"hush", Password, circle.Token} {
		require.NotContains(t, s.Log(), secret)
	}
}
