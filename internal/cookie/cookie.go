// Package cookie lets a mutation read and set the browser's sign-in cookie.
package cookie

import (
	"context"
	"mime"
	"net/http"
	"strings"
	"time"

	"github.com/teleops/teleops/internal/fault"
)

const name = "teleops_sign_in"

// Jar is one request's cookie.
type Jar struct {
	w      http.ResponseWriter
	r      *http.Request
	secure bool
}

type key struct{}

// Allow gives a request its jar, unless another site's page sent it, or it is one that a link or a plain form could make.
// A secure cookie travels only over https.
func Allow(w http.ResponseWriter, r *http.Request, secure bool) *http.Request {
	mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if r.Method != http.MethodPost || mediaType != "application/json" || strings.Contains(r.Header.Get("Accept"), "event-stream") || sameOrigin.Check(r) != nil {
		return r
	}
	return r.WithContext(context.WithValue(r.Context(), key{}, &Jar{w, r, secure}))
}

var sameOrigin = http.NewCrossOriginProtection()

// From returns the request's jar.
func From(ctx context.Context) (*Jar, error) {
	if jar, ok := ctx.Value(key{}).(*Jar); ok {
		return jar, nil
	}
	return nil, fault.New(fault.Forbidden, "COOKIE_NOT_ALLOWED", "this is only for a JSON POST from this server's own pages: use login and refreshTokens")
}

// Value returns "" if there is no cookie.
func (j *Jar) Value() string {
	if c, err := j.r.Cookie(name); err == nil {
		return c.Value
	}
	return ""
}

// Set keeps a value for so long. With a negative life it removes the cookie.
func (j *Jar) Set(value string, life time.Duration) {
	http.SetCookie(j.w, &http.Cookie{ //nolint:gosec // An installation that is served over plain http would never get a Secure one back.
		Name: name, Value: value, Path: "/graphql", MaxAge: int(life.Seconds()), HttpOnly: true, Secure: j.secure, SameSite: http.SameSiteStrictMode,
	})
}
