package gateways_test

import (
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/gateways/gatewaytest"
)

func TestPayPalTokenIsSharedAndRenewed(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.PayPal)
	tokens := s.count(gatewaytest.TokenCall)
	checkout := s.start(order("a"))
	s.reopen()
	s.look(checkout)
	require.EqualValues(t, 1, tokens.Load())

	s.ForgetKeys()
	s.look(checkout)
	require.EqualValues(t, 2, tokens.Load())

	wrong := s.Credentials
	wrong.Secret = "another"
	gateway, err := gateways.Open(s.servers.Config, gateways.PayPal, wrong)
	require.NoError(t, err)
	_, err = gateway.Look(t.Context(), checkout, false)
	requireRefused(t, err)
}

func TestPayPalLinkIsFoundUnderEitherName(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.PayPal)
	for i, reference := range []string{"payer_action", "approve"} {
		checkout := s.start(order(reference))
		require.Equal(t, s.Checkouts()[i].URL, checkout.URL)
	}
}

func TestPayPalPendingCaptureIsNoPaymentYet(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.PayPal)
	s.LeavePending(gatewaytest.Payments)
	paid, denied := s.start(order("paid")), s.start(order("denied"))
	for _, checkout := range []gateways.Checkout{paid, denied} {
		s.Approve(checkout.URL)
		require.Zero(t, s.collect(checkout))
		require.Zero(t, s.collect(checkout))
		require.Nil(t, s.heardLast().Payment)
	}

	paymentID := s.Pay(paid.URL)
	require.Equal(t, paymentID, s.heardLast().Payment.ID)
	require.Equal(t, paymentID, s.look(paid).Payments[0].ID)

	s.Fail(denied.URL)
	require.Equal(t, "declined", s.heardLast().Failure)
	require.Equal(t, gateways.Outcome{Failure: "declined", Over: true}, s.collect(denied))
}

func TestPayPalCapturesOnlyOneOrderOfAReference(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.PayPal)
	first := s.start(order("a"))
	s.ForgetKeys()
	second := s.start(order("a"))
	s.Approve(first.URL)
	s.Approve(second.URL)
	require.Len(t, s.collect(first).Payments, 1)
	outcome := s.collect(second)
	require.True(t, outcome.Over)
	require.Contains(t, outcome.Failure, "Duplicate")
	require.Len(t, s.Payments(), 1)
}

func TestPayPalBeingOutOfReachIsNoForgery(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.PayPal)
	event := s.paidEvent("a")
	s.DropNext(gatewaytest.VerifyCall)
	s.FailNext(gatewaytest.VerifyCall, http.StatusServiceUnavailable)
	s.FailNext(gatewaytest.VerifyCall, http.StatusTooManyRequests)
	for range 3 {
		_, err := s.read(event)
		requireUnknown(t, err)
	}
	s.FailNext(gatewaytest.VerifyCall, http.StatusBadRequest)
	_, err := s.read(event)
	require.ErrorIs(t, err, gateways.ErrForged)

	s.Revoke()
	_, err = s.read(event)
	requireUnknown(t, err)
}

func TestPayPalIsNotAskedAboutABodyThatWouldAddFields(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.PayPal)
	event := s.paidEvent("a")
	calls := s.count(gatewaytest.AnyCall)
	_, err := s.gateway.Read(t.Context(), event.Header(), slices.Concat(event.Body, []byte(`,"webhook_id":"another"`)))
	require.ErrorIs(t, err, gateways.ErrForged)
	require.Zero(t, calls.Load())
}
