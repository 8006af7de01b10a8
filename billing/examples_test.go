package billing_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/tenancy"
)

// circles makes a corporate with three circles on the first example list, and returns their accounts, the corporate's first.
func circles(s *Server) (corporate *Client, accounts []Account, subscriptions []string) {
	operator := s.As("operator")
	plans := operator.Sell("circles")
	id := operator.Create("createTenant", V{
		"tenant": V{"kind": "CORPORATE", "name": "Three", "circles": []V{{"code": "MPCG"}, {"code": "UP_EAST"}, {"code": "GUJARAT"}}}, "adminEmail": sample.Email("three"),
	})
	for _, m := range s.Mail("three") {
		s.Anonymous().Mutate("acceptInvitation", V{"token": tenancy.TokenIn(m.Body), "name": "Three", "password": Password}).OK()
	}
	for i, payer := range s.Column("SELECT id FROM tenants WHERE $1 IN (id, corporate_id) ORDER BY id", id) {
		accounts = append(accounts, operator.AccountFor(payer))
		subscriptions = append(subscriptions, accounts[i].Subscribe(plans[map[bool]string{true: "corporate", false: "circle"}[i == 0]]))
	}
	return s.As("three").For(id), accounts, subscriptions
}

func TestCircleWithExtrasAndAllAddOns(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	corporate, accounts, subscriptions := circles(s)
	a := accounts[1]
	a.Must("setAddOns", With(on(subscriptions[1]), "addOns", []V{{"key": "gps_premium"}, {"key": "analytics"}, {"key": "api"}}))
	circle := corporate.For(a.Is("payer.id"))
	for i := range 13 {
		circle.Create("createProject", V{"name": fmt.Sprint("Project ", i)})
	}
	for _, vendor := range []string{"vendor", "subvendor", "crew", "backup", "rigger"} {
		circle.Hire(s.As(vendor), "")
	}
	circle.Hire(s.NewVendor("sixth"), "")
	circle.Hire(s.NewVendor("seventh"), "")
	circle.Create("inviteVendor", V{"email": sample.Email("undecided"), "kind": "BACKUP", "terms": Rupees("1")})
	role := V{"designationID": circle.NewDesignation("Staff")}
	for i := range 60 { // With the Super Admin, and one who never accepts, that is 60 active users.
		circle.Create("inviteMember", Invitee(fmt.Sprint("staff", i), role))
	}
	// Accounts that exist spare the test 59 password hashes.
	s.Exec("INSERT INTO users (id, email, name, password_hash, created_at, updated_at) SELECT 'user_' || id, email, 'Staff', '', now(), now() FROM members WHERE email LIKE 'staff%'")
	for i := range 59 {
		s.Anonymous().Mutate("acceptInvitation", V{"token": s.MailedToken(fmt.Sprint("staff", i))}).OK()
	}
	require.Equal(t, "204140.00", a.Ask("nextInvoice", V{"accountID": a.ID}, "total { amount }").OK().Get("total.amount").Str)

	s.RunOn("2031-02-01")
	equal(t, a.By(circle).Each("invoices", "subtotal.amount", "taxes.#.amount.amount", "total.amount", "dueOn"), "173000.00 15570.00+15570.00 204140.00 2031-03-03")
}

func TestThreeCirclesOnOneInvoice(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	corporate, accounts, _ := circles(s)
	whole := accounts[0].By(corporate)
	whole.Must("consolidateAccounts", V{"circleAccountIDs": []string{accounts[1].ID, accounts[2].ID, accounts[3].ID}})
	require.Equal(t, "660800.00", whole.Ask("nextInvoice", V{"accountID": whole.ID}, "total { amount }").OK().Get("total.amount").Str)
	s.RunOn("2031-02-01")
	equal(t, whole.Each("invoices", "subtotal.amount", "total.amount", "lines.#.amount.amount"), "560000.00 660800.00 150000.00+200000.00+180000.00+15000.00+15000.00")
	for _, circle := range accounts[1:] {
		require.Empty(t, bills(circle), "a circle is never billed twice")
		circle.Step("createInvoice", OneOff("1")).FailsAt(fault.Conflict, "accountID")
	}
	require.False(t, corporate.For(accounts[1].Is("payer.id")).Sees(whole.Last("invoices")), "a circle does not see what its sisters pay")

	s.SetClock("2031-02-10")
	whole.Must("consolidateAccounts", V{"circleAccountIDs": []string{accounts[2].ID, accounts[3].ID}})
	s.RunOn("2031-03-01")
	equal(t, accounts[1].Each("invoices", "subtotal.amount"), "150000.00")
	equal(t, whole.Each("invoices", "subtotal.amount"), "560000.00", "410000.00")
	statement := whole.Ask("statement", V{"input": V{"accountID": whole.ID, "from": "2031-03-01"}}, "opening { amount } closing { amount } sections { closing { amount } }").OK()
	require.Equal(t, "660800.00 1321600.00", statement.Get("opening.amount").Str+" "+statement.Get("closing.amount").Str)
	equal(t, Strings(statement.Get("sections.#.closing.amount")), "1144600.00", "177000.00", "0.00", "0.00")

	s.RunOn("2031-03-24")
	equal(t, []string{whole.Is("lockReason"), accounts[1].Is("lockReason"), accounts[2].Is("lockReason")}, "OVERDUE", "-", "CORPORATE")
	accounts[0].PayAll()
	require.Equal(t, "-", accounts[2].Is("lockReason"))
	whole.Step("consolidateAccounts", V{"circleAccountIDs": []string{whole.ID}}).FailsAt(fault.InvalidInput, "circleAccountIDs.0")
}

func TestCircleBaseDefaultsByTierAndCanBeSet(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-04-01")
	plan := s.As("operator").Sell("circles")["circle"]
	kerala := s.As("operator").AccountFor(s.As("outsider").ID())
	require.Equal(t, "KERALA+MEDIUM", kerala.Is("segments"))
	kerala.Subscribe(plan)
	price := V{"planID": plan, "charge": "base", "price": V{"model": "FLAT", "amount": "110000"}, "startsOn": "2031-05-01"}
	kerala.Must("setAccountPrice", price)
	s.RunOn("2031-06-01")
	equal(t, kerala.Each("invoices", "subtotal.amount"), "140000.00", "110000.00")

	kerala.Must("setAccountPrice", With(price, "startsOn", "2031-04-16"))
	s.RunOn("2031-07-01")
	equal(t, kerala.Each("creditNotes", "subtotal.amount"), "15000.00")
	equal(t, kerala.Each("prices", "startsOn", "endsOn"), "2031-04-16 -")
}

func TestComposite(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	plan := vendor.Sell("composite")["composite"]
	for usage, want := range map[[2]string]string{
		{"contracts", "30"}: "4500.00", {"contracts", "75"}: "10500.00", {"contracts", "201"}: "25600.00", {"special_contracts", "2"}: "500.00",
		{"users", "0"}: "1500.00", {"users", "3"}: "2250.00", {"users", "10"}: "3600.00", {"users", "12"}: "4200.00",
	} {
		lines := s.Anonymous().Ask("quotePlan", V{"input": V{"planID": plan, "usage": []V{{"meter": usage[0], "quantity": usage[1]}}}}, "lines { amount { amount } }").OK()
		require.Equal(t, want, lines.Get(fmt.Sprint("lines.", slices.Index([]string{"users", "contracts", "special_contracts"}, usage[0]), ".amount.amount")).Str, usage)
	}

	a := vendor.NewAccount()
	sub := a.Subscribe(plan)
	a.Use(Event("users", "4"), Event("contracts", "3")).OK()
	require.Equal(t, "TRIAL 2031-01-15", a.Show(sub, "status", "trialEndsOn"))
	s.RunOn("2031-01-20")
	a.Use(Event("contracts", "45"), Event("storage_mb", "52")).OK()
	a.Use(Event("storage_mb", "31")).OK()
	require.Equal(t, "480", creditsLeft(a))
	s.RunOn("2031-04-15")
	equal(t, bills(a), "ISSUED 9006.00")

	a.TopUp("9706")
	require.Equal(t, "PAID 700.00", a.Show(a.Must("buyCredits", V{"offer": "pack_200"}), "status", "total.amount"))
	require.Equal(t, "680", creditsLeft(a))
	s.SetClock("2031-07-01")
	a.Must("setAddOns", With(on(sub), "addOns", []V{{"key": "assistant"}}))
	s.RunOn("2031-07-15") // 7 of the quarter's 91 days, after the add-on's trial.
	require.Equal(t, "1153.85+2250.00", a.Show(a.Last("invoices"), "lines.#.amount.amount"))
}

func TestStarterInEachCountrysCurrency(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	starter := vendor.Sell("tiers")["starter"]
	var pakistan Account
	for country, want := range map[string]string{
		"PK": "PKR 8062.00", "IN": "INR 2407.00", "GB": "GBP 22.91", "DE": "EUR 26.68", "CA": "CAD 39.44", "AU": "AUD 44.08", "KE": "USD 29.00",
	} {
		a := vendor.NewAccount(V{"settings": V{"details": V{"country": country}}})
		a.Subscribe(starter)
		equal(t, a.Each("invoices", "currency", "subtotal.amount"), want)
		if country == "PK" {
			pakistan = a
		}
	}
	s.As("operator").Create("setExchangeRate", V{"currency": "PKR", "perDollar": "300", "startsOn": "2031-01-15"})
	s.RunOn("2031-02-01")
	equal(t, pakistan.Each("invoices", "subtotal.amount", "exchangeRates.#.rate"), "8062.00 278", "8700.00 300")

	yen := vendor.NewAccount(V{"settings": V{"currency": "JPY"}})
	require.Contains(t, yen.Step("subscribe", V{"planID": starter}).Fails(fault.Conflict).Raw, "no exchange rate for JPY")
	for currency, rateAndTotal := range map[string][2]string{"JPY": {"150.55", "4366"}, "KWD": {"0.30712", "8.906"}} {
		s.As("operator").Create("setExchangeRate", V{"currency": currency, "perDollar": rateAndTotal[0]})
		a := vendor.NewAccount(V{"settings": V{"currency": currency}})
		a.Subscribe(starter)
		equal(t, a.Each("invoices", "total.amount"), rateAndTotal[1])
	}
}

func TestPagesFromADeposit(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	plans, a := vendor.Sell("pages"), vendor.NewAccount()
	sub := a.Subscribe(plans["pages"])
	a.TopUp("47999")
	require.Equal(t, "PENDING_PAYMENT", a.Show(sub, "status"))
	a.Use(Event("pages", "1")).FailsAt(fault.InvalidInput, "events.0.meter")
	a.TopUp("1")
	require.Equal(t, "ACTIVE", a.Show(sub, "status"))
	standing := func() string { return a.Is("wallet.amount", "depositLow", "lockReason") }

	a.Use(Event("pages", "10")).OK()
	s.RunOn("2031-02-01")
	require.Equal(t, "28000.00 false -", standing())
	a.Use(Event("pages", "6")).OK()
	s.RunOn("2031-03-01")
	require.Equal(t, "12000.00 true DEPOSIT", standing())
	require.Contains(t, s.LastMail("buyer").Subject, "locked")
	s.RunOn("2031-04-01")
	equal(t, bills(a), "PAID 20000.00", "PAID 16000.00", "ISSUED 16000.00")
	require.Equal(t, "12000.00 true DEPOSIT", standing())

	a.TopUp("20000")
	require.Equal(t, "16000.00 true -", standing())
	require.Equal(t, "PAID", a.Show(a.Last("invoices"), "status"))

	website := a.Must("changePlan", With(on(sub), "planID", plans["website"]))
	a.Must("setAccountPrice", V{"planID": plans["website"], "charge": "print", "price": V{"model": "FLAT", "amount": "750"}})
	a.Must("setAddOns", With(on(website), "addOns", []V{{"key": "print"}}))
	s.RunOn("2031-05-01")
	require.Equal(t, "3000.00+750.00+8000.00", a.Show(a.Last("invoices"), "lines.#.amount.amount"))
}

func TestPayingAheadEarnsABonusThatIsNotRefunded(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.Subscribe(vendor.Sell("pages")["pages"])
	for months, want := range map[int]string{5: "80000.00 80000.00", 6: "91200.00 96000.00", 12: "163200.00 192000.00"} {
		offer := a.Ask("prepayment", V{"accountID": a.ID, "months": months}, "cost { amount } credit { amount }").OK()
		require.Equal(t, want, offer.Get("cost.amount").Str+" "+offer.Get("credit.amount").Str)
	}
	a.Step("topUpWallet", With(Receipt("100"), "months", 12)).FailsAt(fault.InvalidInput, "amount")
	a.Must("topUpWallet", With(Receipt("163200"), "months", 12))
	require.Equal(t, "192000.00 28800.00", a.Is("wallet.amount", "bonus.amount"))

	s.RunOn("2031-02-01")
	a.Step("refundWallet", V{"amount": INR("147200.01"), "description": "Leaving"}).Fails(fault.InsufficientFunds)
	a.Must("refundWallet", V{"amount": INR("73600"), "description": "Half"})
	require.Equal(t, "88000.00 14400.00", a.Is("wallet.amount", "bonus.amount"))

	spent := a.Must("createInvoice", OneOff("88000"))
	a.Must("issueCreditNote", V{"invoiceID": spent, "reason": "A way round?"})
	require.Equal(t, "88000.00 14400.00", a.Is("wallet.amount", "bonus.amount"))

	vendor.Mutate("setSellerSettings", V{"prepaymentBonuses": []V{{"months": 3, "percent": "10"}}}).OK()
	require.Equal(t, "4800.00", a.Ask("prepayment", V{"accountID": a.ID, "months": 3}, "bonus { amount }").OK().Get("bonus.amount").Str)
}

func TestFamily(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	plans, accounts := vendor.Sell("family"), map[string]Account{}
	for key, plan := range plans {
		accounts[key] = vendor.NewAccount()
		if sub := accounts[key].Subscribe(plan); key == "family_10" {
			accounts[key].Must("setAddOns", With(on(sub), "addOns", []V{{"key": "assistant"}}))
		}
	}
	accounts["free"].Use(Event("assets", "25"), Event("users", "1")).OK()
	accounts["free"].Use(Event("assets", "26")).Fails(fault.LimitExceeded)
	accounts["family_4"].Use(Event("assets", "9000"), Event("users", "4")).OK()
	accounts["family_4"].Use(Event("users", "5")).Fails(fault.LimitExceeded)
	s.RunOn("2031-01-15")
	for key, want := range map[string][]string{"free": nil, "individual": {"75.00"}, "family_4": {"600.00"}, "family_10": {"1500.00"}} {
		equal(t, accounts[key].Each("invoices", "total.amount"), want...)
	}
}

func TestReports(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.Subscribe(vendor.Sell("reports")["standard"])
	a.Use(Event("reports", "1"), Event("reports", "1")).OK()
	a.Use(Event("reports", "1")).Fails(fault.LimitExceeded)
	s.RunOn("2031-01-08")
	a.Use(Event("reports", "1"), Event("reports", "1"), Event("reports", "1")).OK()
	s.RunOn("2031-02-08")
	equal(t, a.Each("invoices", "lines.#.amount.amount"), "100.00", "150.00+100.00")
}

func TestRetainerIsInvoicedByHand(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	sub := a.Subscribe(vendor.Sell("retainer")["retainer"])
	s.RunOn("2031-03-01")
	require.Equal(t, "ACTIVE 2031-04-01", a.Show(sub, "status", "renewsOn"))
	require.False(t, a.Ask("nextInvoice", V{"accountID": a.ID}).OK().IsObject())
	a.Must("createInvoice", OneOff("25000"))
	equal(t, bills(a), "ISSUED 25000.00")
}
