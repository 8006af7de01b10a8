package billing_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

// requireAgreement runs each mutation of an account with a good input. It must succeed exactly if the account lists it just before.
func requireAgreement(t *testing.T, who string, a Account, planID string) {
	t.Helper()
	money := V{"amount": V{"amount": "1", "currency": a.Is("currency")}, "description": "A reason"}
	steps := []struct {
		name  string
		input V
	}{
		{"updateBillingAccount", V{"mutedChannels": []string{}}},
		{"consolidateAccounts", V{"circleAccountIDs": []string{}}},
		{"runBilling", V{}},
		{"advanceClock", V{"to": At("2031-01-02").Format(time.RFC3339)}},
		{"subscribe", V{"planID": planID}},
		{"setAccountPrice", V{"planID": planID, "charge": "uses"}},
		{"recordUsage", V{"events": []V{Event("uses", "1")}}},
		{"createInvoice", OneOff("1")},
		{"invoiceEarnings", V{}},
		{"buyCredits", V{"offer": "pack"}},
		{"grantCredits", V{"type": "sms", "quantity": 1, "description": "Gift"}},
		{"spendCredits", V{"type": "sms", "quantity": 1}},
		{"topUpWallet", V{"amount": V{"amount": "500", "currency": a.Is("currency")}, "method": "CASH"}},
		{"debitWallet", money}, {"refundWallet", money}, {"adjustWallet", money}, {"holdInWallet", money},
		{"lockAccount", V{"reason": "A reason"}},
		{"spendCredits", V{"type": "sms", "quantity": 1}},
		{"unlockAccount", V{}},
		{"moveAccountToCurrency", V{"currency": "GBP"}},
	}
	for _, step := range steps {
		listed := slices.Contains(a.Actions(a.ID), step.name)
		var response *Response
		if step.name == "updateBillingAccount" {
			response = a.Update(step.input)
		} else {
			response = a.Step(step.name, step.input)
		}
		assert.Equal(t, listed, response.Code() == "", "%s, %s: %s", who, step.name, response.Body)
		assert.NotEqual(t, fault.Internal, response.Code())
	}
}

func TestAnAccountListsTheMutationsThatWork(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	list := PriceList("p", "credits: [{type: sms, quantity: 100}], creditOffers: [{key: pack, name: Pack, type: sms, size: 10, amount: 5}], "+perUnit("0"))
	planID := vendor.Sell(list)["p"]
	requireAgreement(t, "the seller", vendor.NewAccount(), planID)
	requireAgreement(t, "the seller, in a sandbox", vendor.NewAccount(V{"sandbox": true}), planID)
	requireAgreement(t, "a reader", vendor.NewAccount().By(vendor.NewColleague("reader", permission.BillingRead)), planID)
	requireAgreement(t, "a cashier", vendor.NewAccount().By(vendor.NewColleague("cashier2", permission.BillingRead, permission.PaymentsManage)), planID)

	ofCircle := vendor.AccountFor(s.As("circle").ID())
	requireAgreement(t, "the payer's corporate", ofCircle.By(s.As("corporate")), planID)
	requireAgreement(t, "the payer", ofCircle.By(s.As("circle")), planID)

	i := newISP(s)
	i.Mutate("applyStarterSet", V{"set": "ISP"}).OK()
	who := i.Register(Applicant("asha", "PPPOE"))
	planID = i.Sell(list)["p"]
	requireAgreement(t, "the subscriber", who.SignIn().Account, planID)
	requireAgreement(t, "the manager", who.By(i.NewManager("manager2", i.POS)), planID)

	circle, corporate := consolidatedCircle(s)
	require.NotContains(t, circle.Actions(circle.ID), "subscribe")
	for _, refused := range []string{"createInvoice", "buyCredits", "moveAccountToCurrency"} {
		require.NotContains(t, corporate.Actions(circle.ID), refused)
	}
}

func TestASellersOtherRecordsListTheirActions(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	vendor := s.As("vendor")
	reader := vendor.NewColleague("reader", permission.BillingRead)
	first := func(table string) string {
		return s.Column("SELECT id FROM "+table+" WHERE seller_id = $1 ORDER BY id", vendor.ID())[0]
	}
	for table, want := range map[string]string{
		"plans":           "applyPriceList",
		"customers":       "updateCustomer openBillingAccount",
		"credit_grants":   "withdrawCredits",
		"usage_events":    "retractUsage",
		"payment_options": "updatePaymentOption deletePaymentOption",
	} {
		require.Equal(t, want, strings.Join(vendor.Actions(first(table)), " "), table)
		require.Empty(t, reader.Actions(first(table)), table)
	}
	require.Empty(t, vendor.Actions(vendor.First("plans(where: {platform: true})")))

	subscriber := s.As("isp").First("customers")
	require.Empty(t, s.As("isp").Actions(subscriber))
	s.As("isp").Call("updateCustomer", V{"id": subscriber, "input": V{"name": "New"}}).Fails(fault.Conflict)

	for _, status := range []string{"SENT", "SKIPPED"} {
		id := vendor.First("noticeDeliveries(where: {status: " + status + "})")
		listed := slices.Contains(vendor.Actions(id), "retryNoticeDelivery")
		require.Equal(t, status == "SKIPPED", listed)
		require.Equal(t, listed, vendor.Call("retryNoticeDelivery", V{"id": id}).Code() == "")
	}

	endpoint := vendor.Mutate("createWebhookEndpoint", V{"url": "https://hooks.example/in", "events": []string{"INVOICE_ISSUED"}}, "endpoint { id }").OK().Get("endpoint.id").Str
	vendor.NewAccount().Must("createInvoice", OneOff("1"))
	delivery := s.Column("SELECT id FROM webhook_deliveries WHERE endpoint_id = $1", endpoint)[0]
	equal(t, vendor.Actions(delivery), "replayWebhookDelivery")
	equal(t, vendor.NewColleague("hooks", permission.WebhooksManage).Actions(endpoint), "rotateWebhookSecret", "deleteWebhookEndpoint")
	vendor.Call("updateWebhookEndpoint", V{"id": endpoint, "input": V{"enabled": false}}).OK()
	require.Empty(t, vendor.Actions(delivery))
	vendor.Call("replayWebhookDelivery", V{"id": delivery}).Fails(fault.Conflict)
}
