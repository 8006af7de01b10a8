package gateways_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/gateways"
)

func TestStripeSignaturesGoStaleAfterFiveMinutes(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.Stripe)
	event := s.paidEvent("a")
	_, err := s.read(event.SignedAt(time.Now().Add(-4 * time.Minute)))
	require.NoError(t, err)
	_, err = s.read(event.SignedAt(time.Now().Add(-6 * time.Minute)))
	require.ErrorIs(t, err, gateways.ErrForged)
}

func TestStripeSessionIsFoundBehindAPageOfOthers(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.Stripe)
	first := order("a")
	checkout := s.start(first)
	for i := range 100 {
		s.start(order(fmt.Sprint(i)))
	}
	require.Equal(t, checkout, s.start(first))
	first.ExpiresAt = first.ExpiresAt.Add(time.Hour)
	require.Equal(t, checkout, s.start(first))
	require.Len(t, s.Checkouts(), 101)
}

func TestStripeSessionThatIsCompleteMayBeUnpaid(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.Stripe)
	paid, bounced := s.start(order("paid")), s.start(order("bounced"))
	for _, checkout := range []gateways.Checkout{paid, bounced} {
		s.Approve(checkout.URL)
		event := s.heardLast()
		require.Equal(t, gateways.Event{ID: event.ID, Type: "checkout.session.completed", Reference: event.Reference, CheckoutID: checkout.ID}, event)
		require.NoError(t, s.gateway.Close(t.Context(), checkout))
		require.Equal(t, gateways.Outcome{Clearing: true}, s.collect(checkout))
	}

	paymentID := s.Pay(paid.URL)
	require.Equal(t, paymentID, s.heardLast().Payment.ID)
	require.Equal(t, paymentID, s.look(paid).Payments[0].ID)

	s.Fail(bounced.URL)
	require.NotEmpty(t, s.heardLast().Failure)
	outcome := s.look(bounced)
	require.True(t, outcome.Over)
	require.NotEmpty(t, outcome.Failure)
}

func TestStripeChecksExpiryByTheTestsClock(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.Stripe)
	future := order("a")
	future.ExpiresAt = future.ExpiresAt.AddDate(1, 0, 0)
	_, err := s.gateway.Start(t.Context(), future)
	requireRefused(t, err)
	s.servers.SetClock(func() time.Time { return time.Now().AddDate(1, 0, 0) })
	s.start(future)
}
