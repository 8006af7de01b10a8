package billing_test

import (
	"testing"

	. "github.com/teleops/teleops/app/apptest"
)

func TestChangingPlanInATrialKeepsAChosenBillingDay(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		anchor   any
		invoices []string
	}{
		"the first of the month":     {"2031-07-01", []string{"2031-07-26 28.84", "2031-08-01 149.00"}},
		"the day that the trial had": {"2031-07-15", []string{"2031-07-26 96.13"}},
		"none":                       {nil, []string{"2031-07-26 149.00"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, vendor := seller(t, "2031-06-15")
			plans := vendor.Sell(PriceList("short", "trialDays: 30, "+flat("149"), "long", "trialDays: 41, "+flat("149")))
			a := vendor.NewAccount()
			id := a.Must("subscribe", V{"planID": plans["short"], "anchor": c.anchor})
			s.RunOn("2031-07-10")
			a.Must("changePlan", With(on(id), "planID", plans["long"]))
			s.RunOn("2031-07-26")
			s.RunOn("2031-08-01")
			equal(t, a.Each("invoices", "issuedOn", "total.amount"), c.invoices...)
		})
	}
}
