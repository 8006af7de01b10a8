package billing

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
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
	return once(ctx, s, input, func(ctx context.Context) (*ent.Invoice, error) {
		inv, err := s.writeInvoice(ctx, input, as)
		if err != nil {
			return nil, err
		}
		return s.reloadInvoice(ctx, inv)
	})
}

func (s *Service) writeInvoice(ctx context.Context, input CreateInvoiceInput, as role) (*ent.Invoice, error) {
	return atDesk(ctx, s, input.AccountID, as, func(ctx context.Context, d *desk) (*ent.Invoice, error) {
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

// moveInvoice takes a step once, and returns the invoice.
func (s *Service) moveInvoice(ctx context.Context, input interface{ key() string }, id, mutation string, work func(context.Context, *desk, *ent.Invoice) error) (*ent.Invoice, error) {
	return once(ctx, s, input, func(ctx context.Context) (*ent.Invoice, error) {
		inv, err := onInvoice(ctx, s, id, mutation, func(ctx context.Context, d *desk, inv *ent.Invoice) (*ent.Invoice, error) {
			if err := validate.Check(input); err != nil {
				return nil, err
			}
			return inv, work(ctx, d, inv)
		})
		if err != nil {
			return nil, err
		}
		return s.reloadInvoice(ctx, inv)
	})
}

// reloadInvoice returns an invoice as settling its account has left it, which may have sent it or paid it from the wallet.
func (s *Service) reloadInvoice(ctx context.Context, inv *ent.Invoice) (*ent.Invoice, error) {
	current, err := s.db.Invoice.Get(system.Context(ctx), inv.ID)
	if err != nil {
		return nil, fmt.Errorf("reload invoice %s: %w", inv.ID, err)
	}
	return current, nil
}

// UpdateInvoice changes a one-off draft.
func (s *Service) UpdateInvoice(ctx context.Context, id string, input UpdateInvoiceInput) (*ent.Invoice, error) {
	return onInvoice(ctx, s, id, "updateInvoice", func(ctx context.Context, d *desk, inv *ent.Invoice) (*ent.Invoice, error) {
		update := inv.Update()
		lines, err := input.applyTo(update.Mutation(), inv.Currency)
		if err != nil {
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
	return onInvoice(ctx, s, id, "deleteInvoice", func(ctx context.Context, _ *desk, inv *ent.Invoice) (string, error) {
		return id, s.db.Invoice.DeleteOne(inv).Exec(ctx)
	})
}

// IssueInvoice issues a draft, or puts it up for approval if the seller asks for that.
func (s *Service) IssueInvoice(ctx context.Context, input InvoiceInput) (*ent.Invoice, error) {
	return s.moveInvoice(ctx, input, input.InvoiceID, "issueInvoice", func(ctx context.Context, d *desk, inv *ent.Invoice) error { return d.submit(ctx, inv, false) })
}

// ApproveInvoice issues one that is within the approver's spending limit.
func (s *Service) ApproveInvoice(ctx context.Context, input InvoiceInput) (*ent.Invoice, error) {
	return s.moveInvoice(ctx, input, input.InvoiceID, "approveInvoice", func(ctx context.Context, d *desk, inv *ent.Invoice) error {
		if err := d.issue(ctx, inv); err != nil {
			return err
		}
		// Issuing takes today's tax, so the total may be above the one that was checked.
		return viewer.RequireToSpend(ctx, permission.BillingApprove, inv.Total())
	})
}

// SendBackInvoice makes it a draft again.
func (s *Service) SendBackInvoice(ctx context.Context, input InvoiceReasonInput) (*ent.Invoice, error) {
	return s.moveInvoice(ctx, input, input.InvoiceID, "sendBackInvoice", func(ctx context.Context, _ *desk, inv *ent.Invoice) error {
		return keep(ctx, inv, inv.Update().SetStatus(invoice.StatusDRAFT).SetStatusReason(input.Reason))
	})
}

// VoidInvoice withdraws one. A subscription does not bill it again by itself, but it can be reissued. Work can be invoiced again.
func (s *Service) VoidInvoice(ctx context.Context, input InvoiceReasonInput) (*ent.Invoice, error) {
	return s.moveInvoice(ctx, input, input.InvoiceID, "voidInvoice", func(ctx context.Context, d *desk, inv *ent.Invoice) error {
		return d.void(ctx, inv, input.Reason)
	})
}

// WriteOffInvoice gives up on what is due. A payment that comes after all undoes that.
func (s *Service) WriteOffInvoice(ctx context.Context, input InvoiceReasonInput) (*ent.Invoice, error) {
	return s.moveInvoice(ctx, input, input.InvoiceID, "writeOffInvoice", func(ctx context.Context, d *desk, inv *ent.Invoice) error {
		return d.writeOff(ctx, inv, input.Reason)
	})
}
