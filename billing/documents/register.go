package documents

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"iter"
	"slices"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/creditnote"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
)

const documentsPerRead = 500

// ExportInvoicesInput picks the issued invoices and credit notes of some days.
type ExportInvoicesInput struct {
	Format      Format
	Purchases   bool
	From, Until *civil.Date
}

// FileName returns the export's name and type.
func (input ExportInvoicesInput) FileName() (name, contentType string) {
	if input.Format == EInvoice {
		return "e-invoices.json", "application/json"
	}
	format := sheets.Format(input.Format)
	return "invoices" + format.Extension(), format.ContentType()
}

// issued yields invoices and then credit notes, oldest first. Sandboxes' are left out.
func (s *Service) issued(ctx context.Context, input ExportInvoicesInput) iter.Seq2[document, error] {
	side := map[bool]string{false: "seller_id", true: "payer_id"}[input.Purchases]
	tenantID := viewer.From(ctx).TenantID
	wanted := relay.Holds(side+` IN (SELECT id FROM tenants WHERE ? IN (id, corporate_id)) AND NOT sandbox
		AND issued_on >= coalesce(?::date, '-infinity') AND issued_on < coalesce(?::date, 'infinity')`, tenantID, input.From, input.Until)
	return func(yield func(document, error) bool) {
		_ = inPages(yield, ofInvoice, func(after string) ([]*ent.Invoice, error) {
			return s.db.Invoice.Query().Where(wanted, invoice.IDGT(after)).Order(invoice.ByID()).Limit(documentsPerRead).All(ctx)
		}) && inPages(yield, ofCreditNote, func(after string) ([]*ent.CreditNote, error) {
			return s.db.CreditNote.Query().Where(wanted, creditnote.IDGT(after)).WithInvoice().Order(creditnote.ByID()).Limit(documentsPerRead).All(ctx)
		})
	}
}

// inPages reports whether it came to the end.
func inPages[T ent.Noder](yield func(document, error) bool, shape func(T) document, read func(after string) ([]T, error)) bool {
	for after := ""; ; {
		rows, err := read(after)
		if err != nil {
			yield(document{}, err)
		}
		if err != nil || len(rows) == 0 {
			return err == nil
		}
		for _, row := range rows {
			if after = row.NodeID(); !yield(shape(row), nil) {
				return false
			}
		}
	}
}

var registerHeader = []string{
	"Type", "Number", "Date", "Status", "Against invoice", "Seller", "Seller GSTIN", "Payer", "Payer GSTIN", "Place of supply", "Currency", "Rate to INR",
	"HSN/SAC", "Tax rate", "Taxable value", "CGST", "SGST/UTGST", "IGST", "Other tax", "Total", "Due date", "Still due", "Tax withheld",
}

// WriteRegister writes a row for each document, code and rate of tax, or the e-invoices of those that need one.
func (s *Service) WriteRegister(ctx context.Context, input ExportInvoicesInput, file io.Writer) error {
	if input.Format == EInvoice {
		return s.writeEInvoices(ctx, input, file)
	}
	return sheets.Write(file, sheets.Format(input.Format), sheets.Sheet{Name: "Invoices", Header: registerHeader, Rows: func(yield func([]any, error) bool) {
		for doc, err := range s.issued(ctx, input) {
			if err != nil {
				yield(nil, err)
				return
			}
			for _, row := range doc.registerRows() {
				if !yield(row, nil) {
					return
				}
			}
		}
	}})
}

// registerRows are such that each column of amounts can be summed: a credit note's are negative, and a void invoice's zero.
func (doc document) registerRows() (rows [][]any) {
	kind, status, against, sign := "Invoice", doc.Status.String(), "", int64(1)
	if doc.creditNote != nil {
		kind, status, against, sign = "Credit note", invoice.StatusISSUED.String(), *doc.Number, -1
	} else if doc.Status == invoice.StatusVOID {
		sign = 0
	}
	amount := func(minorUnits int64) decimal.Decimal {
		return money.Money{MinorUnits: sign * minorUnits, Currency: doc.Currency}.Amount()
	}
	groupOf := func(l *stored.InvoiceLine) string { return l.TaxPercent.String() + " " + relay.Deref(l.SAC) }
	shares := taxShares{}
	for i, group := range relay.Distinct(doc.lines, groupOf) {
		lines := slices.DeleteFunc(slices.Clone(doc.lines), func(l *stored.InvoiceLine) bool { return groupOf(l) != group })
		var taxable, taxed int64
		for _, line := range lines {
			taxable += line.Amount.MinorUnits
		}
		byKey := map[string]int64{}
		for _, t := range doc.taxesAt(lines[0].TaxPercent) {
			from, to := shares.next(t, taxable)
			byKey[taxKey[t.Name]], taxed = to-from, taxed+to-from
		}
		var toRupees, dueOn, due, withheld any
		if doc.Supply.Place != nil {
			toRupees = doc.toRupees()
		}
		if doc.creditNote == nil && i == 0 {
			dueOn, due, withheld = doc.DueOn.String(), amount(doc.DueMinor), amount(doc.WithheldMinor)
		}
		rows = append(rows, []any{
			kind, doc.number, doc.day.String(), status, against, doc.SellerDetails.Name, doc.SellerDetails.GSTIN, doc.PayerDetails.Name, doc.PayerDetails.GSTIN,
			StateName(doc.Supply.Place), doc.Currency, toRupees, lines[0].SAC,
			lines[0].TaxPercent, amount(taxable), amount(byKey["Cgst"]), amount(byKey["Sgst"]), amount(byKey["Igst"]), amount(byKey[""]), amount(taxable + taxed), dueOn, due, withheld,
		})
	}
	return rows
}

func (s *Service) writeEInvoices(ctx context.Context, input ExportInvoicesInput, file io.Writer) error {
	encoder, separator := json.NewEncoder(file), ""
	if _, err := io.WriteString(file, "["); err != nil {
		return err
	}
	for doc, err := range s.issued(ctx, input) {
		if err != nil {
			return err
		}
		if !doc.reportable() {
			continue
		}
		report, _ := doc.eInvoice() // An issued invoice cannot be mended, so one that lacks an address must not hold up the rest.
		_, err = io.WriteString(file, separator)
		if separator, err = ",", cmp.Or(err, encoder.Encode(report)); err != nil {
			return err
		}
	}
	_, err := io.WriteString(file, "]\n")
	return err
}
