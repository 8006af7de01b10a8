package billing_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func TestPeriodsCountFromTheAnchorAndCatchUpAfterDowntime(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-31")
	plans := vendor.Sell(PriceList("monthly", flat("100"), "half", "cycles: [HALF_MONTHLY], "+flat("1"), "days", "cycles: [EVERY_N_DAYS], cycleDays: 28, "+flat("1")))
	accounts := map[string]Account{}
	for key, plan := range plans {
		accounts[key] = vendor.NewAccount()
		accounts[key].Subscribe(plan)
	}
	s.RunOn("2031-04-01")
	equal(t, accounts["monthly"].Each("periods", "endsOn", "invoice.total.amount", "invoice.issuedOn"),
		"2031-02-28 100.00 2031-01-31", "2031-03-31 100.00 2031-04-01", "2031-04-30 100.00 2031-04-01")
	equal(t, accounts["half"].Each("periods", "endsOn"), "2031-02-15", "2031-03-02", "2031-03-17", "2031-04-01", "2031-04-16")
	equal(t, accounts["days"].Each("periods", "endsOn"), "2031-02-28", "2031-03-28", "2031-04-25")
}

func TestRunsEitherSideOfMidnightInIndiaMakeOneInvoice(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.Subscribe(vendor.Sell(PriceList("basic", "timing: ARREARS, "+flat("100")))["basic"])
	s.RunOn("2031-01-31 23:58")
	require.Empty(t, bills(a))
	s.SetClock("2031-02-01 00:01")
	AtOnce(4, func(int) *Response {
		s.RunBilling()
		return a.Step("runBilling", nil)
	})
	s.RunOn("2031-02-01 05:31")
	equal(t, a.Each("invoices", "issuedOn", "number"), "2031-02-01 INV/30-31/00001")

	for _, statement := range []string{
		"UPDATE subscription_periods SET invoice_id = (SELECT min(id) FROM invoices) WHERE account_id = $1 AND invoice_id IS NOT NULL",
		"INSERT INTO subscription_periods SELECT (jsonb_populate_record(p, jsonb_build_object('id', id || 'x'))).* FROM subscription_periods p WHERE account_id = $1",
	} {
		_, err := s.Direct.ExecContext(t.Context(), statement, a.ID)
		require.Regexp(t, "has one invoice|period_once", err)
	}
}

func TestFailingAccountStopsNoOther(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	plan, bad, good := vendor.Sell(PriceList("basic", perUnit("1000")))["basic"], vendor.NewAccount(), vendor.NewAccount()
	bad.Subscribe(plan)
	good.Subscribe(plan)
	bad.Use(Event("uses", "999999999999999")).OK()
	good.Use(Event("uses", "1")).OK()
	s.SetClock("2031-02-01")
	s.RunBilling()
	equal(t, good.Each("invoices", "number"), "INV/30-31/00001")
	require.Contains(t, bad.Is("runFailure"), "must be at most")
	require.EqualValues(t, 1, s.As("operator").Query("{ platformHealth { failingBillingAccounts } }").Get("*.*").Int())

	vendor.Call("retractUsage", V{"id": bad.Last("usageEvents")}).OK()
	bad.Use(at(Event("uses", "2"), "2031-01-05")).OK()
	s.RunOn("2031-02-01 10:20")
	equal(t, bad.Each("invoices", "number", "total.amount"), "INV/30-31/00002 2000.00")
}

func TestProrationByDay(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-04-01")
	plans := vendor.Sell(PriceList("small", "cycles: [QUARTERLY], "+flat("9100"), "large", "cycles: [QUARTERLY], "+flat("18200"),
		"after", "cycles: [QUARTERLY], timing: ARREARS, "+flat("9100")))
	upgrading, leaving, owing, late := vendor.NewAccount(), vendor.NewAccount(), vendor.NewAccount(), vendor.NewAccount()
	old, left, owed := upgrading.Subscribe(plans["small"]), leaving.Subscribe(plans["small"]), owing.Subscribe(plans["after"])
	upgrading.PayAll()
	s.SetClock("2031-04-11")

	next := upgrading.Must("changePlan", With(on(old), "planID", plans["large"]))
	require.Equal(t, old+" ACTIVE 2031-07-01", upgrading.Show(next, "previous.id", "status", "renewsOn"))
	require.Equal(t, "CANCELLED "+next, upgrading.Show(old, "status", "successors.nodes.#.id"))
	equal(t, upgrading.Each("invoices", "total.amount", "credited.amount", "due.amount"), "9100.00 8100.00 0.00", "16200.00 0.00 8100.00")

	leaving.Must("cancelSubscription", on(left))
	equal(t, leaving.Each("invoices", "due.amount"), "1000.00")
	owing.Must("cancelSubscription", on(owed))
	equal(t, bills(owing), "ISSUED 1000.00")
	owing.Step("cancelSubscription", on(owed)).Fails(fault.Conflict)

	s.SetClock("2031-06-21")
	late.Must("subscribe", V{"planID": plans["small"], "anchor": "2031-07-01"})
	equal(t, bills(late), "ISSUED 1000.00")
}

func TestCancelAtPeriodEndPauseAndExpiry(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-04-01")
	plan := vendor.Sell(PriceList("basic", flat("300")))["basic"]
	leaving, staying, pausing, fixed := vendor.NewAccount(), vendor.NewAccount(), vendor.NewAccount(), vendor.NewAccount()
	for _, a := range []Account{leaving, staying, pausing, fixed} {
		a.TopUp("1000")
	}
	left, stayed, paused := leaving.Subscribe(plan), staying.Subscribe(plan), pausing.Subscribe(plan)
	term := fixed.Must("subscribe", V{"planID": plan, "startsOn": "2031-03-01", "expiresOn": "2031-04-21"})
	leaving.Step("subscribe", V{"planID": plan}).FailsAt(fault.Conflict, "planID")
	leaving.Must("cancelSubscription", With(on(left), "atPeriodEnd", true))
	staying.Must("cancelSubscription", With(on(stayed), "atPeriodEnd", true))
	staying.Must("resumeSubscription", on(stayed))
	require.Equal(t, "ACTIVE 2031-05-01", leaving.Show(left, "status", "cancelsOn"))
	require.False(t, leaving.Ask("nextInvoice", V{"accountID": leaving.ID}).OK().IsObject())

	s.SetClock("2031-04-11")
	require.Equal(t, "PAUSED", pausing.Step("pauseSubscription", on(paused), "status").OK().Get("status").Str)
	s.RunOn("2031-06-21")
	pausing.Must("resumeSubscription", on(paused))
	for a, want := range map[Account]string{leaving: "700.00", staying: "100.00", pausing: "800.00", fixed: "500.00"} {
		require.Equal(t, want, a.Is("wallet.amount"))
	}
	equal(t, []string{leaving.Show(left, "status"), pausing.Show(paused, "status", "renewsOn"), fixed.Show(term, "status")}, "CANCELLED", "ACTIVE 2031-07-01", "EXPIRED")
}

func TestOneTrialOfAProductAndOfAnAddOn(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-04-01")
	terms := "trialDays: 10, addOns: [{key: seat, name: Seat, trialDays: 20, price: {model: PER_UNIT, amount: 30}}], "
	plans, a := vendor.Sell(PriceList("one", terms+flat("300"), "two", terms+flat("600"))), vendor.NewAccount()
	sub := a.Must("subscribe", V{"planID": plans["one"], "addOns": []V{{"key": "seat", "quantity": 2}}})
	s.SetClock("2031-04-05")
	sub = a.Must("changePlan", With(on(sub), "planID", plans["two"]))
	require.Equal(t, "TRIAL 2031-04-11", a.Show(sub, "status", "trialEndsOn"))
	a.Must("setAddOns", With(on(sub), "addOns", []V{}))
	a.Must("setAddOns", With(on(sub), "addOns", []V{{"key": "seat", "quantity": 3}}))
	s.RunOn("2031-04-11")
	equal(t, a.Each("invoices", "lines.#.amount.amount"), "600.00+60.00")
	s.SetClock("2031-05-01")
	a.Must("setAddOns", With(on(sub), "addOns", []V{}))
	equal(t, a.Each("creditNotes", "total.amount"), "30.00")

	a.Must("cancelSubscription", on(sub))
	require.Equal(t, "-", a.Show(a.Subscribe(plans["one"]), "trialEndsOn"))
}

func TestGraceSuspensionAndBack(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	sub := a.Subscribe(vendor.Sell(PriceList("basic", "cycles: [ANNUAL], graceDays: 5, "+flat("100")))["basic"])
	a.Must("grantCredits", V{"type": "sms", "quantity": 5, "description": "Gift"})
	standing := func() string {
		return a.Show(sub, "status") + " " + a.Show(a.Last("invoices"), "overdue") + " " + a.Is("lockReason")
	}
	for _, step := range [][2]string{
		{"2031-01-08", "ACTIVE false -"}, {"2031-01-09", "ACTIVE true -"}, {"2031-01-21", "ACTIVE true -"},
		{"2031-01-22", "GRACE true -"}, {"2031-01-26", "GRACE true -"}, {"2031-01-27", "SUSPENDED true OVERDUE"},
	} {
		s.RunOn(step[0])
		require.Equal(t, step[1], standing(), step[0])
	}
	spend(a, "sms", 1).Fails(fault.PaymentRequired)
	a.Must("unlockAccount", nil)
	require.Equal(t, "GRACE true -", standing())
	s.RunOn("2031-02-03")
	require.Equal(t, "SUSPENDED true OVERDUE", standing())

	a.Must("lockAccount", V{"reason": "Abuse"})
	a.PayAll()
	require.Equal(t, "ACTIVE false BY_SELLER", standing(), "no payment lifts what a person imposed")
	a.Must("unlockAccount", nil)
	spend(a, "sms", 1).OK()
	equal(t, a.Each("notices", "kind"), "INVOICE", "REMINDER", "OVERDUE", "OVERDUE", "GRACE", "LOCKED", "UNLOCKED", "LOCKED", "LOCKED", "PAYMENT", "UNLOCKED")
	require.Len(t, s.Mail("buyer"), 11, "one for each notice")
}

func TestSandboxPlaysAYearOnItsOwnClock(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a, live := vendor.NewAccount(V{"sandbox": true, "clockAt": At("2040-01-31").Format(time.RFC3339)}), vendor.NewAccount()
	sub := a.Subscribe(vendor.Sell(PriceList("basic", "timing: ARREARS, "+strings.Replace(perUnit("10"), "amount: 10", "amount: 10, minimumQuantity: 1", 1)))["basic"])
	a.TopUp("100")
	a.Use(Event("uses", "3")).OK()
	s.RunOn("2045-01-01")
	require.Empty(t, bills(a), "the real run leaves a sandbox alone")

	to := V{"to": At("2041-01-31").Format(time.RFC3339)}
	a.Must("advanceClock", to)
	all := a.Each("invoices", "issuedOn", "status", "total.amount", "number")
	require.Len(t, all, 12)
	equal(t, []string{all[0], all[2], all[11]}, "2040-02-29 PAID 30.00 TEST-INV/39-40/001", "2040-04-30 PAID 10.00 TEST-INV/40-41/001", "2041-01-31 ISSUED 10.00 TEST-INV/40-41/010")
	require.Equal(t, "SUSPENDED", a.Show(sub, "status"))
	require.Equal(t, At("2040-11-28 00:00").UTC().Format(time.RFC3339), a.Is("lockedAt"))
	require.Empty(t, s.Mail("buyer"))
	require.Equal(t, "INV/44-45/00001", live.Show(live.Must("createInvoice", OneOff("1")), "number"))
	live.Step("advanceClock", to).FailsAt(fault.Conflict, "accountID")
	a.Step("advanceClock", V{"to": At("2040-06-01").Format(time.RFC3339)}).FailsAt(fault.InvalidInput, "to")
}

func TestPreviewIsTheInvoiceThatComes(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	vendor.UnderGST()
	for i, terms := range []string{"", "timing: ARREARS, ", "trialDays: 5, ", "trialDays: 5, timing: ARREARS, "} {
		s.SetClock(fmt.Sprint(2031+i, "-01-01"))
		a := vendor.NewAccount()
		a.Subscribe(vendor.Sell(PriceList("basic", terms+strings.Replace(perUnit("7"), "charges: [", "charges: [{key: base, name: Fee, price: {model: FLAT, amount: 99}}, ", 1)))["basic"])
		a.Use(Event("uses", "3")).OK()
		const selection = "lines { description period { start end } amount { amount } } taxes { name } total { amount }"
		var preview gjson.Result
		s.WritesNothing(func() { preview = a.Ask("nextInvoice", V{"accountID": a.ID}, selection, "issuedOn: issuesOn").OK() })
		s.RunOn(preview.Get("issuedOn").Str)
		require.JSONEq(t, preview.Raw, a.Node(a.Last("invoices"), selection+" issuedOn").Raw)
	}
}
