package billing_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func missing(c *Client) string { return c.Rows("invoicingSetup", nil, "missing")[0] }

func TestTheServerSaysWhatASellerLacks(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	c := s.NewVendor("new")
	set := func(input V) { c.Mutate("setSellerSettings", input).OK() }
	equal(t, c.NewColleague("clerk").Rows("invoicingSetup", nil, "missing", "currency", "hasInvoiced"), "COUNTRY+ADDRESS+TAX_DETAILS USD false")

	set(V{"details": V{"country": "KE", "address": "1 Lake Road"}, "currency": "KES"})
	equal(t, c.Rows("invoicingSetup", nil, "missing", "currency"), "TAX_DETAILS KES")
	require.Equal(t, "KES", openFor(c, V{"details": V{"country": "KE"}}).OK().Get("currency").Str)
	require.Equal(t, "GBP", openFor(c, V{"details": V{"country": "GB"}}).OK().Get("currency").Str)
	c.Mutate("setSellerSettings", V{"currency": "shillings"}).FailsAt(fault.InvalidInput, "currency")

	set(V{"chargesNoTax": true, "currency": ""})
	equal(t, c.Rows("invoicingSetup", nil, "missing", "currency"), " USD")
	c.NewAccount().Must("createInvoice", OneOff("1"))
	equal(t, c.Rows("invoicingSetup", nil, "hasInvoiced"), "true")
}

func TestANewTenantBillsAtHomeInItsCountrysCurrency(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	for country, want := range map[string][]string{"KE": {"KES"}, "NP": {"NPR"}, "GB": {}, "EC": {}} {
		tenantID := s.As("operator").Create("createTenant", V{
			"tenant":     V{"kind": "ISP", "name": "Net of " + country, "country": country},
			"adminEmail": "owner@" + country + ".example",
		})
		own := s.Column("SELECT settings->>'currency' FROM seller_profiles WHERE tenant_id = $1", tenantID)
		require.ElementsMatch(t, want, own, country)
	}
}

func TestAZeroRateUnderGSTIsPointedOutAndCanBeCleared(t *testing.T) {
	t.Parallel()
	_, c := seller(t, "2031-01-01")
	planID := c.Sell(PriceList("p", flat("100")))["p"]
	c.Mutate("setSellerSettings", V{"taxPercent": "0", "chargesNoTax": true}).OK()
	a := c.UnderGST().NewAccount()
	require.Equal(t, "ZERO_GST_RATE", missing(c), "what was said without a GSTIN does not hold with one")
	require.Equal(t, "- -", c.Show(planID, "addedTax")+" "+a.Is("invoicing.addedTax"))

	c.Mutate("setSellerSettings", V{"taxPercent": "5", "clearTaxPercent": true}).FailsAt(fault.InvalidInput, "taxPercent")
	c.Mutate("setSellerSettings", V{"clearTaxPercent": true}).OK()
	require.Empty(t, missing(c))
	equal(t, c.Rows("sellerSettings", nil, "taxPercent", "ownTaxPercent"), "18 -")
	require.Equal(t, "GST GST", c.Show(planID, "addedTax")+" "+a.Is("invoicing.addedTax"))
	require.Equal(t, "118.00", a.Show(a.Must("createInvoice", OneOff("100")), "total.amount"))

	c.Mutate("setSellerSettings", V{"taxPercent": "0", "chargesNoTax": true}).OK()
	require.Empty(t, missing(c))
}

func stepsLeft(c *Client) string {
	var left []string
	for _, step := range c.Ask("firstSteps", nil, "steps { kind done }").OK().Get("steps").Array() {
		if !step.Get("done").Bool() {
			left = append(left, step.Get("kind").Str)
		}
	}
	return strings.Join(left, " ")
}

func TestFirstStepsOfEachKindOfTenant(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	require.Equal(t, "INVOICING_DETAILS TAX_DETAILS WAY_TO_PAY STAFF_ROLE COLLEAGUE TEAM CLIENT", stepsLeft(s.NewVendor("newvendor")))
	require.Equal(t, "INVOICING_DETAILS TAX_DETAILS CIRCLE STAFF_ROLE COLLEAGUE", stepsLeft(s.NewTenant("CORPORATE", "newcorporate")))
	for _, mailbox := range []string{"operator", "corporate", "circle", "vendor", "isp"} {
		equal(t, s.As(mailbox).Rows("firstSteps", nil, "finished"), "true")
	}

	i := newISP(s)
	require.Equal(t, "INVOICING_DETAILS TAX_DETAILS STAFF_ROLE MANAGER ADDRESS_POOL PLAN ROUTER SUBSCRIBER", stepsLeft(i.Client))
	i.UnderGST().Mutate("applyStarterSet", V{"set": "ISP"}).OK()
	i.NewManager("manager2", i.POS)
	planID := broadband(i)
	who := i.Register(Applicant("asha", "PPPOE"))
	require.Equal(t, "ADDRESS_POOL ROUTER", stepsLeft(i.Client))
	equal(t, i.Rows("firstSteps", nil, "finished"), "false")
	who.Subscribe(planID)
	equal(t, i.Rows("firstSteps", nil, "finished"), "true")
}

func TestAStoredStateThatGSTCannotPlaceIsPointedOut(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	wrong := vendor.UnderGST().NewAccount()
	vendor.NewAccount().Update(V{"details": V{"state": "Maharashtra"}}).OK()
	s.Exec(`UPDATE billing_accounts SET details = details || '{"state": "Maharastra"}' WHERE id = $1`, wrong.ID)
	equal(t, vendor.Rows("accountsToCheck", nil, "id", "invoicing.unknownState"), wrong.ID+" true")
}

// The migration changes only rows, so it can be run again on rows as the first release left them.
func TestStoredDefaultsAreMigrated(t *testing.T) {
	t.Parallel()
	s, plain := seller(t, "2031-01-01")
	registered := s.NewVendor("registered").UnderGST()
	for _, c := range []*Client{plain, registered} {
		c.Mutate("setSellerSettings", V{"taxPercent": "0"}).OK()
	}
	i := newISP(s)
	invoiced := inDollars(i)
	unused, chosen := i.Register(Applicant("unused", "PPPOE")), i.Register(Applicant("chosen", "PPPOE"))
	chosen.Update(V{"currency": "USD"}).OK()
	s.Exec("UPDATE billing_accounts SET currency = 'USD' WHERE id = $1", unused.ID)
	skipped := s.Column("SELECT id FROM notice_deliveries WHERE status = 'SKIPPED'")[0]
	s.Exec("UPDATE notice_deliveries SET reason = 'There are too few credits: this needs 2', reason_code = NULL WHERE id = $1", skipped)

	files, err := filepath.Glob("../store/migrations/*_sellers_defaults.sql")
	require.NoError(t, err)
	migration, err := os.ReadFile(files[0])
	require.NoError(t, err)
	s.Exec(string(migration))

	equal(t, plain.UnderGST().Rows("sellerSettings", nil, "taxPercent"), "18")
	require.Equal(t, "ZERO_GST_RATE", missing(registered))
	equal(t, []string{unused.Is("currency"), chosen.Is("currency"), invoiced.Is("currency")}, "INR", "USD", "USD")
	equal(t, s.Column("SELECT reason_code FROM notice_deliveries WHERE id = $1", skipped), "NOTICE_TOO_FEW_CREDITS")
}
