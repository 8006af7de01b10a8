package billing

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/schema/stored"
)

// Reconnection is what a subscriber who has no service must pay in order to have it.
type Reconnection struct {
	Unpaid, NewPeriod, ToPay money.Money
}

// Reconnection returns nil where no payment would put a plan in force. It needs a desk that is only read, as from Glance.
func (c Counter) Reconnection(ctx context.Context, autoRenew bool) (*Reconnection, error) {
	d := c.d
	if reason := d.account.LockReason; reason != nil && *reason != stored.LockedOverdue {
		return nil, nil //nolint:nilnil // No payment lifts this lock.
	}
	var newPeriod int64
	switch live, lapsed := d.internet(), d.lapsed(); {
	case live != nil && isRunning(live):
	case lapsed == nil || !autoRenew:
		return nil, nil //nolint:nilnil // No plan would start again.
	case termsOf(lapsed).Internet.Prepaid:
		cost, err := d.costOfRestarting(ctx, lapsed)
		if err != nil {
			return nil, fmt.Errorf("price a new period of %s: %w", lapsed.ID, err)
		}
		newPeriod = cost
	}
	unpaid, err := d.totalUnpaid(ctx)
	if err != nil {
		return nil, err
	}
	toPay := unpaid + newPeriod - d.available()
	if toPay <= 0 {
		return nil, nil //nolint:nilnil // There is nothing to pay.
	}
	return &Reconnection{Unpaid: d.money(unpaid), NewPeriod: d.money(newPeriod), ToPay: d.money(toPay)}, nil
}

// totalUnpaid is what is left to pay of all the account's invoices, in minor units.
func (d *desk) totalUnpaid(ctx context.Context) (int64, error) {
	invoices, err := d.unpaid().All(ctx)
	if err != nil {
		return 0, fmt.Errorf("load the unpaid invoices: %w", err)
	}
	var total int64
	for _, inv := range invoices {
		total += inv.DueMinor
	}
	return total, nil
}

// costOfRestarting is the total of the invoice that reconnect would issue today. It changes the subscription in memory.
func (d *desk) costOfRestarting(ctx context.Context, lapsed *ent.PlanSubscription) (int64, error) {
	lapsed.Anchor = d.today
	p, err := d.periodFrom(ctx, lapsed, d.today)
	if err != nil {
		return 0, err
	}
	b := d.newBill()
	if err := d.collect(ctx, b, p, d.today); err != nil {
		return 0, err
	}
	_, totals, err := d.taxed(b.lines)
	if err != nil {
		return 0, err
	}
	return totals.Total.MinorUnits, nil
}

// unlockedInWords tells the payer what the end of a lock gives them. A subscriber's plan may have ended under it.
func (d *desk) unlockedInWords() string {
	if !d.account.ForSubscriber {
		return "You have full access again."
	}
	lapsed := d.lapsed()
	switch {
	case d.internet() != nil:
		return "It no longer keeps your connection suspended."
	case lapsed == nil:
		return "You have no plan in force, and so no connection. Please get in touch with us to take one."
	case termsOf(lapsed).Internet.Prepaid:
		return lapsed.Edges.Plan.Name + " ended while the account was locked. It is prepaid, so your connection needs a new period to be paid for as well."
	}
	return lapsed.Edges.Plan.Name + " ended while the account was locked. When it starts again, you get an invoice for the new period."
}
