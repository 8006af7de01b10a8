package tenancy_test

import (
	"fmt"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

const whoAmI = `{ viewer { user { email } tenant { name } tenants { id } permissions } }`

func login(c *Client, email, password string) *Response {
	return c.Mutate("login", V{"email": email, "password": password}, "accessToken refreshToken")
}

func TestLoginGivesAViewer(t *testing.T) {
	t.Parallel()
	s := Start(t)
	token := login(s.Anonymous(), " Technician@Demo.Example ", Password).OK().Get("accessToken").Str
	me := s.WithToken(token).Query(whoAmI).Get("viewer")
	require.Equal(t, "technician@demo.example", me.Get("user.email").Str)
	require.Equal(t, "Sample Field Crew", me.Get("tenant.name").Str)
	require.Equal(t, []string{"projects.read", "sites.read", "tasks.perform", "tasks.read", "teams.read"}, Strings(me.Get("permissions")))
	require.NotContains(t, s.As("circle").Query(whoAmI).Raw, "platform.")
	s.Anonymous().Do(whoAmI).Fails(fault.Unauthenticated)

	for _, hash := range s.Column("SELECT password_hash FROM users") {
		require.True(t, strings.HasPrefix(hash, "$argon2id$v=19$"), hash) // Package password tests the cost, which is lower here.
	}
	require.NotContains(t, s.Log(), Password)
	require.NotContains(t, s.Log(), token)
}

func TestWrongPasswordAndUnknownAddressLookTheSame(t *testing.T) {
	t.Parallel()
	nobody := Start(t).Anonymous()
	wrong := login(nobody, "circle@demo.example", "not the password")
	wrong.Fails(fault.Unauthenticated)
	require.Equal(t, wrong.Body, login(nobody, "nobody@demo.example", Password).Body)
	require.Equal(t, wrong.Body, login(nobody, "nobody@demo.example", "").Body)
	login(nobody, "circle@demo.example", strings.Repeat("x", 1025)).FailsAt(fault.InvalidInput, "password")
}

func TestOnlyOurOwnLiveTokensAreAccepted(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	claims := jwt.MapClaims{"iss": "teleops", "sid": circle.Viewer().CredentialID, "exp": time.Now().Add(time.Hour).Unix()}
	sign := func(method jwt.SigningMethod, claims jwt.MapClaims, key any) string {
		token, err := jwt.NewWithClaims(method, claims).SignedString(key)
		require.NoError(t, err)
		return token
	}
	s.WithToken(sign(jwt.SigningMethodHS256, claims, []byte(SigningKey))).Query(whoAmI)
	for name, token := range map[string]string{
		"garbage":         "garbage",
		"a refresh token": login(s.Anonymous(), "circle@demo.example", Password).OK().Get("refreshToken").Str,
		"unsigned":        sign(jwt.SigningMethodNone, claims, jwt.UnsafeAllowNoneSignatureType),
		"another key":     sign(jwt.SigningMethodHS256, claims, []byte("another key")),
		"expired":         sign(jwt.SigningMethodHS256, With(claims, "exp", time.Now().Add(-time.Second).Unix()), []byte(SigningKey)),
		"no expiry":       sign(jwt.SigningMethodHS256, With(claims, "exp", nil), []byte(SigningKey)),
		"no such sign-in": sign(jwt.SigningMethodHS256, With(claims, "sid", "device_0"), []byte(SigningKey)),
	} {
		response := s.WithToken(token).Do(whoAmI)
		response.Fails(fault.Unauthenticated)
		require.Equal(t, http.StatusUnauthorized, response.Status, name)
		login(s.WithToken(token), "circle@demo.example", Password).OK()
	}
}

func TestGeneratedKeyIsSharedByAnInstallationAndNoOther(t *testing.T) {
	t.Parallel()
	generated := func(settings *app.Settings) { settings.SigningKey = "" }
	first := Start(t, Options{Settings: generated})
	token := first.As("circle").Token
	Start(t, Options{Settings: generated, DatabaseURL: first.DatabaseURL}).WithToken(token).Query(whoAmI)
	refused := Start(t, Options{Settings: generated}).WithToken(token).Do(whoAmI).Fails(fault.Unauthenticated)
	require.Equal(t, "the access token is not valid", refused.Get("message").Str)
}

func TestGuessesAreThrottledForEachAccountWhetherOrNotItExists(t *testing.T) {
	t.Parallel()
	s := Start(t)
	other := Start(t, Options{DatabaseURL: s.DatabaseURL})
	for _, email := range []string{"circle@demo.example", "nobody@demo.example"} {
		for range 10 {
			login(s.Anonymous(), email, "a guess").Fails(fault.Unauthenticated)
		}
		refusal := login(other.Anonymous(), strings.ToUpper(email), Password)
		require.InDelta(t, 900, refusal.Fails(fault.RateLimited).Get("extensions.details.retryAfterSeconds").Int(), 120)
		require.NotEmpty(t, refusal.Header.Get("Retry-After"))
	}
	login(s.Anonymous(), "vendor@demo.example", Password).OK()
	s.Exec("UPDATE throttles SET resets_at = now()")
	login(s.Anonymous(), "circle@demo.example", Password).OK()
}

func TestGuessesThatComeTogetherAreThrottledAndRightPasswordsAreNot(t *testing.T) {
	t.Parallel()
	nobody := Start(t).Anonymous()
	require.Equal(t, make([]fault.Code, 15), AtOnce(15, func(int) *Response { return login(nobody, "circle@demo.example", Password) }))
	codes := AtOnce(25, func(int) *Response { return login(nobody, "circle@demo.example", "a guess") })
	require.Equal(t, slices.Concat(slices.Repeat([]fault.Code{fault.RateLimited}, 15), slices.Repeat([]fault.Code{fault.Unauthenticated}, 10)), codes)
}

func TestGuessesAreThrottledForEachAddressAsATrustedProxyGivesIt(t *testing.T) {
	t.Parallel()
	direct := Start(t)
	proxied := Start(t, Options{DatabaseURL: direct.DatabaseURL, Settings: func(s *app.Settings) {
		s.TrustedProxies = []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}
	}})
	from := func(s *Server, forwardedFor, email, password string) fault.Code {
		body := fmt.Sprintf(`{"query": "mutation { login(input: {email: \"%s\", password: \"%s\"}) { accessToken } }"}`, email, password)
		return s.Anonymous().Send("POST", "/graphql", strings.NewReader(body), "Content-Type", "application/json", "X-Forwarded-For", forwardedFor).Code()
	}
	from(proxied, "2001:db8::1", "first@demo.example", "a guess")
	direct.Exec("UPDATE throttles SET tries = 100 WHERE tries = 1")
	require.Equal(t, fault.RateLimited, from(proxied, "192.0.2.7, 2001:db8::2", "circle@demo.example", Password), "the same /64, behind a forged hop")
	require.Empty(t, from(proxied, "2001:db8:1::1", "circle@demo.example", Password))
	require.Empty(t, from(direct, "2001:db8::1", "circle@demo.example", Password), "a header from anyone else counts for nothing")
}

func TestOnePersonInSeveralTenants(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, crew := s.As("circle"), s.As("crew")
	asCrew := circle.For(crew.Viewer().TenantID)
	refused := asCrew.Do(whoAmI)
	refused.Fails(fault.Forbidden)
	require.Equal(t, http.StatusForbidden, refused.Status)

	member := crew.Create("inviteMember", V{"email": "CIRCLE@demo.example", "appointments": []V{}})
	asCrew.Do(whoAmI).Fails(fault.Forbidden)
	s.Anonymous().Mutate("acceptInvitation", V{"token": s.MailedToken("circle"), "password": "not taken"}).OK()
	login(s.Anonymous(), "circle@demo.example", Password).OK()
	me := asCrew.Query(whoAmI).Get("viewer")
	require.Equal(t, "Sample Field Crew", me.Get("tenant.name").Str)
	require.Len(t, me.Get("tenants").Array(), 2)
	require.Empty(t, me.Get("permissions").Array(), "a Super Admin of one tenant is nothing in another")

	crew.Create("deactivateMember", V{"memberID": member})
	asCrew.Do(whoAmI).Fails(fault.Forbidden)
	require.Equal(t, "Sample Mobile MPCG", circle.Query(whoAmI).Get("viewer.tenant.name").Str)
}
