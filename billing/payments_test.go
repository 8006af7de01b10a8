package billing_test

import (
	"maps"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func TestClaimIsApprovedOnceAndStartsThePlan(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	operator := s.As("operator")
	payer := register(s, "payer", With(paying(operator.Sell("tiers")["starter"]), "details", V{"country": "IN"}))
	a := payer.OwnAccount()
	id := a.Last("invoices")
	a.Update(V{"withholdingPercent": "2"}).OK()
	require.Equal(t, "2840.26 2792.12 48.14", a.Show(id, "due.amount", "toPay.amount.amount", "toPay.withheld.amount"))
	claim := Claim(id, "2792.12")
	s.WritesNothing(func() {
		a.Step("claimPayment", Claim(id, "2840.26")).FailsAt(fault.InvalidInput, "amount")
		a.Step("claimPayment", With(claim, "method", "CASH")).FailsAt(fault.InvalidInput, "method")
		a.Step("claimPayment", With(claim, "proof", []byte("<script>alert(1)</script>"))).FailsAt(fault.InvalidInput, "proof")
		a.Step("claimPayment", With(claim, "proof", make([]byte, 10<<20+1))).Fails(fault.LimitExceeded)
		a.By(operator).Step("claimPayment", claim).Fails(fault.Forbidden)
	})
	first := a.Must("claimPayment", claim)
	a.Step("claimPayment", claim).FailsAt(fault.Conflict, "invoiceID")
	a.Step("approvePayment", V{"paymentID": first}).Fails(fault.Forbidden)
	require.Equal(t, claim["proof"], s.File(operator.Node(first, "proof { url }").Get("proof")))
	a.By(operator).Must("rejectPayment", V{"paymentID": first, "reason": "Not on our statement"})
	require.Contains(t, s.LastMail("payer").Body, "Not on our statement")

	second := a.Must("claimPayment", claim)
	s.RunOn("2031-01-20")
	equal(t, a.Each("subscriptions", "status"), "PENDING_PAYMENT")
	require.Equal(t, 1, succeeded(AtOnce(5, func(int) *Response { return a.By(operator).Step("approvePayment", V{"paymentID": second}) })))
	require.Equal(t, "PAID 48.14 0.00", a.Show(id, "status", "withheld.amount")+" "+a.Is("wallet.amount"))
	equal(t, append(a.Each("subscriptions", "status"), creditsLeft(a)), "ACTIVE", "5000")
}

func TestClaimsAreDecidedInBulkEachOnItsOwn(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.AccountFor(s.As("circle").ID())
	var claims []string
	for range 3 {
		claims = append(claims, a.By(s.As("circle")).Must("claimPayment", Claim(a.Must("createInvoice", OneOff("100")), "100")))
	}
	a.Must("voidInvoice", V{"invoiceID": a.Last("invoices"), "reason": "A slip"})
	a.Step("decidePayments", V{"paymentIDs": claims[:1], "rejectionReason": "Not found"}).OK()
	decisions := a.Step("decidePayments", V{"paymentIDs": claims}, "code").OK()
	equal(t, Strings(decisions.Get("#.code")), "CONFLICT", "", "")
	equal(t, bills(a), "PAID 100.00", "PAID 100.00", "VOID 100.00") // What came for the void one paid the first, from the wallet.
}

func TestWaysToPayGoByCountry(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.AccountFor(s.As("circle").ID()).By(s.As("circle"))
	a.Update(V{"paymentMethod": "CASH"}).OK()
	for _, option := range [][3]string{{"BANK_TRANSFER", "Bank", ""}, {"MOBILE_WALLET", "UPI", "in"}, {"CASH", "Counter", "PK"}} {
		vendor.Create("createPaymentOption", V{"method": option[0], "name": option[1], "country": option[2], "instructions": "Ask"})
	}
	equal(t, Strings(a.Ask("waysToPay", V{"accountID": a.ID}, "name").OK().Get("#.name")), "Bank", "UPI")
	a.Update(V{"paymentMethod": "CASH"}).FailsAt(fault.InvalidInput, "paymentMethod")
	a.Update(V{"paymentMethod": "MOBILE_WALLET"}).OK()
	claim := a.Must("claimPayment", With(Claim(a.By(vendor).Must("createInvoice", OneOff("5")), "5"), "method", nil))
	require.Equal(t, "MOBILE_WALLET", a.Show(claim, "method"))
	equal(t, s.Anonymous().List("paymentOptions", "name"), "Sample Bank")
}

func TestExcessGoesToTheWalletAnotherInvoiceOrARefund(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	large := a.Must("createInvoice", OneOff("1000"))
	pay := func(amount string, more V) {
		input := With(Receipt(amount), "invoiceID", a.Must("createInvoice", OneOff("100")))
		maps.Copy(input, more)
		a.Must("recordPayment", input)
	}
	pay("98", V{"withheld": "2"})
	pay("130", V{"excessToInvoiceID": large})
	pay("140", V{"refundExcess": true})
	require.Equal(t, "0.00", a.Is("wallet.amount"), "paying an invoice does not also credit the wallet")
	pay("150", nil)
	equal(t, a.Each("invoices", "due.amount"), "970.00", "0.00", "0.00", "0.00", "0.00")
	equal(t, append(a.Each("refunds", "amount.amount"), a.Is("wallet.amount")), "40.00", "50.00")
}

func refund(a Account, more V) *Response {
	return a.Step("refundPayment", With(With(more, "paymentID", a.Last("payments")), "reason", "Asked for"), "creditNote { total { amount } }")
}

func TestRefundUndoesTheSaleAndItsUnspentCredits(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.UnderGST().NewAccount()
	a.Subscribe(vendor.Sell(PriceList("basic", "credits: [{type: sms, quantity: 1000}], "+flat("1000")))["basic"])
	a.PayAll()
	spend(a, "sms", 100).OK()
	require.Equal(t, "295.00", refund(a, V{"amount": INR("295")}).OK().Get("creditNote.total.amount").Str)
	require.Equal(t, "650", creditsLeft(a))
	refund(a, V{"amount": INR("885.01")}).FailsAt(fault.InvalidInput, "amount")
	refund(a, nil).OK()
	refund(a, nil).FailsAt(fault.InvalidInput, "amount")
	equal(t, append(bills(a), creditsLeft(a), a.Is("wallet.amount")), "CREDITED 1180.00", "", "0.00")
}

func TestBouncedPaymentLeavesItsInvoicesDueAgain(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.Subscribe(vendor.Sell(PriceList("basic", "credits: [{type: sms, quantity: 10}], "+flat("100")))["basic"])
	a.Must("recordPayment", With(With(Receipt("98"), "withheld", "2"), "invoiceID", a.Last("invoices")))
	refund(a, V{"stillOwed": true}).OK()
	equal(t, append(a.Each("invoices", "status", "due.amount", "withheld.amount"), creditsLeft(a)), "ISSUED 100.00 0.00", "")

	a.Must("topUpWallet", With(Receipt("1020"), "months", 12))
	require.Equal(t, "10", creditsLeft(a))
	a.Must("createInvoice", OneOff("1000"))
	refund(a, nil).Fails(fault.InsufficientFunds)
	refund(a, V{"stillOwed": true}).OK()
	equal(t, append(a.Each("invoices", "due.amount"), a.Is("wallet.amount"), creditsLeft(a)), "100.00", "1000.00", "0.00", "")
}

func TestRefundOfAnotherPaymentLeavesABonus(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.Subscribe(vendor.Sell("pages")["pages"])
	a.Must("topUpWallet", With(Receipt("163200"), "months", 12))
	a.TopUp("163200")
	refund(a, nil).OK()
	require.Equal(t, "192000.00 28800.00", a.Is("wallet.amount", "bonus.amount"))
}
