package tenancy_test

import (
	"net/http"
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
	require.Equal(t, []string{"sites.read", "teams.read", "tasks.read", "tasks.perform"}, Strings(me.Get("permissions")))
	require.NotContains(t, s.As("circle").Query(whoAmI).Raw, "tenants.manage")
	s.Anonymous().Do(whoAmI).Fails(fault.Unauthenticated)

	for _, hash := range s.Column("SELECT password_hash FROM users") {
		require.True(t, strings.HasPrefix(hash, "$argon2id$v=19$m=19456,t=2,p=1$"), hash)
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
	claims := jwt.MapClaims{"iss": "teleops", "sid": circle.Viewer().SignInID, "exp": time.Now().Add(time.Hour).Unix()}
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
		"no such sign-in": sign(jwt.SigningMethodHS256, With(claims, "sid", "signin_0"), []byte(SigningKey)),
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

func TestRefreshTokenWorksOnce(t *testing.T) {
	t.Parallel()
	s := Start(t)
	refresh := func(token string) *Response {
		return s.Anonymous().Mutate("refreshTokens", V{"refreshToken": token}, "accessToken refreshToken")
	}
	first := login(s.Anonymous(), "circle@demo.example", Password).OK().Get("refreshToken").Str
	second := refresh(first).OK()
	s.WithToken(second.Get("accessToken").Str).Query(whoAmI)
	refresh(first).Fails(fault.Unauthenticated)
	refresh(second.Get("accessToken").Str).Fails(fault.Unauthenticated)

	s.Exec("UPDATE sign_ins SET expires_at = now()")
	refresh(second.Get("refreshToken").Str).Fails(fault.Unauthenticated)
}

func TestTenantHeaderPicksOnlyAmongOwnTenants(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, crewID := s.As("circle"), s.As("crew").Viewer().TenantID
	asCrew := s.WithToken(circle.Token)
	asCrew.TenantID = crewID
	refused := asCrew.Do(whoAmI)
	refused.Fails(fault.Forbidden)
	require.Equal(t, http.StatusForbidden, refused.Status)

	s.Exec(`INSERT INTO members (id, created_at, updated_at, tenant_id, user_id) VALUES ('member_z', now(), now(), $1, $2)`,
		crewID, circle.Viewer().UserID)
	me := asCrew.Query(`{ viewer { tenant { name } tenants { id } permissions } }`).Get("viewer")
	require.Equal(t, "Sample Field Crew", me.Get("tenant.name").Str)
	require.Len(t, me.Get("tenants").Array(), 2)
	require.Empty(t, me.Get("permissions").Array(), "a Super Admin of one tenant is nothing in another")
	require.Equal(t, "Sample Mobile MPCG", circle.Query(whoAmI).Get("viewer.tenant.name").Str)
}
