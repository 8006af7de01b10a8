package billing_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

// newISP has set nothing about its invoices, as on its first day.
func newISP(s *Server) ISP {
	c := s.NewTenant("ISP", "newisp")
	c.Mutate("setBandwidthPool", V{"totalMbps": 100}).OK()
	return ISP{Client: c, POS: c.Create("createPointOfSale", V{"name": "Town", "bandwidthMbps": 100})}
}

func broadband(i ISP) string {
	return i.Sell(PriceList("home", "internet: {downloadMbps: 30, uploadMbps: 10, prepaid: true}, "+flat("800")))["home"]
}

// openFor opens an account for a new customer, with these settings and no others.
func openFor(c *Client, settings V) *Response {
	return c.Mutate("openBillingAccount", V{"customerID": c.Create("createCustomer", V{"name": "Buyer"}), "settings": settings}, "id currency")
}

func TestASubscribersCurrencyFollowsTheirAddress(t *testing.T) {
	t.Parallel()
	i := newISP(start(t, "2031-01-01"))
	who := i.Register(Applicant("asha", "PPPOE"))
	who.Subscribe(broadband(i))
	equal(t, who.Each("invoices", "total.currency", "total.amount"), "INR 800.00")

	moving := i.Register(Applicant("bilal", "PPPOE"))
	abroad := V{"address": V{"line": "1 Mall Road", "country": "PK"}}
	i.Call("updateSubscriber", V{"id": moving.SubscriberID, "input": abroad}).OK()
	i.Call("updateSubscriber", V{"id": who.SubscriberID, "input": abroad}).OK()
	require.Equal(t, "PKR", moving.Is("currency"))
	require.Equal(t, "INR", who.Is("currency"), "an invoiced account keeps its currency")
}

func TestAnIndianStateWithNoCountryMeansRupees(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	require.Equal(t, "INR", openFor(vendor, V{"details": V{"state": "Madhya Pradesh"}}).OK().Get("currency").Str)
	require.Equal(t, "USD", openFor(vendor, V{"details": V{"state": "GA"}}).OK().Get("currency").Str)

	vendor.Mutate("setSellerSettings", V{"details": V{"country": "PK"}}).OK()
	require.Equal(t, "PKR", openFor(vendor, V{"details": V{"state": "Punjab"}}).OK().Get("currency").Str)
}

func TestAMisspeltStateIsRefusedWithItsNearMatch(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	openFor(vendor, V{"details": V{"state": "Texas"}}).OK()
	vendor.UnderGST()
	a := vendor.NewAccount()
	for _, details := range []V{{"state": "Maharastra"}, {"state": "Maharastra", "country": "IN"}} {
		failure := a.Update(V{"details": details}).FailsAt(fault.InvalidInput, "details.state")
		require.Contains(t, failure.Get("message").Str, "Maharashtra")
	}
	openFor(vendor, V{"details": V{"state": "Maharastra"}}).FailsAt(fault.InvalidInput, "settings.details.state")
	openFor(vendor, V{"details": V{"state": "Texas"}}).FailsAt(fault.InvalidInput, "settings.details.state")
	s.WritesNothing(func() { a.Update(V{"details": V{"state": "Texas"}}).FailsAt(fault.InvalidInput, "details.state") })

	a.Update(V{"details": V{"state": "Maharashtra"}}).OK()
	require.Equal(t, "IGST 27", a.Show(a.Must("createInvoice", OneOff("100")), "taxes.#.name", "supply.place"))
}

func TestRenamingACustomerRenamesItsAccounts(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	customerID := a.Is("customer.id")
	legal := vendor.NewAccount(V{"customerID": customerID, "settings": V{"currency": "USD", "details": V{"name": "Legal Name Ltd"}}})
	a.Must("createInvoice", OneOff("100"))

	vendor.Call("updateCustomer", V{"id": customerID, "input": V{"name": "New Name"}}).OK()
	a.Must("createInvoice", OneOff("100"))
	require.Equal(t, "New Name", a.Is("details.name"))
	equal(t, a.Each("invoices", "payerDetails.name"), "Test Buyer", "New Name")
	require.Equal(t, "Legal Name Ltd", legal.Is("details.name"))
}

func TestATenantsDetailsReachTheAccountsInWhichItPays(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	client, other := s.NewVendor("client"), s.NewVendor("other")
	plain := s.As("operator").AccountFor(client.ID())
	own := s.As("operator").AccountFor(other.ID())
	own.Update(V{"details": Party("Branch Office", "29")}).OK()

	for _, state := range []string{"27", "24"} {
		for _, payer := range []*Client{client, other} {
			payer.Mutate("setSellerSettings", V{"details": Party("Head Office", state), "sac": "998314"}).OK()
		}
		s.WorkJobs()
		require.Equal(t, "Head Office "+state, plain.Is("details.name", "details.state"))
		require.Equal(t, "Branch Office 29", own.Is("details.name", "details.state"))
	}
}

func TestRenamingATenantRenamesTheAccountsInWhichItPays(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	plain, legal := s.NewVendor("plain"), s.NewVendor("legal")
	ofPlain, ofLegal := s.As("operator").AccountFor(plain.ID()), s.As("operator").AccountFor(legal.ID())
	ofLegal.Update(V{"details": V{"name": "Legal Name Ltd"}}).OK()

	for _, payer := range []*Client{plain, legal} {
		payer.Call("updateTenant", V{"id": payer.ID(), "input": V{"name": "New Name"}}).OK()
	}
	s.WorkJobs()
	require.Equal(t, "New Name", ofPlain.Is("details.name"))
	require.Equal(t, "Legal Name Ltd", ofLegal.Is("details.name"))
}
