// Package documents writes invoices and credit notes as files: PDF, e-invoice JSON, and a register for an accountant.
package documents

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"io"
	"regexp"

	"github.com/teleops/teleops/internal/cpu"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/creditnote"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

// The kinds of link.
const (
	FileLink       = "invoice"
	RegisterExport = "invoices"
)

// Format is a kind of file.
type Format string

// The formats.
const (
	PDF      Format = "PDF"
	EInvoice Format = "E_INVOICE"
	CSV      Format = "CSV"
	XLSX     Format = "XLSX"
)

// Service reads with its caller's own rights.
type Service struct {
	db      *store.DB
	tenancy *tenancy.Service
}

// New returns the service, and registers its export.
func New(db *store.DB, tenants *tenancy.Service) *Service {
	tenants.Exports[RegisterExport] = permission.BillingRead
	return &Service{db, tenants}
}

// document is an invoice, or a credit note in the same shape.
type document struct {
	// Invoice is the one that a credit note corrects.
	*ent.Invoice
	creditNote      *ent.CreditNote
	number          string
	day             *civil.Date
	lines           []*stored.InvoiceLine
	taxes           []*stored.TaxLine
	subtotal, total money.Money
}

func ofInvoice(inv *ent.Invoice) document {
	return document{inv, nil, relay.Deref(inv.Number), inv.IssuedOn, inv.Lines, inv.Taxes, inv.Subtotal(), inv.Total()}
}

// ofCreditNote needs the note's invoice loaded.
func ofCreditNote(note *ent.CreditNote) document {
	doc := document{note.Edges.Invoice, note, note.Number, &note.IssuedOn, nil, note.Taxes, note.Subtotal(), note.Total()}
	for _, line := range note.Lines {
		doc.lines = append(doc.lines, &stored.InvoiceLine{
			Description: line.Description, SAC: line.SAC, Quantity: decimal.NewFromInt(1), UnitAmount: new(line.Amount.Amount()),
			Amount: line.Amount, Discount: money.Money{Currency: note.Currency}, TaxPercent: line.TaxPercent,
		})
	}
	return doc
}

func (s *Service) load(ctx context.Context, id string) (document, error) {
	if ids.Is(id, "creditnote") {
		note, err := s.db.CreditNote.Query().Where(creditnote.ID(id)).WithInvoice().Only(ctx)
		if err != nil {
			return document{}, err
		}
		return ofCreditNote(note), nil
	}
	inv, err := s.db.Invoice.Query().Where(invoice.ID(id)).WithReplaces().Only(ctx)
	if err != nil {
		return document{}, err
	}
	return ofInvoice(inv), nil
}

// toRupees is the rate at which a GST invoice is declared.
func (doc document) toRupees() decimal.Decimal {
	for _, applied := range doc.ExchangeRates {
		if applied.From == doc.Currency {
			return applied.Rate
		}
	}
	return decimal.NewFromInt(1)
}

// File names one document's file.
type File struct {
	ID     string `json:"id"`
	Format Format `json:"format"`
}

// Link returns one to an invoice's or a credit note's file.
func (s *Service) Link(ctx context.Context, id string, format Format) (*tenancy.Download, error) {
	if format == EInvoice { // What it lacks is better told now than by the link.
		if _, _, err := s.Write(ctx, File{id, format}, io.Discard); err != nil {
			return nil, err
		}
	}
	return s.tenancy.NewLink(ctx, FileLink, File{id, format})
}

var unfitForName = regexp.MustCompile(`[^A-Za-z0-9-]+`)

// Write writes one document, if the caller may still see it.
func (s *Service) Write(ctx context.Context, wanted File, file io.Writer) (name, contentType string, err error) {
	doc, err := s.load(ctx, wanted.ID)
	if err != nil {
		return "", "", err
	}
	name = unfitForName.ReplaceAllString(cmp.Or(doc.number, "draft"), "-")
	if wanted.Format == PDF {
		return name + ".pdf", "application/pdf", cpu.Documents.Run(ctx, func() error { return doc.writePDF(file) })
	}
	report, err := doc.completeEInvoice()
	if err != nil {
		return "", "", err
	}
	return name + ".json", "application/json", json.NewEncoder(file).Encode(report)
}

// taxShares splits each tax among lines by running totals, so that the parts add up to it exactly.
type taxShares map[*stored.TaxLine]int64

// next returns the tax on the lines so far, without and with another taxable amount.
func (sofar taxShares) next(t *stored.TaxLine, taxable int64) (from, to int64) {
	if t.Taxable.MinorUnits == 0 { // A credit note of a minor unit or two can be all tax. Its first line gets that.
		from = sofar[t]
		sofar[t] = t.Amount.MinorUnits
		return from, sofar[t]
	}
	upTo := func() int64 { return money.Share(t.Amount.MinorUnits, sofar[t], t.Taxable.MinorUnits) }
	from = upTo()
	sofar[t] += taxable
	return from, upTo()
}

// Attachment returns an invoice's PDF, for a mail or its public page.
func (s *Service) Attachment(ctx context.Context, invoiceID string) (*notify.Attachment, error) {
	var file bytes.Buffer
	name, contentType, err := s.Write(ctx, File{invoiceID, PDF}, &file)
	return &notify.Attachment{Name: name, ContentType: contentType, Content: file.Bytes()}, err
}
