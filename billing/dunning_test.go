package billing_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/gateways/gatewaytest"
	"github.com/teleops/teleops/internal/fault"
)

// told lists an account's notices, each with its day.
func told(a Account) (all []string) {
	for _, row := range a.Each("notices", "createdAt", "kind") {
		moment, kind, _ := strings.Cut(row, " ")
		at, _ := time.Parse(time.RFC3339, moment)
		all = append(all, at.In(India).Format("Jan 2 ")+kind)
	}
	return all
}

func sandboxOwing(t *testing.T, settings V) (a Account, advance func(string) string) {
	t.Helper()
	_, vendor := seller(t, "2031-01-01")
	vendor.Mutate("setSellerSettings", settings).OK()
	a = vendor.NewAccount(V{"sandbox": true})
	a.Subscribe(vendor.Sell(PriceList("basic", "cycles: [ANNUAL], dueDays: 10, "+flat("1200")))["basic"])
	return a, func(day string) string {
		a.Must("advanceClock", V{"to": At(day).Format(time.RFC3339)})
		return a.Each("subscriptions", "status")[0] + " " + a.Is("lockReason")
	}
}

func TestClockCarriesAnUnpaidInvoiceThroughDunningAndBack(t *testing.T) {
	t.Parallel()
	a, advance := sandboxOwing(t, V{})
	require.Equal(t, "ACTIVE -", advance("2031-01-24"))
	require.Equal(t, "GRACE -", advance("2031-01-25"))
	require.Equal(t, "GRACE -", advance("2031-01-31"))
	require.Equal(t, "SUSPENDED OVERDUE", advance("2031-02-01"))
	advance("2031-02-05")
	a.PayAll()
	require.Equal(t, "ACTIVE -", a.Each("subscriptions", "status")[0]+" "+a.Is("lockReason"))
	advance("2031-12-31")
	equal(t, told(a), "Jan 1 INVOICE", "Jan 4 REMINDER", "Jan 8 REMINDER", "Jan 11 REMINDER", "Jan 12 OVERDUE", "Jan 14 OVERDUE", "Jan 18 OVERDUE",
		"Jan 25 GRACE", "Feb 1 LOCKED", "Feb 5 PAYMENT", "Feb 5 UNLOCKED", "Dec 25 RENEWAL")
	require.Contains(t, a.Each("notices", "body")[7], "locked on 1 Feb 2031")
}

func TestSellerChangesTheSchedule(t *testing.T) {
	t.Parallel()
	a, advance := sandboxOwing(t, V{"remindBeforeDays": []int{1}, "remindAfterDays": []int{}, "graceAfterDays": 30})
	advance("2031-01-11")
	a.Mutate("setSellerSettings", V{"suspendAfterDays": 5}).FailsAt(fault.InvalidInput, "suspendAfterDays")
	a.Mutate("setSellerSettings", V{"remindDaily": true, "graceAfterDays": 3, "suspendAfterDays": 5}).OK()
	require.Equal(t, "SUSPENDED OVERDUE", advance("2031-03-01"))
	equal(t, told(a), "Jan 1 INVOICE", "Jan 10 REMINDER", "Jan 12 OVERDUE", "Jan 13 OVERDUE", "Jan 14 GRACE", "Jan 15 OVERDUE", "Jan 16 LOCKED")
}

func TestRemindersWaitForAClaimAndDoNotPileUpAfterDowntime(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.AccountFor(s.As("circle").ID())
	claim := a.By(s.As("circle")).Must("claimPayment", Claim(a.Must("createInvoice", OneOff("100")), "100"))
	s.RunOn("2031-01-12")
	a.Must("rejectPayment", V{"paymentID": claim, "reason": "Not found"})
	AtOnce(3, func(int) *Response { return a.Step("runBilling", nil) })
	equal(t, told(a), "Jan 1 INVOICE", "Jan 1 CLAIM", "Jan 12 PAYMENT_REJECTED", "Jan 12 OVERDUE")
}

func TestMandateIsChargedAndAFailedChargeStartsDunning(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	vendor.Mutate("setSellerSettings", V{"renewalNoticeDays": 0}).OK()
	s.As("operator").Mutate("setPayoutAgreement", V{"feePercent": "0"}).OK() // Or the seller would be locked for its own unpaid fees.
	a, m := vendor.NewAccount(), vendor.GoLive(gateways.Razorpay)
	a.Update(V{"contactPhones": []string{"098765 43210"}}).OK()
	a.Subscribe(vendor.Sell(PriceList("basic", "dueDays: 20, "+flat("500")))["basic"])
	_, address := a.Checkout(V{"invoiceID": a.Last("invoices"), "style": "WITH_MANDATE"})
	m.Pay(address)
	s.Hear(m)
	runOn := func(day string) {
		s.RunOn(day)
		s.Hear(m)
	}
	m.DropNext(gatewaytest.ChargeCall)
	runOn("2031-02-01")
	s.RetryJobs()
	require.Len(t, m.Charges(), 1)
	equal(t, bills(a), "PAID 500.00", "PAID 500.00")

	before := len(told(a))
	for _, day := range []string{"2031-03-01", "2031-03-04", "2031-03-08"} {
		m.DeclineNextCharge()
		runOn(day)
	}
	s.RunOn("2031-03-15")
	s.RunOn("2031-03-22")
	equal(t, told(a)[before:], "Mar 1 INVOICE", "Mar 1 CHARGE_FAILED", "Mar 4 CHARGE_FAILED", "Mar 8 CHARGE_FAILED", "Mar 15 GRACE", "Mar 22 LOCKED")
	a.PayAll()

	s.RunOn("2031-04-01")
	equal(t, a.Actions(a.Last("mandates")), "cancelMandate")
	a.Call("cancelMandate", V{"id": a.Last("mandates")}).OK()
	require.Empty(t, a.Actions(a.Last("mandates")))
	s.WorkJobs()
	require.Len(t, m.Charges(), 4, "a charge that is queued is not made once its mandate is cancelled")
	require.Equal(t, "ISSUED -", a.Show(a.Last("invoices"), "status")+" "+a.Is("lockReason"))
}

func TestTrialLowWalletAndLowCreditsAreToldOnce(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.TopUp("150")
	a.Subscribe(vendor.Sell(PriceList("basic", "trialDays: 14, credits: [{type: sms, quantity: 100}], "+flat("100")))["basic"])
	for _, day := range []string{"2031-01-11", "2031-01-12", "2031-01-13", "2031-01-15"} {
		s.RunOn(day)
	}
	for _, quantity := range []int{89, 1, 5} {
		spend(a, "sms", quantity).OK()
	}
	equal(t, told(a), "Jan 1 PAYMENT", "Jan 12 TRIAL_ENDING", "Jan 15 INVOICE", "Jan 15 LOW_WALLET", "Jan 15 LOW_CREDITS")
}

func TestRefundedInvoiceIsNotChargedAgainAndItsDunningStartsAfresh(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	s.As("operator").Mutate("setPayoutAgreement", V{"feePercent": "0"}).OK()
	a, m := vendor.NewAccount(), vendor.GoLive(gateways.Razorpay)
	a.Update(V{"contactPhones": []string{"098765 43210"}}).OK()
	a.Subscribe(vendor.Sell(PriceList("basic", "cycles: [ANNUAL], "+flat("500")))["basic"])
	_, address := a.Checkout(V{"invoiceID": a.Last("invoices"), "style": "WITH_MANDATE"})
	m.Pay(address)
	s.Hear(m)

	s.RunOn("2031-03-01")
	a.Must("refundPayment", V{"paymentID": a.Last("payments"), "reason": "A chargeback", "stillOwed": true})
	s.WorkJobs()
	require.Empty(t, m.Charges())
	require.Equal(t, "ISSUED 2031-03-01 -", a.Show(a.Last("invoices"), "status", "reopenedOn")+" "+a.Is("lockReason"))
	s.RunOn("2031-03-22")
	require.Equal(t, "OVERDUE", a.Is("lockReason"))
}
