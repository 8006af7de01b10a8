package isp_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

// ashaRow is a sheet of one PPPoE subscriber, with some more columns.
func ashaRow(headers, cells string) string {
	return "name,phone,email,address,state,username," + headers + "\nAsha,9876543210,asha@demo.example,1 Test Lane,MP,asha01," + cells + "\n"
}

// bringIn imports a sheet of one subscriber, and has their plan started.
func (p provider) bringIn(t *testing.T, file string) Subscriber {
	t.Helper()
	require.Equal(t, "[true,1,0,0]", p.load(file, nil))
	p.s.WorkJobs()
	return Subscriber{Account: Account{Client: p.Client, ID: p.List("subscribers", "account.id")[0]}, SubscriberID: p.First("subscribers"), Username: "asha01"}
}

func TestPaidTimeIsServedToItsLastDay(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.bringIn(t, ashaRow("plan,renews on,auto renew", "Home 100,01/06/2031,no"))
	require.Equal(t, "ACTIVE 2031-06-01 -", who.Has("subscription.status", "subscription.renewsOn", "subscription.trialEndsOn"))
	for _, day := range []string{"2031-01-28", "2031-02-01", "2031-05-20"} {
		p.s.RunOn(day)
	}
	require.Empty(t, p.s.Mail("asha"))
	p.s.RunOn("2031-05-31 23:00")
	require.Contains(t, p.s.LastMail("asha").Subject, "Home 100 ends on 31 May 2031")
	require.Equal(t, "20M/100M IN_SERVICE 2031-05-31", p.Access(who.Username)+" "+who.Has("service", "paidThrough"))
	p.s.RunOn("2031-06-01")
	require.Equal(t, "rejected EXPIRED 2031-05-31", p.Access(who.Username)+" "+who.Has("service", "paidThrough"))
	require.Empty(t, who.Each("invoices", "id"))
}

func TestHeadersNameTheLastPaidDayOrTheFirstUnpaidOne(t *testing.T) {
	t.Parallel()
	for header, firstInvoiced := range map[string]string{
		"Paid Until": "2032-01-01", "Valid till": "2032-01-01", "Expiry": "2032-01-01", "Expiry Date": "2032-01-01",
		"Renews on": "2031-12-31", "Next billing date": "2031-12-31",
	} {
		t.Run(header, func(t *testing.T) {
			t.Parallel()
			p := newProvider(t)
			who := p.bringIn(t, ashaRow("plan,"+header, "Home 100,31/12/2031"))
			p.s.RunOn("2032-01-01")
			equal(t, who.Each("invoices", "lines.#.period.start", "total.amount"), firstInvoiced+" 942.82")
		})
	}
}

func TestPaidDaysThatAreGivenUpGoToTheWallet(t *testing.T) {
	t.Parallel()
	// From 11 January to 31 May, Home 100 costs 3,737.26, and 4,409.96 with GST.
	paidToMay := func(t *testing.T, autoRenew string) (provider, Subscriber) {
		t.Helper()
		t.Parallel()
		p := newProvider(t)
		who := p.bringIn(t, ashaRow("plan,renews on,auto renew", "Home 100,01/06/2031,"+autoRenew))
		p.s.RunOn("2031-01-11")
		return p, who
	}
	t.Run("by a change of plan", func(t *testing.T) {
		p, who := paidToMay(t, "yes")
		who.Must("changePlan", With(subscription(who), "planID", p.plans["office"]))
		equal(t, who.Each("invoices", "status", "total.amount"), "PAID 1918.45")
		require.Equal(t, "2491.51 2031-02-01 2031-01-31", who.Has("balance.amount", "subscription.renewsOn", "paidThrough"))
	})
	t.Run("by a cancellation", func(t *testing.T) {
		_, who := paidToMay(t, "yes")
		who.Must("cancelSubscription", subscription(who))
		require.Equal(t, "4409.96 2031-01-10", who.Has("balance.amount", "paidThrough"))
		who.Must("renewSubscription", subscription(who))
		equal(t, who.Each("invoices", "status", "total.amount"), "PAID 942.82")
	})
	t.Run("by a pause, after which they last as long as before", func(t *testing.T) {
		p, who := paidToMay(t, "no")
		who.Must("pauseSubscription", subscription(who))
		who.Must("resumeSubscription", subscription(who))
		p.s.RunOn("2031-05-31")
		require.Equal(t, "0.00 20M/100M", who.Has("balance.amount")+" "+p.Access(who.Username))
		p.s.RunOn("2031-06-01")
		require.Equal(t, "0.00 rejected", who.Has("balance.amount")+" "+p.Access(who.Username))
	})
}

func TestCorrectingThePaidThroughDay(t *testing.T) {
	t.Parallel()
	correct := func(who Subscriber, day string) *Response {
		return who.Act("setPaidThrough", V{"paidThrough": day}, "paidThrough")
	}
	t.Run("moves the renewal either way", func(t *testing.T) {
		t.Parallel()
		p := newProvider(t)
		who := p.bringIn(t, ashaRow("plan,paid until", "Home 100,31/05/2031"))
		for day, renewal := range map[string]string{"2031-08-14": "2031-08-15", "2031-01-01": "2031-01-02"} {
			require.Equal(t, day, correct(who, day).OK().Get("paidThrough").Str)
			require.Equal(t, renewal+" 0.00", who.Has("subscription.renewsOn", "balance.amount"))
		}
		correct(who, "2030-12-30").FailsAt(fault.InvalidInput, "paidThrough")
		correct(who, "2032-03-01").FailsAt(fault.InvalidInput, "paidThrough")
		correct(who, "2030-12-31").OK()
		equal(t, who.Each("invoices", "lines.#.period.start", "total.amount"), "2031-01-01 942.82")
	})
	t.Run("credits an invoice for days that were paid elsewhere", func(t *testing.T) {
		t.Parallel()
		p := newProvider(t)
		who := p.bringIn(t, ashaRow("plan", "Starter 30"))
		p.s.RunOn("2031-01-03")
		require.Equal(t, "rejected AWAITING_PAYMENT -", p.Access(who.Username)+" "+who.Has("service", "paidThrough"))
		correct(who, "2031-03-15").OK()
		require.Equal(t, "10M/30M 0.00", p.Access(who.Username)+" "+who.Has("balance.amount"))
		p.s.RunOn("2031-03-16")
		equal(t, who.Each("invoices", "status", "issuedOn", "total.amount"), "CREDITED 2031-01-01 469.64", "ISSUED 2031-03-16 469.64")
	})
	t.Run("leaves a paid invoice as it is", func(t *testing.T) {
		t.Parallel()
		p := newProvider(t)
		who := p.connect("asha", "home")
		p.s.RunOn("2031-01-11")
		require.Equal(t, "2031-01-31", who.Has("paidThrough"))
		correct(who, "2031-02-09").OK()
		correct(who, "2031-01-30").FailsAt(fault.InvalidInput, "paidThrough")
		p.s.RunOn("2031-02-10")
		equal(t, who.Each("invoices", "status", "lines.#.period.start", "total.amount"), "PAID 2031-01-01 942.82", "ISSUED 2031-02-10 942.82")
		require.Equal(t, "-942.82 2031-02-09", who.Has("balance.amount", "paidThrough"))
	})
	t.Run("is not for a counter or the subscriber", func(t *testing.T) {
		t.Parallel()
		p := newProvider(t)
		who := p.connect("asha", "home")
		correct(who.SignIn(), "2031-06-01").Fails(fault.Forbidden)
		who.Account = who.By(p.NewManager("north", p.POS))
		correct(who, "2031-06-01").Fails(fault.Forbidden)
	})
}

// storeAsATrial rewrites a subscriber who is paid until 31 May the way that the first release stored them.
func (p provider) storeAsATrial(who Subscriber) {
	p.s.Exec(`UPDATE plan_subscriptions SET trial_ends_on = '2031-06-01', paid_elsewhere_until = NULL, renews_on = '2031-02-01' WHERE account_id = $1`, who.ID)
	p.s.Exec(`UPDATE subscription_periods SET trial = true, paid_elsewhere = false, ends_on = '2031-02-01', planned_end = '2031-02-01',
		charged_until = '2031-02-01', usage_until = '2031-02-01 00:00+05:30' WHERE account_id = $1`, who.ID)
}

func (p provider) migratePaidDays(t *testing.T) {
	t.Helper()
	names, err := filepath.Glob("../store/migrations/*_paid_days.sql")
	require.NoError(t, err)
	require.Len(t, names, 1)
	statements, err := os.ReadFile(names[0])
	require.NoError(t, err)
	p.s.Exec(string(statements))
}

func TestPaidDaysThatWereStoredAsATrialAreMigrated(t *testing.T) {
	t.Parallel()
	t.Run("while they run, and a real trial stays", func(t *testing.T) {
		t.Parallel()
		p := newProvider(t)
		p.plans = p.Sell(PriceList("fibre", "trialDays: 14, charges: [{key: base, name: Fee, price: {model: FLAT, amount: 100}}], internet: {downloadMbps: 5, uploadMbps: 1}"))
		who := p.bringIn(t, ashaRow("plan,renews on,auto renew", "fibre,01/06/2031,no"))
		p.storeAsATrial(who)
		trying := p.connect("bina", "fibre")
		p.migratePaidDays(t)
		shown := []string{"subscription.status", "subscription.renewsOn", "subscription.trialEndsOn", "paidThrough"}
		require.Equal(t, "ACTIVE 2031-06-01 - 2031-05-31", who.Has(shown...))
		require.Equal(t, "TRIAL 2031-01-15 2031-01-15 -", trying.Has(shown...))
		p.s.RunOn("2031-05-01")
		require.Equal(t, "1M/5M", p.Access(who.Username))
		who.Must("cancelSubscription", subscription(who))
		require.Equal(t, "118.00", who.Has("balance.amount"))
	})
	t.Run("after they were cut off, so that renewing gives them back", func(t *testing.T) {
		t.Parallel()
		p := newProvider(t)
		who := p.bringIn(t, ashaRow("plan,renews on,auto renew", "Home 100,01/06/2031,no"))
		p.storeAsATrial(who)
		p.s.Exec("UPDATE billing_accounts SET due_at = '2031-02-01 00:00+05:30' WHERE id = $1", who.ID)
		p.s.RunOn("2031-02-03")
		require.Equal(t, "rejected", p.Access(who.Username))
		p.migratePaidDays(t)
		who.Must("renewSubscription", subscription(who))
		require.Equal(t, "20M/100M 2031-06-01 0.00", p.Access(who.Username)+" "+who.Has("subscription.renewsOn", "balance.amount"))
	})
}
