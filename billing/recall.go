package billing

import (
	"cmp"
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/creditgrant"
	"github.com/teleops/teleops/ent/credittransaction"
	"github.com/teleops/teleops/ent/subscriptionperiod"
	"github.com/teleops/teleops/internal/money"
)

// paidForBy lists the grants that came with the payment of an invoice.
func (d *desk) paidForBy(inv *ent.Invoice) *ent.CreditGrantQuery {
	return d.db.CreditGrant.Query().Where(creditgrant.AccountID(inv.AccountID), creditgrant.Or(creditgrant.InvoiceID(inv.ID),
		creditgrant.And(creditgrant.SourceEQ(creditgrant.SourcePLAN), creditgrant.HasPeriodWith(subscriptionperiod.InvoiceID(inv.ID)))))
}

// shareOf is how many of a grant's credits an amount of its invoice paid for, as far as they are unspent.
func shareOf(g *ent.CreditGrant, inv *ent.Invoice, amount int64) int64 {
	return min(g.Remaining, money.Share(g.Quantity, amount, inv.TotalMinor))
}

// takeCreditsBack withdraws for good what an amount of an invoice paid for.
func (d *desk) takeCreditsBack(ctx context.Context, inv *ent.Invoice, amount int64, source creditgrant.Source, reason string) error {
	grants, err := d.paidForBy(inv).Where(creditgrant.SourceEQ(source)).All(ctx)
	for _, g := range grants {
		suspended := min(g.Suspended, money.Share(g.Quantity, amount, inv.TotalMinor))
		err = cmp.Or(err, g.Update().AddSuspended(-suspended).Exec(ctx),
			d.purse().Take(ctx, g, credittransaction.KindWITHDRAW, min(g.Remaining, money.Share(g.Quantity, amount, inv.TotalMinor)-suspended), &reason))
	}
	return err
}

// suspendCredits withdraws them until the invoice is paid again.
func (d *desk) suspendCredits(ctx context.Context, inv *ent.Invoice, amount int64) error {
	grants, err := d.paidForBy(inv).All(ctx)
	for _, g := range grants {
		taken := shareOf(g, inv, amount)
		err = cmp.Or(err, g.Update().AddSuspended(taken).Exec(ctx), d.purse().Take(ctx, g, credittransaction.KindWITHDRAW, taken, new("Their invoice is due again.")))
	}
	return err
}

// honourInvoice gives what a paid invoice was for: the credits that it bought, or those that were suspended with it.
func (d *desk) honourInvoice(ctx context.Context, inv *ent.Invoice) error {
	grants, err := d.paidForBy(inv).All(ctx)
	if err == nil && len(grants) == 0 && inv.Purchase != nil {
		return d.deliverCredits(ctx, inv)
	}
	for _, g := range grants {
		err = cmp.Or(err, d.purse().Restore(ctx, g))
	}
	return err
}
