package billing_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/billing/gateways"
)

func recordPayment(a Account, invoiceID, amount string) (paymentID string) {
	return a.Must("recordPayment", With(Receipt(amount), "invoiceID", invoiceID))
}

func creditFirstLine(a Account, invoiceID, amount string) {
	a.Must("issueCreditNote", V{"invoiceID": invoiceID, "reason": "Less work", "lines": []V{{"line": 1, "amount": amount}}})
}

func refundAll(a Account, paymentID string) {
	a.Must("refundPayment", V{"paymentID": paymentID, "reason": "Asked for"})
}

func TestRefundGivesBackWhatACreditNotePutInTheWallet(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	vendor.UnderGST()
	for _, refundedFirst := range []int{0, 1} {
		a := vendor.NewAccount()
		id := a.Must("createInvoice", OneOff("10000"))
		payments := []string{recordPayment(a, id, "5900"), recordPayment(a, id, "5900")}
		creditFirstLine(a, id, "5000")

		refundAll(a, payments[refundedFirst])
		equal(t, a.Each("creditNotes", "total.amount"), "5900.00")
		require.Equal(t, "0.00", a.Is("wallet.amount"))
		require.Equal(t, "PAID 5900.00", a.Show(id, "status", "paid.amount"))

		refundAll(a, payments[1-refundedFirst])
		equal(t, a.Each("creditNotes", "total.amount"), "5900.00", "5900.00")
		require.Equal(t, "CREDITED 0.00", a.Show(id, "status")+" "+a.Is("wallet.amount"))
	}
}

func TestRefundGivesBackACreditOnAnInvoiceThatTheWalletPaidInPart(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	id := a.Must("createInvoice", OneOff("1000"))
	paymentID := recordPayment(a, id, "500")
	a.TopUp("500")
	creditFirstLine(a, id, "500")
	refundAll(a, paymentID)
	equal(t, a.Each("creditNotes", "total.amount"), "500.00")
	require.Equal(t, "PAID 0.00", a.Show(id, "status")+" "+a.Is("wallet.amount"))
}

func TestRefundOfOnePaymentTakesWhatAnotherOverpaid(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	id := a.Must("createInvoice", OneOff("1000"))
	first, second := recordPayment(a, id, "400"), recordPayment(a, id, "1000")
	refundAll(a, first)
	require.Empty(t, a.Each("creditNotes", "id"))
	require.Equal(t, "PAID 0.00", a.Show(id, "status")+" "+a.Is("wallet.amount"))

	refundAll(a, second)
	equal(t, a.Each("creditNotes", "total.amount"), "1000.00")
}

func TestRefundLeavesAnUnrelatedTopUpAlone(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	id := a.Must("createInvoice", OneOff("1000"))
	recordPayment(a, id, "500")
	second := recordPayment(a, id, "500")
	a.TopUp("300")
	refundAll(a, second)
	equal(t, a.Each("creditNotes", "total.amount"), "500.00")
	require.Equal(t, "300.00", a.Is("wallet.amount"))
}

func TestCreditNoteOfARefundEqualsTheRefund(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.UnderGST().NewAccount(V{"settings": V{"details": Party("Buyer", "23")}})
	id := a.Must("createInvoice", OneOff("1000"))
	recordPayment(a, id, "1180")
	for _, amount := range []string{"33.33", "0.01", "0.07", "100.00", "33.34", "250.55"} {
		note := a.Step("refundPayment", V{"paymentID": a.Last("payments"), "amount": INR(amount), "reason": "Asked for"},
			"creditNote { id total { amount } taxes { amount { amount } } }").OK().Get("creditNote")
		require.Equal(t, amount, note.Get("total.amount").Str)
		require.Equal(t, note.Get("taxes.0.amount").Raw, note.Get("taxes.1.amount").Raw, "CGST and SGST are equal")
		require.Equal(t, amount, eInvoice(s, vendor, note.Get("id").Str).Get("ValDtls.TotInvVal").Raw)
		require.Equal(t, "PAID 0.00", a.Show(id, "status")+" "+a.Is("wallet.amount"))
	}
	refundAll(a, a.Last("payments"))
	require.Equal(t, "CREDITED 1180.00", a.Show(id, "status", "credited.amount"))
	equal(t, s.Column("SELECT sum(total_minor - subtotal_minor) FROM credit_notes WHERE invoice_id = $1", id), "18000")
}

// topUpOnline pays ₹1,000 into the wallet of a new account, and returns the gateway's id of the payment.
func topUpOnline(t *testing.T) (shop, string) {
	t.Helper()
	s, vendor := seller(t, "2031-01-01")
	sh := shop{Account: vendor.UnderGST().NewAccount(), s: s, m: vendor.GoLive(gateways.Razorpay)}
	_, address := sh.Checkout(V{"accountID": sh.ID, "amount": INR("1000")})
	reference := sh.m.Pay(address)
	s.Hear(sh.m)
	return sh, reference
}

func TestDashboardRefundOfSpentMoneyIsBookedAndTheShortfallIsOwed(t *testing.T) {
	t.Parallel()
	sh, reference := topUpOnline(t)
	sh.Must("debitWallet", rupees("700"))
	sh.m.RefundFromDashboard(reference, inr(1000))
	sh.s.Hear(sh.m)

	equal(t, sh.Each("refunds", "status", "amount.amount"), "DONE 1000.00")
	equal(t, sh.Each("invoices", "origin", "status", "due.amount"), "SHORTFALL ISSUED 700.00")
	require.Equal(t, "0.00", sh.Is("wallet.amount"))
	require.Equal(t, "700.00", sh.Ask("statement", V{"input": V{"accountID": sh.ID}}, "closing { amount }").OK().Get("closing.amount").Str)
	require.Contains(t, fmt.Sprint(sh.s.Mail("backup")), "₹700.00 of it had been spent")
	require.Empty(t, sh.Rows("revenueByMonth", nil, "revenue.amount"), "a shortfall is no sale")

	sh.PayAll()
	equal(t, bills(sh.Account), "PAID 700.00")
}

func TestDashboardRefundOfHeldMoneyIsOwedUntilTheHoldEnds(t *testing.T) {
	t.Parallel()
	sh, reference := topUpOnline(t)
	holdID := sh.Must("holdInWallet", rupees("400"))
	sh.m.RefundFromDashboard(reference, inr(1000))
	sh.s.Hear(sh.m)
	require.Equal(t, "ISSUED 400.00, 400.00", sh.state())

	sh.Must("releaseHold", V{"holdID": holdID})
	require.Equal(t, "PAID 400.00, 0.00", sh.state())
}
