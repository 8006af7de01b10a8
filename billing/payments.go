package billing

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/ledger"
	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/payment"
	"github.com/teleops/teleops/ent/wallettransaction"
	"github.com/teleops/teleops/internal/calendar"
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
}

// RecordPaymentInput is money for an invoice. What is over goes to the wallet, unless it says otherwise.
type RecordPaymentInput struct {
	Receipt
	InvoiceID         string
	Withheld          *decimal.Decimal
	ExcessToInvoiceID *string
	RefundExcess      bool
}

// TopUpWalletInput is money for a wallet. With months, it is a prepayment.
type TopUpWalletInput struct {
	Receipt
	AccountID string
	Months    *int
}

// Prepayment is what paying some months ahead costs, and puts in the wallet.
type Prepayment struct {
	Cost, Bonus, Credit money.Money
	BonusPercent        decimal.Decimal
}

// newPayment checks a receipt, and returns its row to be.
func (d *desk) newPayment(r Receipt, status payment.Status) (*ent.PaymentCreate, error) {
	validate.BlankToNil(&r.Reference)
	faults := validate.Struct(r)
	amount, day := d.amountOf(r.Amount, &faults), *cmp.Or(r.ReceivedOn, &d.today)
	if day.After(d.today) {
		faults.Add("receivedOn", "DATE_AFTER_TODAY", "must not be after today, {today}", d.today)
	}
	return parties.Of(d.account, d.db.Payment.Create()).SetStatus(status).SetAmountMinor(amount).SetMethod(r.Method).
		SetNillableReference(r.Reference).SetReceivedOn(day), faults.Err()
}

// acknowledge says where the money goes. It takes the invoice as it was before, or nil for a top-up.
func (d *desk) acknowledge(ctx context.Context, p *ent.Payment, inv *ent.Invoice) error {
	text := []string{"It was received on " + calendar.Words(p.ReceivedOn) + "."}
	if inv != nil && p.AppliedMinor > 0 {
		left := "which is now paid"
		if due := inv.DueMinor - p.AppliedMinor - p.WithheldMinor; due > 0 {
			left = "of which " + d.money(due).Display() + " is left"
		}
		text = append(text, d.money(p.AppliedMinor).Display()+" went to invoice "+*inv.Number+", "+left+".")
	}
	if rest := p.AmountMinor - p.AppliedMinor; rest > 0 {
		text = append(text, d.money(rest).Display()+" went to your wallet.")
	}
	return cmp.Or(d.emitPayment(ctx, stored.PaymentReceived, p), d.send(ctx, letter{
		kind: stored.PaymentNotice, occasion: p.ID, invoice: inv, amount: new(p.Amount()),
		subject: "Your payment of " + p.Amount().Display() + " was received", text: strings.Join(text, " ") + " Thank you.",
	}))
}

// book is the one way in which money pays an invoice. What the invoice no longer needs goes to the wallet.
func (d *desk) book(ctx context.Context, p *ent.Payment, inv *ent.Invoice) error {
	if err := d.reinstate(ctx, inv); err != nil {
		return err
	}
	withheld := min(p.WithheldMinor, inv.DueMinor)
	applied := min(p.AmountMinor, inv.DueMinor-withheld)
	err := cmp.Or(keep(ctx, p, p.Update().SetStatus(payment.StatusRECEIVED).SetWithheldMinor(withheld).SetAppliedMinor(applied)), d.acknowledge(ctx, p, inv))
	if err == nil && applied+withheld > 0 {
		err = cmp.Or(d.apply(ctx, inv, paydown{paid: applied + withheld, withheld: withheld}),
			d.post(ctx, "Payment for invoice "+*inv.Number+referenceOf(p), &inv.ID, ledger.Move{Debit: stored.Cash, Credit: stored.Receivable, Amount: applied}),
			d.post(ctx, "Tax withheld on invoice "+*inv.Number, &inv.ID, ledger.Move{Debit: stored.Withheld, Credit: stored.Receivable, Amount: withheld}))
	}
	if err == nil && p.AmountMinor > applied {
		_, err = d.changeWallet(ctx, walletChange{
			kind: wallettransaction.KindTOP_UP, cash: p.AmountMinor - applied, against: stored.Cash, description: "Overpayment of invoice " + *inv.Number, paymentID: &p.ID,
		})
	}
	return err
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
		return onInvoice(ctx, s, input.InvoiceID, paying, func(ctx context.Context, d *desk, inv *ent.Invoice) (*ent.Payment, error) {
			create, err := d.newPayment(input.Receipt, payment.StatusRECEIVED)
			withheld, withheldErr := money.FromMajor(pricing.Or0(input.Withheld), inv.Currency)
			if owed := d.money(inv.TotalMinor - inv.CreditedMinor - inv.PaidMinor); withheldErr != nil || withheld.MinorUnits < 0 || withheld.MinorUnits >= owed.MinorUnits {
				err = cmp.Or[error](err, fault.Invalid("withheld", "WITHHELD_OUT_OF_RANGE", "must be an amount from 0 to less than the {due} that is due", owed))
			}
			if agreed := toPay(d.account, inv).Withheld; withheld.MinorUnits > agreed.MinorUnits && d.isAtCounter(ctx, permission.PaymentsManage) {
				err = cmp.Or[error](err, fault.At(fault.Forbidden, "withheld", "WITHHELD_ABOVE_RATE", "needs payments.manage, above the {agreed} of the account's rate", agreed))
			}
			if err != nil {
				return nil, err
			}
			p, err := create.SetInvoiceID(inv.ID).SetWithheldMinor(withheld.MinorUnits).Save(ctx)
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
		create, err := d.newPayment(input.Receipt, payment.StatusRECEIVED)
		if err != nil {
			return nil, err
		}
		p, err := create.Save(ctx)
		if err != nil {
			return nil, err
		}
		if input.Months == nil {
			return d.bookTopUp(ctx, p, 0, "Top-up"+referenceOf(p))
		}
		offer, err := d.prepayment(ctx, *input.Months)
		if err != nil {
			return nil, err
		}
		if offer.Cost != p.Amount() {
			return nil, fault.Invalid("amount", "PREPAYMENT_AMOUNT_WRONG", "must be {amount}, which is what {months} months cost", offer.Cost, *input.Months).With("required", offer.Cost.String())
		}
		return d.bookTopUp(ctx, p, offer.Bonus.MinorUnits, fmt.Sprintf("Prepayment of %d months", *input.Months))
	})
}

func (d *desk) bookTopUp(ctx context.Context, p *ent.Payment, bonus int64, description string) (*ent.WalletTransaction, error) {
	if err := d.acknowledge(ctx, p, nil); err != nil {
		return nil, err
	}
	return d.changeWallet(ctx, walletChange{kind: wallettransaction.KindTOP_UP, cash: p.AmountMinor, bonus: bonus, against: stored.Cash, description: description, paymentID: &p.ID})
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
