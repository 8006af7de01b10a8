package gateways_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/gateways/gatewaytest"
)

func (s *seller) mandate() gateways.Mandate {
	s.t.Helper()
	checkout := s.start(styled("mandate", gateways.WithMandate))
	s.Pay(checkout.URL)
	mandate := s.look(checkout).Payments[0].Mandate
	require.Equal(s.t, mandate, s.heardLast().Payment.Mandate)
	return *mandate
}

func (s *seller) charge(order gateways.Order, mandate gateways.Mandate) (gateways.Checkout, error) {
	return s.gateway.(gateways.Charger).Charge(s.t.Context(), order, mandate)
}

func (s *seller) transfer(request gateways.TransferRequest) (gateways.Movement, error) {
	return s.gateway.(gateways.Transferrer).Transfer(s.t.Context(), request)
}

func TestRazorpayEventsNameTheCheckoutOfEachStyle(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.Razorpay)
	for _, style := range []gateways.Style{gateways.Embedded, gateways.WithMandate} {
		checkout := s.start(styled(string(style), style))
		require.NotEmpty(t, checkout.OrderID)
		require.Equal(t, style == gateways.Embedded, checkout.URL == "")
		s.Pay(checkout.ID)
		for _, event := range s.heard() {
			require.Contains(t, []string{checkout.ID, checkout.OrderID}, event.CheckoutID)
		}
		require.Equal(t, style == gateways.WithMandate, s.look(checkout).Payments[0].Mandate != nil)
		require.NoError(t, s.gateway.Close(t.Context(), checkout))
	}
}

func TestRazorpayFindsAReceiptAmongThoseThatContainIt(t *testing.T) {
	t.Parallel()
	for _, style := range []gateways.Style{gateways.Embedded, gateways.WithMandate} {
		s := newSeller(t, gateways.Razorpay)
		s.start(styled("a_longer", style))
		s.DropNext(gatewaytest.StartCall)
		_, err := s.gateway.Start(t.Context(), styled("a", style))
		requireUnknown(t, err)
		for i := range 100 {
			s.start(styled(fmt.Sprint("a", i), style))
		}
		require.Equal(t, s.Checkouts()[1].ID, s.start(styled("a", style)).ID)
		require.Len(t, s.Checkouts(), 102)
	}
}

func TestRazorpayRegistrationNeedsThePayerAndCanBeClosed(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.Razorpay)
	nameless := styled("a", gateways.WithMandate)
	nameless.Phone = ""
	_, err := s.gateway.Start(t.Context(), nameless)
	requireRefused(t, err)

	checkout := s.start(styled("a", gateways.WithMandate))
	require.NoError(t, s.gateway.Close(t.Context(), checkout))
	require.Equal(t, gateways.Outcome{Over: true}, s.look(checkout))
}

func TestRazorpayRefusesLessThanARupee(t *testing.T) {
	t.Parallel()
	small := order("a")
	small.Amount = inr(99)
	_, err := newSeller(t, gateways.Razorpay).gateway.Start(t.Context(), small)
	requireRefused(t, err)
	require.ErrorContains(t, err, "INR 1.00")
}

func TestRazorpayMayCaptureAFailedPaymentAfterItsLinkHasExpired(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.Razorpay)
	checkout := s.start(order("a"))
	s.Fail(checkout.URL)
	s.Expire(checkout.URL)
	paymentID := s.PayLate(checkout.URL)
	require.Equal(t, gateways.Outcome{Payments: []gateways.Payment{{ID: paymentID, Amount: inr(1180_50)}}, Over: true}, s.look(checkout))
}

func TestRazorpayTellsCapturedMoneyFromAnAuthorisationThatLapsed(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.Razorpay)
	s.answerWith(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, map[string]string{
			"/v1/payment_links/plink_1": `{"id":"plink_1","status":"paid","notes":null,"payments":[{"payment_id":"pay_1"},{"payment_id":"pay_2"}]}`,
			"/v1/payments/pay_1":        `{"id":"pay_1","status":"refunded","captured":false,"amount":100,"currency":"INR","notes":[]}`,
			"/v1/payments/pay_2":        `{"id":"pay_2","status":"refunded","captured":1,"amount":100,"currency":"INR","notes":{"n":7}}`,
		}[r.URL.Path])
	})
	require.Equal(t, []gateways.Payment{{ID: "pay_2", Amount: inr(100)}}, s.look(gateways.Checkout{ID: "plink_1"}).Payments)
}

func TestRazorpayEventIDIgnoresTheUnsignedHeader(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.Razorpay)
	event := s.paidEvent("a")
	original, err := s.read(event)
	require.NoError(t, err)
	header := event.Header()
	header.Set("X-Razorpay-Event-Id", "another")
	replayed, err := s.gateway.Read(t.Context(), header, event.Body)
	require.NoError(t, err)
	require.Equal(t, original, replayed)
}

func TestRazorpayChargesOnceWhicheverAnswerIsLost(t *testing.T) {
	t.Parallel()
	for _, lost := range []gatewaytest.Call{"POST /v1/orders", gatewaytest.ChargeCall} {
		s := newSeller(t, gateways.Razorpay)
		mandate := s.mandate()
		s.LeavePending(gatewaytest.Payments)
		s.DropNext(lost)
		_, err := s.charge(order("a"), mandate)
		requireUnknown(t, err)
		checkout, err := s.charge(order("a"), mandate)
		require.NoError(t, err)
		require.Zero(t, s.collect(checkout))

		paymentID := s.Pay(checkout.ID)
		again, err := s.charge(order("a"), mandate)
		require.NoError(t, err)
		require.Equal(t, checkout, again)
		require.Equal(t, paymentID, s.look(checkout).Payments[0].ID)
		require.Equal(t, "a", s.heardLast().Reference)
		require.Equal(t, []gatewaytest.Record{{ID: paymentID, Reference: "a", CheckoutID: checkout.ID, Amount: inr(1180_50), State: gateways.Done}}, s.Charges())
	}
}

func TestRazorpayDoesNotRepeatADeclinedCharge(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.Razorpay)
	mandate := s.mandate()
	s.DeclineNextCharge()
	for range 2 {
		checkout, err := s.charge(order("a"), mandate)
		require.NoError(t, err)
		require.Contains(t, s.look(checkout).Failure, "declined")
	}
	require.Contains(t, s.heardLast().Failure, "declined")
	require.Len(t, s.Charges(), 1)

	checkout, err := s.charge(order("b"), mandate)
	require.NoError(t, err)
	require.Len(t, s.look(checkout).Payments, 1)
}

func TestRazorpayRefusesAChargeOutsideItsMandate(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.Razorpay)
	mandate, large := s.mandate(), order("a")
	large.Amount = inr(large.MandateLimit + 1)
	_, err := s.charge(large, mandate)
	requireRefused(t, err)
	mandate.Token = "token_unknown"
	_, err = s.charge(order("b"), mandate)
	requireRefused(t, err)
	require.Empty(t, s.Charges())

	s.Revoke()
	_, err = s.charge(order("b"), mandate)
	requireUnknown(t, err)
}

func TestRazorpayTransfersOnce(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.Razorpay)
	request := gateways.TransferRequest{Reference: "t", Account: linkedAccount, Amount: inr(9750_00)}
	s.DropNext(gatewaytest.TransferCall)
	_, err := s.transfer(request)
	requireUnknown(t, err)
	s.ForgetKeys()
	transfer, err := s.transfer(request)
	require.NoError(t, err)
	require.Equal(t, &transfer, s.heardLast().Transfer)
	require.Equal(t, []gatewaytest.Record{{ID: transfer.ID, Reference: "t", Account: linkedAccount, Amount: request.Amount, State: gateways.Done}}, s.Transfers())

	_, err = s.transfer(gateways.TransferRequest{Reference: "u", Account: "nobody", Amount: request.Amount})
	requireRefused(t, err)
}

func TestRazorpayKeyGuardsATransferBehindAPageOfOthers(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.Razorpay)
	for i := range 101 {
		_, err := s.transfer(gateways.TransferRequest{Reference: fmt.Sprint(i), Account: linkedAccount, Amount: inr(1_00)})
		require.NoError(t, err)
	}
	transfer, err := s.transfer(gateways.TransferRequest{Reference: "0", Account: linkedAccount, Amount: inr(1_00)})
	require.NoError(t, err)
	require.Equal(t, s.Transfers()[0].ID, transfer.ID)
	_, err = s.transfer(gateways.TransferRequest{Reference: "0", Account: linkedAccount, Amount: inr(2_00)})
	requireUnknown(t, err)
	require.Len(t, s.Transfers(), 101)
}

func TestRazorpayOnlyLooksAtATransferWithAnID(t *testing.T) {
	t.Parallel()
	s := newSeller(t, gateways.Razorpay)
	s.LeavePending(gatewaytest.Transfers)
	made := s.count(gatewaytest.TransferCall)
	for state, conclude := range map[gateways.State]func(string){gateways.Done: s.Finish, gateways.Failed: s.Reject} {
		pending, err := s.transfer(gateways.TransferRequest{Reference: string(state), Account: linkedAccount, Amount: inr(1_00)})
		require.NoError(t, err)
		require.Equal(t, gateways.Pending, pending.State)
		conclude(pending.ID)
		transfer, err := s.transfer(gateways.TransferRequest{ID: pending.ID})
		require.NoError(t, err)
		require.Equal(t, state, transfer.State)
		require.Equal(t, state == gateways.Failed, transfer.Failure != "")
		require.Equal(t, &transfer, s.heardLast().Transfer)
	}
	require.EqualValues(t, 2, made.Load())
}
