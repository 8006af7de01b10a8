package billing_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func TestCreditNoteGivesBackCashAndNotWithheldTax(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.UnderGST().NewAccount(V{"settings": V{"currency": "INR", "withholdingPercent": "2"}})
	id := a.Must("createInvoice", OneOff("50000"))
	require.Contains(t, s.LastMail("buyer").Body, "Please pay ₹58,000.00 (₹59,000.00 less ₹1,000.00 withheld as tax)")
	a.Must("recordPayment", V{"invoiceID": id, "amount": INR("58000"), "withheld": "1000", "method": "CASH"})
	require.Contains(t, s.LastMail("buyer").Body, "₹58,000.00 went to invoice "+a.Show(id, "number")+", which is now paid.")

	a.Must("issueCreditNote", V{"invoiceID": id, "reason": "Part", "lines": []V{{"line": 1, "amount": "10000"}}})
	require.Equal(t, "11600.00 800.00", a.Is("wallet.amount")+" "+a.Show(id, "withheld.amount"))
	a.Must("issueCreditNote", V{"invoiceID": id, "reason": "The rest"})
	require.Equal(t, "58000.00 0.00", a.Is("wallet.amount")+" "+a.Show(id, "withheld.amount"))
}

func TestPayerWithholdsUpToTenPercentByItselfAndTheSellerIsTold(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.AccountFor(s.As("circle").ID())
	payer := a.By(s.As("circle"))
	payer.Update(V{"withholdingPercent": "10.5"}).FailsAt(fault.Forbidden, "withholdingPercent")
	payer.Update(V{"withholdingPercent": "10"}).OK()
	require.Contains(t, s.LastMail("backup").Subject, "now withholds 10% as tax")
	a.Update(V{"withholdingPercent": "20"}).OK()
	payer.Update(V{"withholdingPercent": "15"}).OK()
	require.Equal(t, "15", a.Is("withholdingPercent"))
}
