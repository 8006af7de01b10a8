package billing

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/wallettransaction"
	"github.com/teleops/teleops/schema/stored"
)

// A refund that was made on a gateway's dashboard has left the seller's bank before Teleops hears of it, so it cannot be refused.
// If the wallet has too little for it, the shortfall is put into the wallet, the refund is booked, and the payer is invoiced for
// the shortfall. An invoice is what a payer can see and pay, and what dunning follows.

// coverShortfall puts into the wallet what a refund needs beyond what it has, and returns that amount.
func (d *desk) coverShortfall(ctx context.Context, p *ent.Payment, needed int64) (int64, error) {
	shortfall := needed - d.refundableCash()
	if shortfall <= 0 {
		return 0, nil
	}
	// The invoice for the shortfall is posted to revenue like any other. This is the other side of that.
	_, err := d.changeWallet(ctx, walletChange{
		kind:        wallettransaction.KindADJUSTMENT,
		cash:        shortfall,
		against:     stored.Revenue,
		description: "Advanced for a refund of money that had been spent" + referenceOf(p),
		paymentID:   &p.ID,
	})
	if err != nil {
		return 0, fmt.Errorf("cover a refund's shortfall: %w", err)
	}
	return shortfall, nil
}

// invoiceShortfall needs no approval and has no tax, since it sells nothing. The seller is told of it.
func (d *desk) invoiceShortfall(ctx context.Context, p *ent.Payment, shortfall int64) error {
	line := &stored.InvoiceLine{
		Description: "Money from your wallet that was spent or held, and then refunded to you" + referenceOf(p),
		Quantity:    decimal.NewFromInt(1),
		Discount:    d.money(0),
		Amount:      d.money(shortfall),
		OwnTax:      true,
	}
	create := d.db.Invoice.Create().SetOrigin(invoice.OriginSHORTFALL).SetDueDays(pricing.DefaultDueDays).SetExchangeRates([]*stored.AppliedRate{})
	inv, err := d.draft(ctx, create, []*stored.InvoiceLine{line})
	if err != nil {
		return fmt.Errorf("write the invoice for a refund's shortfall: %w", err)
	}
	if err := d.issue(ctx, inv); err != nil {
		return fmt.Errorf("issue the invoice for a refund's shortfall: %w", err)
	}
	return d.tellOfGateway(ctx, p.SellerID, *d.account.Details.Name+" owes "+d.money(shortfall).Display()+" after a refund",
		fmt.Sprintf("Payment %s was refunded at the gateway, and %s of it had been spent from the wallet or is held there. Invoice %s asks for that. If they need not pay it, write it off.",
			*p.Reference, d.money(shortfall).Display(), *inv.Number))
}
