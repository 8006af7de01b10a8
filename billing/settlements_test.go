package billing_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/gateways/gatewaytest"
	"github.com/teleops/teleops/internal/fault"
)

const linkedAccount = "acc_00000000000001"

// newPlatformShop is a shop with no gateway of its own, whose customer has paid ₹10,000 through the platform's.
func newPlatformShop(t *testing.T) (sh shop, paymentID string) {
	t.Helper()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	sh = shop{a, s, s.As("operator").GoLive(gateways.Razorpay), V{"invoiceID": a.Must("createInvoice", OneOff("10000"))}}
	a.Mutate("startCheckout", Once(sh.invoice)).Fails(fault.Conflict)
	s.As("operator").Mutate("setPayoutAgreement", V{"sellerID": vendor.ID(), "linkedAccount": linkedAccount}).OK()
	return sh, sh.pay()
}

func (sh shop) settleOn(day string) {
	sh.s.SetClock(day)
	sh.s.RunSettlement()
}

func (sh shop) settlements() (all []string) {
	for _, id := range sh.List("settlements", "id") {
		all = append(all, sh.Show(id, "status", "gross.amount", "fee.amount", "net.amount", "tries"))
	}
	return append(all, sh.Ask("unsettled", nil, "amount").OK().Get("amount").Str)
}

func TestPlatformSettlesDailyLessItsFeeAndTakesBackRefunds(t *testing.T) {
	t.Parallel()
	sh, paymentID := newPlatformShop(t)
	sh.settleOn("2031-01-01 23:50")
	equal(t, sh.settlements(), "9750.00")
	sh.m.DropNext(gatewaytest.TransferCall)
	sh.settleOn("2031-01-02")
	sh.s.RetryJobs()
	sh.settleOn("2031-01-02")
	equal(t, sh.settlements(), "PAID 10000.00 250.00 9750.00 1", "0.00")
	require.Len(t, sh.m.Transfers(), 1)
	require.Equal(t, []any{linkedAccount, inr(9750)}, []any{sh.m.Transfers()[0].Account, sh.m.Transfers()[0].Amount})
	require.Contains(t, sh.s.LastMail("backup").Subject, "₹9,750.00 was settled to you")
	require.Equal(t, "-", sh.s.As("operator").Show(sh.First("settlementItems"), "payment.id"), "the operator sees amounts, and not who paid for what")

	refund := V{"paymentID": paymentID, "amount": INR("4000"), "reason": "Part was not done"}
	sh.Must("refundPayment", refund)
	sh.m.DropNext(gatewaytest.ReverseCall)
	sh.settleOn("2031-01-03")
	sh.s.RetryJobs()
	require.Len(t, sh.m.Reversals(), 1)

	// With new payments to take it from, a refund needs no reversal.
	sh.Must("refundPayment", With(refund, "amount", INR("1000")))
	sh.invoice = V{"invoiceID": sh.Must("createInvoice", OneOff("3000"))}
	sh.pay()
	sh.settleOn("2031-01-04")
	equal(t, sh.settlements(), "PAID 10000.00 250.00 9750.00 1", "PAID -4000.00 -100.00 -3900.00 1", "PAID 2000.00 50.00 1950.00 1", "0.00")
}

func TestFailedSettlementIsTriedAgain(t *testing.T) {
	t.Parallel()
	sh, _ := newPlatformShop(t)
	sh.settleOn("2031-01-02")
	id := V{"id": sh.First("settlements")}
	require.Empty(t, sh.Actions(sh.First("settlements")))
	sh.Call("retrySettlement", id).Fails(fault.Conflict)
	early := sh.m.TakeEvents()
	sh.m.Reject(sh.m.Transfers()[0].ID)
	sh.s.Hear(sh.m)
	early.Deliver()
	sh.s.WorkJobs()
	equal(t, sh.settlements(), "FAILED 10000.00 250.00 9750.00 1", "9750.00")
	require.Contains(t, sh.s.LastMail("backup").Body, "The linked account is not active")

	sh.m.LeavePending(gatewaytest.Transfers)
	sh.settleOn("2031-01-03")
	sh.m.Reject(sh.m.Transfers()[1].ID)
	sh.settleOn("2031-01-03")
	sh.m.LeavePending()
	require.Equal(t, 1, succeeded(AtOnce(3, func(int) *Response { return sh.Call("retrySettlement", id) })))
	sh.s.Hear(sh.m)
	equal(t, sh.settlements(), "PAID 10000.00 250.00 9750.00 3", "0.00")
	require.Len(t, sh.m.Transfers(), 3)
}

func TestFeeOnOwnGatewayGoesOnTheNextPlatformInvoice(t *testing.T) {
	t.Parallel()
	for plan, want := range map[string][]string{"with a plan": {"basic: Fee 100.00", "Fee on ₹800.00 of online payments 20.00"}, "with none": {"Fee on ₹800.00 of online payments 20.00"}} {
		t.Run(plan, func(t *testing.T) {
			t.Parallel()
			sh := newShop(t, gateways.Stripe)
			operator := sh.s.As("operator")
			own := operator.AccountFor(sh.Client.ID())
			if plan == "with a plan" {
				own.Subscribe(operator.Sell(PriceList("basic", flat("100")))["basic"])
				own.PayAll()
			}
			sh.Must("refundPayment", V{"paymentID": sh.pay(), "amount": INR("200"), "reason": "A discount"})
			require.Contains(t, own.Ask("nextInvoice", V{"accountID": own.ID}, "lines { description }").OK().Raw, "Fee on ₹800.00")
			sh.s.RunOn("2031-02-01")
			var lines []string
			for _, line := range own.Node(own.Last("invoices"), "lines { description amount { amount } }").Get("lines").Array() {
				lines = append(lines, line.Get("description").Str+" "+line.Get("amount.amount").Str)
			}
			require.Equal(t, want, lines)
			require.NotContains(t, own.Ask("nextInvoice", V{"accountID": own.ID}, "lines { description }").OK().Raw, "online")
			require.Empty(t, sh.List("settlements", "id"))
		})
	}
}

func TestMoneyThatWasRefundedIsNotPaidOut(t *testing.T) {
	t.Parallel()
	for refund, want := range map[string][]string{
		"4000":  {"FAILED 10000.00 250.00 9750.00 1", "PAID 6000.00 150.00 5850.00 1", "0.00"},
		"10000": {"FAILED 10000.00 250.00 9750.00 1", "0.00"},
	} {
		t.Run("by a retry, after "+refund, func(t *testing.T) {
			t.Parallel()
			sh, paymentID := newPlatformShop(t)
			sh.settleOn("2031-01-02")
			sh.m.Reject(sh.m.Transfers()[0].ID)
			sh.s.Hear(sh.m)
			sh.Must("refundPayment", V{"paymentID": paymentID, "amount": INR(refund), "reason": "Not done"})
			failed := V{"id": sh.First("settlements")}
			equal(t, sh.Actions(sh.First("settlements")), "retrySettlement")
			sh.Call("retrySettlement", failed).OK()
			require.Empty(t, sh.Actions(sh.First("settlements")))
			sh.Call("retrySettlement", failed).Fails(fault.Conflict)
			sh.settleOn("2031-01-02")
			sh.settleOn("2031-01-03")
			equal(t, sh.settlements(), want...)
		})
	}
	t.Run("by the run that follows the refund", func(t *testing.T) {
		t.Parallel()
		sh, paymentID := newPlatformShop(t)
		sh.s.SetClock("2031-01-02 00:10")
		sh.Must("refundPayment", V{"paymentID": paymentID, "amount": INR("4000"), "reason": "Not done"})
		sh.settleOn("2031-01-02 00:30")
		equal(t, sh.settlements(), "PAID 6000.00 150.00 5850.00 1", "0.00")
	})
}
