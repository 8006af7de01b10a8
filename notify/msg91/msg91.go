// Package msg91 sends SMS and WhatsApp messages through MSG91, which has no idempotency keys.
package msg91

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptrace"
	"strings"
	"sync/atomic"
	"time"

	"github.com/teleops/teleops/internal/validate"
)

const (
	timeout         = 20 * time.Second
	mostAnswerBytes = 64 << 10
	mostWordsLength = 150
)

// Client is one account. With no URL it calls MSG91's own hosts.
type Client struct{ URL, AuthKey string }

// SMS is one message from a template. Its number, like WhatsApp's, has a country code.
type SMS struct {
	To, TemplateID string
	Variables      map[string]string
}

// WhatsApp is one message from a template. Button, if set, ends the URL of the template's first button.
type WhatsApp struct {
	From, To, Template, Namespace, Language string
	Variables                               []string
	Button                                  string
}

// RefusedError is a definite no, which the same call would get again.
type RefusedError struct{ Reason string }

func (e *RefusedError) Error() string { return "MSG91 refused it: " + e.Reason }

// ErrUnconfirmed means that the message may have gone. After any other error it has not.
var ErrUnconfirmed = errors.New("MSG91 was asked, and did not say whether it took the message")

type object = map[string]any

// SendSMS returns the id of the request.
func (c Client) SendSMS(ctx context.Context, m SMS) (string, error) {
	recipient := object{}
	for name, value := range m.Variables {
		recipient[name] = value
	}
	recipient["mobiles"] = strings.TrimPrefix(m.To, "+")
	return c.post(ctx, cmp.Or(c.URL, "https://control.msg91.com")+"/api/v5/flow/", object{"template_id": m.TemplateID, "short_url": "0", "recipients": []object{recipient}})
}

// SendWhatsApp returns the id of the request.
func (c Client) SendWhatsApp(ctx context.Context, m WhatsApp) (string, error) {
	components := object{}
	for i, value := range m.Variables {
		components[fmt.Sprint("body_", i+1)] = object{"type": "text", "value": value}
	}
	if m.Button != "" {
		components["button_1"] = object{"subtype": "url", "type": "text", "value": m.Button}
	}
	return c.post(ctx, cmp.Or(c.URL, "https://api.msg91.com")+"/api/v5/whatsapp/whatsapp-outbound-message/bulk/", object{
		"integrated_number": strings.TrimPrefix(m.From, "+"), "content_type": "template",
		"payload": object{"messaging_product": "whatsapp", "type": "template", "template": object{
			"name": m.Template, "namespace": m.Namespace, "language": object{"code": m.Language, "policy": "deterministic"},
			"to_and_components": []object{{"to": []string{strings.TrimPrefix(m.To, "+")}, "components": components}},
		}},
	})
}

// The key is in a header that a redirect would carry to another host.
var client = &http.Client{Timeout: timeout, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

func (c Client) post(ctx context.Context, address string, body object) (string, error) {
	packed, err := json.Marshal(body)
	if err != nil {
		return "", err
	}
	var asked atomic.Bool
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{WroteHeaders: func() { asked.Store(true) }})
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(packed))
	if err != nil {
		return "", err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Authkey", c.AuthKey)
	response, err := client.Do(request)
	if err != nil && asked.Load() {
		return "", ErrUnconfirmed
	} else if err != nil {
		return "", fmt.Errorf("MSG91 cannot be reached: %w", errors.Unwrap(err))
	}
	defer response.Body.Close()
	return c.read(response)
}

// read goes by the body, since an error can come as 200.
func (c Client) read(response *http.Response) (string, error) {
	var answer struct {
		Type, Status    string
		HasError        bool
		RequestID       string `json:"request_id"`
		Message, Errors any
	}
	err := json.NewDecoder(io.LimitReader(response.Body, mostAnswerBytes)).Decode(&answer)
	switch status := response.StatusCode; {
	case status == http.StatusGatewayTimeout:
		return "", ErrUnconfirmed
	case status == http.StatusTooManyRequests || status >= http.StatusInternalServerError:
		return "", fmt.Errorf("MSG91 answered %d", status)
	case status/100 != 2, answer.Type == "error", answer.Status == "fail", answer.HasError:
		return "", &RefusedError{c.words(answer.Errors, answer.Message, response.Status)}
	case err != nil, answer.Type != "success" && answer.Status != "success":
		return "", ErrUnconfirmed
	}
	return c.words(answer.RequestID, answer.Message, "none given"), nil
}

// words returns the first part that says something, as one short line without the key.
func (c Client) words(parts ...any) string {
	for _, part := range parts {
		if part != nil && part != "" {
			return validate.AsLine(strings.ReplaceAll(fmt.Sprint(part), c.AuthKey, "…"), mostWordsLength)
		}
	}
	return ""
}
