package gateways_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/gateways/gatewaytest"
)

func TestRefundsAddUpToThePaymentAtMost(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		request := s.refundable()
		refund := s.refund(request)
		require.Equal(t, gateways.Movement{ID: s.Refunds()[0].ID, Reference: "r", PaymentID: request.PaymentID, Amount: request.Amount, State: gateways.Done}, refund)
		require.Equal(t, &refund, s.heardLast().Refund)

		request.Reference = "rest"
		for _, paise := range []int64{0, -1, 1080_26} {
			request.Amount = inr(paise)
			_, err := s.gateway.Refund(t.Context(), request)
			requireRefused(t, err)
		}
		request.Amount = inr(1080_25)
		s.refund(request)
		require.Len(t, s.Refunds(), 2)
		require.Len(t, s.look(request.Checkout).Payments, 1, "money that is refunded was still taken")
	}
}

func TestARepeatedRefundMakesNothingTwiceEvenDaysLater(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		request := s.refundable()
		s.DropNext(gatewaytest.RefundCall)
		_, err := s.gateway.Refund(t.Context(), request)
		requireUnknown(t, err)

		refund := s.refund(request)
		s.ForgetKeys()
		request.Checkout = gateways.Checkout{}
		require.Equal(t, refund, s.refund(request))
		require.Len(t, s.Refunds(), 1)
		require.Equal(t, "r", s.Refunds()[0].Reference)
	}
}

func TestARefundThatIsOvertakenByItsRepeatMakesNothingTwice(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		request := s.refundable()
		s.justBefore(gatewaytest.RefundCall, func() { _, _ = s.gateway.Refund(t.Context(), request) })
		s.refund(request)
		require.Len(t, s.Refunds(), 1)

		request.Reference = "changed"
		other := request
		other.Amount = inr(200_00)
		s.justBefore(gatewaytest.RefundCall, func() { _, _ = s.gateway.Refund(t.Context(), other) })
		_, err := s.gateway.Refund(t.Context(), request)
		requireUnknown(t, err)
		require.Len(t, s.Refunds(), 2)
	}
}

func TestARefundIsFoundBehindAPageOfOthers(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		request := s.refundable()
		refund := s.refund(request)
		for range 101 {
			s.RefundFromDashboard(request.PaymentID, inr(1_00))
		}
		s.ForgetKeys()
		require.Equal(t, refund, s.refund(request))
	}
}

func TestARefundIsInDoubtWhileItCannotBeLookedFor(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		request := s.refundable()
		s.FailNext(gatewaytest.LookCall, http.StatusBadGateway)
		_, err := s.gateway.Refund(t.Context(), request)
		requireUnknown(t, err)
		require.Empty(t, s.Refunds())

		s.refund(request)
		s.Revoke()
		_, err = s.gateway.Refund(t.Context(), request)
		requireUnknown(t, err)
	}
}

func TestARepeatTellsHowAPendingRefundStands(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		request := s.refundable()
		s.LeavePending(gatewaytest.Refunds)
		for state, conclude := range map[gateways.State]func(string){gateways.Done: s.Finish, gateways.Failed: s.Reject} {
			request.Reference = string(state)
			pending := s.refund(request)
			require.Equal(t, gateways.Pending, pending.State)
			require.Equal(t, &pending, s.heard()[0].Refund)

			conclude(pending.ID)
			refund := s.refund(request)
			require.Equal(t, state, refund.State)
			require.Equal(t, state == gateways.Failed, refund.Failure != "")
			require.Equal(t, &refund, s.heardLast().Refund)
		}
	}
}

func TestARefundFromTheDashboardHasNoReference(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		paymentID := s.refundable().PaymentID
		id := s.RefundFromDashboard(paymentID, inr(50_00))
		require.Equal(t, &gateways.Movement{ID: id, PaymentID: paymentID, Amount: inr(50_00), State: gateways.Done}, s.heardLast().Refund)
	}
}
