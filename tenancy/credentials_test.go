package tenancy_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

func newDevice(s *Server, mailbox string) (*Client, string) {
	tokens := login(s.Anonymous(), sample.Email(mailbox), Password).OK()
	return s.WithToken(tokens.Get("accessToken").Str), tokens.Get("refreshToken").Str
}

func refresh(s *Server, token string) *Response {
	return s.Anonymous().Mutate("refreshTokens", V{"refreshToken": token}, "accessToken refreshToken expiresAt")
}

const watch = `subscription($taskID: ID!) { taskProgress(taskID: $taskID) { step } }`

// watching returns an open subscription whose first event has been read.
func watching(c *Client) *Stream {
	stream := c.Subscribe(watch, V{"taskID": c.First("tasks")})
	stream.Next().OK()
	return stream
}

func TestRefreshTokenRotatesAndItsReuseEndsTheSignIn(t *testing.T) {
	t.Parallel()
	s := Start(t)
	device, first := newDevice(s, "circle")
	second := refresh(s, first).OK()
	require.WithinDuration(t, time.Now().Add(time.Hour), second.Get("expiresAt").Time(), time.Minute)
	require.WithinDuration(t, time.Now().Add(7*24*time.Hour), device.Node(device.Viewer().CredentialID, "expiresAt").Get("expiresAt").Time(), time.Minute)
	require.NotEqual(t, first, second.Get("refreshToken").Str)
	require.Equal(t, second.Get("refreshToken").Str, refresh(s, first).OK().Get("refreshToken").Str, "a retry gets the same token")

	refresh(s, first[:len(first)-4]+"AAAA").Fails(fault.Unauthenticated)
	refresh(s, second.Get("accessToken").Str).Fails(fault.Unauthenticated)
	stream, other := watching(device), s.As("circle")

	s.Exec("UPDATE devices SET refreshed_at = refreshed_at - interval '11 seconds'")
	require.Contains(t, refresh(s, first).Fails(fault.Unauthenticated).Raw, "used before")
	stream.Next().Fails(fault.Unauthenticated)
	refresh(s, second.Get("refreshToken").Str).Fails(fault.Unauthenticated)
	s.WithToken(second.Get("accessToken").Str).Do(whoAmI).Fails(fault.Unauthenticated)
	other.Query(whoAmI)

	_, token := newDevice(s, "circle")
	require.Equal(t, make([]fault.Code, 5), AtOnce(5, func(int) *Response { return refresh(s, token) }))
	s.Exec("UPDATE devices SET expires_at = now()")
	refresh(s, token).Fails(fault.Unauthenticated)
}

func TestDevicesAreListedAndRevoked(t *testing.T) {
	t.Parallel()
	s := Start(t)
	s.Exec("DELETE FROM devices")
	laptop := s.As("circle")
	phone, token := newDevice(s, "circle")
	require.Equal(t, []string{"true", "false"}, laptop.List("devices", "current"))
	require.Equal(t, []string{"127.0.0.1", "127.0.0.1"}, laptop.List("devices", "address"))
	require.Len(t, s.As("manager").List("devices", "id"), 1, "a colleague sees only their own")

	stream := watching(phone)
	laptop.Call("revokeDevice", V{"id": phone.Viewer().CredentialID}).OK()
	stream.Next().Fails(fault.Unauthenticated)
	refresh(s, token).Fails(fault.Unauthenticated)
	laptop.Call("logout", nil).OK()
	laptop.Do(whoAmI).Fails(fault.Unauthenticated)
}

func TestChangingThePasswordSignsOtherDevicesOut(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	other, _ := newDevice(s, "circle")
	s.WritesNothing(func() {
		circle.Mutate("changePassword", V{"password": "a guess", "newPassword": "a new password"}).FailsAt(fault.Forbidden, "password")
		circle.Mutate("changePassword", V{"password": Password, "newPassword": "short"}).FailsAt(fault.InvalidInput, "newPassword")
	})
	circle.Mutate("changePassword", V{"password": Password, "newPassword": "a new password"}).OK()
	circle.Query(whoAmI)
	other.Do(whoAmI).Fails(fault.Unauthenticated)
	login(s.Anonymous(), "circle@demo.example", Password).Fails(fault.Unauthenticated)
	login(s.Anonymous(), "circle@demo.example", "a new password").OK()
	require.Contains(t, s.LastMail("circle").Subject, "password was changed")
}

func TestPasswordResetWorksOnceAndTellsNothingOfWhoExists(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, nobody := s.As("circle"), s.Anonymous()
	ask := func(email string) (body string, statements int) {
		statements = len(WithoutCallerChanges(s.Statements(func() { body = nobody.Mutate("requestPasswordReset", V{"email": email}).Body })))
		return body, statements
	}
	ask("first@demo.example") // The job queue asks for PostgreSQL's version before its first insert.
	require.Equal(t, fmt.Sprint(ask("nobody@demo.example")), fmt.Sprint(ask("Circle@demo.example")))
	s.WorkJobs()
	require.Empty(t, s.Mail("nobody"))
	input := V{"token": s.MailedToken("circle"), "newPassword": "a new password"}
	nobody.Mutate("acceptInvitation", V{"token": input["token"]}).Fails(fault.NotFound)

	for range 10 {
		login(nobody, "circle@demo.example", "a guess")
	}
	require.Equal(t, []fault.Code{"", fault.NotFound, fault.NotFound}, AtOnce(3, func(int) *Response { return nobody.Mutate("resetPassword", input) }))
	circle.Do(whoAmI).Fails(fault.Unauthenticated)
	login(nobody, "circle@demo.example", "a new password").OK()

	ask("vendor@demo.example")
	s.WorkJobs()
	s.Exec("UPDATE mail_tokens SET expires_at = now()")
	nobody.Mutate("resetPassword", With(input, "token", s.MailedToken("vendor"))).Fails(fault.NotFound)
}

func TestTOTP(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	secret := circle.Mutate("beginTOTP", V{"password": Password}, "secret").OK().Get("secret").Str
	started := time.Now()
	code := func(after time.Duration) string {
		text, err := totp.GenerateCode(secret, started.Add(after))
		require.NoError(t, err)
		return text
	}
	withCode := func(code string) *Response {
		return s.Anonymous().Mutate("login", V{"email": "circle@demo.example", "password": Password, "code": code})
	}
	withCode("").OK()
	circle.Mutate("enableTOTP", V{"password": Password, "code": code(time.Hour)}).FailsAt(fault.Unauthenticated, "code")
	recovery := Strings(circle.Mutate("enableTOTP", V{"password": Password, "code": code(0)}).OK())
	require.Len(t, recovery, 10)
	stored := strings.Join(s.Column("SELECT concat(u, encode(totp_secret, 'escape')) FROM users u UNION ALL SELECT changes::text FROM audit_entries"), " ")
	require.NotContains(t, stored, secret)
	require.NotContains(t, stored, recovery[0])

	require.Equal(t, "code", withCode("").Fails(fault.Unauthenticated).Get("extensions.details.next").Str)
	require.NotContains(t, login(s.Anonymous(), "circle@demo.example", "a guess").Body, "code\"}", "a wrong password learns nothing of the second factor")
	withCode(code(0)).Fails(fault.Unauthenticated)
	withCode(code(30 * time.Second)).OK()
	withCode(strings.ToLower(recovery[0])).OK()
	for range 10 {
		withCode(recovery[0]).Fails(fault.Unauthenticated)
	}
	withCode(recovery[1]).Fails(fault.RateLimited)

	s.Exec("DELETE FROM throttles")
	circle.Mutate("disableTOTP", V{"password": Password, "code": recovery[1]}).OK()
	withCode("").OK()
}

func newKey(c *Client, input V) (*Client, string) {
	created := c.Mutate("createAPIKey", With(input, "name", "Bot"), "secret key { id }").OK()
	bot := c.For("")
	bot.Token = created.Get("secret").Str
	return bot, created.Get("key.id").Str
}

func TestAPIKeyHasOnlyItsPermissionsUntilItEnds(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	bot, id := newKey(circle, V{"permissions": []string{"sites.read", "sites.manage", "tasks.read", "keys.manage"}})
	bot.NewSite()
	require.JSONEq(t, `{"user": null, "tenants": []}`, bot.Query(`{ viewer { user { id } tenants { id } } }`).Get("viewer").Raw)
	require.Equal(t, []string{"Bot"}, circle.List(`auditEntries(where: {actorID: "`+id+`"})`, "actor"))
	require.NotContains(t, strings.Join(s.Column("SELECT k::text FROM api_keys k UNION ALL SELECT a::text FROM audit_entries a"), " "), bot.Token[12:40])
	keeper := circle.NewColleague("keeper", permission.KeysManage)
	s.WritesNothing(func() {
		bot.Do(`{ members { totalCount } }`).Fails(fault.Forbidden)
		bot.For(s.As("vendor").ID()).Do(whoAmI).Fails(fault.Forbidden)
		bot.Call("logout", nil).Fails(fault.Forbidden)
		for _, caller := range []*Client{bot, keeper} {
			caller.Mutate("createAPIKey", V{"name": "More", "permissions": []string{"sites.read"}}).Fails(fault.Forbidden)
		}
		circle.Mutate("createAPIKey", V{"name": "Bad", "permissions": []string{"platform.read"}, "expiresAt": In(-time.Hour)}).
			FailsAt(fault.InvalidInput, "permissions.0", "expiresAt")
	})

	stream := watching(bot)
	circle.Call("revokeAPIKey", V{"id": id}).OK()
	stream.Next().Fails(fault.Unauthenticated)
	require.Contains(t, bot.Do(whoAmI).Fails(fault.Unauthenticated).Raw, "revoked")

	brief, _ := newKey(circle, V{"permissions": []string{"sites.read"}, "expiresAt": In(time.Hour)})
	brief.Query(whoAmI)
	s.Exec("UPDATE api_keys SET expires_at = now()")
	require.Contains(t, brief.Do(whoAmI).Fails(fault.Unauthenticated).Raw, "expired")
}

func TestRateLimitsOfKeyAndTenant(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	bot, _ := newKey(circle, V{"permissions": []string{"sites.read"}, "requestsPerMinute": 2})
	bot.Query(whoAmI)
	bot.Subscribe(whoAmI).Next().OK()
	refusal := bot.Do(whoAmI)
	require.Equal(t, 429, refusal.Status)
	require.Equal(t, refusal.Fails(fault.RateLimited).Get("extensions.details.retryAfterSeconds").Raw, refusal.Header.Get("Retry-After"))
	bot.Subscribe(whoAmI).Next().Fails(fault.RateLimited)

	s.As("operator").Call("updateTenant", V{"id": circle.ID(), "input": V{"requestsPerMinute": 2}}).OK()
	circle.Query(whoAmI)
	s.As("manager").Query(whoAmI)
	circle.Do(whoAmI).Fails(fault.RateLimited)
	s.As("vendor").Query(whoAmI)
}
