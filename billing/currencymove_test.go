package billing_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func moveTo(a Account, currency string) Account {
	return Account{Client: a.Client, ID: a.Must("moveAccountToCurrency", V{"currency": currency})}
}

func totals(a Account) []string {
	return a.Each("invoices", "status", "total.currency", "total.amount")
}

// inDollars returns a subscriber in India who is billed in dollars for a plan of ₹800.
func inDollars(i ISP) Subscriber {
	who := i.Register(With(Applicant("asha", "PPPOE"), "currency", "USD"))
	who.Subscribe(broadband(i))
	return who
}

func TestASubscribersCurrencyCanBeChosenAndChangedUntilTheFirstInvoice(t *testing.T) {
	t.Parallel()
	i := newISP(start(t, "2031-01-01"))
	i.Mutate("registerSubscriber", With(With(Applicant("x", "PPPOE"), "pointOfSaleID", i.POS), "currency", "rupees")).FailsAt(fault.InvalidInput, "currency")
	who := i.Register(With(Applicant("asha", "PPPOE"), "currency", "USD"))
	i.Call("updateSubscriber", V{"id": who.SubscriberID, "input": V{"address": V{"line": "2 New Lane", "state": "Goa"}}}).OK()
	require.Equal(t, "USD INR false", who.Is("currency", "invoicing.addressCurrency", "invoicing.currencyFixed"))
	equal(t, i.Rows("accountsToCheck", nil, "id"), who.ID)

	who.Update(V{"currency": "INR"}).OK()
	who.Subscribe(broadband(i))
	equal(t, i.Rows("accountsToCheck", nil, "id"))
	require.Equal(t, "true", who.Is("invoicing.currencyFixed"))
	failure := who.Update(V{"currency": "USD"}).FailsAt(fault.Conflict, "currency")
	require.Equal(t, "moveAccountToCurrency", failure.Get("extensions.details.next").Str)
}

func TestAnUnpaidInvoiceInTheWrongCurrencyIsCreditedAndIssuedAgain(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	i := newISP(s)
	who := inDollars(i)
	s.RunOn("2031-01-03")

	request := Once(V{"currency": "INR"})
	moved := Account{Client: i.Client, ID: who.Must("moveAccountToCurrency", request)}
	require.Equal(t, moved.ID, who.Must("moveAccountToCurrency", request), "a repeat moves nothing again")
	equal(t, totals(who.Account), "CREDITED USD 9.64")
	equal(t, totals(moved), "ISSUED INR 800.00")
	equal(t, moved.Each("subscriptions", "status", "renewsOn"), "PENDING_PAYMENT 2031-02-01")
	require.Equal(t, moved.ID, who.Has("account.id"))
	require.Equal(t, moved.ID+" false", who.Is("replacedBy.id", "forSubscriber"))
	equal(t, who.SignIn().Rows("billingStatus", nil, "account.id"), moved.ID)

	moved.PayAll()
	require.Equal(t, "30000", who.Has("downloadKbps"))
	who.Step("subscribe", V{"planID": broadband(i)}).Fails(fault.Conflict)
	who.Step("moveAccountToCurrency", V{"currency": "GBP"}).Fails(fault.Conflict)
}

func TestDaysThatWerePaidForStayPaidInTheNewCurrency(t *testing.T) {
	t.Parallel()
	for price, left := range map[string]string{
		"800": "0.12", // $9.64 is ₹800.12.
		"500": "0.00", // $6.02 is ₹499.66, which rounding makes up.
	} {
		t.Run(price, func(t *testing.T) {
			t.Parallel()
			s := start(t, "2031-01-01")
			i := newISP(s)
			who := i.Register(With(Applicant("asha", "PPPOE"), "currency", "USD"))
			who.Subscribe(i.Sell(PriceList("home", "internet: {downloadMbps: 30, uploadMbps: 10, prepaid: true}, "+flat(price)))["home"])
			who.PayAll()
			s.RunOn("2031-01-20")
			s.As("operator").Mutate("setExchangeRate", V{"currency": "INR", "perDollar": "70"}).OK()

			moved := moveTo(who.Account, "INR")
			equal(t, totals(moved), "PAID INR "+price+".00")
			require.Equal(t, "0.00", who.Is("wallet.amount"))
			require.Equal(t, left, moved.Is("wallet.amount"))
			require.Equal(t, "ACTIVE 30000", who.Has("status", "downloadKbps"))

			s.RunOn("2031-02-01")
			equal(t, totals(moved), "PAID INR "+price+".00", "ISSUED INR "+price+".00")
			require.Len(t, totals(who.Account), 1)
		})
	}
}

func TestAMoveKeepsPricesAndCreditsAndRepeatsNoTrialOrSetupFee(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	planID := vendor.Sell(PriceList("p", "trialDays: 5, meters: [{key: uses, name: Uses}], charges: ["+
		"{key: base, name: Fee, price: {model: FLAT, amount: 8300}}, {key: setup, name: Setup, per: ONCE, price: {model: FLAT, amount: 830}}, "+
		"{key: uses, name: Uses, meter: uses, price: {model: PER_UNIT, amount: 83}}]"))["p"]
	a := vendor.NewAccount(V{"settings": V{"currency": "USD", "contacts": []string{"books@buyer.example"}}})
	a.Must("setAccountPrice", V{"planID": planID, "charge": "base", "price": V{"model": "FLAT", "amount": "2573"}})
	a.Subscribe(planID)
	a.Must("grantCredits", V{"type": "sms", "quantity": 40, "description": "Gift"})
	s.RunOn("2031-01-06")
	a.PayAll()
	a.Use(Event("uses", "3")).OK()
	s.RunOn("2031-01-16")

	moved := moveTo(a, "INR")
	equal(t, totals(a), "PAID USD 41.00", "PAID USD 3.00")
	// 21 of 31 days at ₹2,573. The wallet had their $21, less $3 of usage.
	equal(t, totals(moved), "ISSUED INR 1743.00")
	require.Equal(t, "1494.00 books@buyer.example", moved.Is("wallet.amount", "contacts"))
	require.Equal(t, "40", creditsLeft(moved))
	require.Empty(t, creditsLeft(a))

	require.Equal(t, a.ID, moveTo(moved, "USD").ID, "moving back uses the first account again")
	require.Equal(t, "- 40", a.Is("replacedBy.id")+" "+creditsLeft(a))
}

func TestATenantsAccountWithThePlatformCanMove(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	plans := s.As("operator").Sell("tiers")
	payer := register(s, "payer", paying(plans["starter"]))
	old := payer.OwnAccount()
	old.Step("moveAccountToCurrency", V{"currency": "INR"}).Fails(fault.Forbidden)

	moved := moveTo(old.By(s.As("operator")), "INR")
	equal(t, payer.Rows("billingStatus", nil, "account.id", "account.currency", "subscription.plan.name"), moved.ID+" INR Starter")
	require.Equal(t, "false", old.Is("platform"))
}

func TestAMoveIsRefusedWhereItWouldLoseSomething(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	refused := func(a Account, currency, reason string) {
		t.Helper()
		s.WritesNothing(func() {
			require.Equal(t, reason, a.Step("moveAccountToCurrency", V{"currency": currency}).Get("errors.0.extensions.reason").Str)
		})
	}
	planID := vendor.Sell(PriceList("p", flat("100")))["p"]
	a := vendor.NewAccount()
	subscription := a.Subscribe(planID)
	refused(a, "INR", "CURRENCY_UNCHANGED")
	a.Step("moveAccountToCurrency", V{"currency": "JPY"}).Fails(fault.Conflict)

	vendor.NewAccount(V{"customerID": a.Is("customer.id"), "settings": V{"currency": "GBP"}}).Subscribe(planID)
	refused(a, "GBP", "CURRENCY_ACCOUNT_IN_USE")

	a.Must("pauseSubscription", on(subscription))
	refused(a, "USD", "CURRENCY_PLAN_IDLE")

	a.TopUp("500")
	a.Must("holdInWallet", V{"amount": INR("1"), "description": "Deposit"})
	refused(a, "USD", "CURRENCY_MONEY_HELD")

	work := Account{Client: s.As("vendor"), ID: s.Column("SELECT account_id FROM earnings WHERE seller_id = $1", s.As("vendor").ID())[0]}
	refused(work, "USD", "CURRENCY_FOLLOWS_TERMS")
}
