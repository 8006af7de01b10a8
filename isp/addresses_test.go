package isp_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func TestFiftyRegistrationsOnTenAddressesGiveTen(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	p.NewManager("mina", p.POS)
	p.Mutate("addIPAddresses", V{"addresses": "10.0.0.11-10.0.0.20", "mask": "24"}).OK()
	codes := AtOnce(50, func(i int) *Response {
		return p.Mutate("registerSubscriber", Applicant(fmt.Sprint("home", i), "STATIC"))
	})
	require.Equal(t, slices.Concat(slices.Repeat([]fault.Code{""}, 10), slices.Repeat([]fault.Code{fault.Conflict}, 40)), codes)
	require.ElementsMatch(t, p.List("ipAddresses", "address"), p.List("subscribers", "ipAddress.address"))
	require.Len(t, p.List("customers", "id"), 10, "a refusal leaves nothing behind")
	require.Contains(t, p.Mutate("registerSubscriber", Applicant("last", "STATIC")).Body, "has no free static address")
	require.Len(t, p.s.Mail("mina"), 2)
	require.Contains(t, p.s.LastMail("mina").Subject, "North has run out of static addresses")
}

func TestAddressesAreAddedSinglyByRangeOrByBlock(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	add := func(input V) *Response { return p.Mutate("addIPAddresses", input, "count first last") }
	for want, input := range map[string]V{
		`{"count":1,"first":"10.0.0.5","last":"10.0.0.5"}`:       {"addresses": " 10.0.0.5 "},
		`{"count":11,"first":"10.0.1.10","last":"10.0.1.20"}`:    {"addresses": "10.0.1.10 - 20"},
		`{"count":253,"first":"10.0.2.2","last":"10.0.2.254"}`:   {"addresses": "10.0.2.0/24", "gateway": "10.0.2.1", "dns": []string{"192.0.2.53"}},
		`{"count":4,"first":"10.0.3.254","last":"10.0.4.1"}`:     {"addresses": "10.0.3.254-10.0.4.1", "mask": "255.255.0.0"},
		`{"count":4094,"first":"10.1.0.1","last":"10.1.15.254"}`: {"addresses": "10.1.0.0/20"},
	} {
		require.JSONEq(t, want, add(input).OK().Raw)
	}
	require.Equal(t, "255.255.255.0 10.0.2.1 192.0.2.53 AVAILABLE", p.Show(p.First(`ipAddresses(where: {address: "10.0.2.2"})`), "mask", "gateway", "dns", "status"))
	south := p.Create("createPointOfSale", V{"name": "South"})
	p.s.WritesNothing(func() {
		add(V{"addresses": "10.9.0.1"}).FailsAt(fault.InvalidInput, "pointOfSaleID")
		add(V{"pointOfSaleID": south, "addresses": "10.0.0.1-10.0.0.9"}).FailsAt(fault.Conflict, "addresses")
		add(V{"pointOfSaleID": south, "addresses": "10.0.0.0/8"}).Fails(fault.LimitExceeded)
		add(V{"pointOfSaleID": south, "addresses": "10.9.0.0/24", "gateway": "10.8.0.1"}).FailsAt(fault.InvalidInput, "gateway")
		for _, bad := range []string{"10.9.0.9-10.9.0.1", "2001:db8::/120", "255.255.255.254", "10.9.0"} {
			add(V{"pointOfSaleID": south, "addresses": bad, "mask": "255.0.255.0", "dns": []string{"dns"}}).FailsAt(fault.InvalidInput, "addresses", "mask", "dns.0")
		}
	})
	p.s.NewISP("second").Mutate("addIPAddresses", V{"addresses": "10.0.2.0/24"}).OK()
}

func TestAddressIsReservedAssignedAndReleased(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	p.Mutate("addIPAddresses", V{"addresses": "10.0.0.1-3", "mask": "24"}).OK()
	statuses := func() []string { return p.List("ipAddresses(orderBy: {field: ADDRESS})", "status") }
	all := p.List("ipAddresses(orderBy: {field: ADDRESS})", "id")
	p.Mutate("reserveIPAddresses", V{"ids": all[:1]}).OK()
	const mac = "02-00-5e-10-20-30"
	who := p.Register(With(Applicant("asha", ""), "connection", V{"type": "STATIC", "macAddress": mac}))
	who.Subscribe(p.plans["home"])
	require.Equal(t, "20M/100M 10.0.0.2", p.Access("02005E102030"))
	p.Mutate("deleteIPAddresses", V{"ids": all}).FailsAt(fault.Conflict, "ids")
	p.Mutate("reserveIPAddresses", V{"ids": all}).FailsAt(fault.Conflict, "ids")

	who.Act("changeConnection", V{"connection": V{"type": "STATIC", "ipAddress": "10.0.0.1"}}).OK()
	equal(t, statuses(), "ASSIGNED", "AVAILABLE", "AVAILABLE")
	who.Act("changeConnection", V{"connection": V{"type": "DYNAMIC"}}).OK()
	equal(t, statuses(), "AVAILABLE", "AVAILABLE", "AVAILABLE")
	require.Equal(t, "20M/100M", p.Access(mac))
	who.Act("changeConnection", V{"connection": V{"type": "PPPOE", "staticAddress": true}}).OK()
	equal(t, []string{p.Access(mac), p.Access("asha.north")}, "rejected", "20M/100M 10.0.0.1")

	who.Must("cancelSubscription", subscription(who))
	who.Act("terminateSubscriber", V{"reason": "Moved away"}).OK()
	equal(t, statuses(), "AVAILABLE", "AVAILABLE", "AVAILABLE")
}
