package billing

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/ledger"
	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/creditgrant"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/wallettransaction"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/schema/stored"
)

// IssueCreditNoteInput takes back parts of an invoice's lines or, with none given, all that is left.
type IssueCreditNoteInput struct {
	InvoiceReasonInput
	Lines []*CreditLineInput `validate:"max=1000"`
}

// CreditLineInput is an amount before tax, off the line with that number.
type CreditLineInput struct {
	Line   int
	Amount decimal.Decimal
}

// IssueCreditNote corrects an invoice.
func (s *Service) IssueCreditNote(ctx context.Context, input IssueCreditNoteInput) (*ent.CreditNote, error) {
	return once(ctx, s, input, func(ctx context.Context) (*ent.CreditNote, error) {
		return onInvoice(ctx, s, input.InvoiceID, crediting, func(ctx context.Context, d *desk, inv *ent.Invoice) (*ent.CreditNote, error) {
			left, err := uncredited(ctx, inv)
			if err := cmp.Or(validate.Check(input), err); err != nil {
				return nil, err
			}
			amounts, err := input.amounts(inv, left)
			if err != nil {
				return nil, err
			}
			return d.credit(ctx, inv, left, amounts, input.Reason)
		})
	})
}

func (input IssueCreditNoteInput) amounts(inv *ent.Invoice, left []int64) ([]int64, error) {
	if input.Lines == nil {
		return left, nil
	}
	var faults fault.Fields
	if len(input.Lines) == 0 {
		faults.Add("lines", "CREDIT_LINES_REQUIRED", "must have at least 1 entry, or be left out to credit everything")
	}
	amounts := make([]int64, len(left))
	for i, given := range input.Lines {
		amount, err := money.FromMajor(given.Amount, inv.Currency)
		switch at, path := given.Line-1, fmt.Sprint("lines.", i); {
		case at < 0 || at >= len(left) || amounts[at] > 0:
			faults.Add(path+".line", "CREDIT_LINE_UNKNOWN", "must be from 1 to {lines}, and be given once", len(left))
		case err != nil:
			faults.AddError(path+".amount", err)
		case amount.MinorUnits <= 0 || amount.MinorUnits > left[at]:
			faults.Add(path+".amount", "CREDIT_EXCEEDS_LINE", "must be more than 0, and at most the {left} that is left of the line", money.Money{MinorUnits: left[at], Currency: inv.Currency})
		default:
			amounts[at] = amount.MinorUnits
		}
	}
	return amounts, faults.Err()
}

// uncredited returns what credit notes have left of each line.
func uncredited(ctx context.Context, inv *ent.Invoice) ([]int64, error) {
	left := make([]int64, len(inv.Lines))
	for i, line := range inv.Lines {
		left[i] = line.Amount.MinorUnits
	}
	notes, err := inv.QueryCreditNotes().All(ctx)
	for _, note := range notes {
		for _, line := range note.Lines {
			left[line.Line-1] -= line.Amount.MinorUnits
		}
	}
	return left, err
}

// takeBack undoes what was billed too much, on an invoice of any account of the family.
func (d *desk) takeBack(ctx context.Context, invoiceID string, byLine map[int]int64, reason string) error {
	inv, err := d.db.Invoice.Get(ctx, invoiceID)
	if err != nil {
		return err
	}
	owner, ownerErr := d.kin(ctx, inv.AccountID)
	left, err := uncredited(ctx, inv)
	amounts := make([]int64, len(left))
	for at, amount := range byLine {
		amounts[at] = min(amount, left[at]) // The seller may have credited it by hand.
	}
	switch err = cmp.Or(ownerErr, err); {
	case err != nil, slices.Max(amounts) == 0, inv.Status == invoice.StatusVOID:
	case inv.Number == nil:
		err = owner.trim(ctx, inv, amounts)
	default:
		lost := *inv
		if err = owner.reinstate(ctx, inv); err == nil {
			_, err = owner.credit(ctx, inv, left, amounts, reason)
		}
		if err == nil && lost.Status == invoice.StatusUNCOLLECTIBLE && inv.DueMinor > 0 {
			err = owner.writeOff(ctx, inv, *lost.StatusReason)
		}
	}
	return err
}

// trim is credit for an invoice that is not issued yet.
func (d *desk) trim(ctx context.Context, inv *ent.Invoice, amounts []int64) error {
	for at, line := range inv.Lines {
		if amounts[at] > 0 {
			line.Amount.MinorUnits, line.Discount.MinorUnits, line.UnitAmount, line.Period = line.Amount.MinorUnits-amounts[at], 0, nil, nil
			line.Description += ", less " + d.money(amounts[at]).Display() + " that is no longer due"
		}
	}
	update := inv.Update()
	total, err := d.write(update.Mutation(), inv.Lines)
	if err := cmp.Or(err, keep(ctx, inv, update)); err != nil || total > 0 {
		return err
	}
	return d.void(ctx, inv, "Nothing is left to bill.")
}

// creditedTaxes rounds the tax on all that has been credited so far, and takes the difference. So
// credit notes that cover an invoice give back exactly its tax, however they split it.
func creditedTaxes(inv *ent.Invoice, left, amounts []int64) []*stored.TaxLine {
	var before, after []tax.Base
	for at, line := range inv.Lines {
		base := tax.Base{Amount: line.Amount, RatePercent: line.TaxPercent}
		base.Amount.MinorUnits -= left[at]
		before = append(before, base)
		base.Amount.MinorUnits += amounts[at]
		after = append(after, base)
	}
	earlier, taxes := tax.Components(inv.Supply.Components).On(before), tax.Components(inv.Supply.Components).On(after)
	for i, line := range taxes {
		line.Taxable.MinorUnits -= earlier[i].Taxable.MinorUnits
		line.Amount.MinorUnits -= earlier[i].Amount.MinorUnits
	}
	return slices.DeleteFunc(taxes, func(line *stored.TaxLine) bool { return line.Taxable.MinorUnits == 0 })
}

func (d *desk) credit(ctx context.Context, inv *ent.Invoice, left, amounts []int64, reason string) (*ent.CreditNote, error) {
	var (
		lines    []*stored.CreditLine
		subtotal int64
	)
	for at, line := range inv.Lines {
		if subtotal += amounts[at]; amounts[at] > 0 {
			lines = append(lines, &stored.CreditLine{Line: at + 1, Description: line.Description, SAC: line.SAC, Amount: d.money(amounts[at]), TaxPercent: line.TaxPercent})
		}
	}
	taxes := creditedTaxes(inv, left, amounts)
	dated, err := d.nextNumber(ctx, "CN", *d.seller.CreditNoteTemplate)
	if err != nil {
		return nil, err
	}
	note, err := parties.Of(d.account, d.db.CreditNote.Create()).SetInvoiceID(inv.ID).SetSandbox(inv.Sandbox).SetReason(reason).
		SetNumber(dated.number).SetIssuedOn(dated.day).SetFinancialYear(dated.year).
		SetLines(lines).SetTaxes(taxes).SetSubtotalMinor(subtotal).SetTotalMinor(subtotal + tax.Sum(taxes)).Save(ctx)
	if err != nil {
		return nil, takenNumber(err, dated.number)
	}
	title := "Credit note " + note.Number + " for invoice " + *inv.Number
	excess := max(note.TotalMinor-inv.DueMinor, 0)
	withheld := money.Share(inv.WithheldMinor, excess, max(inv.PaidMinor, 1)) // The seller never had that, so it is no money to give back.
	back := excess - withheld
	bonus := min(back, inv.PaidByBonusMinor)
	err = cmp.Or(d.postSale(ctx, inv, title, -subtotal, -note.TotalMinor), d.apply(ctx, inv, paydown{paid: -excess, byBonus: -bonus, withheld: -withheld, credited: note.TotalMinor}),
		d.post(ctx, "Tax no longer withheld on invoice "+*inv.Number, &inv.ID, ledger.Move{Debit: stored.Receivable, Credit: stored.Withheld, Amount: withheld}),
		d.emitInvoice(ctx, stored.InvoiceCredited, inv), d.tellOfAmount(ctx, stored.CreditNoteNotice, note.ID, note.Total(), title, note.Total().Display()+" is credited. The reason: "+reason))
	if err = cmp.Or(err, d.takeCreditsBack(ctx, inv, note.TotalMinor, creditgrant.SourcePURCHASE, "Their invoice was credited."), d.noteCredited(ctx, inv, amounts)); err != nil || back == 0 {
		return note, err
	}
	_, err = d.changeWallet(ctx, walletChange{
		kind: wallettransaction.KindCREDIT, cash: back - bonus, bonus: bonus, against: stored.Receivable, description: title, invoiceID: &inv.ID,
	})
	return note, cmp.Or(err, d.offset(ctx, back))
}

// offset spends what a credit note gave back on the unpaid invoices, also in part. So a change of plan asks only for the difference.
func (d *desk) offset(ctx context.Context, amount int64) error {
	invoices, err := d.unpaid().All(ctx)
	for _, inv := range invoices {
		if part := min(amount, inv.DueMinor); err == nil && part > 0 && !awaitsPayer(inv) {
			amount, err = amount-part, d.draw(ctx, inv, part)
		}
	}
	return err
}
