package documents

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"
	"golang.org/x/text/language"
	"golang.org/x/text/language/display"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/pdf"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/stored"
)

func (doc document) title() string {
	title := "Invoice"
	switch {
	case doc.creditNote != nil:
		title = "Credit note"
	case doc.number == "":
		return "Draft invoice"
	case doc.Supply.Place != nil && doc.Origin != invoice.OriginSHORTFALL:
		title = "Tax invoice"
	}
	return title + " " + doc.number
}

// warning says what makes a document not to be paid or booked.
func (doc document) warning() string {
	switch {
	case doc.Sandbox:
		return "A test, from a sandbox. It is not to be paid or booked."
	case doc.Status == invoice.StatusVOID:
		return "Void: " + relay.Deref(doc.StatusReason)
	case doc.number == "":
		return "Not issued yet. It is not to be paid or booked."
	}
	return ""
}

func day(date *civil.Date) string {
	if date == nil {
		return ""
	}
	return calendar.Words(*date)
}

func joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

func labelled(label string, value *string) string {
	if value == nil {
		return ""
	}
	return label + " " + *value
}

// StateName gives "Maharashtra (27)" for a GST state code, and any other text as it is.
func StateName(code *string) string {
	if name := tax.States[relay.Deref(code)]; name != "" {
		return name + " (" + *code + ")"
	}
	return relay.Deref(code)
}

// AddressBlock is a party, in lines.
func AddressBlock(p *stored.Party) string {
	state, country := relay.Deref(p.State), relay.Deref(p.Country)
	if country == tax.India {
		state = StateName(p.State)
	}
	if region, err := language.ParseRegion(country); err == nil {
		country = display.English.Regions().Name(region)
	}
	return joined("\n", relay.Deref(p.Name), relay.Deref(p.Address), joined(" ", relay.Deref(p.City), relay.Deref(p.PostalCode)), joined(", ", state, country),
		labelled("GSTIN", p.GSTIN), labelled("Tax number", p.TaxNumber), joined(" · ", relay.Deref(p.Email), relay.Deref(p.Phone)))
}

func (doc document) facts() []pdf.Fact {
	facts := []pdf.Fact{{Label: "Date", Value: day(doc.day)}, {Label: "Due", Value: day(doc.DueOn)}}
	if doc.creditNote != nil {
		facts[1] = pdf.Fact{Label: "Against invoice", Value: *doc.Number + " of " + day(doc.IssuedOn)}
		facts = append(facts, pdf.Fact{Label: "Reason", Value: doc.creditNote.Reason})
	}
	if original := doc.Edges.Replaces; original != nil && original.Number != nil {
		facts = append(facts, pdf.Fact{Label: "In place of", Value: *original.Number + " of " + day(original.IssuedOn)})
	}
	if doc.Supply.Place != nil {
		facts = append(facts, pdf.Fact{Label: "Place of supply", Value: StateName(doc.Supply.Place)}, pdf.Fact{Label: "Reverse charge", Value: "No"},
			pdf.Fact{Label: "Supply", Value: endorsement(doc.Supply)})
	}
	for _, applied := range doc.ExchangeRates {
		facts = append(facts, pdf.Fact{Label: "Exchange rate", Value: fmt.Sprintf("1 %s = %s %s", applied.From, applied.Rate.Round(8), applied.To)})
	}
	return facts
}

// endorsement is what an export, or a supply to a special economic zone, must say of itself.
func endorsement(s *stored.Supply) string {
	how := "on payment of integrated tax"
	if s.UnderBond {
		how = "under bond or letter of undertaking, without payment of integrated tax"
	}
	switch {
	case s.SEZ:
		return "Meant for an SEZ unit or developer for authorised operations, " + how
	case *s.Place == tax.Abroad:
		return "Meant for export, " + how
	}
	return ""
}

// column is one of the table of lines. It is left out where no line fills it.
type column struct {
	pdf.Column
	cell func(*stored.InvoiceLine) string
}

func unlessZero(value decimal.Decimal, text string) string {
	if value.IsZero() {
		return ""
	}
	return text
}

var lineColumns = []column{
	{pdf.Column{Title: "Description"}, func(l *stored.InvoiceLine) string {
		if l.Period == nil {
			return l.Description
		}
		return l.Description + "\n" + l.Period.String()
	}},
	{pdf.Column{Title: "HSN/SAC"}, func(l *stored.InvoiceLine) string { return relay.Deref(l.SAC) }},
	{pdf.Column{Title: "Qty", Right: true}, func(l *stored.InvoiceLine) string { return l.Quantity.String() }},
	{pdf.Column{Title: "Rate", Right: true}, func(l *stored.InvoiceLine) string {
		if l.UnitAmount == nil {
			return ""
		}
		return money.Display(*l.UnitAmount, l.Amount.Currency)
	}},
	{pdf.Column{Title: "Discount", Right: true}, func(l *stored.InvoiceLine) string { return unlessZero(l.Discount.Amount(), l.Discount.Display()) }},
	{pdf.Column{Title: "Tax", Right: true}, func(l *stored.InvoiceLine) string { return unlessZero(l.TaxPercent, l.TaxPercent.String()+"%") }},
	{pdf.Column{Title: "Amount", Right: true}, func(l *stored.InvoiceLine) string { return l.Amount.Display() }},
}

func (doc document) table() ([]pdf.Column, [][]string) {
	columns, rows := []pdf.Column{{Title: "No.", Right: true}}, make([][]string, len(doc.lines))
	for i := range rows {
		rows[i] = []string{strconv.Itoa(i + 1)}
	}
	for _, c := range lineColumns {
		if slices.ContainsFunc(doc.lines, func(l *stored.InvoiceLine) bool { return c.cell(l) != "" }) {
			columns = append(columns, c.Column)
			for i, line := range doc.lines {
				rows[i] = append(rows[i], c.cell(line))
			}
		}
	}
	fit(columns, rows)
	return columns, rows
}

// fit makes each column of figures as wide as its longest, so that none breaks, and leaves the rest to the descriptions.
func fit(columns []pdf.Column, rows [][]string) {
	const page, digit, padding, narrowest, descriptions = 495.0, 5.5, 12.0, 70.0, 1
	rest := page
	for i := range columns {
		if i == descriptions {
			continue
		}
		longest := len(columns[i].Title) + 1
		for _, row := range rows {
			longest = max(longest, utf8.RuneCountInString(row[i]))
		}
		columns[i].Weight = float64(longest)*digit + padding
		rest -= columns[i].Weight
	}
	columns[descriptions].Weight = max(rest, narrowest)
}

func (doc document) sums() []pdf.Sum {
	sums := []pdf.Sum{{Label: "Subtotal", Amount: doc.subtotal.Display()}}
	for _, t := range doc.taxes {
		sums = append(sums, pdf.Sum{Label: fmt.Sprintf("%s at %s%% on %s", t.Name, t.RatePercent, t.Taxable.Display()), Amount: t.Amount.Display()})
	}
	sums = append(sums, pdf.Sum{Label: "Total", Amount: doc.total.Display(), Strong: true})
	if doc.creditNote != nil {
		return sums
	}
	for _, part := range Settled(doc.Invoice) {
		sums = append(sums, pdf.Sum{Label: part.Label, Amount: part.Amount.Display(), Strong: part.IsBalance})
	}
	return sums
}

// Part is one line under an invoice's total.
type Part struct {
	Label     string
	Amount    money.Money
	IsBalance bool
}

// Settled says what has become of an invoice's total, and what is still due. It is empty while nothing is paid or credited.
func Settled(inv *ent.Invoice) []Part {
	if inv.PaidMinor+inv.CreditedMinor == 0 {
		return nil
	}
	parts := []Part{
		{Label: "Credited", Amount: inv.Credited()},
		{Label: "Paid", Amount: money.Money{MinorUnits: inv.PaidMinor - inv.WithheldMinor, Currency: inv.Currency}},
		{Label: "Tax withheld", Amount: inv.Withheld()},
	}
	parts = slices.DeleteFunc(parts, func(part Part) bool { return part.Amount.MinorUnits == 0 })
	return append(parts, Part{Label: "Still due", Amount: inv.Due(), IsBalance: true})
}

// inRupees is what a GST document in another currency declares.
func (doc document) inRupees() string {
	if doc.Supply.Place == nil || doc.Currency == "INR" || doc.number == "" {
		return ""
	}
	shown := func(amount decimal.Decimal) string { return money.Display(amount.Mul(doc.toRupees()).Round(2), "INR") }
	return "Taxable value " + shown(doc.subtotal.Amount()) + ", tax " + shown(doc.total.Amount().Sub(doc.subtotal.Amount()))
}

func (doc document) writePDF(file io.Writer) error {
	out := pdf.New(doc.title(), cmp.Or(doc.warning(), *doc.SellerDetails.Name))
	out.Table([]pdf.Column{{Title: "From"}, {Title: "To"}}, [][]string{{AddressBlock(doc.SellerDetails), AddressBlock(doc.PayerDetails)}})
	out.Facts(doc.facts()...)
	out.Table(doc.table())
	out.Sums(doc.sums()...)
	out.Facts(pdf.Fact{Label: "Total in words", Value: doc.total.Words()}, pdf.Fact{Label: "In rupees", Value: doc.inRupees()})
	if text := joined("\n\n", relay.Deref(doc.Note), relay.Deref(doc.Footer)); text != "" && doc.creditNote == nil {
		out.Paragraph(text)
	}
	out.Paragraph("For " + *doc.SellerDetails.Name + "\n\n\nAuthorised signatory")
	return out.Write(file)
}
