package billing_test

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/pdf/pdftest"
)

func eInvoice(s *Server, c *Client, id string) gjson.Result {
	return gjson.ParseBytes(s.File(c.Node(id, "file(format: E_INVOICE) { url }").Get("file")))
}

func TestEInvoiceAddsUp(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-05")
	a := vendor.UnderGST().NewAccount(V{"settings": V{"details": Party("Buyer", "23")}})
	line := V{"description": "Survey", "quantity": "3", "unitAmount": "0.35"}
	id := a.Must("createInvoice", V{"issue": true, "lines": []V{
		line, line, line, {"description": "Cable", "quantity": "10", "unitAmount": "100", "discountPercent": "10", "taxPercent": "12", "sac": "85447090"},
	}})
	report := eInvoice(s, vendor, id)
	require.JSONEq(t, `{"Typ": "INV", "No": "INV/30-31/00001", "Dt": "05/01/2031"}`, report.Get("DocDtls").Raw)
	require.JSONEq(t, `{"AssVal": 903.15, "CgstVal": 54.28, "SgstVal": 54.28, "TotInvVal": 1011.71}`, report.Get("ValDtls").Raw)
	require.Equal(t, "1011.71", a.Show(id, "total.amount"))
	require.Equal(t, `[0.09,0.10,0.09,54.00]`, report.Get("ItemList.#.CgstAmt").Raw)
	require.JSONEq(t, `{"SlNo": "4", "PrdDesc": "Cable", "IsServc": "N", "HsnCd": "85447090", "Qty": 10, "Unit": "NOS", "UnitPrice": 100, "TotAmt": 1000, "Discount": 100,
		"AssAmt": 900, "GstRt": 12, "CgstAmt": 54, "SgstAmt": 54, "TotItemVal": 1008}`, report.Get("ItemList.3").Raw)
	require.Equal(t, `["B2B",400000,"23","23"]`, report.Get("[TranDtls.SupTyp,SellerDtls.Pin,SellerDtls.Stcd,BuyerDtls.Pos]").Raw)
	note := eInvoice(s, vendor, a.Must("issueCreditNote", V{"invoiceID": id, "reason": "Returned"}))
	require.Equal(t, `["CRN","INV/30-31/00001",1011.71]`, note.Get("[DocDtls.Typ,RefDtls.PrecDocDtls.0.InvNo,ValDtls.TotInvVal]").Raw)

	abroad := vendor.NewAccount(V{"settings": V{"details": V{"country": "US", "address": "1 Main Street", "city": "Springfield"}}})
	export := eInvoice(s, vendor, abroad.Must("createInvoice", OneOff("100")))
	require.Equal(t, `["EXPWP","URP",8300.00,1494.00]`, export.Get("[TranDtls.SupTyp,BuyerDtls.Gstin,ValDtls.AssVal,ValDtls.IgstVal]").Raw)
	refusal := func(settings V) string {
		query := `query($id: ID!) { node(id: $id) { ... on Invoice { file(format: E_INVOICE) { url } } } }`
		return vendor.Do(query, V{"id": vendor.NewAccount(V{"settings": settings}).Must("createInvoice", OneOff("1"))}).Fails(fault.Conflict).Get("message").Str
	}
	require.Contains(t, refusal(nil), "payer with a GSTIN")
	require.Len(t, gjson.ParseBytes(s.File(vendor.Mutate("exportInvoices", V{"format": "E_INVOICE"}, "url").OK())).Array(), 3)
	require.Contains(t, refusal(V{"details": V{"gstin": "24AAQCA8719H1ZC", "address": "Here"}}), "the payer's PIN code of six digits, the payer's city")
	all := gjson.ParseBytes(s.File(vendor.Mutate("exportInvoices", V{"format": "E_INVOICE"}, "url").OK()))
	require.JSONEq(t, `[400000, 999999, null, 400000]`, all.Get("#.BuyerDtls.Pin").Raw)
}

func TestRegisterForAnAccountant(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-05")
	a := vendor.UnderGST().AccountFor(s.As("circle").ID())
	a.Update(V{"details": With(Party("=SUM(A1)", "27"), "gstin", "24AAQCA8719H1ZC")}).OK()
	a.Must("issueCreditNote", V{"invoiceID": a.Must("createInvoice", OneOff("1000")), "reason": "Less", "lines": []V{{"line": 1, "amount": "100"}}})
	a.Must("voidInvoice", V{"invoiceID": a.Must("createInvoice", OneOff("50")), "reason": "A slip"})
	a.Must("createInvoice", With(OneOff("7"), "issue", false))
	vendor.NewAccount(V{"sandbox": true}).Must("createInvoice", OneOff("9"))
	export := func(c *Client, input V) (rows []string) {
		records, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(s.File(c.Mutate("exportInvoices", input, "url").OK()), []byte("\ufeff")))).ReadAll()
		require.NoError(t, err)
		for _, r := range records[1:] {
			rows = append(rows, strings.Join([]string{r[1], r[3], r[7], r[9], r[14], r[17], r[19], r[21]}, "|"))
		}
		return rows
	}
	want := []string{
		"INV/30-31/00001|ISSUED|'=SUM(A1)|Gujarat (24)|1000.00|180.00|1180.00|1062.00", "INV/30-31/00002|VOID|'=SUM(A1)|Gujarat (24)|0.00|0.00|0.00|0.00",
		"CN/30-31/00001|ISSUED|'=SUM(A1)|Gujarat (24)|-100.00|-18.00|-118.00|",
	}
	require.Equal(t, want, export(vendor, V{}))
	require.Equal(t, want, export(s.As("corporate"), V{"purchases": true, "from": "2031-01-05"}))
	require.Empty(t, export(vendor, V{"until": "2031-01-05"}))
}

func TestPDFIsFitToSend(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-05")
	a := vendor.UnderGST().NewAccount(V{"settings": V{"details": With(Party("Søren Łódź & Co", "27"), "city", "मुंबई")}})
	id := a.Must("createInvoice", V{"issue": true, "lines": slices.Repeat([]V{{"description": "Survey", "unitAmount": "1730"}}, 100)})
	read := func(id string) (text string, pages []pdftest.Page) {
		pages = pdftest.Read(t, s.File(a.Node(id, "file { url }").Get("file")))
		for _, page := range pages {
			for _, shown := range page.Body {
				text += shown.Text + " "
			}
		}
		return text, pages
	}
	text, pages := read(id)
	require.Greater(t, len(pages), 2)
	require.Positive(t, pages[0].Outlines, "Devanagari is drawn")
	for _, want := range []string{
		"Tax invoice INV/30-31/00001", "Søren Łódź & Co", "GSTIN 23TESXT", "Maharashtra (27)", "998314", "IGST at 18% on ₹1,73,000.00 ₹31,140.00", "Total ₹2,04,140.00",
		"Rupees Two Lakh Four Thousand One Hundred Forty Only",
	} {
		require.Contains(t, text, want)
	}
	text, _ = read(a.Must("issueCreditNote", V{"invoiceID": id, "reason": "Less", "lines": []V{{"line": 2, "amount": "100"}}}))
	require.Regexp(t, `^Credit note CN/30-31/00001.*INV/30-31/00001 of 5 Jan 2031.*Total ₹118.00`, text)
}
