package billing_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func reissue(a Account, invoiceID string) *Response {
	return a.Step("reissueInvoice", V{"invoiceID": invoiceID, "reason": "Wrong details"})
}

func TestVoidSubscriptionInvoiceIsIssuedAgainForTheSamePeriod(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.UnderGST().NewAccount()
	subscriptionID := a.Subscribe(vendor.Sell(PriceList("basic", flat("310")))["basic"])
	original := a.Last("invoices")
	a.Must("voidInvoice", V{"invoiceID": original, "reason": "Wrong details"})
	a.Update(V{"details": Party("Right Buyer", "27")}).OK()

	require.Equal(t, "365.80", a.Show(original, "reissuePreview.total.amount"))
	id := reissue(a, original).OK().Get("id").Str
	require.Equal(t, "ISSUED Right Buyer IGST 2031-01-01 2031-02-01 365.80 "+original,
		a.Show(id, "status", "payerDetails.name", "taxes.#.name", "lines.#.period.start", "lines.#.period.end", "total.amount", "replaces.id"))
	equal(t, a.Each("periods", "invoice.id"), id)
	require.Contains(t, pdfText(t, s, vendor, id), "In place of "+a.Show(original, "number"))
	reissue(a, original).Fails(fault.Conflict)

	s.RunOn("2031-01-11")
	a.Must("cancelSubscription", With(on(subscriptionID), "atPeriodEnd", false))
	equal(t, a.Each("creditNotes", "invoice.id", "subtotal.amount"), id+" 210.00")
	equal(t, bills(a), "VOID 365.80", "ISSUED 365.80")
}

func TestReissueBillsOnlyWhatIsLeftOfAPeriodThatWasCutShort(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	subscriptionID := a.Subscribe(vendor.Sell(PriceList("basic", flat("310")))["basic"])
	original := a.Last("invoices")
	a.Must("voidInvoice", V{"invoiceID": original, "reason": "Wrong details"})
	s.RunOn("2031-01-11")
	a.Must("cancelSubscription", With(on(subscriptionID), "atPeriodEnd", false))
	reissue(a, original).OK()
	equal(t, bills(a), "VOID 310.00", "ISSUED 100.00")
}

func TestReissueCarriesPaymentsAndCreditsOver(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	older := a.Must("createInvoice", OneOff("300"))
	original := a.Must("createInvoice", OneOff("1000"))
	creditFirstLine(a, original, "200")
	paymentID := recordPayment(a, original, "800")
	vendor.UnderGST()

	id := reissue(a, original).OK().Get("id").Str
	require.Equal(t, "CREDITED", a.Show(original, "status"))
	require.Equal(t, "944.00 800.00 144.00", a.Show(id, "total.amount", "paid.amount", "due.amount"))
	require.Equal(t, "300.00 0.00", a.Show(older, "due.amount")+" "+a.Is("wallet.amount"))

	a.Must("refundPayment", V{"paymentID": paymentID, "reason": "It bounced", "stillOwed": true})
	require.Equal(t, "944.00", a.Show(id, "due.amount"))
}

func TestReissueKeepsTheTaxThatWasWithheld(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.UnderGST().NewAccount(V{"settings": V{"currency": "INR", "withholdingPercent": "10"}})
	original := a.Must("createInvoice", OneOff("1000"))
	a.Must("recordPayment", V{"invoiceID": original, "amount": INR("1080"), "withheld": "100", "method": "CASH"})
	id := reissue(a, original).OK().Get("id").Str
	require.Equal(t, "PAID 100.00 0.00", a.Show(id, "status", "withheld.amount")+" "+a.Is("wallet.amount"))
}

func TestReissueOfAPurchaseGivesItsCreditsOnce(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.Subscribe(vendor.Sell(PriceList("basic", "creditOffers: [{key: pack, name: Pack, type: sms, size: 10, amount: 50}]"))["basic"])
	unpaid := a.Must("buyCredits", V{"offer": "pack"})
	paid := reissue(a, unpaid).OK().Get("id").Str
	a.PayAll()
	spend(a, "sms", 3).OK()
	reissue(a, paid).OK()
	equal(t, append(bills(a), creditsLeft(a)), "VOID 50.00", "CREDITED 50.00", "PAID 50.00", "7")
}

func TestReissueThatNeedsApprovalGetsItsMoneyWhenApproved(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	original := a.Must("createInvoice", OneOff("1000"))
	a.PayAll()
	vendor.UnderGST().Mutate("setSellerSettings", V{"invoicesNeedApproval": true}).OK()
	id := reissue(a, original).OK().Get("id").Str
	require.Equal(t, "PENDING_APPROVAL 1000.00", a.Show(id, "status")+" "+a.Is("wallet.amount"))
	a.Must("approveInvoice", V{"invoiceID": id})
	require.Equal(t, "180.00 0.00", a.Show(id, "due.amount")+" "+a.Is("wallet.amount"))
}

func TestInvoicesThatWentOutWithoutDetailsAreReissuedInOneStep(t *testing.T) {
	t.Parallel()
	s := Start(t)
	t.Cleanup(s.RequireBalanced)
	client, vendor := s.As("subvendor"), s.As("crew")
	s.Exec("DELETE FROM seller_profiles WHERE tenant_id = $1", vendor.ID())
	var originals []string
	var tasks []Task
	for range 2 {
		task := s.Finish(s.SendToCrew(s.As("circle").NewTask(1)))
		approve(s, task, "subvendor")
		tasks = append(tasks, task)
		originals = append(originals, invoiceFor(vendor, task))
	}
	client.Mutate("acceptInvoice", Once(V{"invoiceID": originals[1]})).OK()
	vendor.Mutate("recordPayment", Once(With(Receipt("1875"), "invoiceID", originals[1]))).OK()
	require.Empty(t, vendor.Rows("invoicesWithoutSellerDetails", nil, "id"), "there are no details to add yet")

	vendor.UnderGST()
	require.Subset(t, vendor.Rows("invoicesWithoutSellerDetails", nil, "id"), originals)
	draft := vendor.NewAccount().Must("createInvoice", With(OneOff("5"), "issue", false))
	input := Once(V{"invoiceIDs": append(originals, draft), "reason": "GST was missing"})
	selection := "code replacement { id total { amount } due { amount } acceptance }"
	outcomes := vendor.Mutate("reissueInvoices", input, selection).OK()
	equal(t, Strings(outcomes.Get("#.code")), "", "", "CONFLICT")
	equal(t, Strings(outcomes.Get("#.replacement.total.amount")), "2212.50", "2212.50")
	equal(t, Strings(outcomes.Get("#.replacement.due.amount")), "2212.50", "337.50")
	equal(t, Strings(outcomes.Get("#.replacement.acceptance")), "AWAITED", "AWAITED")
	require.Equal(t, outcomes.Raw, vendor.Mutate("reissueInvoices", input, selection).OK().Raw)

	for i, task := range tasks {
		require.NotContains(t, vendor.Rows("invoicesWithoutSellerDetails", nil, "id"), originals[i])
		require.Equal(t, outcomes.Array()[i].Get("replacement.id").Str, invoiceFor(vendor, task))
		equal(t, vendor.Rows("margins", V{"where": task.Input()}, "earned.amount"), "1875.00")
	}
	client.Create("reverseApproval", With(tasks[0].Input(), "reason", "A mistake"))
	s.WorkJobs()
	require.Equal(t, "CREDITED", vendor.Show(outcomes.Get("0.replacement.id").Str, "status"))
}
