package gateways

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"
)

const (
	defaultTimeout = 20 * time.Second
	// largestAnswer is several times a full page of any list.
	largestAnswer = 4 << 20
	pageSize      = 100
)

func (c Config) httpClient() *http.Client {
	return &http.Client{Timeout: cmp.Or(c.Timeout, defaultTimeout), Transport: waryTransport{}}
}

// waryTransport bounds answers and makes a redirect an error, which stripe-go would otherwise take for success.
type waryTransport struct{}

func (waryTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	if response.StatusCode/100 == 3 {
		return nil, errors.Join(fmt.Errorf("the redirect (%d) is not followed", response.StatusCode), response.Body.Close())
	}
	response.Body = http.MaxBytesReader(nil, response.Body, largestAnswer)
	return response, nil
}

// object is the JSON of a request.
type object map[string]any

// withoutBlanks drops empty texts and objects, which providers refuse where they accept an absent field.
func (o object) withoutBlanks() object {
	kept := object{}
	for name, value := range o {
		if inner, ok := value.(object); ok {
			if inner = inner.withoutBlanks(); len(inner) > 0 {
				kept[name] = inner
			}
		} else if value != "" {
			kept[name] = value
		}
	}
	return kept
}

// request is a call to a JSON API. A body of bytes is sent as it is.
type request struct {
	method, path string
	header       http.Header
	body         any
}

// jsonAPI is what the clients of Razorpay and PayPal share.
type jsonAPI struct {
	name, url string
	client    *http.Client
	// explain turns the body of a failed call into an error.
	explain func(status int, body []byte) error
}

func (a jsonAPI) send(ctx context.Context, call request, authorization string, answer any) error {
	body, raw := call.body.([]byte)
	if !raw && call.body != nil {
		var err error
		if body, err = json.Marshal(call.body); err != nil {
			return err
		}
	}
	outgoing, err := http.NewRequestWithContext(ctx, call.method, a.url+call.path, bytes.NewReader(body))
	if err != nil {
		return fmt.Errorf("calling %s: %w", a.name, err)
	}
	if body != nil {
		outgoing.Header.Set("Content-Type", "application/json")
	}
	for name, values := range call.header {
		outgoing.Header.Set(name, values[0])
	}
	outgoing.Header.Set("Authorization", authorization)

	response, err := a.client.Do(outgoing)
	if err != nil {
		return fmt.Errorf("calling %s: %w", a.name, err)
	}
	defer response.Body.Close()
	if body, err = io.ReadAll(response.Body); err != nil {
		return fmt.Errorf("reading the answer of %s: %w", a.name, err)
	}
	if response.StatusCode/100 != 2 {
		return a.explain(response.StatusCode, body)
	}
	if json.Unmarshal(body, answer) != nil {
		return unreadable(a.name)
	}
	return nil
}

// clip cuts a text to a provider's limit, which is in characters.
func clip(text string, most int) string {
	letters := []rune(text)
	return string(letters[:min(len(letters), most)])
}
