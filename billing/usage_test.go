package billing_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

func keyed(keys ...string) (events []V) {
	for _, key := range keys {
		events = append(events, V{"key": key, "meter": "uses"})
	}
	return events
}

func TestEventCountsOnceByItsKey(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.Subscribe(vendor.Sell(PriceList("basic", perUnit("10")))["basic"])
	bot := a.By(vendor.NewColleague("bot", permission.UsageRecord))
	counts := func(events ...V) string { return bot.Use(events...).OK().Get("[accepted,duplicates]").Raw }
	require.Equal(t, "[2,0]", counts(keyed("a", "b")...))
	require.Equal(t, "[1,2]", counts(keyed("a", "b", "c")...))
	require.Equal(t, "[1,1]", counts(keyed("d", "d")...))
	require.Equal(t, 8, succeeded(AtOnce(8, func(int) *Response { return bot.Use(keyed("e")...) })))
	s.WritesNothing(func() {
		bot.Use(Event("uses", "1"), Event("other", "1"), Event("uses", "-1"), at(Event("uses", "1"), "2031-01-02"), at(Event("uses", "1"), "2030-12-31")).
			FailsAt(fault.InvalidInput, "events.1.meter", "events.2.quantity", "events.3.occurredAt", "events.4.meter")
		bot.Use(slices.Repeat(keyed("f"), 1001)...).FailsAt(fault.InvalidInput, "events")
	})
	s.RunOn("2031-02-01")
	equal(t, bills(a), "ISSUED 50.00")
}

func TestAggregations(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	var meters, charges []string
	var events []V
	for _, by := range []string{"sum", "count", "peak", "latest", "unique"} {
		meters = append(meters, fmt.Sprintf("{key: %[1]s, name: %[1]s, aggregation: %[1]s}", by))
		charges = append(charges, fmt.Sprintf("{key: %[1]s, name: %[1]s, meter: %[1]s, price: {model: PER_UNIT, amount: 1}}", by))
		for day, quantity := range map[string]string{"05": "4.5", "03": "9", "04": "1"} {
			events = append(events, With(at(Event(by, quantity), "2031-01-"+day), "subject", fmt.Sprint(day == "03")))
		}
	}
	a := vendor.NewAccount()
	a.Subscribe(vendor.Sell(PriceList("basic", "meters: ["+strings.Join(meters, ", ")+"], charges: ["+strings.Join(charges, ", ")+"]"))["basic"])
	s.SetClock("2031-01-06")
	a.Use(events...).OK()
	a.Use(Event("unique", "1")).FailsAt(fault.InvalidInput, "events.0.subject")
	s.RunOn("2031-03-01")
	equal(t, a.Each("invoices", "lines.#.amount.amount"), "14.50+3.00+9.00+4.50+2.00", "4.50+4.50")
}

func TestLateEventIsBilledAsADifference(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	sub := a.Subscribe(vendor.Sell(PriceList("basic", `meters: [{key: uses, name: Uses}],
		charges: [{key: uses, name: Uses, meter: uses, price: {model: GRADUATED, tiers: [{upTo: 50, unitAmount: 150}, {unitAmount: 120}]}}]`))["basic"])
	a.Use(Event("uses", "45")).OK()
	s.RunOn("2031-02-02")
	a.Use(at(Event("uses", "10"), "2031-01-31 23:59"), Event("uses", "1")).OK()
	s.RunOn("2031-02-20")
	require.Len(t, bills(a), 1)
	s.RunOn("2031-03-01")
	equal(t, a.Each("invoices", "lines.#.amount.amount", "lines.#.period.start"), "6750.00 2031-01-01", "1350.00+150.00 2031-01-01+2031-02-01")

	a.Use(Event("uses", "2")).OK()
	a.Must("cancelSubscription", on(sub))
	require.Equal(t, "300.00", a.Show(a.Last("invoices"), "total.amount"), "what was used on the last day is billed")
	a.Use(Event("uses", "1")).FailsAt(fault.InvalidInput, "events.0.meter")
	a.Use(at(Event("uses", "1"), "2031-02-27")).OK()
	s.RunOn("2031-03-02")
	require.Equal(t, "150.00", a.Show(a.Last("invoices"), "total.amount"), "with no period to come, a late event gets an invoice of its own")
}

func TestLimitHoldsUnderConcurrentEvents(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.Subscribe(vendor.Sell(PriceList("basic", "limits: [{meter: uses, maximum: 100}], "+perUnit("1")))["basic"])
	require.Empty(t, a.Use(Event("uses", "89")).OK().Get("warnings").Array())
	require.JSONEq(t, `[{"used": "90", "limit": "100"}]`, a.Use(Event("uses", "1")).OK().Get("warnings").Raw)
	require.Equal(t, 5, succeeded(AtOnce(12, func(int) *Response { return a.Use(Event("uses", "2")) })))
	require.JSONEq(t, `{"limit": "uses", "maximum": 100, "next": "changePlan"}`, a.Use(Event("uses", "1")).Fails(fault.LimitExceeded).Get("extensions.details").Raw)
	equal(t, a.Each("notices", "kind"), "NEAR_LIMIT")

	s.SetClock("2031-02-01")
	a.Use(Event("uses", "7")).OK()
	a.Use(at(Event("uses", "1"), "2031-01-20")).Fails(fault.LimitExceeded)
	require.JSONEq(t, `[{"used": "7", "nearLimit": false}]`, a.Ask("meterReadings", V{"accountID": a.ID}, "used nearLimit").OK().Raw)
}

func TestSplittingAPeriodBillsNoCountTwice(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	counted := func(price string) string {
		return "timing: ARREARS, meters: [{key: uses, name: Uses}], charges: [{key: uses, name: Uses, meter: uses, price: " + price + "}]"
	}
	plans := vendor.Sell(PriceList(
		"fee", counted("{model: GRADUATED, tiers: [{flatAmount: 5000}]}"), "minimum", counted("{model: PER_UNIT, amount: 2000, minimumQuantity: 8}"),
		"tiers", counted("{model: GRADUATED, tiers: [{upTo: 50, unitAmount: 150}, {unitAmount: 120}]}"), "included", counted("{model: PER_UNIT, amount: 10, includedQuantity: 100}"),
		"intro", `discounts: [{name: Intro, percent: 50, firstPeriods: 2}], charges: [{key: base, name: Fee, price: {model: FLAT, amount: 310}},
			{key: setup, name: Setup, per: ONCE, price: {model: FLAT, amount: 40}}], meters: [{key: uses, name: Uses}]`))
	cases := map[string][3]string{
		"fee": {"0", "0", "10000.00"}, "minimum": {"8", "0", "32000.00"}, "tiers": {"50", "25", "10500.00"}, "included": {"90", "15", "50.00"}, "intro": {"0", "0", "640.00"},
	}
	accounts := map[string]Account{}
	for key := range cases {
		accounts[key] = vendor.NewAccount()
		accounts[key].Subscribe(plans[key])
	}
	s.SetClock("2031-01-03")
	for key, a := range accounts {
		a.Use(Event("uses", cases[key][0])).OK()
		for range 2 {
			a.Must("pauseSubscription", on(a.Last("subscriptions")))
			a.Must("resumeSubscription", on(a.Last("subscriptions")))
		}
	}
	s.RunOn("2031-02-01")
	for key, a := range accounts {
		a.Use(at(Event("uses", cases[key][1]), "2031-01-20")).OK()
	}
	s.RunOn("2031-03-01")
	for key, a := range accounts {
		require.Equal(t, cases[key][2], a.Ask("statement", V{"input": V{"accountID": a.ID}}, "closing { amount }").OK().Get("closing.amount").Str, key)
	}
}

func TestOwnPriceOnACountHoldsFromItsDay(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	plan, a := vendor.Sell(PriceList("basic", perUnit("2000")))["basic"], vendor.NewAccount()
	a.Subscribe(plan)
	a.Must("setAccountPrice", V{"planID": plan, "charge": "uses", "price": V{"model": "PER_UNIT", "amount": "1000"}, "startsOn": "2031-01-05"})
	s.SetClock("2031-01-10")
	a.Use(at(Event("uses", "3"), "2031-01-04 23:59"), at(Event("uses", "20"), "2031-01-05 00:00")).OK()
	s.RunOn("2031-02-01")
	equal(t, bills(a), "ISSUED 26000.00")
}
