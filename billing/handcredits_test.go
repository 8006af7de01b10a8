package billing_test

import (
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
)

// netBilled is what an account's invoices come to, less their credit notes.
func netBilled(a Account) string {
	var sum decimal.Decimal
	for _, total := range a.Each("invoices", "total.amount") {
		sum = sum.Add(decimal.RequireFromString(total))
	}
	for _, total := range a.Each("creditNotes", "total.amount") {
		sum = sum.Sub(decimal.RequireFromString(total))
	}
	return sum.StringFixed(2)
}

// outage is an account on 310 rupees a month, which is 10 a day in January, with part of January's invoice credited by hand.
type outage struct {
	Account
	s            *Server
	plans        map[string]string
	subscription string
}

func newOutage(t *testing.T, credited string) outage {
	t.Helper()
	s, c := seller(t, "2031-01-01")
	o := outage{Account: c.NewAccount(), s: s}
	o.plans = c.Sell(PriceList("usual", flat("310"), "large", flat("620"), "small", flat("62")))
	o.subscription = o.Subscribe(o.plans["usual"])
	o.PayAll()
	o.Must("issueCreditNote", V{"invoiceID": o.Last("invoices"), "reason": "An outage", "lines": []V{{"line": 1, "amount": credited}}})
	s.RunOn("2031-01-11")
	return o
}

func (o outage) pauseAndResume() {
	o.Must("pauseSubscription", on(o.subscription))
	o.Must("resumeSubscription", on(o.subscription))
}

func (o outage) priceJanuaryAt(amount string) {
	o.Must("setAccountPrice", V{"planID": o.plans["usual"], "charge": "base", "startsOn": "2031-01-01", "price": V{"model": "FLAT", "amount": amount}})
}

func TestACreditThatAPersonGaveCountsOnce(t *testing.T) {
	t.Parallel()
	t.Run("through pauses", func(t *testing.T) {
		t.Parallel()
		o := newOutage(t, "200")
		o.pauseAndResume()
		require.Equal(t, "110.00", netBilled(o.Account))
		o.s.RunOn("2031-01-16")
		o.pauseAndResume()
		require.Equal(t, "110.00", netBilled(o.Account))
		o.s.RunOn("2031-02-01")
		require.Equal(t, "420.00", netBilled(o.Account))
	})
	t.Run("through a change to a larger plan", func(t *testing.T) {
		t.Parallel()
		o := newOutage(t, "200")
		o.Must("changePlan", With(on(o.subscription), "planID", o.plans["large"]))
		require.Equal(t, "320.00", netBilled(o.Account), "100 for ten days and 420 for the rest, less 200")
	})
	t.Run("and makes no more than its own period free", func(t *testing.T) {
		t.Parallel()
		o := newOutage(t, "200")
		o.Must("changePlan", With(on(o.subscription), "planID", o.plans["small"]))
		require.Equal(t, "0.00", netBilled(o.Account))
		o.s.RunOn("2031-02-01")
		require.Equal(t, "62.00", netBilled(o.Account))
	})
	t.Run("through a backdated price that is taken back", func(t *testing.T) {
		t.Parallel()
		o := newOutage(t, "200")
		o.priceJanuaryAt("155")
		o.s.RunOn("2031-02-01")
		require.Equal(t, "155.00", netBilled(o.Account), "January is free")
		o.priceJanuaryAt("310")
		o.s.RunOn("2031-03-01")
		require.Equal(t, "730.00", netBilled(o.Account), "three months, less 200")
	})
	t.Run("through a price that is backdated over a pause", func(t *testing.T) {
		t.Parallel()
		o := newOutage(t, "80")
		o.pauseAndResume()
		o.priceJanuaryAt("155")
		o.s.RunOn("2031-02-01")
		require.Equal(t, "230.00", netBilled(o.Account), "two months, less 80")
	})
}
