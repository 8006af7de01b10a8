package billing

import (
	"cmp"
	"context"
	"fmt"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/ledger"
	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/ledgerentry"
	"github.com/teleops/teleops/ent/payment"
	"github.com/teleops/teleops/ent/wallettransaction"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// Receipt is money that the seller has received.
type Receipt struct {
	Keyed
	Amount     *money.Input
	Method     stored.PaymentMethod
	Reference  *string `validate:"omitnil,line,max=200"`
	ReceivedOn *civil.Date
	// RefuseRepeatedReference is off by default, since one transfer may rightly be recorded in parts.
	RefuseRepeatedReference bool
}

// RecordPaymentInput is money for an invoice. What is over goes to the wallet, unless it says otherwise.
type RecordPaymentInput struct {
	Receipt
	InvoiceID             string
	Withheld              *decimal.Decimal
	WithholdAtAccountRate bool
	ExcessToInvoiceID     *string
	RefundExcess          bool
}

// TopUpWalletInput is money for a wallet. With months, it is a prepayment.
type TopUpWalletInput struct {
	Receipt
	AccountID         string
	Months            *int
	PayInvoicesInPart bool
}

// Prepayment is what paying some months ahead costs, and puts in the wallet.
type Prepayment struct {
	Cost, Bonus, Credit money.Money
	BonusPercent        decimal.Decimal
}

// newPayment checks a receipt, and returns its row to be.
func (d *desk) newPayment(ctx context.Context, r Receipt, status payment.Status) (*ent.PaymentCreate, error) {
	validate.BlankToNil(&r.Reference)
	faults := validate.Struct(r)
	amount, day := d.amountOf(r.Amount, &faults), *cmp.Or(r.ReceivedOn, &d.today)
	if day.After(d.today) {
		faults.Add("receivedOn", "DATE_AFTER_TODAY", "must not be after today, {today}", d.today)
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	if r.RefuseRepeatedReference {
		if err := d.refuseRepeatedReference(ctx, r.Reference, ""); err != nil {
			return nil, err
		}
	}
	create := parties.Of(d.account, d.db.Payment.Create()).SetStatus(status).SetAmountMinor(amount).SetMethod(r.Method).SetReceivedOn(day)
	if r.Reference != nil {
		create.SetReference(*r.Reference).SetReferenceKey(referenceKey(*r.Reference))
	}
	return create, nil
}

// postOn is post for money that may have been received before today.
func (d *desk) postOn(ctx context.Context, day civil.Date, description string, invoiceID *string, moves ...ledger.Move) error {
	return ledger.Posting{Day: day, Description: description, InvoiceID: invoiceID}.Post(ctx, d.db, d.account, moves...)
}

// book is the one way in which money pays an invoice. What the invoice no longer needs goes to the wallet.
func (d *desk) book(ctx context.Context, p *ent.Payment, inv *ent.Invoice) error {
	if err := d.reinstate(ctx, inv); err != nil {
		return err
	}
	withheld := min(p.WithheldMinor, inv.DueMinor)
	applied := min(p.AmountMinor, inv.DueMinor-withheld)
	if err := keep(ctx, p, p.Update().SetStatus(payment.StatusRECEIVED).SetWithheldMinor(withheld).SetAppliedMinor(applied)); err != nil {
		return err
	}
	if err := d.emitPayment(ctx, stored.PaymentReceived, p); err != nil {
		return err
	}
	if applied+withheld > 0 {
		if err := d.payDown(ctx, p, inv); err != nil {
			return err
		}
	}
	if p.AmountMinor > applied {
		_, err := d.changeWallet(ctx, walletChange{
			kind: wallettransaction.KindTOP_UP, cash: p.AmountMinor - applied, against: stored.Cash,
			description: "Overpayment of invoice " + *inv.Number, paymentID: &p.ID, postedOn: &p.ReceivedOn,
		})
		if err != nil {
			return err
		}
	}
	return d.sendInvoiceReceipt(ctx, p, inv)
}

// payDown lowers what is due by what a payment applies and withholds, as of the day on which it was received.
func (d *desk) payDown(ctx context.Context, p *ent.Payment, inv *ent.Invoice) error {
	if err := d.apply(ctx, inv, paydown{paid: p.AppliedMinor + p.WithheldMinor, withheld: p.WithheldMinor}); err != nil {
		return err
	}
	received := ledger.Move{Debit: stored.Cash, Credit: stored.Receivable, Amount: p.AppliedMinor}
	if err := d.postOn(ctx, p.ReceivedOn, "Payment for invoice "+*inv.Number+referenceOf(p), &inv.ID, received); err != nil {
		return err
	}
	withheld := ledger.Move{Debit: stored.Withheld, Credit: stored.Receivable, Amount: p.WithheldMinor}
	if err := d.postOn(ctx, p.ReceivedOn, "Tax withheld on invoice "+*inv.Number, &inv.ID, withheld); err != nil {
		return err
	}
	if inv.Status != invoice.StatusPAID || !p.ReceivedOn.Before(d.today) {
		return nil
	}
	return d.backdatePaidAt(ctx, inv)
}

// backdatePaidAt dates an invoice's full payment by the latest day on which anything lowered what was due.
func (d *desk) backdatePaidAt(ctx context.Context, inv *ent.Invoice) error {
	last, err := d.db.LedgerEntry.Query().Where(ledgerentry.InvoiceID(inv.ID), ledgerentry.Credit(stored.Receivable)).
		Order(ent.Desc(ledgerentry.FieldPostedOn)).First(ctx)
	if err != nil {
		return fmt.Errorf("find the last payment of %s: %w", inv.ID, err)
	}
	if !last.PostedOn.Before(d.today) {
		return nil
	}
	return keep(ctx, inv, inv.Update().SetPaidAt(d.midnight(last.PostedOn)))
}

func referenceOf(p *ent.Payment) string {
	if p.Reference == nil {
		return ""
	}
	return " (" + *p.Reference + ")"
}

// RecordPayment pays part or all of an invoice.
func (s *Service) RecordPayment(ctx context.Context, input RecordPaymentInput) (*ent.Payment, error) {
	return once(ctx, s, input, func(ctx context.Context) (*ent.Payment, error) {
		return onInvoice(ctx, s, input.InvoiceID, "recordPayment", func(ctx context.Context, d *desk, inv *ent.Invoice) (*ent.Payment, error) {
			create, err := d.newPayment(ctx, input.Receipt, payment.StatusRECEIVED)
			if err != nil {
				return nil, err
			}
			amount, _ := create.Mutation().AmountMinor()
			withheld, err := d.withheldBeside(ctx, inv, amount, input)
			if err != nil {
				return nil, err
			}
			p, err := create.SetInvoiceID(inv.ID).SetWithheldMinor(withheld).Save(ctx)
			if err != nil {
				return nil, err
			}
			if err := d.book(ctx, p, inv); err != nil {
				return nil, err
			}
			return p, d.passExcessOn(ctx, p, input)
		})
	})
}

// withheldBeside returns the tax that was withheld beside an amount: what the input says, or what the account's rate gives.
func (d *desk) withheldBeside(ctx context.Context, inv *ent.Invoice, amount int64, input RecordPaymentInput) (int64, error) {
	if input.WithholdAtAccountRate && input.Withheld != nil {
		return 0, fault.Invalid("withheld", "WITHHELD_GIVEN_TWICE", "must be left out with withholdAtAccountRate")
	}
	if input.WithholdAtAccountRate {
		return withheldWith(d.account, inv, amount), nil
	}
	withheld, err := readWithheld(inv, pricing.Or0(input.Withheld))
	if err != nil {
		return 0, err
	}
	agreed := withholdable(d.account, inv)
	if withheld > agreed && d.isAtCounter(ctx, permission.PaymentsManage) {
		return 0, fault.At(fault.Forbidden, "withheld", "WITHHELD_ABOVE_RATE", "needs payments.manage, above the {agreed} of the account's rate", d.money(agreed))
	}
	return withheld, nil
}

func readWithheld(inv *ent.Invoice, given decimal.Decimal) (int64, error) {
	withheld, err := money.FromMajor(given, inv.Currency)
	if err != nil || withheld.MinorUnits < 0 || withheld.MinorUnits >= owed(inv) {
		due := money.Money{MinorUnits: owed(inv), Currency: inv.Currency}
		return 0, fault.Invalid("withheld", "WITHHELD_OUT_OF_RANGE", "must be an amount from 0 to less than the {due} that is due", due)
	}
	return withheld.MinorUnits, nil
}

func (d *desk) passExcessOn(ctx context.Context, p *ent.Payment, input RecordPaymentInput) error {
	excess := p.AmountMinor - p.AppliedMinor
	switch {
	case input.RefundExcess && input.ExcessToInvoiceID != nil:
		return fault.Invalid("refundExcess", "EXCESS_GOES_ONE_WAY", "must be left out with excessToInvoiceID")
	case excess > 0 && input.RefundExcess:
		_, err := d.refund(ctx, p, giveBack{amount: excess, reason: "It was more than was due."})
		return cmp.Or(err, viewer.RequireToSpend(ctx, permission.PaymentsManage, d.money(excess)))
	case excess > 0 && input.ExcessToInvoiceID != nil:
		other, err := d.unpaid().Where(invoice.ID(*input.ExcessToInvoiceID)).Only(ctx)
		if err != nil {
			return cmp.Or[error](ent.MaskNotFound(err), fault.Invalid("excessToInvoiceID", "EXCESS_INVOICE_INVALID", "must be another unpaid invoice of the same account"))
		}
		return d.draw(ctx, other, min(excess, other.DueMinor))
	}
	return nil
}

// TopUpWallet records money for the wallet, which then pays what it covers of the arrears.
func (s *Service) TopUpWallet(ctx context.Context, input TopUpWalletInput) (*ent.WalletTransaction, error) {
	return onceAtDesk(ctx, s, input, input.AccountID, collecting, func(ctx context.Context, d *desk) (*ent.WalletTransaction, error) {
		create, err := d.newPayment(ctx, input.Receipt, payment.StatusRECEIVED)
		if err != nil {
			return nil, err
		}
		p, err := create.Save(ctx)
		if err != nil {
			return nil, err
		}
		if input.Months == nil {
			return d.bookTopUp(ctx, p, topUp{description: "Top-up" + referenceOf(p), paysInPart: input.PayInvoicesInPart})
		}
		offer, err := d.prepayment(ctx, *input.Months)
		if err != nil {
			return nil, err
		}
		if offer.Cost != p.Amount() {
			return nil, fault.Invalid("amount", "PREPAYMENT_AMOUNT_WRONG", "must be {amount}, which is what {months} months cost", offer.Cost, *input.Months).With("required", offer.Cost.String())
		}
		description := fmt.Sprintf("Prepayment of %d months", *input.Months)
		return d.bookTopUp(ctx, p, topUp{description: description, bonus: offer.Bonus.MinorUnits, paysInPart: input.PayInvoicesInPart})
	})
}

// topUp is how a payment goes into the wallet.
type topUp struct {
	description string
	bonus       int64
	// paysInPart has the wallet pay the oldest invoices as far as it can. Otherwise it pays only those that it covers.
	paysInPart bool
}

func (d *desk) bookTopUp(ctx context.Context, p *ent.Payment, how topUp) (*ent.WalletTransaction, error) {
	if err := d.emitPayment(ctx, stored.PaymentReceived, p); err != nil {
		return nil, err
	}
	transaction, err := d.changeWallet(ctx, walletChange{
		kind: wallettransaction.KindTOP_UP, cash: p.AmountMinor, bonus: how.bonus, against: stored.Cash,
		description: how.description, paymentID: &p.ID, postedOn: &p.ReceivedOn,
	})
	if err != nil {
		return nil, err
	}
	before := d.available()
	if how.paysInPart {
		err = d.offset(ctx, before)
	} else {
		err = d.payArrears(ctx)
	}
	if err != nil {
		return nil, err
	}
	return transaction, d.sendTopUpReceipt(ctx, p, before-d.available())
}

// Prepayment stores nothing.
func (s *Service) Prepayment(ctx context.Context, accountID string, months int) (*Prepayment, error) {
	ctx, d, err := s.read(ctx, accountID)
	if err != nil {
		return nil, err
	}
	return d.prepayment(ctx, months)
}

func (d *desk) prepayment(ctx context.Context, months int) (*Prepayment, error) {
	const mostMonths = 60
	if months < 1 || months > mostMonths {
		return nil, fault.Invalid("months", "FROM_ONE_TO", "must be from 1 to {most}", mostMonths)
	}
	offer := &Prepayment{Credit: d.money(0)}
	for _, sub := range d.live() {
		monthly, err := d.monthlyMinimum(ctx, sub)
		if err != nil {
			return nil, err
		}
		offer.Credit.MinorUnits += monthly * int64(months)
	}
	if offer.Credit.MinorUnits == 0 {
		return nil, fault.At(fault.Conflict, "months", "NOTHING_TO_PREPAY", "cannot be paid ahead: the account has no plan with a minimum charge")
	}
	for _, bonus := range d.seller.PrepaymentBonuses {
		if months >= bonus.Months {
			offer.BonusPercent = decimal.Max(offer.BonusPercent, bonus.Percent)
		}
	}
	offer.Bonus = offer.Credit.Percent(offer.BonusPercent)
	offer.Cost = d.money(offer.Credit.MinorUnits - offer.Bonus.MinorUnits)
	return offer, nil
}
