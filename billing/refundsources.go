package billing

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/payment"
)

// refundSources says where a refund's money comes from.
type refundSources struct {
	fromWallet, fromInvoice int64
	// stillApplied is how much of the payment is left on its invoice afterwards.
	stillApplied int64
	// fromSurplus is the part of fromWallet that is not this payment's own, but its invoice's surplus.
	fromSurplus int64
}

// cashPaid is what money has paid of an invoice, apart from a bonus and from tax that was withheld.
func cashPaid(inv *ent.Invoice) int64 {
	return max(inv.PaidMinor-inv.WithheldMinor-inv.PaidByBonusMinor, 0)
}

// sourcesOfRefund takes from the wallet before the invoice, which may be nil.
//
// What the payment itself left in the wallet must come from there. Beyond that, the invoice may have got more money than it
// kept, because of a credit note or of another payment. As far as that surplus is still in the wallet, it is given back next.
// Otherwise the payer would get it twice: as the refund with a credit note of its own, and as the wallet's balance.
func (d *desk) sourcesOfRefund(ctx context.Context, p *ent.Payment, inv *ent.Invoice, amount int64) (refundSources, error) {
	if inv == nil {
		return refundSources{fromWallet: amount}, nil
	}
	applied := min(p.AppliedMinor, cashPaid(inv))
	own := min(amount, p.AmountMinor-p.RefundedMinor-applied)
	surplus, err := d.surplusOf(ctx, inv)
	if err != nil {
		return refundSources{}, err
	}
	fromWallet := max(own, min(amount, surplus, d.refundableCash()))
	return refundSources{
		fromWallet:   fromWallet,
		fromInvoice:  amount - fromWallet,
		stillApplied: applied - (amount - own),
		fromSurplus:  fromWallet - own,
	}, nil
}

// refundableCash is the wallet's money that is neither a bonus nor held.
func (d *desk) refundableCash() int64 { return min(d.cash(), d.available()) }

// A CREDIT that names a payment undid a draw because that payment was refunded. One that names none came from a credit note.
const invoiceFundingQuery = `
SELECT coalesce(sum(amount_minor - refunded_minor), 0), coalesce(sum(applied_minor), 0), (
	SELECT -coalesce(sum(amount_minor - bonus_minor), 0) FROM wallet_transactions
	WHERE account_id = $2 AND invoice_id = $1 AND (kind = 'DEBIT' OR payment_id IS NOT NULL))
FROM payments WHERE invoice_id = $1 AND status = 'RECEIVED'`

// surplusOf returns how much more money an invoice got than it kept, and no refund has given back.
func (d *desk) surplusOf(ctx context.Context, inv *ent.Invoice) (int64, error) {
	var received, applied, drawn int64
	err := d.db.ScanRow(ctx, invoiceFundingQuery, []any{inv.ID, inv.AccountID}, &received, &applied, &drawn)
	if err != nil {
		return 0, fmt.Errorf("add up what paid %s: %w", inv.ID, err)
	}
	overpaid := received - applied
	returnedByCreditNotes := min(applied+drawn-cashPaid(inv), inv.CreditedMinor)
	return max(overpaid+returnedByCreditNotes, 0), nil
}

// applyOverpayments notes that what the invoice's other payments had overpaid now pays it, in place of a refunded payment.
func (d *desk) applyOverpayments(ctx context.Context, refunded *ent.Payment, amount int64) error {
	if amount == 0 {
		return nil
	}
	others, err := d.db.Payment.Query().
		Where(payment.InvoiceID(*refunded.InvoiceID), payment.IDNEQ(refunded.ID), payment.StatusEQ(payment.StatusRECEIVED)).
		Order(payment.ByID()).All(ctx)
	if err != nil {
		return fmt.Errorf("load the invoice's other payments: %w", err)
	}
	for _, other := range others {
		moved := min(amount, other.AmountMinor-other.RefundedMinor-other.AppliedMinor)
		if moved == 0 {
			continue
		}
		if err := other.Update().AddAppliedMinor(moved).Exec(ctx); err != nil {
			return fmt.Errorf("apply payment %s: %w", other.ID, err)
		}
		amount -= moved
	}
	return nil
}
