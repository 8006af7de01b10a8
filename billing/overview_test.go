package billing_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
)

func TestUsageAfterAChangeOfPlanIsWhatTheNewPlanBills(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	plans := vendor.Sell(PriceList("small", perUnit("2"), "large", perUnit("1")))
	a := vendor.NewAccount()
	subscription := a.Subscribe(plans["small"])
	a.Use(Event("uses", "60")).OK()
	s.RunOn("2031-01-10")
	a.Must("changePlan", With(on(subscription), "planID", plans["large"]))
	a.Use(Event("uses", "150")).OK()

	equal(t, a.Rows("billingStatus", V{"accountID": a.ID}, "usage.#.used", "usage.#.period.start", "nextInvoice.lines.#.quantity"), "150 2031-01-10 150")
}

func TestACirclesPlanIsNotItsLatestExtra(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, operator := s.As("circle"), s.As("operator")
	circle.OwnAccount().By(operator).Subscribe(operator.Sell(PriceList("messages", flat("900")))["messages"])

	equal(t, circle.Rows("billingStatus", nil, "subscription.plan.name", "subscriptions.#.plan.name"), "Circle Circle+messages")
	require.Contains(t, circle.Rows("billingStatus", nil, "summary")[0], "You are on Circle; you also have messages")
}

func TestAQuestionAboutPastInvoicesListsThem(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	ask := func(question string) []string {
		return a.Rows("askBilling", V{"question": question, "accountID": a.ID}, "topic", "answer")
	}
	equal(t, ask("Show my invoice history"), "HISTORY You have had no invoices yet.")

	a.Must("createInvoice", OneOff("100"))
	a.PayAll()
	s.SetClock("2031-01-05")
	a.Must("createInvoice", OneOff("250"))
	a.Must("createInvoice", With(OneOff("999"), "issue", false))
	for _, question := range []string{"Show my invoice history", "list my past bills", "What was my last invoice?"} {
		equal(t, ask(question), "HISTORY Your latest invoices: INV/30-31/00002 of 5 Jan 2031 for ₹250.00, unpaid; INV/30-31/00001 of 1 Jan 2031 for ₹100.00, paid.")
	}
	require.Contains(t, ask("show my unpaid invoices")[0], "UNPAID You owe ₹250.00")
	equal(t, a.Rows("askBilling", V{"question": "Show my usage history", "accountID": a.ID}, "understood"), "false")
}

// consolidatedCircle returns the sample circle's account with the platform, which is billed on its corporate's invoice.
func consolidatedCircle(s *Server) (circle, corporate Account) {
	operator := s.As("operator")
	circle = s.As("circle").OwnAccount().By(operator)
	ids := s.Column("SELECT id FROM billing_accounts WHERE platform AND payer_id = $1", s.As("corporate").ID())
	if len(ids) == 0 {
		ids = []string{operator.AccountFor(s.As("corporate").ID()).ID}
	}
	corporate = Account{Client: operator, ID: ids[0]}
	corporate.Must("consolidateAccounts", V{"circleAccountIDs": []string{circle.ID}})
	return circle.By(s.As("circle")), corporate
}

func TestAConsolidatedCircleIsToldThatItsCorporatePays(t *testing.T) {
	t.Parallel()
	circle, corporate := consolidatedCircle(Start(t))
	name := corporate.Is("details.name")
	summary := circle.Rows("billingStatus", nil, "summary")[0]
	require.Contains(t, summary, name+" pays for it")
	require.NotContains(t, summary, "the next invoice is")
	require.Contains(t, circle.Rows("askBilling", V{"question": "When is my next bill?"}, "answer")[0], "You get no invoice of your own: "+name+" pays.")
}
