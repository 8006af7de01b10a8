package billing_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

func TestNumbersAreGaplessForEachSellerAndYear(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2032-03-31 23:50")
	accounts := []Account{vendor.NewAccount(), vendor.NewAccount(), vendor.NewAccount()}
	require.Equal(t, 6, succeeded(AtOnce(9, func(i int) *Response { return accounts[i%3].Step("createInvoice", OneOff(fmt.Sprint(i/3))) })))
	numbers := vendor.List("invoices", "number")
	slices.Sort(numbers)
	equal(t, numbers, "INV/31-32/00001", "INV/31-32/00002", "INV/31-32/00003", "INV/31-32/00004", "INV/31-32/00005", "INV/31-32/00006")
	next := func(a Account) string { return a.Show(a.Must("createInvoice", OneOff("1")), "number") }
	require.Equal(t, "INV/31-32/00001", next(s.As("crew").NewAccount()))
	s.SetClock("2032-04-01 00:10")
	require.Equal(t, "INV/32-33/00001", next(accounts[0]))

	template := V{"invoiceTemplate": "INV-{account}-{YYYYMM}-{seq}"}
	vendor.Mutate("setSellerSettings", template).OK()
	accounts[0].Update(V{"code": "ACME"}).OK()
	require.Equal(t, "INV-ACME-203204-2", next(accounts[0]))
	vendor.Mutate("setSellerSettings", V{"details": Party("Seller", "23"), "sac": "998314"}).FailsAt(fault.InvalidInput, "invoiceTemplate")
	for _, bad := range []string{"INV", "INVOICE/{FY}/{seq:5}", "{seq:5}", "A_{seq}", "A{day}{seq}", "A {seq}"} {
		s.As("vendor").Mutate("setSellerSettings", V{"invoiceTemplate": bad}).FailsAt(fault.InvalidInput, "invoiceTemplate")
	}
}

func TestTaxGoesByPlaceOfSupply(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	taxes := func(seller *Client, settings V) string {
		a := seller.NewAccount(V{"settings": With(settings, "currency", "INR")})
		return a.Show(a.Must("createInvoice", OneOff("100")), "supply.place", "taxes.#.name", "total.amount")
	}
	require.Equal(t, "-  100.00", taxes(vendor, nil))
	vendor.Mutate("setSellerSettings", V{"taxName": "VAT", "taxPercent": "20"}).OK()
	require.Equal(t, "- VAT 120.00", taxes(vendor, nil))

	registered := s.As("crew").UnderGST()
	for want, settings := range map[string]V{
		"23 CGST+SGST 118.00": nil,
		"27 IGST 118.00":      {"details": Party("Buyer", "27")},
		"24 IGST 118.00":      {"details": V{"country": "in", "state": "gujarat"}},
		"09 IGST 118.00":      {"details": Party("Buyer", "23"), "placeOfSupply": "09"},
		"23 IGST 118.00":      {"details": Party("Buyer", "23"), "sez": true},
		"96 IGST 118.00":      {"details": V{"country": "GB"}},
		"23 CGST+SGST 105.00": {"taxPercent": "5"},
	} {
		require.Equal(t, want, taxes(registered, settings))
	}
	registered.Mutate("setSellerSettings", V{"details": Party("Seller", "04"), "exportsUnderBond": true}).OK()
	require.Equal(t, "04 CGST+UTGST 118.00", taxes(registered, nil))
	require.Equal(t, "96  100.00", taxes(registered, V{"details": V{"country": "GB"}}))

	a := registered.NewAccount()
	a.Update(V{"details": V{"gstin": "01AABCE2207R1Z5"}}).FailsAt(fault.InvalidInput, "details.gstin")
	a.Update(V{"details": V{"gstin": "24AAQCA8719H1ZC", "state": "23"}}).FailsAt(fault.InvalidInput, "details.gstin", "details.address")
	a.Update(V{"details": V{"gstin": " 24aaqca8719h1zc ", "address": "Here"}}).OK()
	require.Equal(t, "24AAQCA8719H1ZC 24 Test Buyer", a.Is("details.gstin", "details.state", "details.name"))
}

func TestPayerSeesOnlyWhatIsIssuedAndChangesNothing(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	payer := s.As("circle")
	a := vendor.AccountFor(payer.ID())
	clerk := a.By(vendor.NewColleague("clerk", permission.BillingRead, permission.BillingManage))
	approver := a.By(vendor.Employ("approver", V{"designationID": vendor.NewDesignation("Approver", permission.BillingRead, permission.BillingApprove), "spendingLimit": INR("500")}))
	vendor.Mutate("setSellerSettings", V{"invoicesNeedApproval": true}).OK()
	clerk.Mutate("setSellerSettings", V{"invoicesNeedApproval": false}).FailsAt(fault.Forbidden, "invoicesNeedApproval")

	id := clerk.Must("createInvoice", OneOff("777"))
	step := V{"invoiceID": id}
	require.Equal(t, "PENDING_APPROVAL -", a.Show(id, "status", "number"))
	require.False(t, payer.Sees(id) || s.As("corporate").Sees(id))
	clerk.Step("approveInvoice", step).Fails(fault.Forbidden)
	approver.Step("approveInvoice", step).Fails(fault.Forbidden)
	approver.Must("sendBackInvoice", With(step, "reason", "Too much"))
	clerk.Call("updateInvoice", V{"id": id, "input": V{"lines": []V{{"description": "Work", "quantity": "2.5", "unitAmount": "200", "discountPercent": "10"}}}}).OK()
	clerk.Must("issueInvoice", step)
	approver.Must("approveInvoice", step)

	a.Update(V{"details": V{"name": "Renamed"}}).OK()
	require.Equal(t, "ISSUED INV/30-31/00001 450.00 Sample Mobile MPCG Sample Backup Works", payer.Show(id, "status", "number", "total.amount", "payerDetails.name", "seller.name"))
	require.True(t, s.As("corporate").Sees(id))
	require.False(t, s.As("gujarat").Sees(id) || s.As("vendor").Sees(id) || s.As("operator").Sees(id) || payer.Sees(a.Last("ledgerEntries")))
	require.NotRegexp(t, "77700|Too much", payer.Query(`{ auditEntries(last: 20) { nodes { changes { old new } } } }`).Raw)
	clerk.Call("updateInvoice", V{"id": id, "input": V{"note": "Later"}}).Fails(fault.Conflict)
	clerk.Call("deleteInvoice", V{"id": id}).Fails(fault.Conflict)
	s.WritesNothing(func() {
		for _, other := range []Account{a.By(payer), a.By(s.As("corporate"))} {
			for name, input := range map[string]V{
				"voidInvoice": With(step, "reason", "No"), "issueCreditNote": With(step, "reason", "No"), "recordPayment": With(Receipt("450"), "invoiceID", id),
				"topUpWallet": Receipt("1"), "createInvoice": OneOff("1"), "unlockAccount": nil, "grantCredits": {"type": "a", "quantity": 1, "description": "a"},
				"recordUsage": {"events": []V{Event("a", "1")}},
			} {
				other.Step(name, input).Fails(fault.Forbidden)
			}
			other.Update(V{"taxPercent": "0"}).Fails(fault.Forbidden)
		}
	})
	vendor.Mutate("openBillingAccount", V{"payerID": vendor.ID()}).FailsAt(fault.Forbidden, "payerID")
	payer.Mutate("openBillingAccount", V{"payerID": s.As("vendor").ID()}).FailsAt(fault.Forbidden, "payerID")
}

func TestVoidWriteOffAndPayments(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.UnderGST().NewAccount()
	void, lost := V{"invoiceID": a.Must("createInvoice", OneOff("100"))}, V{"invoiceID": a.Must("createInvoice", OneOff("100"))}
	pay := func(inv V, amount string) *Response {
		return a.Step("recordPayment", With(Receipt(amount), "invoiceID", inv["invoiceID"]))
	}
	a.Must("voidInvoice", With(void, "reason", "A slip"))
	pay(void, "118").Fails(fault.Conflict)
	pay(lost, "18").OK()
	a.Step("voidInvoice", With(lost, "reason", "No")).Fails(fault.Conflict)
	a.Must("writeOffInvoice", With(lost, "reason", "Gone away"))
	equal(t, a.Each("invoices", "number", "status", "due.amount"), "INV/30-31/00001 VOID 0.00", "INV/30-31/00002 UNCOLLECTIBLE 0.00")
	pay(lost, "130").OK()
	require.Equal(t, "PAID 30.00", a.Show(a.Last("invoices"), "status")+" "+a.Is("wallet.amount"))

	draft := a.Must("createInvoice", With(OneOff("5"), "issue", false))
	a.Call("deleteInvoice", V{"id": draft}).OK()
	a.Step("createInvoice", V{"lines": []V{{"description": " ", "unitAmount": "-1", "discountPercent": "101", "sac": "99x"}}, "dueDays": 400}).
		FailsAt(fault.InvalidInput, "lines.0.description", "lines.0.unitAmount", "lines.0.discountPercent", "lines.0.sac", "dueDays")
}

func TestCreditNotesGiveBackExactlyTheTax(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.UnderGST().NewAccount()
	id := a.Must("createInvoice", V{"issue": true, "lines": []V{{"description": "A", "unitAmount": "0.18"}, {"description": "B", "unitAmount": "100", "taxPercent": "5"}}})
	a.PayAll()
	whole := V{"invoiceID": id, "reason": "Returned"}
	part := func(amount string) V { return With(whole, "lines", []V{{"line": 1, "amount": amount}}) }
	for range 3 {
		a.Must("issueCreditNote", part("0.05"))
	}
	a.Step("issueCreditNote", part("0.04")).FailsAt(fault.InvalidInput, "lines.0.amount")
	a.Must("issueCreditNote", whole)
	equal(t, a.Each("creditNotes", "number", "total.amount"), "CN/30-31/00001 0.05", "CN/30-31/00002 0.07", "CN/30-31/00003 0.05", "CN/30-31/00004 105.05")
	require.Equal(t, "CREDITED 105.22 105.22", a.Show(id, "status", "total.amount")+" "+a.Is("wallet.amount"))
}

func TestSubscriptionInvoiceThatWaitsForApprovalFollowsACancellation(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-04-01")
	vendor.Mutate("setSellerSettings", V{"invoicesNeedApproval": true}).OK()
	a := vendor.NewAccount()
	a.TopUp("1000")
	sub := a.Subscribe(vendor.Sell(PriceList("basic", flat("300")))["basic"])
	s.SetClock("2031-04-11")
	a.Must("cancelSubscription", on(sub))
	equal(t, bills(a), "PENDING_APPROVAL 100.00")
	a.Must("approveInvoice", V{"invoiceID": a.Last("invoices")})
	require.Equal(t, "900.00", a.Is("wallet.amount"))
}

func TestWriteOffFollowsALaterCancellation(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	sub := a.Subscribe(vendor.Sell(PriceList("basic", flat("3100")))["basic"])
	a.Must("writeOffInvoice", V{"invoiceID": a.Last("invoices"), "reason": "Gone away"})
	s.SetClock("2031-01-11")
	a.Must("cancelSubscription", on(sub))
	equal(t, a.Each("invoices", "status", "credited.amount"), "UNCOLLECTIBLE 2100.00")
	a.Must("recordPayment", With(Receipt("1000"), "invoiceID", a.Last("invoices")))
	equal(t, a.Each("invoices", "status"), "PAID")
}
