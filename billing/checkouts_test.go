package billing_test

import (
	"bytes"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/gateways/gatewaytest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/seeded"
)

var providers = []gateways.Provider{gateways.Razorpay, gateways.Stripe, gateways.PayPal}

// shop is a seller with a live gateway, and a customer who owes it ₹1,000.
type shop struct {
	Account
	s       *Server
	m       *gatewaytest.Merchant
	invoice V
}

func newShop(t *testing.T, provider gateways.Provider) shop {
	t.Helper()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	return shop{a, s, vendor.GoLive(provider), V{"invoiceID": a.Must("createInvoice", OneOff("1000"))}}
}

func forEachProvider(t *testing.T, test func(*testing.T, shop)) {
	t.Helper()
	for _, provider := range providers {
		t.Run(string(provider), func(t *testing.T) {
			t.Parallel()
			test(t, newShop(t, provider))
		})
	}
}

func (sh shop) pay() (paymentID string) {
	_, address := sh.Checkout(sh.invoice)
	sh.m.Pay(address)
	sh.s.Hear(sh.m)
	return sh.Last("payments")
}

func (sh shop) state() string {
	return strings.Join(append(bills(sh.Account), sh.Is("wallet.amount")), ", ")
}

func inr(rupees int64) money.Money { return money.Money{MinorUnits: rupees * 100, Currency: "INR"} }

func TestOnePaymentIsCreditedOnceWhateverEventsArrive(t *testing.T) {
	t.Parallel()
	forEachProvider(t, func(t *testing.T, sh shop) { //nolint:thelper // It is the body of the test.
		var callsInTransactions atomic.Int32
		sh.s.Outside.OnRequest(func(r gatewaytest.Request) {
			if r.Call == gatewaytest.StartCall && len(sh.s.Column("SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND state = 'idle in transaction'")) > 0 {
				callsInTransactions.Add(1)
			}
		})
		sh.Must("recordPayment", With(Receipt("400"), "invoiceID", sh.invoice["invoiceID"]))
		id, address := sh.Checkout(sh.invoice)
		again, _ := sh.Checkout(sh.invoice)
		require.Equal(t, id, again)
		require.Equal(t, inr(600), sh.m.Checkouts()[0].Amount)
		if sh.m.Provider != gateways.PayPal {
			sh.m.Fail(address)
		}
		reference := sh.m.Pay(address)
		events := sh.m.TakeEvents()
		twice := slices.Concat(events.Reversed(), events)
		AtOnce(len(twice), func(i int) *Response {
			assert.Equal(t, http.StatusOK, twice[i].Deliver())
			return &Response{}
		})
		require.Equal(t, "ISSUED 1000.00, 0.00", sh.state(), "events are only stored")
		require.Len(t, sh.List("gatewayEvents", "id"), len(events))
		sh.s.WorkJobs()
		sh.Call("refreshCheckout", V{"id": id}).OK()
		require.Equal(t, "PAID 1000.00, 0.00", sh.state())
		equal(t, sh.Each("payments", "method", "amount.amount", "reference", "checkout.status"), "BANK_TRANSFER 400.00 - -", "ONLINE 600.00 "+reference+" PAID")
		require.Zero(t, callsInTransactions.Load())
	})
}

func TestReconciliationFindsWhatNoWebhookToldOf(t *testing.T) {
	t.Parallel()
	forEachProvider(t, func(t *testing.T, sh shop) { //nolint:thelper // It is the body of the test.
		sh.m.DropNext(gatewaytest.StartCall)
		sh.Mutate("startCheckout", Once(sh.invoice)).Fails(fault.Unavailable)
		_, address := sh.Checkout(sh.invoice)
		require.Len(t, sh.m.Checkouts(), 1, "the second try finds what the first made")
		if sh.m.Provider == gateways.Stripe {
			sh.m.Pay(address)
		} else {
			sh.m.Approve(address)
		}
		sh.s.Reconcile()
		require.Equal(t, "PAID 1000.00, 0.00", sh.state())
		sh.s.Hear(sh.m)
		require.Len(t, sh.Each("payments", "id"), 1)
	})
}

func TestCheckoutIsClosedWhenItsAmountIsNoLongerDue(t *testing.T) {
	t.Parallel()
	sh := newShop(t, gateways.Stripe)
	first, _ := sh.Checkout(sh.invoice)
	sh.Must("recordPayment", With(Receipt("400"), "invoiceID", sh.invoice["invoiceID"]))
	sh.s.WorkJobs()
	require.Equal(t, "CLOSED -", sh.Show(first, "status", "url"))
	require.Equal(t, gateways.Failed, sh.m.Checkouts()[0].State)

	_, address := sh.Checkout(sh.invoice)
	sh.m.Pay(address)
	sh.PayAll() // In cash, before the webhook comes.
	sh.s.Hear(sh.m)
	require.Equal(t, "PAID 1000.00, 600.00", sh.state())
	sh.Mutate("startCheckout", Once(sh.invoice)).Fails(fault.Conflict)
}

func TestTopUpsAndCreditPacksArePaidOnline(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a, m := vendor.AccountFor(s.As("circle").ID()), vendor.GoLive(gateways.Razorpay)
	a.Subscribe(vendor.Sell(PriceList("basic", "timing: ARREARS, creditOffers: [{key: pack, name: Pack, type: sms, size: 50, amount: 200}], "+flat("100")))["basic"])
	payer := a.By(s.As("circle"))
	_, order := payer.Checkout(V{"invoiceID": payer.Must("buyCredits", V{"offer": "pack"}), "style": "EMBEDDED"})
	m.Pay(order)
	_, address := payer.Checkout(V{"accountID": a.ID, "months": 12})
	m.Pay(address)
	s.Hear(m)
	require.Equal(t, "50 1200.00 180.00", creditsLeft(a)+" "+a.Is("wallet.amount", "bonus.amount"))
	s.WritesNothing(func() {
		payer.Mutate("startCheckout", Once(V{"accountID": a.ID})).FailsAt(fault.InvalidInput, "amount")
		payer.Mutate("startCheckout", Once(V{"accountID": a.ID, "amount": INR("5"), "provider": "STRIPE"})).FailsAt(fault.InvalidInput, "provider")
		payer.Mutate("startCheckout", Once(V{"accountID": a.ID, "amount": INR("5"), "returnURL": "javascript:alert(1)"})).FailsAt(fault.InvalidInput, "returnURL")
	})
	require.Contains(t, payer.Mutate("startCheckout", Once(V{"accountID": a.ID, "amount": INR("0.50")})).Fails(fault.Conflict).Raw, "INR 1.00")
	require.Empty(t, payer.List("paymentGateways", "id"))
}

func TestCredentialsAreSealedCheckedAndKeptToTheirMode(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	m := s.Outside.TestMerchant(gateways.Razorpay)
	vendor.Mutate("setPaymentGateway", With(Credentials(m), "live", true)).Fails(fault.InvalidInput)
	vendor.UseGateway(m)
	check := func() string {
		return vendor.Call("checkPaymentGateway", V{"id": vendor.First("paymentGateways")}, "checkFailure").OK().Get("checkFailure").Str
	}
	require.Empty(t, check())
	require.Contains(t, s.LastMail("backup").Subject, "Your test credentials for Razorpay were set")
	for _, secret := range []string{m.Credentials.Secret, m.Credentials.Webhook} {
		require.Empty(t, s.Column(`SELECT 1 FROM (SELECT encode(sealed_credentials, 'escape') FROM payment_gateways UNION ALL SELECT a::text FROM audit_entries a) r(text)
			WHERE strpos(text, $1) > 0`, secret))
	}

	live, sandbox := vendor.NewAccount(), vendor.NewAccount(V{"sandbox": true})
	live.Mutate("startCheckout", Once(V{"invoiceID": live.Must("createInvoice", OneOff("100"))})).Fails(fault.Conflict)
	_, address := sandbox.Checkout(V{"invoiceID": sandbox.Must("createInvoice", OneOff("100"))})
	m.Pay(address)
	events := m.TakeEvents()
	m.RotateWebhook()
	vendor.UseGateway(m)
	events.Deliver() // With the former secret.
	s.WorkJobs()
	equal(t, append(bills(live), bills(sandbox)...), "ISSUED 100.00", "PAID 100.00")
	require.Empty(t, vendor.List("settlementItems", "id"))
	m.Revoke()
	require.NotEmpty(t, check())
}

func TestForgedWebhooksAreRefusedAndStoreNothing(t *testing.T) {
	t.Parallel()
	forEachProvider(t, func(t *testing.T, sh shop) { //nolint:thelper // It is the body of the test.
		_, address := sh.Checkout(sh.invoice)
		sh.m.Pay(address)
		events := sh.m.TakeEvents()
		event, forger := events[len(events)-1], sh.s.Outside.LiveMerchant(sh.m.Provider)
		path := PathOf(sh.Show(sh.First("paymentGateways"), "webhookURL"))
		sh.s.WritesNothing(func() {
			require.Equal(t, http.StatusUnauthorized, event.SignedBy(forger).Deliver())
			require.Equal(t, http.StatusUnauthorized, sh.s.Anonymous().Send(http.MethodPost, path, bytes.NewReader(event.Body)).Status)
			require.Equal(t, http.StatusNotFound, sh.s.Anonymous().Send(http.MethodPost, path+"x", bytes.NewReader(event.Body)).Status)
			sh.s.Anonymous().Send(http.MethodPost, path, bytes.NewReader(make([]byte, 1<<20+1))).Fails(fault.LimitExceeded)
		})
	})
}

func TestWrongAmountCurrencyOrSellerIsHeldForAPerson(t *testing.T) {
	t.Parallel()
	sh := newShop(t, gateways.Stripe)
	held := func(c *Client) []string { return c.List("gatewayPayments(where: {status: HELD})", "id") }
	resolve := func(c *Client, id, action string) *Response {
		return c.Mutate("resolveHeldPayment", Once(V{"gatewayPaymentID": id, "action": action}))
	}
	_, first := sh.Checkout(sh.invoice)
	_, second := sh.Checkout(With(sh.invoice, "returnURL", "https://shop.example/"))
	sh.m.PayAmount(first, inr(900))
	sh.s.Hear(sh.m)
	sh.Mutate("startCheckout", Once(sh.invoice)).Fails(fault.Conflict)
	sh.m.PayAmount(second, money.Money{MinorUnits: 100_000, Currency: "USD"})
	sh.s.Hear(sh.m)
	require.Equal(t, "ISSUED 1000.00, 0.00", sh.state())
	require.Contains(t, sh.s.LastMail("backup").Body, "It is in USD")
	short, foreign := held(sh.Client)[0], held(sh.Client)[1]
	require.NotContains(t, sh.s.LastMail("backup").Body, "Apply it")
	resolve(sh.Client, foreign, "BOOK").FailsAt(fault.Conflict, "action")
	resolve(sh.Client, foreign, "RETURN").OK()
	require.Equal(t, 1, succeeded(AtOnce(3, func(int) *Response { return resolve(sh.Client, short, "BOOK") })))

	// Another seller signs an event that names this one's checkout.
	rival := sh.s.As("rival")
	other := rival.GoLive(gateways.Stripe)
	id, _ := sh.Checkout(sh.invoice)
	require.Equal(t, http.StatusOK, other.NewEvent(fmt.Sprintf(`{"id": "evt_1", "object": "event", "type": "checkout.session.completed", "data": {"object": {"id": %q, "mode": "payment",
		"client_reference_id": %q, "payment_status": "paid", "payment_intent": "pi_1", "amount_total": 10000, "currency": "inr", "livemode": true}}}`, sh.m.Checkouts()[2].ID, id)).Deliver())
	sh.s.WorkJobs()
	resolve(rival, held(rival)[0], "BOOK").FailsAt(fault.Conflict, "action")
	require.Equal(t, "100.00 RETURNED -", sh.Show(sh.Last("invoices"), "due.amount")+" "+sh.Show(foreign, "status")+" "+rival.Show(held(rival)[0], "checkout.id"))
	require.Len(t, sh.m.Refunds(), 1)
}

func TestTestPaymentNeverSettlesALiveInvoice(t *testing.T) {
	t.Parallel()
	sh := newShop(t, gateways.Stripe)
	_, address := sh.Checkout(sh.invoice)
	sh.m.Pay(address)
	sh.m.NewEvent(regexp.MustCompile(`"livemode":\s*true`).ReplaceAllString(string(sh.m.TakeEvents().OfType("checkout.session.completed")[0].Body), `"livemode": false`)).Deliver()
	sh.s.WorkJobs()
	require.Equal(t, "ISSUED 1000.00, 0.00", sh.state())
	sh.Mutate("resolveHeldPayment", Once(V{"gatewayPaymentID": sh.First("gatewayPayments"), "action": "BOOK"})).FailsAt(fault.Conflict, "action")
}

func TestRefundGoesThroughTheGatewayOnceAndAFailedOneToTheWallet(t *testing.T) {
	t.Parallel()
	forEachProvider(t, func(t *testing.T, sh shop) { //nolint:thelper // It is the body of the test.
		part := V{"paymentID": sh.pay(), "amount": INR("300"), "reason": "Part was not done"}
		sh.m.DropNext(gatewaytest.RefundCall)
		first := sh.Must("refundPayment", part)
		sh.s.WorkJobs()
		sh.s.RetryJobs()
		require.Equal(t, "DONE "+sh.m.Refunds()[0].ID, sh.Show(first, "status", "reference"))

		sh.m.LeavePending(gatewaytest.Refunds)
		second := sh.Must("refundPayment", part)
		sh.s.WorkJobs()
		require.Len(t, sh.m.Refunds(), 2)
		require.Equal(t, "PENDING", sh.Show(second, "status"))
		sh.m.Reject(sh.m.Refunds()[1].ID)
		sh.s.Reconcile()
		sh.s.Hear(sh.m)
		require.Equal(t, "FAILED 300.00 300.00", sh.Show(second, "status", "payment.refunded.amount", "account.wallet.amount"))
		sh.Must("refundPayment", With(part, "byHand", true))
		require.Equal(t, "0.00", sh.Is("wallet.amount"))
		require.Len(t, sh.m.Refunds(), 2)
	})
}

func TestDashboardRefundIsBookedOnceEvenIfItIsHeardOfFirst(t *testing.T) {
	t.Parallel()
	sh := newShop(t, gateways.Razorpay)
	_, address := sh.Checkout(sh.invoice)
	reference := sh.m.Pay(address)
	payments := sh.m.TakeEvents()
	sh.m.RefundFromDashboard(reference, inr(250))
	sh.s.Hear(sh.m)
	payments.Deliver()
	sh.s.WorkJobs()
	equal(t, sh.Each("refunds", "status", "amount.amount", "payment.invoice.due.amount"), "DONE 250.00 250.00")
}

// However the events of some payments and refunds are shuffled, repeated and raced, the books end as the gateway's do.
func TestEventsInAnyOrderLeaveTheSameBooks(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	m := vendor.GoLive(gateways.Razorpay)
	seeded.Check(t, 3, func(r *rapid.T) {
		a, kept := vendor.NewAccount(), int64(0)
		for range 3 {
			amount := rapid.Int64Range(2, 5000).Draw(r, "rupees")
			_, address := a.Checkout(V{"invoiceID": a.Must("createInvoice", OneOff(fmt.Sprint(amount)))})
			if rapid.Bool().Draw(r, "fails first") {
				m.Fail(address)
			}
			reference, back := m.Pay(address), rapid.Int64Range(0, amount).Draw(r, "refunded")
			if kept += amount - back; back > 0 {
				m.RefundFromDashboard(reference, inr(back))
			}
		}
		events := m.TakeEvents()
		for _, event := range rapid.Permutation(slices.Concat(events, events)).Draw(r, "order") {
			require.Equal(r, http.StatusOK, event.Deliver())
		}
		s.WorkJobs()
		require.Equal(r, []string{fmt.Sprint(kept*100, " 3 0")}, s.Column(`SELECT concat_ws(' ', sum(amount_minor - refunded_minor), count(*),
			(SELECT count(*) FROM gateway_payments WHERE status <> 'BOOKED')) FROM payments WHERE account_id = $1`, a.ID))
	})
}
