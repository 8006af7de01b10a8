package billing_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/pdf/pdftest"
)

// statementOf returns the lines of some days as "date amount".
func statementOf(a Account, from, until string) []string {
	answer := a.Ask("statement", V{"input": V{"accountID": a.ID, "from": from, "until": until}}, "sections { lines { date amount { amount } } }").OK()
	lines := []string{}
	for _, line := range answer.Get("sections.0.lines").Array() {
		lines = append(lines, line.Get("date").Str+" "+line.Get("amount.amount").Str)
	}
	return lines
}

func TestStatementDatesAPaymentByTheDayItWasReceived(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-11-01")
	payer := s.As("circle")
	a := vendor.AccountFor(payer.ID())
	first, second := a.Must("createInvoice", OneOff("100")), a.Must("createInvoice", OneOff("500"))
	s.SetClock("2031-12-05")
	a.Must("recordPayment", V{"invoiceID": first, "amount": INR("110"), "withheld": "2", "method": "CASH", "receivedOn": "2031-11-10"})
	a.Must("topUpWallet", With(Receipt("7"), "receivedOn", "2031-11-12"))
	claimID := a.By(payer).Must("claimPayment", With(Claim(second, "500"), "receivedOn", "2031-11-20"))
	a.Must("approvePayment", V{"paymentID": claimID})

	equal(t, statementOf(a, "2031-11-02", "2031-12-01"), "2031-11-10 -98.00", "2031-11-10 -2.00", "2031-11-10 -12.00", "2031-11-12 -7.00", "2031-11-20 -500.00")
	equal(t, statementOf(a, "2031-12-01", "2032-01-01"))
	require.Equal(t, "2031-11-10", a.Node(first, "paidAt").Get("paidAt").Time().In(India).Format("2006-01-02"))
}

func TestRepeatedReferenceIsPointedOutAndRefusedOnRequest(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	payer := s.As("circle")
	a := vendor.AccountFor(payer.ID())
	id := a.Must("createInvoice", OneOff("1000"))
	claimID := a.By(payer).Must("claimPayment", Claim(id, "1000"))
	repeat := With(Receipt("1000"), "reference", " utr -1")
	careful := func(input V) V { return With(input, "refuseRepeatedReference", true) }

	other := vendor.NewAccount()
	s.WritesNothing(func() {
		refusal := a.Step("recordPayment", careful(With(repeat, "invoiceID", id))).Fails(fault.Conflict)
		require.Equal(t, "REPEATED_REFERENCE", refusal.Get("extensions.reason").Str)
		a.Step("topUpWallet", careful(repeat)).Fails(fault.Conflict)
		other.Step("topUpWallet", careful(repeat)).Fails(fault.Conflict)
	})

	recorded := a.Step("recordPayment", With(repeat, "invoiceID", id), "id sameReference { id }").OK()
	equal(t, Strings(recorded.Get("sameReference.#.id")), claimID)
	a.Step("approvePayment", careful(V{"paymentID": claimID})).Fails(fault.Conflict)
	decisions := a.Step("decidePayments", careful(V{"paymentIDs": []string{claimID}}), "code cause { reason }").OK()
	require.JSONEq(t, `[{"code": "CONFLICT", "cause": {"reason": "REPEATED_REFERENCE"}}]`, decisions.Raw)

	a.Must("refundPayment", V{"paymentID": recorded.Get("id").Str, "reason": "Entered twice", "stillOwed": true})
	a.Must("approvePayment", careful(V{"paymentID": claimID}))
	require.Equal(t, "PAID 0.00", a.Show(id, "status")+" "+a.Is("wallet.amount"))

	other.Must("topUpWallet", repeat)
	require.Empty(t, payer.Node(claimID, "sameReference { id }").Get("sameReference").Array(), "a payer sees no other payer's")
	vendor.NewAccount(V{"sandbox": true}).Must("topUpWallet", careful(repeat))
	s.As("rival").NewAccount().Must("topUpWallet", careful(repeat))
	for range 2 {
		other.Must("topUpWallet", careful(Receipt("5")))
	}
}

func TestHeldPaymentThatWasRecordedByHandIsPointedOut(t *testing.T) {
	t.Parallel()
	sh := newShop(t, gateways.Stripe)
	_, address := sh.Checkout(sh.invoice)
	sh.m.PayAmount(address, inr(900))
	sh.s.Hear(sh.m)
	id := sh.First("gatewayPayments(where: {status: HELD})")
	require.Equal(t, "true resolveHeldPayment", sh.Show(id, "applicable", "availableActions"))

	sh.Must("topUpWallet", With(Receipt("900"), "reference", sh.Show(id, "reference")))
	book := V{"gatewayPaymentID": id, "action": "BOOK"}
	sh.Step("resolveHeldPayment", With(book, "refuseRepeatedReference", true)).Fails(fault.Conflict)
	sh.Must("resolveHeldPayment", book)
	require.Empty(t, sh.Actions(id))
}

// previewOf returns "amount withheld fromWallet stillDue excess". Arguments may be empty.
func previewOf(a Account, invoiceID, arguments string) string {
	preview := a.Node(invoiceID, "paymentPreview"+arguments+" { amount { amount } withheld { amount } fromWallet { amount } stillDue { amount } excess { amount } }")
	return preview.Get("paymentPreview.[amount.amount,withheld.amount,fromWallet.amount,stillDue.amount,excess.amount]").Raw
}

func TestWithheldTaxFollowsTheAmount(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	vendor.UnderGST()
	for amount, want := range map[string]string{"1180": "PAID 0.00", "1080": "PAID 100.00", "1130": "PAID 50.00", "540": "ISSUED 50.00"} {
		a := vendor.NewAccount(V{"settings": V{"currency": "INR", "withholdingPercent": "10"}})
		id := a.Must("createInvoice", OneOff("1000"))
		require.Equal(t, `["1080.00","100.00","0.00","0.00","0.00"]`, previewOf(a, id, ""))
		require.Equal(t, `["1200.00","0.00","0.00","0.00","20.00"]`, previewOf(a, id, `(amount: "1200")`))
		input := V{"invoiceID": id, "amount": INR(amount), "method": "CASH", "withholdAtAccountRate": true}
		a.Step("recordPayment", With(input, "withheld", "1")).FailsAt(fault.InvalidInput, "withheld")
		a.Must("recordPayment", input)
		require.Equal(t, want+" 0.00", a.Show(id, "status", "withheld.amount")+" "+a.Is("wallet.amount"), amount)
	}
}

func TestReceiptCountsWhatTheWalletPays(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.UnderGST().NewAccount()
	id := a.Must("createInvoice", OneOff("1000"))
	a.TopUp("1000")
	recordPayment(a, id, "180")
	require.Contains(t, s.LastMail("buyer").Body, "₹180.00 went to invoice "+a.Show(id, "number")+", which is now paid. Your wallet paid the other ₹1,000.00.")

	id = a.Must("createInvoice", OneOff("1000"))
	a.TopUp("1000")
	require.Equal(t, `["180.00","0.00","1000.00","0.00","0.00"]`, previewOf(a, id, ""))
	require.Equal(t, `["100.00","0.00","0.00","1080.00","0.00"]`, previewOf(a, id, `(amount: "100")`))
}

func TestTopUpCanPayInvoicesInPart(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.UnderGST().NewAccount()
	id := a.Must("createInvoice", OneOff("1000"))
	a.Must("topUpWallet", With(Receipt("1000"), "payInvoicesInPart", true))
	require.Equal(t, "180.00 180.00 0.00", a.Show(id, "due.amount", "toPay.amount.amount")+" "+a.Is("wallet.amount"))
	require.Contains(t, s.LastMail("buyer").Body, "It paid ₹1,000.00 of your invoices, and ₹180.00 is left to pay.")
}

func TestWrittenOffInvoiceTakesAPayment(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	id := a.Must("createInvoice", OneOff("1000"))
	recordPayment(a, id, "400")
	a.Must("writeOffInvoice", V{"invoiceID": id, "reason": "Gone away"})
	require.Equal(t, "600.00", a.Show(id, "writtenOff.amount"))
	require.Equal(t, `["600.00","0.00","0.00","0.00","0.00"]`, previewOf(a, id, ""))
	recordPayment(a, id, "600")
	require.Equal(t, "PAID 0.00", a.Show(id, "status", "writtenOff.amount"))
}

func pdfText(t *testing.T, s *Server, c *Client, id string) (text string) {
	t.Helper()
	for _, page := range pdftest.Read(t, s.File(c.Node(id, "file { url }").Get("file"))) {
		for _, shown := range page.Body {
			text += shown.Text + " "
		}
	}
	return text
}

func TestDocumentsShowWithheldTaxApartFromWhatWasPaid(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.UnderGST().NewAccount()
	id := a.Must("createInvoice", OneOff("1000"))
	a.Must("recordPayment", V{"invoiceID": id, "amount": INR("540"), "withheld": "50", "method": "CASH"})
	require.Contains(t, pdfText(t, s, vendor, id), "Paid ₹540.00 Tax withheld ₹50.00 Still due ₹590.00")
	require.Regexp(t, `(?s)Paid</th><td>₹540.00.*Tax withheld</th><td>₹50.00.*Still due</th><td>₹590.00`, shop{Account: a, s: s}.visit(PathOf(a.Show(id, "publicURL"))).Body)
	require.Regexp(t, `(?s)Still due,Tax withheld.*590.00,50.00`, string(s.File(vendor.Mutate("exportInvoices", V{}, "url").OK())))
}

func TestPublicPageShowsPeriods(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	sh := shop{Account: vendor.UnderGST().NewAccount(), s: s}
	sh.Subscribe(vendor.Sell(PriceList("basic", flat("100")))["basic"])
	page := sh.visit(sh.page()).Body
	require.Regexp(t, `1 Jan 2031 to 31 Jan 2031`, page)
	require.Contains(t, page, "Place of supply: Madhya Pradesh (23)")
}
