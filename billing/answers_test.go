package billing_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func TestStatusAndAnswers(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	plans := s.As("operator").Sell("tiers")
	c := register(s, "payer", With(paying(plans["starter"]), "details", V{"country": "IN"}))
	a := c.OwnAccount()
	a.By(s.As("operator")).PayAll()
	for i := range 3 {
		addSite(c, i).OK()
	}
	s.RunOn("2031-02-01")
	s.RunOn("2031-02-10")
	a.By(s.As("operator")).Must("grantCredits", V{"type": "general", "quantity": 100, "description": "Gift"})
	spend(a, "general", 95).OK()

	equal(t, c.Rows("billingStatus", nil, "summary"), "You are on Starter; ₹2,840.26 is unpaid; the next invoice is about ₹2,840.26, on 1 Mar 2031.")
	equal(t, c.Rows("billingStatus", nil, "subscription.plan.name", "period.start", "usage.#.used", "credits.#.available", "wallet.amount", "alerts.#.kind", "actions.#.operation"),
		"Starter 2031-02-01 3+1 5 0.00 OVERDUE+NEAR_LIMIT+LOW_CREDITS claimPayment+planRecommendations")
	for question, want := range map[string]string{
		"When is my next bill?":        "NEXT_BILL Your next invoice is on 1 Mar 2031. With your usage so far, it comes to ₹2,840.26 with tax.",
		"any UNPAID\ninvoices":         "UNPAID You owe ₹2,840.26: ₹2,840.26 on INV/30-31/00002, due on 8 Feb 2031.",
		"How many sites have we used?": "USAGE Sites: 3 of 3. Users: 1 of 3.",
		"how many users do I have":     "USAGE Sites: 3 of 3. Users: 1 of 3.",
		"what is my bill":              "UNPAID You owe ₹2,840.26: ₹2,840.26 on INV/30-31/00002, due on 8 Feb 2031. Your next invoice is on 1 Mar 2031. With your usage so far, it comes to ₹2,840.26 with tax.",
		"what's my balance":            "BALANCE Your wallet has ₹0.00 available. You have 5 general credits. ₹2,840.26 is unpaid.",
	} {
		equal(t, c.Rows("askBilling", V{"question": question, "accountID": a.ID}, "topic", "answer"), want)
		equal(t, c.Rows("askBilling", V{"question": question}, "topic", "answer"), strings.Replace(want, " ", " On your account with the platform: ", 1))
	}
	for _, question := range []string{"Will it rain?", "How do I cancel my plan?", "Why is my next bill so high?", "power"} {
		equal(t, c.Rows("askBilling", V{"question": question}, "understood", "topic"), "false -")
	}
	equal(t, s.As("backup").Rows("billingStatus", nil, "account.id", "wallet.amount"), "- -")
	s.As("backup").Ask("billingStatus", V{"accountID": a.ID}).Fails(fault.NotFound)
}

func TestRecommendationsPriceRealUsage(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	plans := vendor.Sell(PriceList("metered", perUnit("10"), "flat", flat("300"), "capped", "limits: [{meter: uses, maximum: 20}], "+perUnit("1"),
		"quarterly", "cycles: [QUARTERLY], "+strings.Replace(perUnit("10"), "amount: 10", "amount: 10, includedQuantity: 30", 1)))
	vendor.Sell(strings.Replace(PriceList("secret", flat("1")), "PUBLIC", "INTERNAL", 1))
	a := vendor.AccountFor(s.As("circle").ID())
	a.Subscribe(plans["metered"])
	a.Use(Event("uses", "50")).OK()
	s.RunOn("2031-02-03")
	a.Use(Event("uses", "1")).OK()
	equal(t, s.As("circle").Rows("planRecommendations", V{"accountID": a.ID}, "plan.name", "basedOn.start", "monthlyCost.amount", "monthlySaving.amount", "fits", "exceeds"),
		"flat 2031-01-01 300.00 200.00 true ", "quarterly 2031-01-01 400.00 100.00 true ", "capped 2031-01-01 50.00 450.00 false Uses")
	require.Len(t, vendor.Rows("planRecommendations", V{"accountID": a.ID}, "fits"), 4, "the seller also sees its internal plans")
}

func TestRevenueByCircleMonthAndTier(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	_, accounts, _ := circles(s)
	whole, operator := accounts[0], s.As("operator")
	whole.Must("consolidateAccounts", V{"circleAccountIDs": []string{accounts[1].ID, accounts[2].ID}})
	s.RunOn("2031-03-01")
	s.SetClock("2031-04-01")
	whole.Must("issueCreditNote", V{"invoiceID": whole.Last("invoices"), "reason": "An outage", "lines": []V{{"line": 1, "amount": "30000"}}})
	s.RunOn("2031-04-01")
	s.RunOn("2031-05-01")
	may := V{"during": V{"from": "2031-04-15"}}
	equal(t, operator.Rows("revenueByMonth", may, "month", "revenue.amount", "growthPercent"), "2031-04-01 530000.00 -52.7", "2031-05-01 560000.00 5.7")
	equal(t, operator.Rows("revenueByMonth", V{"during": V{"from": "2031-05-01"}, "byCircle": true}, "circle.telecomCircle.code", "revenue.amount", "growthPercent"),
		"MPCG 150000.00 25.0", "UP_EAST 200000.00 0.0", "GUJARAT 180000.00 0.0", "- 30000.00 0.0")
	equal(t, operator.Rows("revenueByPopulationTier", may, "tier", "circles", "revenue.amount", "perCircle.amount"), "MEDIUM 1 180000.00 180000.00", "LARGE 2 350000.00 175000.00")
	require.Empty(t, s.As("backup").Rows("revenueByMonth", nil, "month"))
}

func TestReceivablesAndCollection(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.Must("recordPayment", With(Receipt("250"), "invoiceID", a.Must("createInvoice", OneOff("900"))))
	a.Must("writeOffInvoice", V{"invoiceID": a.Must("createInvoice", OneOff("100")), "reason": "Lost"})
	a.Must("voidInvoice", V{"invoiceID": a.Must("createInvoice", OneOff("7")), "reason": "A slip"})
	vendor.NewAccount(V{"sandbox": true}).Must("createInvoice", OneOff("9"))
	for day, amount := range map[string]string{"2031-03-01": "40", "2031-03-02": "30", "2031-04-01": "20"} {
		s.SetClock(day)
		a.Must("createInvoice", OneOff(amount))
	}
	s.SetClock("2031-04-08")
	equal(t, vendor.Rows("receivablesByAge", nil, "notDue.amount", "days1To30.amount", "days31To60.amount", "days61To90.amount", "over90Days.amount", "total.amount"),
		"20.00 30.00 40.00 650.00 0.00 740.00")
	equal(t, vendor.Rows("collectionRate", V{"during": V{"until": "2031-02-01"}}, "month", "billed.amount", "collected.amount", "outstanding.amount", "writtenOff.amount", "ratePercent"),
		"2031-01-01 1000.00 250.00 650.00 100.00 25.0")
}
