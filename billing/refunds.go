package billing

import (
	"cmp"
	"context"
	"fmt"

	"github.com/teleops/teleops/billing/ledger"
	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/creditgrant"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/refund"
	"github.com/teleops/teleops/ent/wallettransaction"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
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
	ByHand    bool
}

// RefundPayment undoes the sale with a credit note, unless what the payment paid for is still owed.
func (s *Service) RefundPayment(ctx context.Context, input RefundPaymentInput) (*ent.Refund, error) {
	return once(ctx, s, input, func(ctx context.Context) (*ent.Refund, error) {
		return onPayment(ctx, s, input.PaymentID, "refundPayment", func(ctx context.Context, d *desk, p *ent.Payment) (*ent.Refund, error) {
			faults := validate.Struct(input)
			amount := Unrefunded(p).MinorUnits
			if input.Amount != nil {
				amount = d.amountOf(input.Amount, &faults)
			}
			if amount > Unrefunded(p).MinorUnits {
				faults.AddError("amount", causeRefundExceeds(p))
			}
			if err := faults.Err(); err != nil {
				return nil, err
			}
			if err := viewer.RequireToSpend(ctx, permission.PaymentsManage, d.money(amount)); err != nil {
				return nil, err
			}
			return d.refund(ctx, p, giveBack{amount: amount, reason: input.Reason, stillOwed: input.StillOwed, byHand: input.ByHand})
		})
	})
}

// giveBack is a refund to be.
type giveBack struct {
	amount    int64
	reason    string
	stillOwed bool
	// byHand is set if the seller has paid it without the payment's gateway.
	byHand bool
	// madeAs is the gateway's id of one that it has paid already.
	madeAs *string
}

// refund takes from the wallet and then from the invoice, as sourcesOfRefund says. A gateway is asked afterwards, by a job.
func (d *desk) refund(ctx context.Context, p *ent.Payment, back giveBack) (*ent.Refund, error) {
	amount, online, status := back.amount, p.CheckoutID != nil && !back.byHand, refund.StatusDONE
	if online && back.madeAs == nil {
		status = refund.StatusPENDING
		if usable, err := p.QueryCheckout().QueryGateway().Where(relay.Holds("sealed_credentials <> ''")).Exist(ctx); !usable {
			return nil, cmp.Or[error](err, fault.At(fault.Conflict, "byHand", "GATEWAY_GONE", "is needed, since the payment's gateway has no credentials any more"))
		}
	}
	inv, err := p.QueryInvoice().Only(ctx)
	if ent.MaskNotFound(err) != nil {
		return nil, err
	}
	create := parties.Of(d.account, d.db.Refund.Create()).SetPaymentID(p.ID).SetAmountMinor(amount).SetReason(back.reason).SetStatus(status).SetNillableReference(back.madeAs)
	if err := d.takeRefund(ctx, p, inv, back, create); err != nil {
		return nil, err
	}
	r, err := create.Save(ctx)
	if err == nil && online {
		err = cmp.Or(d.Payouts.NoteRefund(ctx, p, r), d.db.Enqueue(ctx, refundJob{r.ID}))
	}
	if err := cmp.Or(err, d.emitPayment(ctx, stored.PaymentRefunded, p)); err != nil {
		return nil, err
	}
	return r, d.tellOfAmount(ctx, stored.RefundNotice, r.ID, r.Amount(), r.Amount().Display()+" of your payment"+referenceOf(p)+" is refunded", "The reason: "+back.reason)
}

// takeRefund moves a refund's money in the books. The invoice is nil for a top-up.
func (d *desk) takeRefund(ctx context.Context, p *ent.Payment, inv *ent.Invoice, back giveBack, create *ent.RefundCreate) error {
	sources, err := d.sourcesOfRefund(ctx, p, inv, back.amount)
	if err != nil {
		return err
	}
	if err := d.refundFromWallet(ctx, p, sources.fromWallet, back, create); err != nil {
		return err
	}
	if err := keep(ctx, p, p.Update().AddRefundedMinor(back.amount).SetAppliedMinor(sources.stillApplied)); err != nil {
		return err
	}
	if err := d.applyOverpayments(ctx, p, sources.fromSurplus); err != nil {
		return err
	}
	if sources.fromInvoice == 0 {
		return nil
	}
	// The wallet may just have given back what it had paid of this invoice.
	inv, err = d.db.Invoice.Get(ctx, inv.ID)
	if err != nil {
		return fmt.Errorf("reload the refunded invoice: %w", err)
	}
	return d.refundFromInvoice(ctx, p, inv, sources.fromInvoice, back.stillOwed, create)
}

// refundFromWallet also takes back the same share of the bonus that the payment earned.
func (d *desk) refundFromWallet(ctx context.Context, p *ent.Payment, amount int64, back giveBack, create *ent.RefundCreate) error {
	if amount == 0 {
		return nil
	}
	var earned int64
	err := d.db.ScanRow(ctx, "SELECT coalesce(sum(bonus_minor), 0) FROM wallet_transactions WHERE account_id = $1 AND payment_id = $2 AND kind = 'TOP_UP'",
		[]any{d.account.ID, p.ID}, &earned)
	if err != nil {
		return fmt.Errorf("add up the bonus of %s: %w", p.ID, err)
	}
	lapsed := money.Share(earned, p.RefundedMinor+amount, p.AmountMinor) - money.Share(earned, p.RefundedMinor, p.AmountMinor)
	if back.stillOwed {
		if err := d.undraw(ctx, p, amount-d.cash(), lapsed-d.account.BonusMinor); err != nil {
			return err
		}
	}
	var shortfall int64
	if back.madeAs != nil {
		shortfall, err = d.coverShortfall(ctx, p, amount)
		if err != nil {
			return err
		}
		lapsed = min(lapsed, d.available()-amount)
	}
	if amount > d.cash() {
		required, cash := d.money(amount), d.money(d.cash())
		return insufficient(required, cash, fault.Because("REFUND_ALREADY_SPENT",
			"this needs {required}, and the wallet has {available} that is not a bonus. The rest has been spent: credit the invoices that it paid, or give stillOwed", required, cash))
	}
	lapsed = min(lapsed, d.account.BonusMinor)
	create.SetLapsedBonusMinor(lapsed)
	_, err = d.changeWallet(ctx, walletChange{
		kind: wallettransaction.KindREFUND, cash: -amount, bonus: -lapsed, against: stored.Cash,
		description: "Refund of a payment" + referenceOf(p), paymentID: &p.ID,
	})
	if err != nil || shortfall == 0 {
		return err
	}
	return d.invoiceShortfall(ctx, p, shortfall)
}

// undraw puts cash and bonus back in the wallet from the invoices that it paid, the latest first, for a payment's refund. They are then due again.
func (d *desk) undraw(ctx context.Context, refunded *ent.Payment, cash, bonus int64) error {
	invoices, err := d.db.Invoice.Query().Where(invoice.AccountID(d.account.ID), invoice.PaidMinorGT(0), invoice.StatusIn(invoice.StatusISSUED, invoice.StatusPAID)).
		WithPayments().Order(ent.Desc(invoice.FieldID)).All(ctx)
	for _, inv := range invoices {
		drawn := inv.PaidMinor - inv.WithheldMinor - inv.PaidByBonusMinor
		for _, p := range inv.Edges.Payments {
			drawn -= p.AppliedMinor
		}
		back := walletChange{
			kind: wallettransaction.KindCREDIT, cash: max(min(cash, drawn), 0), bonus: max(min(bonus, inv.PaidByBonusMinor), 0),
			against: stored.Receivable, description: "Invoice " + *inv.Number + " is due again", invoiceID: &inv.ID, paymentID: &refunded.ID,
		}
		if amount := back.cash + back.bonus; err == nil && amount > 0 {
			_, err = d.changeWallet(ctx, back)
			err = cmp.Or(err, d.apply(ctx, inv, paydown{paid: -amount, byBonus: -back.bonus}), d.suspendCredits(ctx, inv, amount))
			cash, bonus = cash-back.cash, bonus-back.bonus
		}
	}
	return err
}

func (d *desk) refundFromInvoice(ctx context.Context, p *ent.Payment, inv *ent.Invoice, amount int64, stillOwed bool, create *ent.RefundCreate) error {
	var withheld int64
	if p.RefundedMinor == p.AmountMinor { // Tax is not withheld from nothing.
		withheld = min(p.WithheldMinor, inv.WithheldMinor, inv.PaidMinor-inv.PaidByBonusMinor-amount)
	}
	if amount == cashPaid(inv) && inv.PaidByBonusMinor == 0 { // That also goes for what was withheld beside a payment that is gone already.
		withheld = inv.WithheldMinor
	}
	err := cmp.Or(d.reinstate(ctx, inv), d.apply(ctx, inv, paydown{paid: -amount - withheld, withheld: -withheld}),
		d.post(ctx, "Refund of a payment for invoice "+*inv.Number+referenceOf(p), &inv.ID,
			ledger.Move{Debit: stored.Receivable, Credit: stored.Cash, Amount: amount}, ledger.Move{Debit: stored.Receivable, Credit: stored.Withheld, Amount: withheld}))
	if err != nil || stillOwed {
		return cmp.Or(err, d.suspendCredits(ctx, inv, amount+withheld))
	}
	open, err := loadCreditable(ctx, inv)
	if err != nil {
		return err
	}
	reason, _ := create.Mutation().Reason()
	note, err := d.credit(ctx, open, open.ofTotal(amount+withheld), reason)
	if err != nil {
		return err
	}
	create.SetCreditNoteID(note.ID)
	return d.takeCreditsBack(ctx, inv, note.TotalMinor, creditgrant.SourcePLAN, "Their payment was refunded.")
}
