package billing

import (
	"context"
	"fmt"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/schema/stored"
)

// sendInvoiceReceipt tells the payer of a payment that has been applied to an invoice. It first lets the wallet
// pay the rest, as settling would a moment later, so that it names what is really left to pay.
func (d *desk) sendInvoiceReceipt(ctx context.Context, p *ent.Payment, inv *ent.Invoice) error {
	dueBeforeWallet := inv.DueMinor
	if dueBeforeWallet > 0 {
		if err := d.payArrears(ctx); err != nil {
			return err
		}
		current, err := d.db.Invoice.Get(ctx, inv.ID)
		if err != nil {
			return fmt.Errorf("reload invoice %s: %w", inv.ID, err)
		}
		*inv = *current
	}

	var sentences []string
	if p.AppliedMinor > 0 {
		left := "which is now paid"
		if inv.DueMinor > 0 {
			left = "of which " + inv.Due().Display() + " is left"
		}
		sentences = append(sentences, fmt.Sprintf("%s went to invoice %s, %s.", d.money(p.AppliedMinor).Display(), *inv.Number, left))
	}
	if p.WithheldMinor > 0 {
		sentences = append(sentences, "The "+p.Withheld().Display()+" that you withheld as tax counts as paid.")
	}
	if dueBeforeWallet > inv.DueMinor {
		sentences = append(sentences, "Your wallet paid the other "+d.money(dueBeforeWallet-inv.DueMinor).Display()+".")
	}
	if p.AmountMinor > p.AppliedMinor {
		sentences = append(sentences, d.money(p.AmountMinor-p.AppliedMinor).Display()+" went to your wallet.")
	}
	return d.sendReceipt(ctx, p, inv, sentences)
}

// sendTopUpReceipt tells the payer of a top-up, after which the wallet has paid some amount of their invoices.
func (d *desk) sendTopUpReceipt(ctx context.Context, p *ent.Payment, paidOfInvoices int64) error {
	sentences := []string{p.Amount().Display() + " went to your wallet."}
	if paidOfInvoices == 0 {
		return d.sendReceipt(ctx, p, nil, sentences)
	}
	unpaid, err := d.unpaid().All(ctx)
	if err != nil {
		return fmt.Errorf("load the unpaid invoices: %w", err)
	}
	var due int64
	for _, inv := range unpaid {
		due += inv.DueMinor
	}
	left := "nothing"
	if due > 0 {
		left = d.money(due).Display()
	}
	sentences = append(sentences, fmt.Sprintf("It paid %s of your invoices, and %s is left to pay.", d.money(paidOfInvoices).Display(), left))
	return d.sendReceipt(ctx, p, nil, sentences)
}

func (d *desk) sendReceipt(ctx context.Context, p *ent.Payment, inv *ent.Invoice, sentences []string) error {
	return d.send(ctx, letter{
		kind:     stored.PaymentNotice,
		occasion: p.ID,
		invoice:  inv,
		amount:   new(p.Amount()),
		subject:  "Your payment of " + p.Amount().Display() + " was received",
		text:     "It was received on " + calendar.Words(p.ReceivedOn) + ". " + strings.Join(sentences, " ") + " Thank you.",
	})
}
