package billing_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
)

func TestDraftFollowsTheAccountsRateAndPreviewsItsIssue(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.UnderGST().NewAccount()
	id := a.Must("createInvoice", V{"lines": []V{
		{"description": "Work", "unitAmount": "1000"},
		{"description": "Cable", "unitAmount": "100", "taxPercent": "12"},
	}})
	require.Equal(t, `[null,"12"]`, a.Node(id, "lines { ownTaxPercent }").Get("lines.#.ownTaxPercent").Raw)

	a.Update(V{"taxPercent": "5"}).OK()
	require.Equal(t, "1162.00 Madhya Pradesh", a.Show(id, "issuePreview.total.amount", "issuePreview.supply.placeName"))
	require.Equal(t, "1292.00", a.Show(id, "total.amount"), "a preview stores nothing")
	a.Must("issueInvoice", V{"invoiceID": id})
	require.Equal(t, "1162.00 -", a.Show(id, "total.amount", "issuePreview.total.amount"))
}

func TestIssuingSaysWhetherTheInvoiceIsSent(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	issue := func(a Account) (preview string, sent bool) {
		id := a.Must("createInvoice", With(OneOff("100"), "issue", false))
		answer := a.Step("issueInvoice", V{"invoiceID": id}, "sentAt").OK()
		draft := a.Must("createInvoice", With(OneOff("100"), "issue", false))
		return a.Show(draft, "issuePreview.needsApproval", "issuePreview.reachesPayer"), answer.Get("sentAt").Str != ""
	}
	for _, c := range []struct {
		account       Account
		needsApproval bool
		preview       string
		sent          bool
	}{
		{vendor.NewAccount(), false, "false true", true},
		{vendor.NewAccount(V{"customerID": vendor.Create("createCustomer", V{"name": "No address"})}), false, "false false", false},
		{vendor.NewAccount(V{"sandbox": true}), false, "false false", false},
		{vendor.NewAccount(), true, "true true", false},
	} {
		vendor.Mutate("setSellerSettings", V{"invoicesNeedApproval": c.needsApproval}).OK()
		preview, sent := issue(c.account)
		require.Equal(t, c.preview, preview)
		require.Equal(t, c.sent, sent, c.preview)
	}
}
