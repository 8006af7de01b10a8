package billing_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

const tieredPrice = "{model: GRADUATED, tiers: [{upTo: 100, unitAmount: 10}, {unitAmount: 5}]}"

func TestAPriceByQuantityNeedsAMeter(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	for _, price := range []string{
		"price: " + tieredPrice,
		"price: {model: VOLUME, tiers: [{unitAmount: 5}]}",
		"price: {model: PERCENTAGE, amount: 2}",
		"price: {model: PACKAGE, amount: 200, packageSize: 50}",
		"price: {model: PER_UNIT, amount: 10, includedQuantity: 40}",
		"price: {model: FLAT, amount: 1}, segmentPrices: [{segment: big, price: " + tieredPrice + "}]",
	} {
		list := PriceList("p", "charges: [{key: base, name: Fee, "+price+"}]")
		vendor.Upload("applyPriceList", V{}, []byte(list), "planKey").FailsAt(fault.InvalidInput, "products.0.plans.0.terms.charges.0.meter")
	}

	tiered := V{"model": "GRADUATED", "tiers": []V{{"unitAmount": "10"}}}
	terms := V{"charges": []V{{"key": "base", "name": "Fee", "price": tiered}}}
	vendor.Ask("quoteDraft", V{"input": V{"currency": "INR", "terms": terms}}).FailsAt(fault.InvalidInput, "terms.charges.0.meter")

	planID := vendor.Sell(PriceList("p", flat("100")))["p"]
	vendor.NewAccount().Step("setAccountPrice", V{"planID": planID, "charge": "base", "price": tiered}).FailsAt(fault.InvalidInput, "price.model")
}

func TestAStoredPlanWithAnUnmeteredTierCanStillBeRetired(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	const meters = "meters: [{key: uses, name: Uses}], "
	planID := vendor.Sell(PriceList("old", meters+"charges: [{key: base, name: Fee, meter: uses, price: "+tieredPrice+"}]"))["old"]
	s.Exec("UPDATE plans SET terms = terms #- '{charges,0,meter}' WHERE id = $1", planID)

	vendor.Sell("products: [{key: test, name: Test, plans: [{key: old, name: old, retired: true, currency: INR, terms: {" +
		meters + "charges: [{key: base, name: Fee, price: " + tieredPrice + "}]}}]}]")
	require.Equal(t, "false", vendor.Show(planID, "current"))
}
