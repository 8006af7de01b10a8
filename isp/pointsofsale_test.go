package isp_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/tenancy"
)

func TestPoolIsNeverOverdrawn(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	pool := func() []string { return p.Rows("bandwidthPool", nil, "totalMbps", "allottedMbps", "freeMbps") }
	require.Equal(t, 7, succeeded(AtOnce(20, func(i int) *Response {
		return p.Mutate("createPointOfSale", V{"name": fmt.Sprint("Branch ", i), "bandwidthMbps": 100})
	})))
	equal(t, pool(), "1000 1000 0")
	refusal := p.Call("updatePointOfSale", V{"id": p.POS, "input": V{"bandwidthMbps": 301}}).FailsAt(fault.Conflict, "bandwidthMbps")
	require.Equal(t, "1 0", refusal.Get("extensions.details.required").String()+" "+refusal.Get("extensions.details.available").String())
	p.Mutate("setBandwidthPool", V{"totalMbps": 999}).FailsAt(fault.Conflict, "totalMbps")
	p.Mutate("createPointOfSale", V{"name": "North"}).Fails(fault.Conflict)
	p.Call("deactivatePointOfSale", V{"id": p.POS}).OK()
	equal(t, pool(), "1000 700 300")
}

func TestOversellingWarnsAndIsAllowed(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	p.NewManager("mina", p.POS)
	var levels []string
	for i, plan := range []string{"office", "starter", "starter", "home"} {
		p.connect(fmt.Sprint("home", i), plan)
		p.s.Sweep()
		levels = append(levels, p.Show(p.POS, "bandwidth.usedMbps", "bandwidth.percent", "bandwidth.level"))
	}
	equal(t, levels, "200 66.7 OK", "230 76.7 OK", "260 86.7 WARNING", "360 120 CRITICAL")
	p.s.Sweep()
	require.Len(t, p.s.Mail("mina"), 3, "the invitation, and each level once")
	require.Contains(t, p.s.LastMail("net").Subject, "North is over its bandwidth")
	equal(t, p.Rows("bandwidthPool", nil, "usedMbps"), "360")
}

func TestInactivePointOfSaleAllowsNoOperations(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.connect("asha", "home")
	p.Call("deactivatePointOfSale", V{"id": p.POS}).Fails(fault.Conflict)
	who.Act("suspendSubscriber", V{"reason": "MAINTENANCE"}).OK()
	p.Call("deactivatePointOfSale", V{"id": p.POS}).OK()
	p.s.WritesNothing(func() {
		p.Mutate("registerSubscriber", With(Applicant("new", "DYNAMIC"), "pointOfSaleID", p.POS)).Fails(fault.Conflict)
		p.Mutate("addIPAddresses", V{"pointOfSaleID": p.POS, "addresses": "10.0.0.1"}).Fails(fault.Conflict)
		p.Call("updatePointOfSale", V{"id": p.POS, "input": V{"bandwidthMbps": 1}}).Fails(fault.Conflict)
		who.Act("resumeSubscriber", nil).Fails(fault.Conflict)
		who.Act("chargeSubscriber", V{"kind": "LATE_FEE", "amount": "50"}).Fails(fault.Conflict)
		who.Step("topUpWallet", Receipt("10")).Fails(fault.Conflict)
	})
	who.Act("moveSubscriber", V{"pointOfSaleID": p.Create("createPointOfSale", V{"name": "South"})}).OK()
	who.Act("resumeSubscriber", nil).OK()
	require.Equal(t, "ACTIVE South 1", who.Has("status", "pointOfSale.name", "pointOfSale.subscriberCounts.active"))
}

func TestManagerWorksInOnePointOfSaleWhichKeepsItsLast(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	south, role := p.Create("createPointOfSale", V{"name": "South"}), p.Designation(tenancy.Manager)
	at := func(posID string) V { return V{"designationID": role, "scope": V{"pointOfSaleID": posID}} }
	p.Mutate("inviteMember", Invitee("nowhere", V{"designationID": role})).Fails(fault.InvalidInput)
	p.Mutate("inviteMember", Invitee("both", at(p.POS), at(south))).Fails(fault.Conflict)

	manager := p.NewManager("mina", p.POS)
	member := V{"memberID": manager.Viewer().MemberID}
	p.s.WritesNothing(func() {
		manager.Mutate("setBandwidthPool", V{"totalMbps": 5000}).Fails(fault.Forbidden)
		manager.Call("updatePointOfSale", V{"id": p.POS, "input": V{"bandwidthMbps": 400}}).Fails(fault.Forbidden)
		manager.Upload("applyPriceList", V{}, []byte(PriceList("free", "")), "planKey").Fails(fault.Forbidden)
		manager.Mutate("registerSubscriber", With(Applicant("new", "DYNAMIC"), "pointOfSaleID", south)).Fails(fault.NotFound)
		p.Mutate("deactivateMember", member).Fails(fault.Conflict)
	})
	p.NewManager("mohan", p.POS)
	p.Mutate("deactivateMember", member).OK()
	require.Equal(t, sample.Email("mohan"), p.Show(p.POS, "managers.#.email"))
}

func TestManagerRunsTheCounterAndReadsItsTrail(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	other := p.Register(With(Applicant("far", "DYNAMIC"), "pointOfSaleID", p.Create("createPointOfSale", V{"name": "South"})))
	other.Subscribe(p.plans["home"])
	counter := p.ISP
	counter.Client = p.NewManager("mina", p.POS)
	who := counter.Register(Applicant("asha", "PPPOE"))
	who.Step("subscribe", V{"planID": p.plans["home"], "startsOn": "2030-06-01"}).FailsAt(fault.Forbidden, "startsOn")
	who.Step("subscribe", V{"planID": p.plans["home"], "details": V{"name": "Other"}}).FailsAt(fault.Forbidden, "details")
	who.Subscribe(p.plans["home"])
	who.Step("recordPayment", With(With(Receipt("1"), "invoiceID", who.Last("invoices")), "withheld", "941.82")).FailsAt(fault.Forbidden, "withheld")
	who.Act("chargeSubscriber", V{"kind": "INSTALLATION", "amount": "500", "taxPercent": "0"}).Fails(fault.Forbidden)
	who.Act("chargeSubscriber", V{"kind": "INSTALLATION", "amount": "500"}).OK()
	who.PayAll()
	who.TopUp("100")
	require.Equal(t, "100.00", who.Has("balance.amount"))
	who.Step("adjustWallet", V{"amount": INR("5"), "description": "A gift"}).Fails(fault.Forbidden)

	trail := strings.Join(Strings(counter.Query(`{ auditEntries(first: 200) { nodes { entityID } } }`).Get("auditEntries.nodes.#.entityID")), " ")
	for _, own := range []string{who.SubscriberID, who.Last("payments"), who.Last("invoices")} {
		require.Contains(t, trail, own)
	}
	for _, foreign := range []string{other.SubscriberID, other.Last("invoices"), p.Router} {
		require.NotContains(t, trail, foreign)
	}
}
