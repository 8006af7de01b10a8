package gatewaytest

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"net"
	"net/http"
	"slices"
	"time"

	"github.com/stretchr/testify/require"
)

// Event is a webhook that a provider would send. Its body is a snapshot from when it was raised.
type Event struct {
	// Type is the provider's own name for it.
	Type string
	Body []byte

	merchant        *Merchant
	id, secret, url string
	signedAt        time.Time
}

// Events are in the order in which they were raised.
type Events []Event

// TakeEvents returns the events raised since it was last called. Those that a test does not deliver are never sent.
func (m *Merchant) TakeEvents() Events {
	defer m.servers.lock()()
	taken := m.held
	m.held = nil
	return taken
}

// DeliverEvents takes the events and delivers them.
func (m *Merchant) DeliverEvents() {
	m.servers.t.Helper()
	m.TakeEvents().Deliver()
}

// NewEvent returns an event with any body, which is signed as the merchant's are.
func (m *Merchant) NewEvent(body string) Event {
	defer m.servers.lock()()
	return Event{Body: []byte(body), merchant: m, id: randomID(""), secret: m.Credentials.Webhook}
}

func (m *Merchant) raise(id, eventType string, body object) {
	// The indentation shows up a receiver that verifies anything but the raw body.
	encoded, err := json.MarshalIndent(body, "", "  ")
	if err != nil {
		panic(err)
	}
	m.held = append(m.held, Event{Type: eventType, Body: encoded, merchant: m, id: id, secret: m.Credentials.Webhook})
}

// OfType keeps the events of those types.
func (events Events) OfType(types ...string) Events {
	return filter(events, func(e Event) bool { return slices.Contains(types, e.Type) })
}

// Reversed returns the newest first.
func (events Events) Reversed() Events {
	reversed := slices.Clone(events)
	slices.Reverse(reversed)
	return reversed
}

// Deliver sends each in turn, and fails the test unless each is accepted.
func (events Events) Deliver() {
	for _, e := range events {
		t := e.merchant.servers.t
		t.Helper()
		status := e.Deliver()
		require.Equal(t, 2, status/100, "%s was answered with %d", e.Type, status)
	}
}

// To returns the event with another merchant's URL, and the signature that it had.
func (e Event) To(other *Merchant) Event {
	defer other.servers.lock()()
	require.NotEmpty(other.servers.t, other.webhookURL, "the merchant has no webhook URL")
	e.url = other.webhookURL
	return e
}

// SignedBy returns the event with another merchant's signature, and the URL that it had.
func (e Event) SignedBy(other *Merchant) Event {
	defer other.servers.lock()()
	e.secret = other.Credentials.Webhook
	return e
}

// SignedAt returns the event as if it were sent at that time. Only Stripe's signatures go stale.
func (e Event) SignedAt(at time.Time) Event {
	e.signedAt = at
	return e
}

// Header signs the body as it is now.
func (e Event) Header() http.Header {
	if e.signedAt.IsZero() {
		e.signedAt = time.Now()
	}
	header := e.merchant.dialect.sign(e)
	header.Set("Content-Type", "application/json")
	return header
}

// Deliver sends the event, and returns the answer's status. It may be called again, and from any goroutine:
// if there is no answer, it marks the test as failed and returns 0.
func (e Event) Deliver() int {
	t := e.merchant.servers.t
	t.Helper()
	if e.url == "" {
		unlock := e.merchant.servers.lock()
		e.url = e.merchant.webhookURL
		unlock()
	}
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, e.url, bytes.NewReader(e.Body))
	if err != nil || request.URL.Hostname() != "localhost" && !net.ParseIP(request.URL.Hostname()).IsLoopback() {
		t.Errorf("the webhook URL %q is not on loopback", e.url)
		return 0
	}
	request.Header = e.Header()
	client := http.Client{Timeout: time.Minute, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := client.Do(request)
	if err != nil {
		t.Errorf("delivering %s: %v", e.Type, err)
		return 0
	}
	defer response.Body.Close()
	return response.StatusCode
}

func hexHMAC(secret, message string) string {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte(message))
	return hex.EncodeToString(mac.Sum(nil))
}
