package billing

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// InvoiceLineInput is one line of a one-off invoice, in the account's currency.
type InvoiceLineInput struct {
	Description                 string `validate:"line,max=500"`
	Quantity, UnitAmount        decimal.Decimal
	DiscountPercent, TaxPercent *decimal.Decimal
	SAC                         *string `validate:"omitnil,number,min=4,max=8"`
}

// UpdateInvoiceInput changes what is given of a draft.
type UpdateInvoiceInput struct {
	Lines   []*InvoiceLineInput `validate:"max=1000,dive"`
	DueDays *int                `validate:"omitnil,min=0,max=365"`
	Note    *string             `validate:"omitnil,max=2000"`
}

// CreateInvoiceInput is a one-off invoice.
type CreateInvoiceInput struct {
	Keyed
	AccountID string
	UpdateInvoiceInput
	Issue, NeedsAcceptance bool
}

// InvoiceInput names the invoice of a step that needs nothing more.
type InvoiceInput struct {
	Keyed
	InvoiceID string
}

// InvoiceReasonInput is a step whose reason is kept.
type InvoiceReasonInput struct {
	InvoiceInput
	Reason string `validate:"line,max=500"`
}

// applyTo returns the lines, or nil if none are given.
func (input UpdateInvoiceInput) applyTo(m *ent.InvoiceMutation, currency string) ([]*stored.InvoiceLine, error) {
	for _, line := range input.Lines {
		validate.Trim(&line.Description)
		validate.BlankToNil(&line.SAC)
	}
	faults := validate.Struct(input)
	if input.Lines != nil && len(input.Lines) == 0 {
		faults.Add("lines", "AT_LEAST_ONE", "must have at least 1 entry")
	}
	var lines []*stored.InvoiceLine
	for i, given := range input.Lines {
		path := fmt.Sprint("lines.", i)
		pricing.NotNegative(&faults, path+".quantity", &given.Quantity)
		pricing.NotNegative(&faults, path+".unitAmount", &given.UnitAmount)
		pricing.CheckPercent(&faults, path+".discountPercent", given.DiscountPercent)
		pricing.CheckPercent(&faults, path+".taxPercent", given.TaxPercent)
		gross := given.Quantity.Mul(given.UnitAmount)
		line, err := pricing.Part{
			Description: given.Description, SAC: given.SAC, Quantity: given.Quantity, Gross: gross, Discount: gross.Mul(pricing.Or0(given.DiscountPercent)).Shift(-2),
		}.Line(decimal.NewFromInt(1), currency)
		if err != nil {
			faults.Add(path, "AMOUNT_REFUSED", "is refused: {cause}", err)
			continue
		}
		line.UnitAmount, line.TaxPercent, line.OwnTax = &given.UnitAmount, money.Tidy(pricing.Or0(given.TaxPercent)), given.TaxPercent != nil
		lines = append(lines, line)
	}
	if input.DueDays != nil {
		m.SetDueDays(*input.DueDays)
	}
	if validate.Trim(input.Note); relay.Deref(input.Note) != "" {
		m.SetNote(*input.Note)
	} else if input.Note != nil {
		m.ClearNote()
	}
	return lines, faults.Err()
}

// CreateInvoice writes a draft, and submits it if asked to.
func (s *Service) CreateInvoice(ctx context.Context, input CreateInvoiceInput) (*ent.Invoice, error) {
	return s.createInvoice(ctx, input, managing)
}

// Charge is CreateInvoice for a subscriber, which their point of sale may do too.
func (s *Service) Charge(ctx context.Context, input CreateInvoiceInput) (*ent.Invoice, error) {
	return s.createInvoice(ctx, input, serving)
}

func (s *Service) createInvoice(ctx context.Context, input CreateInvoiceInput, as role) (*ent.Invoice, error) {
	return onceAtDesk(ctx, s, input, input.AccountID, as, func(ctx context.Context, d *desk) (*ent.Invoice, error) {
		if d.account.BilledToID != nil {
			return nil, errConsolidated("accountID")
		}
		create := s.db.Invoice.Create().SetOrigin(invoice.OriginONE_OFF).SetDueDays(pricing.DefaultDueDays).SetExchangeRates([]*stored.AppliedRate{})
		if input.NeedsAcceptance {
			if create.SetAcceptance(invoice.AcceptanceAWAITED); d.account.PayerID == nil {
				return nil, fault.Invalid("needsAcceptance", "ACCEPTANCE_NEEDS_TENANT", "is only for a payer that is a tenant")
			}
		}
		lines, err := input.applyTo(create.Mutation(), d.account.Currency)
		if err != nil {
			return nil, err
		}
		draft, err := d.draft(ctx, create, lines)
		if err != nil || !input.Issue {
			return draft, err
		}
		return draft, d.submit(ctx, draft, false)
	})
}

// invoiceStep is one move in an invoice's life.
type invoiceStep struct {
	by   role
	from []invoice.Status
	// done completes "it can be".
	done string
}

// These are the moves that people make. Payments and credit notes make the others; see desk.apply.
var (
	editing    = invoiceStep{managing, []invoice.Status{invoice.StatusDRAFT}, "changed or deleted"}
	submitting = invoiceStep{managing, []invoice.Status{invoice.StatusDRAFT}, "issued"}
	deciding   = invoiceStep{approving, []invoice.Status{invoice.StatusPENDING_APPROVAL}, "approved or sent back"}
	voiding    = invoiceStep{managing, []invoice.Status{invoice.StatusDRAFT, invoice.StatusPENDING_APPROVAL, invoice.StatusISSUED}, "voided"}
	writingOff = invoiceStep{managing, []invoice.Status{invoice.StatusISSUED}, "written off"}
	crediting  = invoiceStep{managing, []invoice.Status{invoice.StatusISSUED, invoice.StatusPAID}, "credited"}
	paying     = invoiceStep{collecting, []invoice.Status{invoice.StatusISSUED, invoice.StatusUNCOLLECTIBLE}, "paid"}
)

func onInvoice[T any](ctx context.Context, s *Service, id string, step invoiceStep, work func(context.Context, *desk, *ent.Invoice) (T, error)) (none T, err error) {
	seen, err := s.db.Invoice.Get(ctx, id)
	if err != nil {
		return none, err
	}
	return atDesk(ctx, s, seen.AccountID, step.by, func(ctx context.Context, d *desk) (T, error) {
		inv, err := s.db.Invoice.Get(ctx, id)
		if err != nil {
			return none, err
		}
		if !slices.Contains(step.from, inv.Status) {
			return none, fault.New(fault.Conflict, "INVOICE_STATUS_WRONG", "the invoice is {status}, and can be {step} only when it is {allowed}", inv.Status, step.done, fault.OneOf(step.from)).With("status", inv.Status)
		}
		return work(ctx, d, inv)
	})
}

// moveInvoice takes a step once, and returns the invoice.
func (s *Service) moveInvoice(ctx context.Context, input interface{ key() string }, id string, step invoiceStep, work func(context.Context, *desk, *ent.Invoice) error) (*ent.Invoice, error) {
	return once(ctx, s, input, func(ctx context.Context) (*ent.Invoice, error) {
		return onInvoice(ctx, s, id, step, func(ctx context.Context, d *desk, inv *ent.Invoice) (*ent.Invoice, error) {
			if err := validate.Check(input); err != nil {
				return nil, err
			}
			return inv, work(ctx, d, inv)
		})
	})
}

func requireOneOff(inv *ent.Invoice) error {
	if inv.Origin != invoice.OriginONE_OFF {
		return fault.New(fault.Conflict, "DRAFT_IS_GENERATED", "this draft follows from a subscription or from approved work: issue it or void it")
	}
	return nil
}

// UpdateInvoice changes a one-off draft.
func (s *Service) UpdateInvoice(ctx context.Context, id string, input UpdateInvoiceInput) (*ent.Invoice, error) {
	return onInvoice(ctx, s, id, editing, func(ctx context.Context, d *desk, inv *ent.Invoice) (*ent.Invoice, error) {
		update := inv.Update()
		lines, err := input.applyTo(update.Mutation(), inv.Currency)
		if err := cmp.Or(requireOneOff(inv), err); err != nil {
			return nil, err
		}
		if lines == nil {
			lines = inv.Lines
		}
		if _, err := d.write(update.Mutation(), lines); err != nil {
			return nil, err
		}
		return update.Save(ctx)
	})
}

// DeleteInvoice removes a one-off draft. It has no number, so it leaves no gap.
func (s *Service) DeleteInvoice(ctx context.Context, id string) (string, error) {
	return onInvoice(ctx, s, id, editing, func(ctx context.Context, _ *desk, inv *ent.Invoice) (string, error) {
		if err := requireOneOff(inv); err != nil {
			return "", err
		}
		return id, s.db.Invoice.DeleteOne(inv).Exec(ctx)
	})
}

// IssueInvoice issues a draft, or puts it up for approval if the seller asks for that.
func (s *Service) IssueInvoice(ctx context.Context, input InvoiceInput) (*ent.Invoice, error) {
	return s.moveInvoice(ctx, input, input.InvoiceID, submitting, func(ctx context.Context, d *desk, inv *ent.Invoice) error { return d.submit(ctx, inv, false) })
}

// ApproveInvoice issues one that is within the approver's spending limit.
func (s *Service) ApproveInvoice(ctx context.Context, input InvoiceInput) (*ent.Invoice, error) {
	return s.moveInvoice(ctx, input, input.InvoiceID, deciding, func(ctx context.Context, d *desk, inv *ent.Invoice) error {
		if err := d.issue(ctx, inv); err != nil {
			return err
		}
		return viewer.RequireToSpend(ctx, permission.BillingApprove, inv.Total())
	})
}

// SendBackInvoice makes it a draft again.
func (s *Service) SendBackInvoice(ctx context.Context, input InvoiceReasonInput) (*ent.Invoice, error) {
	return s.moveInvoice(ctx, input, input.InvoiceID, deciding, func(ctx context.Context, _ *desk, inv *ent.Invoice) error {
		return keep(ctx, inv, inv.Update().SetStatus(invoice.StatusDRAFT).SetStatusReason(input.Reason))
	})
}

// VoidInvoice withdraws one. A subscription does not bill it again. Work can be invoiced again.
func (s *Service) VoidInvoice(ctx context.Context, input InvoiceReasonInput) (*ent.Invoice, error) {
	return s.moveInvoice(ctx, input, input.InvoiceID, voiding, func(ctx context.Context, d *desk, inv *ent.Invoice) error {
		if inv.PaidMinor+inv.CreditedMinor > 0 {
			return fault.New(fault.Conflict, "INVOICE_HAS_PAYMENTS", "part of the invoice has been paid or credited: issue a credit note for the rest").With("next", "issueCreditNote")
		}
		return d.void(ctx, inv, input.Reason)
	})
}

// WriteOffInvoice gives up on what is due. A payment that comes after all undoes that.
func (s *Service) WriteOffInvoice(ctx context.Context, input InvoiceReasonInput) (*ent.Invoice, error) {
	return s.moveInvoice(ctx, input, input.InvoiceID, writingOff, func(ctx context.Context, d *desk, inv *ent.Invoice) error {
		return d.writeOff(ctx, inv, input.Reason)
	})
}
