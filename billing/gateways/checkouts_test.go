package gateways_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/gateways/gatewaytest"
	"github.com/teleops/teleops/internal/money"
)

func TestAPaymentIsTheSameHoweverItIsHeardOf(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		checkout := s.start(order("a"))
		require.Zero(t, s.collect(checkout))

		payment := gateways.Payment{ID: s.Pay(checkout.URL), Amount: inr(1180_50)}
		require.Equal(t, gateways.Outcome{Payments: []gateways.Payment{payment}, Over: true}, s.look(checkout))
		events, ids := s.heard(), map[string]bool{}
		for _, event := range events {
			ids[event.ID] = true
			if event.Payment != nil {
				require.Equal(t, payment, *event.Payment)
				require.Equal(t, "a", event.Reference)
			}
		}
		require.Len(t, ids, len(events))
		require.NotNil(t, events[len(events)-1].Payment)
		require.Equal(t, checkout.ID, events[len(events)-1].CheckoutID)
		require.NoError(t, s.gateway.Close(t.Context(), checkout))
	}
}

func TestATestPaymentSaysSo(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		s.Merchant = s.servers.TestMerchant(s.Provider)
		s.reopen()
		checkout := s.start(order("a"))
		s.Pay(checkout.ID)
		require.True(t, s.look(checkout).Payments[0].Test)
		require.True(t, s.heardLast().Payment.Test)
	}
}

func TestAPaymentHasTheAmountThatWasPaid(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		checkout, other := s.start(order("a")), money.Money{MinorUnits: 5_01, Currency: "USD"}
		s.PayAmount(checkout.URL, other)
		require.Equal(t, other, s.look(checkout).Payments[0].Amount)
		require.Equal(t, other, s.heardLast().Payment.Amount)
	}
}

func TestThePayerMayBeUnknownAndTheDescriptionOfAnyLength(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		bare, wordy := order("bare"), order(strings.Repeat("w", 36))
		bare.Name, bare.Email, bare.Phone, bare.Description = "", "", "", ""
		wordy.Name, wordy.Description = strings.Repeat("न", 80), strings.Repeat("न", 3000)
		s.Pay(s.start(bare).URL)
		s.Pay(s.start(wordy).URL)
	}
}

func TestAFailedTryMayBeFollowedByAPayment(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		checkout := s.start(order("a"))
		s.Fail(checkout.URL)
		outcome := s.collect(checkout)
		require.Contains(t, outcome.Failure, "declined")
		require.False(t, outcome.Over)
		require.Empty(t, outcome.Payments)
		event := s.heardLast()
		require.Equal(t, "a", event.Reference)
		require.Equal(t, s.Provider != gateways.PayPal, event.Failure != "")

		s.Pay(checkout.URL)
		outcome = s.collect(checkout)
		require.Len(t, outcome.Payments, 1)
		require.Empty(t, outcome.Failure)
	}
}

func TestAnExpiredCheckoutIsOver(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		checkout := s.start(order("a"))
		s.Expire(checkout.URL)
		require.Equal(t, gateways.Outcome{Over: true}, s.collect(checkout))
		require.NoError(t, s.gateway.Close(t.Context(), checkout))
		if s.Provider != gateways.PayPal {
			event := s.heardLast()
			require.True(t, event.Expired)
			require.Equal(t, checkout.ID, event.CheckoutID)
		}
	}
}

func TestCloseEndsACheckoutWhereItCan(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		checkout, canClose := s.start(order("a")), s.Provider != gateways.PayPal
		if canClose {
			s.FailNext(gatewaytest.CloseCall, http.StatusBadRequest)
			requireRefused(t, s.gateway.Close(t.Context(), checkout))
		}
		for range 2 {
			require.NoError(t, s.gateway.Close(t.Context(), checkout))
		}
		require.Equal(t, canClose, s.look(checkout).Over)
	}
}

func TestApprovedMoneyIsTakenOnlyWhenCollected(t *testing.T) {
	t.Parallel()
	for _, provider := range []gateways.Provider{gateways.Razorpay, gateways.PayPal} {
		s := newSeller(t, provider)
		checkout := s.start(order("a"))
		s.Approve(checkout.URL)
		event := s.heardLast()
		require.True(t, event.Approved)
		require.Equal(t, "a", event.Reference)
		require.Zero(t, s.look(checkout))
		require.Empty(t, s.Payments())

		s.DropNext(gatewaytest.CaptureCall)
		_, err := s.gateway.Look(t.Context(), checkout, true)
		requireUnknown(t, err)
		require.Len(t, s.collect(checkout).Payments, 1)
		require.Len(t, s.Payments(), 1)

		raced := s.start(order("b"))
		s.Approve(raced.URL)
		s.justBefore(gatewaytest.CaptureCall, func() { s.Pay(raced.URL) })
		require.Len(t, s.collect(raced).Payments, 1)
		require.Len(t, s.Payments(), 2)
	}
}

func TestARepeatedStartMakesNothingTwice(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		s.DropNext(gatewaytest.StartCall)
		_, err := s.gateway.Start(t.Context(), order("a"))
		requireUnknown(t, err)

		later := order("a")
		later.ExpiresAt = later.ExpiresAt.Add(time.Hour)
		checkout := s.start(later)
		if s.Provider != gateways.PayPal {
			s.ForgetKeys()
		}
		require.Equal(t, checkout, s.start(later))
		require.Equal(t, []gatewaytest.Record{
			{ID: checkout.ID, URL: checkout.URL, Reference: "a", Amount: later.Amount, Style: gateways.Page, State: gateways.Pending},
		}, s.Checkouts())
	}
}

func TestAStartThatIsOvertakenByItsRepeatMakesNothingTwice(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		later := order("a")
		later.ExpiresAt = later.ExpiresAt.Add(time.Hour)
		s.justBefore(gatewaytest.StartCall, func() { _, _ = s.gateway.Start(t.Context(), later) })
		checkout := s.start(order("a"))
		require.Len(t, s.Checkouts(), 1)
		require.Equal(t, s.Checkouts()[0].URL, checkout.URL)
	}
}

func TestATimeOutIsUnknown(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		patient := s.gateway
		s.servers.Config.Timeout = time.Second
		s.reopen()
		s.StallNext(gatewaytest.StartCall)
		_, err := s.gateway.Start(t.Context(), order("a"))
		requireUnknown(t, err)

		s.gateway = patient
		s.start(order("a"))
		require.Len(t, s.Checkouts(), 1)
	}
}

func TestOnlyADefiniteNoIsARefusal(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		for _, status := range []int{http.StatusRequestTimeout, http.StatusConflict, http.StatusTooManyRequests, http.StatusInternalServerError, http.StatusServiceUnavailable} {
			s.FailNext(gatewaytest.StartCall, status)
			_, err := s.gateway.Start(t.Context(), order("a"))
			requireUnknown(t, err)
		}
		for _, status := range []int{http.StatusBadRequest, http.StatusForbidden, http.StatusUnprocessableEntity} {
			s.FailNext(gatewaytest.StartCall, status)
			_, err := s.gateway.Start(t.Context(), order("a"))
			requireRefused(t, err)
		}
		require.Empty(t, s.Checkouts())
	}
}

func TestAmountsSurviveEachProvidersUnits(t *testing.T) {
	t.Parallel()
	for provider, currencies := range map[gateways.Provider]string{gateways.Stripe: "USD JPY KRW XOF MGA UGX ISK KWD HUF", gateways.PayPal: "USD JPY HUF TWD"} {
		s := newSeller(t, provider)
		for i, currency := range strings.Fields(currencies) {
			priced := order(currency)
			priced.Amount = money.Money{MinorUnits: 1200, Currency: currency}
			checkout := s.start(priced)
			require.Equal(t, priced.Amount, s.Checkouts()[i].Amount)
			paymentID := s.Pay(checkout.URL)
			require.Equal(t, priced.Amount, s.look(checkout).Payments[0].Amount)
			require.Equal(t, priced.Amount, s.heardLast().Payment.Amount)

			part := money.Money{MinorUnits: 300, Currency: currency}
			require.Equal(t, part, s.refund(gateways.RefundRequest{Reference: currency, PaymentID: paymentID, Checkout: checkout, Amount: part}).Amount)
			require.Equal(t, part, s.Refunds()[i].Amount)
		}
	}
}

func TestAFractionThatAProviderLacksIsRefusedAndNotRounded(t *testing.T) {
	t.Parallel()
	for provider, currency := range map[gateways.Provider]string{gateways.Stripe: "MGA", gateways.PayPal: "HUF"} {
		priced := order("a")
		priced.Amount = money.Money{MinorUnits: 1250, Currency: currency}
		_, err := newSeller(t, provider).gateway.Start(t.Context(), priced)
		requireRefused(t, err)
	}
}
