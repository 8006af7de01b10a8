package billing

import (
	"cmp"
	"context"
	"sort"

	"github.com/teleops/teleops/billing/ledger"
	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/creditgrant"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/notice"
	"github.com/teleops/teleops/ent/payment"
	"github.com/teleops/teleops/ent/wallettransaction"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// RefundPaymentInput gives back part of a payment or, with no amount, all that is left.
type RefundPaymentInput struct {
	PaymentInput
	Amount    *money.Input
	Reason    string `validate:"line,max=500"`
	StillOwed bool
}

// RefundPayment undoes the sale with a credit note, unless what the payment paid for is still owed.
func (s *Service) RefundPayment(ctx context.Context, input RefundPaymentInput) (*ent.Refund, error) {
	return once(ctx, s, input, func(ctx context.Context) (*ent.Refund, error) {
		return onPayment(ctx, s, input.PaymentID, payment.StatusRECEIVED, func(ctx context.Context, d *desk, p *ent.Payment) (*ent.Refund, error) {
			faults, left := validate.Struct(input), p.AmountMinor-p.RefundedMinor
			amount := left
			if input.Amount != nil {
				amount = d.amountOf(input.Amount, &faults)
			}
			if left == 0 || amount > left {
				faults.Add("amount", "must be at most the %s that has not been refunded", d.money(left))
			}
			if err := cmp.Or(faults.Err(), viewer.RequireToSpend(ctx, permission.PaymentsManage, d.money(amount))); err != nil {
				return nil, err
			}
			return d.refund(ctx, p, amount, input.Reason, input.StillOwed)
		})
	})
}

// refund takes first what the payment left in the wallet, and then what it paid of its invoice.
func (d *desk) refund(ctx context.Context, p *ent.Payment, amount int64, reason string, stillOwed bool) (*ent.Refund, error) {
	inv, err := p.QueryInvoice().Only(ctx)
	if ent.MaskNotFound(err) != nil {
		return nil, err
	}
	var onInvoice int64
	if inv != nil { // A credit note may have moved some of it to the wallet since.
		onInvoice = min(p.AppliedMinor, max(inv.PaidMinor-inv.WithheldMinor-inv.PaidByBonusMinor, 0))
	}
	fromWallet := min(amount, p.AmountMinor-p.RefundedMinor-onInvoice)
	create := parties.Of(d.account, d.db.Refund.Create()).SetPaymentID(p.ID).SetAmountMinor(amount).SetReason(reason)
	err = cmp.Or(d.refundFromWallet(ctx, p, fromWallet, stillOwed),
		keep(ctx, p, p.Update().AddRefundedMinor(amount).SetAppliedMinor(onInvoice-(amount-fromWallet))))
	if err == nil && amount > fromWallet {
		err = d.refundFromInvoice(ctx, p, inv, amount-fromWallet, stillOwed, create)
	}
	if err != nil {
		return nil, err
	}
	r, err := create.Save(ctx)
	if err := cmp.Or(err, d.emitPayment(ctx, stored.PaymentRefunded, p)); err != nil {
		return nil, err
	}
	return r, d.tell(ctx, notice.KindREFUND, r.ID, r.Amount().Display()+" of your payment"+referenceOf(p)+" was given back", "The reason: "+reason)
}

// refundFromWallet also takes back the same share of the bonus that the payment earned.
func (d *desk) refundFromWallet(ctx context.Context, p *ent.Payment, amount int64, stillOwed bool) error {
	if amount == 0 {
		return nil
	}
	var earned int64
	err := d.db.ScanRow(ctx, "SELECT coalesce(sum(bonus_minor), 0) FROM wallet_transactions WHERE account_id = $1 AND payment_id = $2 AND kind = 'TOP_UP'",
		[]any{d.account.ID, p.ID}, &earned)
	lapsed := money.Share(earned, p.RefundedMinor+amount, p.AmountMinor) - money.Share(earned, p.RefundedMinor, p.AmountMinor)
	if err == nil && stillOwed {
		err = d.undraw(ctx, amount-d.cash(), lapsed-d.account.BonusMinor)
	}
	if err == nil && amount > d.cash() {
		err = insufficient(d.money(amount), d.money(d.cash()), "that is not a bonus. The rest has been spent: credit the invoices that it paid, or give stillOwed")
	}
	if err == nil {
		_, err = d.changeWallet(ctx, walletChange{
			kind: wallettransaction.KindREFUND, cash: -amount, bonus: -min(lapsed, d.account.BonusMinor), against: stored.Cash,
			description: "Refund of a payment" + referenceOf(p), paymentID: &p.ID,
		})
	}
	return err
}

// undraw puts cash and bonus back in the wallet from the invoices that it paid, the latest first. They are then due again.
func (d *desk) undraw(ctx context.Context, cash, bonus int64) error {
	invoices, err := d.db.Invoice.Query().Where(invoice.AccountID(d.account.ID), invoice.PaidMinorGT(0), invoice.StatusIn(invoice.StatusISSUED, invoice.StatusPAID)).
		WithPayments().Order(ent.Desc(invoice.FieldID)).All(ctx)
	for _, inv := range invoices {
		drawn := inv.PaidMinor - inv.WithheldMinor - inv.PaidByBonusMinor
		for _, p := range inv.Edges.Payments {
			drawn -= p.AppliedMinor
		}
		back := walletChange{
			kind: wallettransaction.KindCREDIT, cash: max(min(cash, drawn), 0), bonus: max(min(bonus, inv.PaidByBonusMinor), 0),
			against: stored.Receivable, description: "Invoice " + *inv.Number + " is due again", invoiceID: &inv.ID,
		}
		if amount := back.cash + back.bonus; err == nil && amount > 0 {
			_, err = d.changeWallet(ctx, back)
			err = cmp.Or(err, d.apply(ctx, inv, settlement{paid: -amount, byBonus: -back.bonus}), d.suspendCredits(ctx, inv, amount))
			cash, bonus = cash-back.cash, bonus-back.bonus
		}
	}
	return err
}

func (d *desk) refundFromInvoice(ctx context.Context, p *ent.Payment, inv *ent.Invoice, amount int64, stillOwed bool, refund *ent.RefundCreate) error {
	var withheld int64
	if p.RefundedMinor == p.AmountMinor { // Tax is not withheld from nothing.
		withheld = min(p.WithheldMinor, inv.WithheldMinor, inv.PaidMinor-inv.PaidByBonusMinor-amount)
	}
	err := cmp.Or(d.reinstate(ctx, inv), d.apply(ctx, inv, settlement{paid: -amount - withheld, withheld: -withheld}),
		d.post(ctx, "Refund of a payment for invoice "+*inv.Number+referenceOf(p), &inv.ID,
			ledger.Move{Debit: stored.Receivable, Credit: stored.Cash, Amount: amount}, ledger.Move{Debit: stored.Receivable, Credit: stored.Withheld, Amount: withheld}))
	if err != nil || stillOwed {
		return cmp.Or(err, d.suspendCredits(ctx, inv, amount+withheld))
	}
	left, err := uncredited(ctx, inv)
	if err != nil {
		return err
	}
	reason, _ := refund.Mutation().Reason()
	note, err := d.credit(ctx, inv, left, spread(inv, left, amount+withheld), reason)
	if err != nil {
		return err
	}
	refund.SetCreditNoteID(note.ID)
	return d.takeCreditsBack(ctx, inv, note.TotalMinor, creditgrant.SourcePLAN, "Their payment was refunded.")
}

// spread returns the least to take off the lines, in proportion, so that with its tax it comes to a total.
func spread(inv *ent.Invoice, left []int64, total int64) []int64 {
	var whole int64
	for _, amount := range left {
		whole += amount
	}
	split := func(net int64) []int64 {
		amounts := make([]int64, len(left))
		for at, sofar := 0, int64(0); at < len(left); at, sofar = at+1, sofar+left[at] {
			amounts[at] = money.Share(net, sofar+left[at], whole) - money.Share(net, sofar, whole)
		}
		return amounts
	}
	return split(int64(sort.Search(int(whole), func(net int) bool {
		return int64(net)+tax.Sum(creditedTaxes(inv, left, split(int64(net)))) >= total
	})))
}
