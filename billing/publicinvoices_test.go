package billing_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/internal/fault"
)

func (sh shop) page() string { return PathOf(sh.Show(sh.Last("invoices"), "publicURL")) }

func (sh shop) visit(path string) *Response { return sh.s.Anonymous().Send(http.MethodGet, path, nil) }

func (sh shop) press(t *testing.T, provider string) (status int, location string) {
	t.Helper()
	request := sh.s.Anonymous().Request(http.MethodPost, sh.page(), strings.NewReader("provider="+provider), "Content-Type", "application/x-www-form-urlencoded")
	response, err := http.DefaultTransport.RoundTrip(request)
	require.NoError(t, err)
	require.NoError(t, response.Body.Close())
	return response.StatusCode, response.Header.Get("Location")
}

func TestCustomerPaysOnThePublicPage(t *testing.T) {
	t.Parallel()
	sh := newShop(t, gateways.PayPal)
	id := sh.Must("createInvoice", V{"lines": []V{{"description": "<script>alert(1)</script>", "unitAmount": "2500", "discountPercent": "10", "sac": "998734", "taxPercent": "18"}}})
	require.Equal(t, "- -", sh.Show(id, "publicURL", "sentAt"))
	sh.Must("sendInvoice", V{"invoiceID": id})
	require.Len(t, sh.s.Mail("buyer"), 2)
	require.Equal(t, "-", sh.Show(id, "viewedAt"))

	page := sh.visit(sh.page())
	for _, text := range []string{"₹2,655.00", "Pay with PayPal", "&lt;script&gt;", "998734"} {
		require.Contains(t, page.Body, text)
	}
	require.NotContains(t, page.Body, "<script>")
	require.Equal(t, "no-referrer", page.Header.Get("Referrer-Policy"))
	require.NotContains(t, sh.Show(id, "sentAt", "viewedAt")+" ", "- ")
	require.True(t, strings.HasPrefix(sh.visit(sh.page()+"/pdf").Body, "%PDF"))

	status, _ := sh.press(t, "STRIPE")
	require.Equal(t, http.StatusConflict, status)
	_, address := sh.press(t, "PAYPAL")
	require.Contains(t, sh.visit(sh.page()+"/back").Body, "No payment has arrived yet")
	sh.m.Approve(address)
	back := sh.visit(sh.page() + "/back").Body
	require.Contains(t, back, "Paid. Thank you.")
	require.NotContains(t, back, "Pay with")
	require.NotContains(t, sh.s.Log(), sh.page())
	require.Empty(t, sh.s.Column("SELECT 1 FROM audit_entries a WHERE strpos(a::text, $1) > 0", strings.TrimPrefix(sh.page(), "/pay/")))
}

func TestLinkIsReplacedAndACancelledInvoiceCannotBePaid(t *testing.T) {
	t.Parallel()
	sh := newShop(t, gateways.Razorpay)
	first := sh.page()
	sh.Must("sendInvoice", With(sh.invoice, "newLink", true))
	for _, path := range []string{first, first + "/pdf", "/pay/" + sh.Last("invoices"), "/pay/%00"} {
		require.Equal(t, http.StatusNotFound, sh.visit(path).Status, path)
	}
	sh.press(t, "RAZORPAY")
	sh.Must("voidInvoice", With(sh.invoice, "reason", "Ordered by mistake"))
	sh.s.WorkJobs()
	require.Equal(t, gateways.Failed, sh.m.Checkouts()[0].State)
	require.Contains(t, sh.visit(sh.page()).Body, "Cancelled")
	_, location := sh.press(t, "RAZORPAY")
	require.Equal(t, sh.page(), location)
	sh.Step("sendInvoice", sh.invoice).Fails(fault.Conflict)

	tenants := sh.AccountFor(sh.s.As("circle").ID())
	require.Equal(t, "-", sh.Show(tenants.Must("createInvoice", OneOff("5")), "publicURL"))
	unreachable := sh.NewAccount(V{"customerID": sh.Create("createCustomer", V{"name": "No Address"})})
	unreachable.Step("sendInvoice", V{"invoiceID": unreachable.Must("createInvoice", OneOff("5"))}).Fails(fault.Conflict)
}

func TestNoSecondPaymentBeginsWhileABankDebitClears(t *testing.T) {
	t.Parallel()
	sh := newShop(t, gateways.Stripe)
	id, address := sh.Checkout(sh.invoice)
	sh.m.Approve(address)
	sh.s.Hear(sh.m)
	sh.s.Exec("UPDATE checkouts SET expires_at = now() - interval '2 days'")
	sh.s.Reconcile()
	require.Equal(t, "OPEN true -", sh.Show(id, "status", "clearing", "url"))
	page := sh.visit(sh.page()).Body
	require.Contains(t, page, "is being confirmed")
	require.NotContains(t, page, "Pay with")
	status, _ := sh.press(t, "STRIPE")
	require.Equal(t, http.StatusConflict, status)

	sh.m.Fail(address)
	sh.s.Hear(sh.m)
	require.Equal(t, "CLOSED false", sh.Show(id, "status", "clearing"))
	sh.pay()
	require.Equal(t, "PAID 1000.00, 0.00", sh.state())
}

func TestNoCheckoutBeginsWhileAClaimWaits(t *testing.T) {
	t.Parallel()
	sh := newShop(t, gateways.Razorpay)
	a := sh.AccountFor(sh.s.As("circle").ID())
	payer, id := a.By(sh.s.As("circle")), a.Must("createInvoice", OneOff("500"))
	sh.Create("createPaymentOption", V{"method": "BANK_TRANSFER", "name": "Bank", "instructions": "NEFT"})
	payer.Update(V{"paymentMethod": "ONLINE"}).OK()
	claim := payer.Must("claimPayment", Claim(id, "500"))
	payer.Mutate("startCheckout", Once(V{"invoiceID": id})).Fails(fault.Conflict)
	a.Must("rejectPayment", V{"paymentID": claim, "reason": "It never came"})
	payer.Checkout(V{"invoiceID": id})
}
