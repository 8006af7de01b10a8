package gateways_test

import (
	"errors"
	"iter"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/gateways/gatewaytest"
	"github.com/teleops/teleops/internal/money"
)

const linkedAccount = "acc_Linked00000001"

// seller is a live merchant with its gateway.
type seller struct {
	*gatewaytest.Merchant
	t       *testing.T
	servers *gatewaytest.Servers
	gateway gateways.Gateway
}

func newSeller(t *testing.T, provider gateways.Provider) *seller {
	t.Helper()
	servers := gatewaytest.Start(t)
	s := &seller{Merchant: servers.LiveMerchant(provider), t: t, servers: servers}
	s.reopen()
	return s
}

func (s *seller) reopen() {
	s.t.Helper()
	var err error
	s.gateway, err = gateways.Open(s.servers.Config, s.Provider, s.Credentials)
	require.NoError(s.t, err)
}

func sellerOfEachProvider(t *testing.T) iter.Seq[*seller] {
	t.Helper()
	return func(yield func(*seller) bool) {
		for _, provider := range []gateways.Provider{gateways.Razorpay, gateways.Stripe, gateways.PayPal} {
			t.Log("with", provider)
			if !yield(newSeller(t, provider)) {
				return
			}
		}
	}
}

func inr(paise int64) money.Money { return money.Money{MinorUnits: paise, Currency: "INR"} }

func order(reference string) gateways.Order {
	return gateways.Order{
		Reference: reference, Style: gateways.Page, Amount: inr(1180_50), Description: "Invoice INV/26-27/1",
		Name: "Asha Rao", Email: "asha@example.com", Phone: "+919000000001",
		ReturnURL: "https://teleops.example/paid", ExpiresAt: time.Now().Add(2 * time.Hour), MandateLimit: 15000_00,
	}
}

func styled(reference string, style gateways.Style) gateways.Order {
	styled := order(reference)
	styled.Style = style
	return styled
}

func (s *seller) start(order gateways.Order) gateways.Checkout {
	s.t.Helper()
	checkout, err := s.gateway.Start(s.t.Context(), order)
	require.NoError(s.t, err)
	return checkout
}

func (s *seller) look(checkout gateways.Checkout) gateways.Outcome {
	s.t.Helper()
	outcome, err := s.gateway.Look(s.t.Context(), checkout, false)
	require.NoError(s.t, err)
	return outcome
}

func (s *seller) collect(checkout gateways.Checkout) gateways.Outcome {
	s.t.Helper()
	outcome, err := s.gateway.Look(s.t.Context(), checkout, true)
	require.NoError(s.t, err)
	return outcome
}

// refundable returns a request for part of a new payment.
func (s *seller) refundable() gateways.RefundRequest {
	s.t.Helper()
	checkout := s.start(order("paid"))
	paymentID := s.Pay(checkout.URL)
	s.TakeEvents()
	return gateways.RefundRequest{Reference: "r", PaymentID: paymentID, Checkout: checkout, Amount: inr(100_25)}
}

func (s *seller) refund(request gateways.RefundRequest) gateways.Movement {
	s.t.Helper()
	refund, err := s.gateway.Refund(s.t.Context(), request)
	require.NoError(s.t, err)
	return refund
}

func (s *seller) read(event gatewaytest.Event) (gateways.Event, error) {
	return s.gateway.Read(s.t.Context(), event.Header(), event.Body)
}

// heard reads the events that are held.
func (s *seller) heard() []gateways.Event {
	s.t.Helper()
	var events []gateways.Event
	for _, raised := range s.TakeEvents() {
		event, err := s.read(raised)
		require.NoError(s.t, err)
		require.Equal(s.t, raised.Type, event.Type)
		events = append(events, event)
	}
	return events
}

func (s *seller) heardLast() gateways.Event {
	s.t.Helper()
	events := s.heard()
	require.NotEmpty(s.t, events)
	return events[len(events)-1]
}

func (s *seller) count(call gatewaytest.Call) *atomic.Int32 {
	var calls atomic.Int32
	s.servers.OnRequest(func(r gatewaytest.Request) {
		if r.Call == call || call == gatewaytest.AnyCall {
			calls.Add(1)
		}
	})
	return &calls
}

// justBefore runs something once, between a client's looking and its making that call.
func (s *seller) justBefore(call gatewaytest.Call, meanwhile func()) {
	var done atomic.Bool
	s.servers.OnRequest(func(r gatewaytest.Request) {
		if r.Call == call && !done.Swap(true) {
			meanwhile()
		}
	})
}

func requireRefused(t *testing.T, err error) {
	t.Helper()
	require.ErrorAs(t, err, new(*gateways.RefusedError))
}

func requireUnknown(t *testing.T, err error) {
	t.Helper()
	require.Error(t, err)
	_, refused := errors.AsType[*gateways.RefusedError](err)
	require.False(t, refused, "%v is a refusal", err)
	require.NotErrorIs(t, err, gateways.ErrForged)
}
