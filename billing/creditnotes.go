package billing

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/ledger"
	"github.com/teleops/teleops/billing/parties"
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
		return onInvoice(ctx, s, input.InvoiceID, "issueCreditNote", func(ctx context.Context, d *desk, inv *ent.Invoice) (*ent.CreditNote, error) {
			if err := validate.Check(input); err != nil {
				return nil, err
			}
			open, err := loadCreditable(ctx, inv)
			if err != nil {
				return nil, err
			}
			amounts, err := input.amounts(inv, open.left)
			if err != nil {
				return nil, err
			}
			return d.credit(ctx, open, open.ofLines(amounts), input.Reason)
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
	open, err := loadCreditable(ctx, inv)
	return open.left, err
}

// takeBack undoes what was billed too much, on an invoice of any account of the family.
func (d *desk) takeBack(ctx context.Context, invoiceID string, byLine map[int]int64, reason string) error {
	inv, err := d.db.Invoice.Get(ctx, invoiceID)
	if err != nil {
		return err
	}
	owner, ownerErr := d.kin(ctx, inv.AccountID)
	open, err := loadCreditable(ctx, inv)
	if err != nil {
		return err
	}
	left := open.left
	amounts := make([]int64, len(left))
	for at, amount := range byLine {
		amounts[at] = min(amount, left[at]) // The seller may have credited it by hand.
	}
	switch err = ownerErr; {
	case err != nil, slices.Max(amounts) == 0, inv.Status == invoice.StatusVOID:
	case inv.Number == nil:
		err = owner.trim(ctx, inv, amounts)
	default:
		lost := *inv
		if err = owner.reinstate(ctx, inv); err == nil {
			_, err = owner.credit(ctx, open, open.ofLines(amounts), reason)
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

// credit issues a credit note, and undoes its share of what the invoice was for.
func (d *desk) credit(ctx context.Context, open creditable, amounts creditAmounts, reason string) (*ent.CreditNote, error) {
	note, returned, err := d.bookCreditNote(ctx, open, amounts, reason)
	if err != nil {
		return nil, err
	}
	if err := d.takeCreditsBack(ctx, open.invoice, note.TotalMinor, creditgrant.SourcePURCHASE, "Their invoice was credited."); err != nil {
		return nil, err
	}
	if err := d.noteCredited(ctx, open.invoice, amounts.lines); err != nil {
		return nil, err
	}
	if returned == 0 {
		return note, nil
	}
	return note, d.offset(ctx, returned)
}

// bookCreditNote stores a note, lowers what is due, and puts what was paid beyond that in the wallet. It returns that amount too.
func (d *desk) bookCreditNote(ctx context.Context, open creditable, amounts creditAmounts, reason string) (*ent.CreditNote, int64, error) {
	inv := open.invoice
	dated, err := d.nextNumber(ctx, "CN", *d.seller.CreditNoteTemplate)
	if err != nil {
		return nil, 0, err
	}
	note, err := parties.Of(d.account, d.db.CreditNote.Create()).SetInvoiceID(inv.ID).SetSandbox(inv.Sandbox).SetReason(reason).
		SetNumber(dated.number).SetIssuedOn(dated.day).SetFinancialYear(dated.year).
		SetLines(open.noteLines(amounts)).SetTaxes(amounts.taxes).SetSubtotalMinor(amounts.subtotal()).SetTotalMinor(amounts.total()).Save(ctx)
	if err != nil {
		return nil, 0, takenNumber(err, dated.number)
	}
	title := "Credit note " + note.Number + " for invoice " + *inv.Number
	returned, err := d.postCreditNote(ctx, inv, note, title)
	if err != nil {
		return nil, 0, err
	}
	if err := d.emitInvoice(ctx, stored.InvoiceCredited, inv); err != nil {
		return nil, 0, err
	}
	return note, returned, d.tellOfAmount(ctx, stored.CreditNoteNotice, note.ID, note.Total(), title, note.Total().Display()+" is credited. The reason: "+reason)
}

func (d *desk) postCreditNote(ctx context.Context, inv *ent.Invoice, note *ent.CreditNote, title string) (returned int64, err error) {
	excess := max(note.TotalMinor-inv.DueMinor, 0)
	withheld := money.Share(inv.WithheldMinor, excess, max(inv.PaidMinor, 1)) // The seller never had that, so it is no money to give back.
	returned = excess - withheld
	bonus := min(returned, inv.PaidByBonusMinor)
	if err := d.postSale(ctx, inv, title, -note.SubtotalMinor, -note.TotalMinor); err != nil {
		return 0, err
	}
	if err := d.apply(ctx, inv, paydown{paid: -excess, byBonus: -bonus, withheld: -withheld, credited: note.TotalMinor}); err != nil {
		return 0, err
	}
	err = d.post(ctx, "Tax no longer withheld on invoice "+*inv.Number, &inv.ID, ledger.Move{Debit: stored.Receivable, Credit: stored.Withheld, Amount: withheld})
	if err != nil || returned == 0 {
		return 0, err
	}
	_, err = d.changeWallet(ctx, walletChange{
		kind: wallettransaction.KindCREDIT, cash: returned - bonus, bonus: bonus, against: stored.Receivable, description: title, invoiceID: &inv.ID,
	})
	return returned, err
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
