package gateways

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"net/http"
	"strings"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
)

// tokenMargin keeps a token from running out on the way.
const tokenMargin = time.Minute

type payPalToken struct {
	value   string
	expires time.Time
}

// payPalTokens outlive a gateway, since PayPal throttles those who ask for one at each call.
var payPalTokens, _ = lru.New[[sha256.Size]byte, payPalToken](4096)

type payPal struct {
	api         jsonAPI
	credentials Credentials
}

func openPayPal(config Config, credentials Credentials) (Gateway, error) {
	if credentials.KeyID == "" || credentials.Secret == "" || credentials.Webhook == "" {
		return nil, refuse("PayPal needs a client id, a secret and a webhook id")
	}
	own := "https://api-m.sandbox.paypal.com"
	if credentials.Live {
		own = "https://api-m.paypal.com"
	}
	p := &payPal{credentials: credentials}
	p.api = jsonAPI{name: "PayPal", url: strings.TrimRight(cmp.Or(config.PayPalURL, own), "/"), client: config.httpClient(), explain: p.explain}
	return p, nil
}

// Check does not trust a cached token, which may have outlived its secret.
func (p *payPal) Check(ctx context.Context) error {
	_, err := p.newToken(ctx)
	return err
}

func (p *payPal) tokenKey() [sha256.Size]byte {
	return sha256.Sum256([]byte(p.api.url + "\n" + p.credentials.KeyID + "\n" + p.credentials.Secret))
}

func (p *payPal) newToken(ctx context.Context) (string, error) {
	payPalTokens.Remove(p.tokenKey())
	var answer struct {
		Token   string `json:"access_token"`
		Seconds int64  `json:"expires_in"`
	}
	form := request{http.MethodPost, "/v1/oauth2/token", http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}, []byte("grant_type=client_credentials")}
	if err := p.api.send(ctx, form, p.credentials.basicAuthorization(), &answer); err != nil {
		return "", err
	}
	if answer.Token == "" {
		return "", unreadable(p.api.name)
	}
	payPalTokens.Add(p.tokenKey(), payPalToken{answer.Token, time.Now().Add(time.Duration(answer.Seconds)*time.Second - tokenMargin)})
	return answer.Token, nil
}

func (p *payPal) send(ctx context.Context, call request, answer any) error {
	if cached, ok := payPalTokens.Get(p.tokenKey()); ok && time.Now().Before(cached.expires) {
		// PayPal may end a token early. The call has then done nothing, and can be made again.
		if err := p.api.send(ctx, call, "Bearer "+cached.value, answer); rejectionOf(err).status != http.StatusUnauthorized {
			return err
		}
	}
	token, err := p.newToken(ctx)
	if err != nil {
		return err
	}
	return p.api.send(ctx, call, "Bearer "+token, answer)
}

func (p *payPal) get(ctx context.Context, path string, answer any) error {
	return p.send(ctx, request{method: http.MethodGet, path: path}, answer)
}

// post asks for the whole resource, since PayPal otherwise answers with little more than an id.
func (p *payPal) post(ctx context.Context, path, requestID string, body object, answer any) error {
	header := http.Header{"Prefer": {"return=representation"}}
	if requestID != "" {
		header.Set("PayPal-Request-Id", requestID)
	}
	return p.send(ctx, request{http.MethodPost, path, header, body.withoutBlanks()}, answer)
}

func (p *payPal) explain(status int, body []byte) error {
	var answer struct {
		Name, Message string
		OAuthMessage  string `json:"error_description"`
		Details       []struct{ Issue, Description string }
	}
	_ = json.Unmarshal(body, &answer) // Any other body leaves the message empty.
	code, message := answer.Name, cmp.Or(answer.Message, answer.OAuthMessage)
	if len(answer.Details) > 0 {
		first := answer.Details[0]
		code, message = cmp.Or(first.Issue, code), cmp.Or(first.Description, first.Issue, message)
	}
	if code == "PREVIOUS_REQUEST_IN_PROGRESS" || code == "DUPLICATE_REQUEST_ID" {
		status = http.StatusConflict
	}
	return p.credentials.judge(p.api.name, status, code, message)
}

type payPalLinks []struct{ Href, Rel string }

func (links payPalLinks) named(rel string) string {
	for _, link := range links {
		if link.Rel == rel {
			return link.Href
		}
	}
	return ""
}
