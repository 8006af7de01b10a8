package billing_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func TestQuote(t *testing.T) {
	t.Parallel()
	s := Start(t)
	quote := func(price V, quantity string, more V) *Response {
		input := V{"currency": "INR", "lines": []V{{"price": price, "quantity": quantity}}}
		maps.Copy(input, more)
		return s.Anonymous().Ask("quote", V{"input": input}, "subtotal { amount } taxes { name amount { amount } } total { amount }")
	}
	tiers := []V{{"upTo": "10", "unitAmount": "5", "flatAmount": "100"}, {"unitAmount": "2"}}
	unit := func(amount string) V { return V{"model": "PER_UNIT", "amount": amount} }
	s.WritesNothing(func() {
		for want, response := range map[string]*Response{
			"100.00": quote(V{"model": "GRADUATED", "tiers": tiers}, "0", nil),
			"154.00": quote(V{"model": "GRADUATED", "tiers": tiers}, "12", nil),
			"24.00":  quote(V{"model": "VOLUME", "tiers": tiers}, "12", nil),
			"600.00": quote(V{"model": "PACKAGE", "amount": "200", "packageSize": "50"}, "101", nil),
			"250.00": quote(V{"model": "PERCENTAGE", "amount": "2.5"}, "10000", nil),
			"1.01":   quote(unit("1.005"), "1", nil),
			"3":      quote(unit("0.5"), "5", V{"currency": "JPY"}),
		} {
			require.Equal(t, want, response.OK().Get("total.amount").Str)
		}
		for want, tax := range map[string]V{
			"CGST SGST 0.05 0.05": {"sellerState": "23", "placeOfSupply": "23"}, "CGST UTGST 0.05 0.05": {"sellerState": "04"},
			"IGST 0.09": {"sellerState": "23", "placeOfSupply": "27"}, "Tax 0.09": {},
		} {
			taxes := quote(unit("0.5"), "1", V{"tax": With(tax, "ratePercent", "18")}).OK().Get("taxes")
			require.Equal(t, want, strings.Join(append(Strings(taxes.Get("#.name")), Strings(taxes.Get("#.amount.amount"))...), " "))
		}
	})
	quote(unit("-1"), "-1", V{"currency": "XYZ", "tax": V{"ratePercent": "101", "sellerState": "99"}}).
		FailsAt(fault.InvalidInput, "currency", "tax.ratePercent", "tax.sellerState", "lines.0.price.amount", "lines.0.quantity")
	quote(V{"model": "VOLUME", "tiers": tiers[:1]}, "1", nil).FailsAt(fault.InvalidInput, "lines.0.price.tiers.0.upTo")
	quote(unit("999999999999999999"), "999999999999999999", nil).Fails(fault.LimitExceeded)

	periods := s.Anonymous().Ask("billingPeriods", V{"anchor": "2027-01-31", "cycle": "MONTHLY", "count": 3}, "end").OK()
	equal(t, Strings(periods.Get("#.end")), "2027-02-28", "2027-03-31", "2027-04-30")
	s.Anonymous().Ask("billingPeriods", V{"anchor": "2027-02-30", "cycle": "MONTHLY", "count": 3}).FailsAt(fault.InvalidInput, "anchor")
	s.Anonymous().Ask("billingPeriods", V{"anchor": "2027-01-31", "cycle": "EVERY_N_DAYS", "count": 1001}).FailsAt(fault.InvalidInput, "count", "days")
}

func apply(c *Client, list string, dryRun bool) *Response {
	return c.Upload("applyPriceList", V{"dryRun": dryRun}, []byte(list), "outcome version")
}

func TestSubscriberKeepsItsVersion(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	outcome := func(list string, dryRun bool) string {
		change := apply(vendor, list, dryRun).OK().Get("0")
		return change.Get("outcome").Str + " " + change.Get("version").Raw
	}
	s.WritesNothing(func() { require.Equal(t, "CREATED 1", outcome(PriceList("basic", flat("100")), true)) })
	first, old := vendor.Sell(PriceList("basic", flat("100")))["basic"], vendor.NewAccount()
	sub := old.Subscribe(first)
	s.WritesNothing(func() {
		require.Equal(t, "UNCHANGED 1", outcome(PriceList("basic", "dueDays: 7, "+flat("100.00")), false))
	})
	require.Equal(t, "UPDATED 1", outcome(strings.Replace(PriceList("basic", flat("100")), "PUBLIC", "FEATURED", 1), false))
	require.Equal(t, "NEW_VERSION 2", outcome(PriceList("basic", flat("150")), false))

	vendor.NewAccount().Step("subscribe", V{"planID": first}).FailsAt(fault.Conflict, "planID")
	s.RunOn("2031-02-01")
	second := vendor.Sell(PriceList("basic", flat("150")))["basic"]
	require.False(t, s.Anonymous().Sees(first))
	require.True(t, s.Anonymous().Sees(second))
	old.Must("changePlan", With(on(sub), "planID", second))
	equal(t, bills(old), "ISSUED 100.00", "CREDITED 100.00", "ISSUED 150.00")

	outcome(strings.Replace(PriceList("basic", flat("150")), "visibility", "retired: true, visibility", 1), false)
	require.False(t, s.Anonymous().Sees(second))
	require.False(t, s.Anonymous().Sees(vendor.Show(second, "product.id")))
}

func TestPriceListAsValuesEqualsTheFile(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	vendor.Sell(PriceList("basic", perUnit("2")))
	changes := vendor.Mutate("applyPriceList", V{"products": []V{{"key": "test", "name": "Test", "plans": []V{{
		"key": "basic", "name": "basic", "visibility": "PUBLIC", "currency": "INR",
		"terms": V{"meters": []V{{"key": "uses", "name": "Uses"}}, "charges": []V{{"key": "uses", "name": "Uses", "meter": "uses", "price": V{"model": "PER_UNIT", "amount": "2"}}}},
	}}}}}, "outcome").OK()
	require.Equal(t, "UNCHANGED", changes.Get("0.outcome").Str)
}

func TestPriceListAsPeopleSaveIt(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	clean := "products:\n- key: a\n  name: Café\n  plans:\n  - key: b\n    name: Café\n    currency: INR\n    terms:\n      charges:\n      - key: c\n        name: C\n" +
		"        sac: 998314\n        price:\n          model: FLAT\n          amount: 150000\n"
	vendor.Sell(clean)
	utf16 := []byte{0xff, 0xfe}
	for _, letter := range clean {
		utf16 = append(utf16, byte(letter), byte(letter>>8))
	}
	for _, saved := range []string{
		"\ufeff" + clean, strings.ReplaceAll(clean, "\n", "\r\n"), string(utf16), strings.ReplaceAll(clean, "é", "\xe9"), "---\n" + clean + "---\n",
		strings.Replace(clean, "150000", "1,50,000.00", 1), strings.Replace(clean, "FLAT", "flat", 1),
	} {
		require.Equal(t, "UNCHANGED", apply(vendor, saved, false).OK().Get("0.outcome").Str, saved)
	}
}

func TestBadPriceListIsRefusedWhole(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	bomb := "products: [&p {key: a, name: a, plans: [&q {terms: {charges: [&c {segmentPrices: [&s {segment: x}" +
		strings.Repeat(", *s", 99) + "]}" + strings.Repeat(", *c", 99) + "]}}" + strings.Repeat(", *q", 99) + "]}" + strings.Repeat(", *p", 99) + "]"
	vendor.ID()
	s.WritesNothing(func() {
		for terms, path := range map[string]string{
			flat("-1"):    "charges.0.price.amount",
			flat("'1,5'"): "charges.0.price.amount",
			"discounts: [{name: All, percent: 100.1}]":                                                "discounts.0.percent",
			"charges: [{key: a, name: A, price: {model: VOLUME, tiers: [{upTo: 5}, {upTo: 5}, {}]}}]": "charges.0.price.tiers.1.upTo",
			"charges: [{key: a, name: A, meter: none, price: {model: FLAT, amount: 1}}]":              "charges.0.meter",
			"charges: [{key: a, name: A}]":                                                            "charges.0.price",
			"charges: [null]":                                                                         "charges.0",
			"cycles: [WEEKLY]":                                                                        "cycles.0",
			"cycles: [EVERY_N_DAYS]":                                                                  "cycleDays",
			"trialDays: 1, trialDays: 2":                                                              "trialDays",
			"limits: [{meter: none, maximum: 1}]":                                                     "limits.0.meter",
			"deposit: {startMonths: 1, lockMonths: 2}":                                                "deposit",
		} {
			apply(vendor, PriceList("good", flat("1"), "bad", terms), false).FailsAt(fault.InvalidInput, "products.0.plans.1.terms."+path)
		}
		require.Contains(t, apply(vendor, PriceList("bad", "\ntrailDays: 3"), false).Fails(fault.InvalidInput).Get("message").Str, `has "trailDays", which is not cycles`)
		for _, file := range []string{"", "[", "just text", "\x00\x01\x02\x00\x00"} {
			apply(vendor, file, false).FailsAt(fault.InvalidInput, "file")
		}
		apply(vendor, bomb, false).Fails(fault.LimitExceeded)
		apply(vendor, strings.Repeat("#", 1<<20+1), false).Fails(fault.LimitExceeded)
	})
}

func TestDiscountsAndOneTimeCharges(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	plan := vendor.Sell(PriceList("basic", `cycles: [MONTHLY, ANNUAL],
		charges: [{key: base, name: Fee, per: MONTH, price: {model: FLAT, amount: 100}}, {key: setup, name: Setup, per: ONCE, price: {model: FLAT, amount: 40}}],
		discounts: [{name: Annual, cycle: ANNUAL, percent: 20}, {name: Welcome, amount: 110, firstPeriods: 1}]`))["basic"]
	monthly, annual := vendor.NewAccount(), vendor.NewAccount()
	monthly.Subscribe(plan)
	annual.Must("subscribe", V{"planID": plan, "cycle": "ANNUAL"})
	s.RunOn("2031-02-01")
	equal(t, bills(monthly), "ISSUED 30.00", "ISSUED 100.00")
	equal(t, annual.Each("invoices", "lines.#.discount.amount", "total.amount"), "350.00+8.00 882.00")
}
