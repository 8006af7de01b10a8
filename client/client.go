// Package client is a typed client of the Teleops API, for bots.
//
// A Client is also a genqlient client, so operations that you generate yourself get the same sign-in, errors and retries.
package client

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"

	"github.com/Khan/genqlient/graphql"
)

// Options vary a Client. The zero value is the usual one.
type Options struct {
	// TenantID picks among a person's tenants. The default is the first that was open to them at sign-in.
	TenantID string
	// HTTP defaults to http.DefaultClient. Its Timeout would also cut subscriptions, so use RequestTimeout.
	HTTP *http.Client
	// RequestTimeout bounds one attempt. The default of a minute is twice what a server allows itself.
	RequestTimeout time.Duration
	// Attempts is the most times that a request is sent. The default of 8 rides out some twenty seconds of trouble; 1 turns retries off.
	Attempts int
	// FirstWait is about the pause before the first retry, 200 ms by default. Each later one is twice as long, up to 30 seconds.
	FirstWait time.Duration
}

// Client calls one server as one caller. It is safe for concurrent use.
type Client struct {
	endpoint string
	options  Options
	key      string
	// signIn is nil for a key, and for no credentials.
	signIn *signIn
}

// New returns a client of the server at an address such as https://teleops.example, which sends an API key.
func New(address, apiKey string, options Options) (*Client, error) {
	base, err := url.Parse(address)
	if err != nil || base.Host == "" || base.Scheme != "http" && base.Scheme != "https" {
		return nil, fmt.Errorf("teleops: %q is not an address such as https://teleops.example", address)
	}
	options.HTTP = cmp.Or(options.HTTP, http.DefaultClient)
	options.RequestTimeout = cmp.Or(options.RequestTimeout, time.Minute)
	options.Attempts = cmp.Or(options.Attempts, 8)
	options.FirstWait = cmp.Or(options.FirstWait, 200*time.Millisecond)
	if base.Path != "/graphql" {
		base = base.JoinPath("graphql")
	}
	return &Client{endpoint: base.String(), options: options, key: apiKey}, nil
}

// MakeRequest implements graphql.Client. A refusal is an *Error.
func (c *Client) MakeRequest(ctx context.Context, request *graphql.Request, response *graphql.Response) error {
	body, err := json.Marshal(request)
	if err != nil {
		return fmt.Errorf("teleops: %s: %w", request.OpName, err)
	}
	retries := retrier{client: c, repeatable: isRepeatable(request, body)}
	for {
		token := c.token()
		err := c.attempt(ctx, token, body, response.Data)
		if err == nil {
			return nil
		}
		if err = retries.after(ctx, token, err); err != nil {
			return err
		}
	}
}

func (c *Client) attempt(ctx context.Context, token string, body []byte, data any) error {
	ctx, cancel := context.WithTimeout(ctx, c.options.RequestTimeout)
	defer cancel()
	response, err := c.post(ctx, token, body, "application/json")
	if err != nil {
		return err
	}
	defer response.Body.Close()
	return readAnswer(response, data)
}

func (c *Client) post(ctx context.Context, token string, body []byte, accept string) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.endpoint, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Accept", accept)
	request.Header.Set("User-Agent", "teleops-go")
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	if c.options.TenantID != "" {
		request.Header.Set("X-Tenant-ID", c.options.TenantID)
	}
	response, err := c.options.HTTP.Do(request)
	if err != nil {
		return nil, unanswered(err)
	}
	return response, nil
}

func readAnswer(response *http.Response, data any) error {
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return unanswered(err)
	}
	return decode(text, response.StatusCode, data)
}

func decode(text []byte, status int, data any) error {
	var answer struct {
		Data   json.RawMessage
		Errors []wireError
	}
	if err := json.Unmarshal(text, &answer); err != nil || answer.Data == nil && len(answer.Errors) == 0 {
		return notGraphQL(status)
	}
	if len(answer.Errors) > 0 {
		return answer.Errors[0].typed(status)
	}
	return json.Unmarshal(answer.Data, data)
}
