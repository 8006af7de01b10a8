// Package gatewaytest plays Razorpay, Stripe and PayPal on loopback servers, with their quirks.
//
// A test makes a Merchant, gives its credentials to the code under test, and then plays the payer.
// No event is sent until the test delivers it, and nothing expires by itself.
// The methods fail the test when they are misused, so they belong on its goroutine.
package gatewaytest

import (
	"crypto/rand"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"github.com/teleops/teleops/billing/gateways"
)

// Servers are the three providers.
type Servers struct {
	// Config points at the servers. A test that stalls a call may shorten its Timeout before use.
	Config gateways.Config

	t       testing.TB
	stopped chan struct{}

	// mu also guards every merchant.
	mu        sync.Mutex
	merchants []*Merchant
	hook      func(Request)
	now       func() time.Time
}

// Request is a call as it comes in.
type Request struct {
	Provider     gateways.Provider
	Call         Call
	Method, Path string
}

// dialect is what differs between the providers. Its methods are called under the lock.
type dialect interface {
	credentials(live bool) gateways.Credentials
	routes() []route
	authenticates(m *Merchant, r *http.Request) bool
	// problem is an error in the provider's format.
	problem(status int, message string) reply
	// newID returns the id of a payment, a refund or a transfer.
	newID(kind Kind) string
	// announce raises the events for what has just happened to a checkout. There is no payment if it has ended unpaid.
	announce(m *Merchant, c *checkout, p *payment)
	// announceMovement raises the events for a refund or a transfer that is new or has a new state.
	announceMovement(m *Merchant, v *movement, isNew bool)
	sign(e Event) http.Header
}

var dialects = map[gateways.Provider]dialect{gateways.Razorpay: razorpay{}, gateways.Stripe: stripe{}, gateways.PayPal: payPal{}}

// Start runs the servers until the test ends.
func Start(t testing.TB) *Servers {
	t.Helper()
	s := &Servers{t: t, stopped: make(chan struct{}), now: time.Now}
	s.Config = gateways.Config{
		RazorpayURL: s.listen(gateways.Razorpay), StripeURL: s.listen(gateways.Stripe), PayPalURL: s.listen(gateways.PayPal),
		Timeout: 10 * time.Second,
	}
	// This runs before the servers close, which would wait for a stalled call.
	t.Cleanup(func() { close(s.stopped) })
	return s
}

func (s *Servers) listen(provider gateways.Provider) string {
	mux := http.NewServeMux()
	for _, route := range dialects[provider].routes() {
		mux.HandleFunc(route.pattern, func(w http.ResponseWriter, r *http.Request) { s.serve(provider, route, w, r) })
	}
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		s.serve(provider, route{handle: func(c *call) reply { return c.problem(http.StatusNotFound, "The requested URL was not found.") }}, w, r)
	})
	server := httptest.NewUnstartedServer(mux)
	// Go's client silently repeats some calls that fail on a reused connection, which would hide a dropped answer.
	server.Config.SetKeepAlivesEnabled(false)
	server.Start()
	s.t.Cleanup(server.Close)
	return server.URL
}

// OnRequest sets a hook that runs before each call is handled, on the server's goroutine, while the caller waits.
func (s *Servers) OnRequest(hook func(Request)) {
	defer s.lock()()
	s.hook = hook
}

// SetClock sets the time against which a new checkout's expiry is checked. Signatures keep to the real time.
func (s *Servers) SetClock(now func() time.Time) {
	defer s.lock()()
	s.now = now
}

func (s *Servers) lock() (unlock func()) {
	s.mu.Lock()
	return s.mu.Unlock
}

func randomID(prefix string) string { return prefix + rand.Text()[:14] }
