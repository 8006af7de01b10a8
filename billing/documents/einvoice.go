package documents

import (
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/stored"
)

const (
	mostItems          = 1000
	longestDescription = 300
	longestName        = 100
	// The portal's stand-ins for a buyer abroad.
	unregistered = "URP"
	pinAbroad    = 999999
)

var pinPattern = regexp.MustCompile(`^[1-9]\d{5}$`)

type object = map[string]any

// reportable reports whether the portal takes the document: a GST invoice or credit note to a registered buyer, or an export.
func (doc document) reportable() bool {
	return doc.number != "" && !doc.Sandbox && doc.Status != invoice.StatusVOID && doc.Origin != invoice.OriginSHORTFALL && doc.Supply.Place != nil &&
		(doc.PayerDetails.GSTIN != nil || *doc.Supply.Place == tax.Abroad)
}

func (doc document) supplyType() string {
	payment := map[bool]string{false: "WP", true: "WOP"}[doc.Supply.UnderBond]
	switch {
	case doc.Supply.SEZ:
		return "SEZ" + payment
	case *doc.Supply.Place == tax.Abroad:
		return "EXP" + payment
	}
	return "B2B"
}

func cut(text string, most int) string {
	letters := []rune(text)
	return string(letters[:min(len(letters), most)])
}

// partyDetails notes what the portal asks for and the party lacks.
func partyDetails(who string, p *stored.Party, abroad bool, lacks *[]string) object {
	for name, value := range map[string]*string{"address": p.Address, "city": p.City} {
		if value == nil {
			*lacks = append(*lacks, "the "+who+"'s "+name)
		}
	}
	address := []rune(relay.Deref(p.Address))
	details := object{"LglNm": cut(*p.Name, longestName), "Addr1": cut(string(address), longestName), "Loc": p.City}
	if len(address) > longestName {
		details["Addr2"] = string(address[longestName:])
	}
	if abroad && p.GSTIN == nil {
		details["Gstin"], details["Stcd"], details["Pin"] = unregistered, tax.Abroad, pinAbroad
		return details
	}
	details["Gstin"], details["Stcd"], details["Pin"] = p.GSTIN, p.State, nil
	if pin := strings.ReplaceAll(relay.Deref(p.PostalCode), " ", ""); pinPattern.MatchString(pin) {
		details["Pin"] = json.Number(pin)
	} else {
		*lacks = append(*lacks, "the "+who+"'s PIN code of six digits")
	}
	return details
}

// taxKey is how the portal names a component. It has no field of its own for UTGST.
var taxKey = map[string]string{tax.CGST: "Cgst", tax.SGST: "Sgst", tax.UTGST: "Sgst", tax.IGST: "Igst"}

func rupees(amount decimal.Decimal) json.Number { return json.Number(amount.StringFixed(2)) }

// completeEInvoice refuses what the portal would.
func (doc document) completeEInvoice() (object, error) {
	if !doc.reportable() {
		return nil, fault.New(fault.Conflict, "E_INVOICE_NOT_APPLICABLE", "an e-invoice is only for an issued GST invoice or credit note, to a payer with a GSTIN or abroad")
	}
	if len(doc.lines) > mostItems {
		return nil, fault.OverLimit("items", mostItems, "E_INVOICE_TOO_MANY_LINES", "{number} has more than the {maximum} lines that an e-invoice may have", doc.number, mostItems)
	}
	report, lacks := doc.eInvoice()
	if slices.Sort(lacks); lacks != nil {
		return nil, fault.New(fault.Conflict, "E_INVOICE_INCOMPLETE", "{number} was issued without what an e-invoice needs: {missing}. exportInvoices gives it with those left empty",
			doc.number, strings.Join(lacks, ", "))
	}
	return report, nil
}

// eInvoice returns a reportable document in the INV-01 schema, in rupees, and what the portal will find missing in it.
func (doc document) eInvoice() (report object, lacks []string) {
	seller, buyer := partyDetails("seller", doc.SellerDetails, false, &lacks), partyDetails("payer", doc.PayerDetails, *doc.Supply.Place == tax.Abroad, &lacks)
	buyer["Pos"] = doc.Supply.Place
	date := func(day *civil.Date) string { return day.In(time.UTC).Format("02/01/2006") }
	items, values := doc.items()
	report = object{
		"Version": "1.1", "TranDtls": object{"TaxSch": "GST", "SupTyp": doc.supplyType(), "RegRev": "N"},
		"DocDtls":    object{"Typ": map[bool]string{true: "INV", false: "CRN"}[doc.creditNote == nil], "No": doc.number, "Dt": date(doc.day)},
		"SellerDtls": seller, "BuyerDtls": buyer, "ItemList": items, "ValDtls": values,
	}
	if doc.creditNote != nil {
		report["RefDtls"] = object{"PrecDocDtls": []object{{"InvNo": doc.Number, "InvDt": date(doc.IssuedOn)}}}
	}
	return report, lacks
}

func (doc document) items() (items []object, values object) {
	inRupees := func(minorUnits int64) decimal.Decimal {
		return money.Money{MinorUnits: minorUnits, Currency: doc.Currency}.Amount().Mul(doc.toRupees()).Round(2)
	}
	sums, shares := map[string]decimal.Decimal{}, taxShares{}
	for i, line := range doc.lines {
		net, quantity := inRupees(line.Amount.MinorUnits), line.Quantity
		gross, total := net.Add(inRupees(line.Discount.MinorUnits)), net
		if !quantity.IsPositive() || !quantity.Equal(quantity.Round(3)) {
			quantity = decimal.NewFromInt(1)
		}
		item := object{
			"SlNo": strconv.Itoa(i + 1), "PrdDesc": cut(line.Description, longestDescription), "IsServc": "Y", "HsnCd": line.SAC,
			"Qty": json.Number(quantity.String()), "UnitPrice": json.Number(gross.DivRound(quantity, 3).String()), "TotAmt": rupees(gross),
			"Discount": rupees(gross.Sub(net)), "AssAmt": rupees(net), "GstRt": json.Number(line.TaxPercent.String()),
		}
		if !strings.HasPrefix(relay.Deref(line.SAC), "99") { // Chapter 99 is services.
			item["IsServc"], item["Unit"] = "N", "NOS"
		}
		for _, t := range doc.taxesAt(line.TaxPercent) {
			from, to := shares.next(t, line.Amount.MinorUnits)
			share, key := inRupees(to).Sub(inRupees(from)), taxKey[t.Name]
			item[key+"Amt"], sums[key+"Val"], total = rupees(share), sums[key+"Val"].Add(share), total.Add(share)
		}
		item["TotItemVal"], sums["AssVal"], sums["TotInvVal"] = rupees(total), sums["AssVal"].Add(net), sums["TotInvVal"].Add(total)
		items = append(items, item)
	}
	values = object{}
	for key, sum := range sums {
		values[key] = rupees(sum)
	}
	return items, values
}

// taxesAt returns the components of one whole rate.
func (doc document) taxesAt(rate decimal.Decimal) []*stored.TaxLine {
	components := decimal.NewFromInt(int64(len(doc.Supply.Components)))
	return slices.DeleteFunc(slices.Clone(doc.taxes), func(t *stored.TaxLine) bool { return !t.RatePercent.Mul(components).Equal(rate) })
}
