package isp_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/seeded"
)

func TestPrepaidRenewsFromTheWalletOrStaysUnpaidWithANotice(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.Register(Applicant("asha", "PPPOE"))
	who.Must("subscribe", V{"planID": p.plans["starter"], "cycle": "HALF_MONTHLY"})
	require.Equal(t, "PENDING_PAYMENT rejected", who.Has("subscription.status")+" "+p.Access(who.Username))
	who.TopUp("500")
	require.Equal(t, "10M/30M", p.Access(who.Username))
	p.s.RunOn("2031-01-16")
	p.s.RunOn("2031-02-01")
	equal(t, who.Each("invoices", "status", "total.amount", "dueOn"), "PAID 234.82 2031-01-01", "PAID 234.82 2031-01-16", "ISSUED 234.82 2031-02-01")
	require.Contains(t, p.s.LastMail("asha").Subject, "Your wallet could not pay for Starter 30")
	require.Equal(t, "-204.46", who.Has("balance.amount"))
}

func TestOneSubscriptionAtATimeIsHeldByTheDatabase(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	second := p.Sell(PriceList("other", "internet: {downloadMbps: 1, uploadMbps: 1}"))["other"]
	who := p.Register(Applicant("asha", "DYNAMIC"))
	require.Equal(t, 1, succeeded(AtOnce(6, func(i int) *Response {
		return who.Step("subscribe", V{"planID": []string{p.plans["home"], second}[i%2]})
	})))
	_, err := p.s.Direct.ExecContext(t.Context(), `INSERT INTO plan_subscriptions SELECT (jsonb_populate_record(s, jsonb_build_object('id', 'sub_x',
		'product_id', (SELECT min(id) FROM products WHERE id <> s.product_id)))).* FROM plan_subscriptions s WHERE account_id = $1`, who.ID)
	require.ErrorContains(t, err, "internet")
	p.NewAccount().Step("subscribe", V{"planID": second}).FailsAt(fault.InvalidInput, "planID")
}

func TestChangingOrRetiringAPlanLeavesRunningSubscriptionsAlone(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	terms := func(price, mbps string) string {
		return "charges: [{key: base, name: Fee, price: {model: FLAT, amount: " + price + "}}], internet: {downloadMbps: " + mbps + ", uploadMbps: 0.5}"
	}
	p.plans = p.Sell(PriceList("fibre", terms("100", "50")))
	who := p.connect("asha", "fibre")
	later := p.Sell(PriceList("fibre", terms("200", "75")))["fibre"]
	p.Sell(strings.Replace(PriceList("fibre", terms("200", "75")), "visibility", "retired: true, visibility", 1))
	p.s.RunOn("2031-02-01")
	equal(t, append(who.Each("invoices", "subtotal.amount"), p.Access(who.Username)), "100.00", "100.00", "500k/50M")
	p.Register(Applicant("bina", "DYNAMIC")).Step("subscribe", V{"planID": later}).Fails(fault.Conflict)
}

func TestExpiryManualRenewalAndALinkedUpgrade(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.Register(With(Applicant("asha", "PPPOE"), "autoRenew", false))
	who.TopUp("10000")
	first := who.Subscribe(p.plans["home"])
	who.Must("renewSubscription", subscription(who))
	p.s.RunOn("2031-02-28")
	require.Equal(t, "20M/100M", p.Access(who.Username))
	p.s.RunOn("2031-03-01")
	require.Equal(t, "EXPIRED rejected", who.Show(first, "status")+" "+p.Access(who.Username))
	require.Len(t, who.Each("invoices", "id"), 2)

	p.s.SetClock("2031-03-10")
	second := who.Must("renewSubscription", subscription(who))
	who.Step("renewSubscription", V{"subscriptionID": first}).Fails(fault.Conflict)
	p.Call("updateSubscriber", V{"id": who.SubscriberID, "input": V{"autoRenew": true}}).OK()
	third := who.Must("changePlan", With(subscription(who), "planID", p.plans["office"]))
	equal(t, []string{who.Show(second, "previous.id"), who.Show(third, "previous.id")}, first, second)
	p.s.RunOn("2031-04-10")
	require.Equal(t, "2031-05-10 200M/200M", who.Has("subscription.renewsOn")+" "+p.Access(who.Username))
}

func post(who Subscriber, day string, gigabytes int64) *Response {
	return who.Mutate("recordDailyUsage", V{"days": []V{{"subscriberID": who.SubscriberID, "day": day, "uploadBytes": gigabytes * 1e8, "downloadBytes": gigabytes * 9e8}}})
}

func TestDataCapNotifiesAndThenThrottles(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.connect("asha", "starter")
	who.TopUp("1000")
	p.s.SetClock("2031-01-20")
	post(who, "2031-01-19", 240).OK()
	post(who, "2031-01-19", 250).OK()
	require.Equal(t, "10M/30M", p.Access(who.Username))
	p.Report("Stop", who.Username, "1", 3600, 50e9)
	require.Equal(t, "512k/2M", p.Access(who.Username))
	equal(t, p.List("notices(where: {kind: DATA_CAP})", "subject"), "Your data is nearly used up", "Your data is used up")
	equal(t, p.Rows("dataAllowance", V{"subscriberID": who.SubscriberID}, "usedBytes", "capBytes", "period.end"), "300000000000 300000000000 2031-02-01")
	p.s.RunOn("2031-02-01")
	require.Equal(t, "10M/30M", p.Access(who.Username))
}

func TestDataCapSuspendsUntilItStartsAfresh(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	p.plans = p.Sell(PriceList("small", "cycles: [QUARTERLY], internet: {downloadMbps: 5, uploadMbps: 1, dataCap: {gigabytes: 10, per: MONTH, then: SUSPEND}}"))
	who := p.connect("asha", "small")
	post(who, "2031-01-01", 10).OK()
	require.Equal(t, "SUSPENDED DATA_CAP rejected", who.Has("status", "suspendedFor")+" "+p.Access(who.Username))
	p.s.RunOn("2031-02-01")
	require.Equal(t, "ACTIVE 1M/5M", who.Has("status")+" "+p.Access(who.Username))
}

func TestDataPastTheCapIsChargedAndACorrectionCredited(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.connect("asha", "office")
	p.s.SetClock("2031-01-31")
	post(who, "2031-01-30", 2100).OK()
	require.Equal(t, "200M/200M", p.Access(who.Username))
	p.s.RunOn("2031-02-01")
	equal(t, who.Each("invoices", "subtotal.amount"), "2400.00", "2700.00")
	post(who, "2031-01-30", 2040).OK()
	p.s.RunOn("2031-03-01")
	equal(t, who.Each("creditNotes", "subtotal.amount"), "180.00")
	post(who, "2031-03-02", 1).FailsAt(fault.InvalidInput, "days.0.day")
}

func TestBalanceIsPaymentsLessInvoicesWithTheirCorrections(t *testing.T) {
	t.Parallel()
	p, round := newProvider(t), 0
	seeded.Check(t, 6, func(t *rapid.T) {
		round++
		who := p.Register(With(Applicant(fmt.Sprint("home", round), "DYNAMIC"), "sandbox", true))
		now, adjusted := At("2031-01-01"), decimal.Zero
		sum := func(list, path string, status ...string) (total decimal.Decimal) {
			for _, row := range who.Each(list, append([]string{path}, status...)...) {
				if amount, state, _ := strings.Cut(row, " "); state != "VOID" {
					total = total.Add(decimal.RequireFromString(amount))
				}
			}
			return total
		}
		anyOf := func(list string) string { return rapid.SampledFrom(append(who.Each(list, "id"), who.ID)).Draw(t, list) }
		for range 20 {
			amount, plan := fmt.Sprint(rapid.IntRange(1, 1500).Draw(t, "rupees")), p.plans[rapid.SampledFrom([]string{"starter", "home", "office"}).Draw(t, "plan")]
			steps := []func() *Response{
				func() *Response { return who.Step("subscribe", V{"planID": plan}) },
				func() *Response {
					return who.Step("changePlan", V{"subscriptionID": anyOf("subscriptions"), "planID": plan})
				},
				func() *Response { return who.Step("cancelSubscription", V{"subscriptionID": anyOf("subscriptions")}) },
				func() *Response { return who.Step("topUpWallet", Receipt(amount)) },
				func() *Response { return who.Act("chargeSubscriber", V{"kind": "LATE_FEE", "amount": amount}) },
				func() *Response {
					return who.Step("recordPayment", With(Receipt(amount), "invoiceID", anyOf("invoices")))
				},
				func() *Response {
					return who.Step("issueCreditNote", V{"invoiceID": anyOf("invoices"), "reason": "An outage"})
				},
				func() *Response {
					return who.Step("refundPayment", V{"paymentID": anyOf("payments"), "reason": "Asked for"})
				},
				func() *Response {
					signed := rapid.SampledFrom([]string{"", "-"}).Draw(t, "sign") + amount
					done := who.Step("adjustWallet", V{"amount": INR(signed), "description": "By hand"})
					if done.Code() == "" {
						adjusted = adjusted.Add(decimal.RequireFromString(signed))
					}
					return done
				},
				func() *Response {
					now = now.AddDate(0, 0, rapid.IntRange(1, 40).Draw(t, "days"))
					return who.Step("advanceClock", V{"to": now.Format(time.RFC3339)})
				},
			}
			done := steps[rapid.IntRange(0, len(steps)-1).Draw(t, "step")]()
			require.NotEqual(t, fault.Internal, done.Code(), done.Body)
			want := sum("payments", "amount.amount").Sub(sum("invoices", "total.amount", "status")).Add(adjusted).Sub(sum("refunds", "amount.amount")).Add(sum("creditNotes", "total.amount"))
			require.Equal(t, want.StringFixed(2), who.Has("balance.amount"))
		}
	})
}

func TestNobodyIsBilledWhileCutOffAndPayingConnectsThemAgain(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	back, gone := p.Register(Applicant("back", "PPPOE")), p.Register(Applicant("gone", "PPPOE"))
	back.Subscribe(p.plans["home"])
	gone.Subscribe(p.plans["home"])
	p.s.RunOn("2031-01-30")
	p.s.RunOn("2031-03-15")
	equal(t, back.Each("subscriptions", "status"), "EXPIRED")
	back.PayAll()
	equal(t, back.Each("invoices", "status", "issuedOn"), "PAID 2031-01-01", "ISSUED 2031-03-15")
	require.Equal(t, "2031-04-15 20M/100M", back.Has("subscription.renewsOn")+" "+p.Access(back.Username))

	p.s.SetClock("2031-06-01")
	gone.PayAll()
	require.Equal(t, "ACTIVE - 0.00", gone.Has("status", "subscription.id", "balance.amount"))
}

func TestPrepaidPlanThatIsNeverPaidLapsesOnce(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.Register(Applicant("asha", "PPPOE"))
	who.Subscribe(p.plans["starter"])
	p.s.RunOn("2031-01-20")
	p.s.RunOn("2031-02-20")
	equal(t, append(who.Each("subscriptions", "status"), who.Each("invoices", "status")...), "EXPIRED", "CREDITED")
}

func TestPrepaidSpeedIsNotGivenOnCredit(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	fast := p.Sell(PriceList("fast", "charges: [{key: base, name: Fee, price: {model: FLAT, amount: 3000}}], internet: {downloadMbps: 500, uploadMbps: 500, prepaid: true}"))["fast"]
	who := p.Register(Applicant("asha", "PPPOE"))
	who.Subscribe(p.plans["starter"])
	who.Step("pauseSubscription", subscription(who)).Fails(fault.Conflict)
	who.PayAll()
	p.s.WritesNothing(func() { who.Step("changePlan", With(subscription(who), "planID", fast)).Fails(fault.InsufficientFunds) })
	who.TopUp("3100")
	who.Must("changePlan", With(subscription(who), "planID", fast))
	require.Equal(t, "29.64 500M/500M", who.Has("balance.amount")+" "+p.Access(who.Username))
}

func TestARefusedChangeToAPrepaidPlanNamesThePaymentThatItTakes(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.Register(Applicant("asha", "PPPOE"))
	who.Subscribe(p.plans["home"])
	who.Act("chargeSubscriber", Once(V{"kind": "INSTALLATION", "amount": "1000"})).OK()
	who.TopUp("100")
	change := With(subscription(who), "planID", p.plans["starter"])

	// The old plan is credited whole. That leaves 1,180 for the installation and 469.64 for the new plan, less the wallet's 100.
	refusal := who.Step("changePlan", change)
	refusal.Fails(fault.InsufficientFunds)
	require.Contains(t, refusal.Get("errors.0.extensions.params.toPay").String(), "1549.64")

	who.Must("topUpWallet", V{"amount": V{"amount": "1549.64", "currency": "INR"}, "method": "CASH", "payInvoicesInPart": true})
	who.Must("changePlan", change)
	require.Equal(t, "0.00", who.Has("balance.amount"))
}

func TestCancellingGivesNothingBackForDataThatWasUsed(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	// Half the cap is 16 of 31 days. The other 15 are 1161.29, with 104.52 each of CGST and SGST.
	for gigabytes, back := range map[int64]string{0: "2832.00", 1000: "1370.33", 1999: "0.00"} {
		who := p.connect(fmt.Sprint("home", gigabytes), "office")
		post(who, "2031-01-01", gigabytes).OK()
		who.SignIn().Must("cancelSubscription", subscription(who))
		require.Equal(t, back, who.Has("balance.amount"))
	}
}
