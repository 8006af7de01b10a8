package isp_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func TestReportsCoverWhatTheirCallerMaySee(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	south := p.Create("createPointOfSale", V{"name": "South"})
	asha, bina, far := p.connect("asha", "home"), p.Register(Applicant("bina", "DYNAMIC")), p.Register(With(Applicant("far", "DYNAMIC"), "pointOfSaleID", south))
	bina.Subscribe(p.plans["home"])
	far.Subscribe(p.plans["office"])
	p.Register(With(Applicant("trial", "DYNAMIC"), "sandbox", true)).Subscribe(p.plans["office"])
	manager, own := p.NewManager("mina", p.POS), asha.SignIn()
	p.s.SetClock("2031-02-03")
	for day, gigabytes := range map[string]int64{"2031-01-26": 10, "2031-01-31": 20, "2031-02-01": 30} {
		post(asha, day, gigabytes).OK()
	}
	post(bina, "2031-01-31", 100).OK()
	post(far, "2031-01-31", 1000).OK()

	report := func(c *Client, input V) []string {
		return c.Rows("dataUsage", V{"input": With(input, "from", "2031-01-01")}, "period.start", "uploadBytes", "totalBytes")
	}
	equal(t, report(own.Client, nil), "2031-01-26 1000000000 10000000000", "2031-01-31 2000000000 20000000000", "2031-02-01 3000000000 30000000000")
	equal(t, report(p.Client, With(subscription(asha), "by", "WEEK")), "2031-01-20 1000000000 10000000000", "2031-01-27 5000000000 50000000000")
	january := V{"by": "MONTH", "until": "2031-02-01"}
	equal(t, slices.Concat(report(manager, january), report(p.Client, With(january, "pointOfSaleID", south)), report(p.Client, january)),
		"2031-01-01 13000000000 130000000000", "2031-01-01 100000000000 1000000000000", "2031-01-01 113000000000 1130000000000")
	own.Ask("dataUsage", V{"input": V{"subscriberID": bina.SubscriberID}}).Fails(fault.NotFound)

	revenue := func(c *Client) []string {
		return c.Rows("revenueByPointOfSale", V{"during": V{"until": "2031-02-01"}}, "pointOfSale.name", "revenue.amount", "collected.amount", "outstanding.amount", "collectionRatePercent")
	}
	equal(t, revenue(p.Client), "North 1598.00 942.82 942.82 50.0", "South 2400.00 0.00 2832.00 0.0")
	equal(t, revenue(manager), "North 1598.00 942.82 942.82 50.0")
	equal(t, p.Rows("planPopularity", nil, "plan.name", "present", "sharePercent"), "Home 100 2 66.7", "Office 200 1 33.3")
	equal(t, manager.Rows("planPopularity", nil, "plan.name", "present"), "Home 100 2")
	manager.Ask("planPopularity", V{"pointOfSaleID": south}).Fails(fault.NotFound)
	manager.Ask("subscriberHistory", V{"subscriberID": far.SubscriberID}).Fails(fault.NotFound)
	require.Equal(t, "2", p.Show(p.POS, "subscriberCounts.active"))
}
