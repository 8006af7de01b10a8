package billing

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
)

// settleFamily settles every open desk, a corporate before the circles that follow it.
func (d *desk) settleFamily(ctx context.Context) error {
	for _, consolidated := range []bool{false, true} {
		for _, id := range slices.Sorted(maps.Keys(d.family)) {
			if open := d.family[id]; consolidated == (open.account.BilledToID != nil) {
				if err := open.settle(ctx); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// settle draws every consequence of how the account stands now. It does not matter what step came before.
func (d *desk) settle(ctx context.Context) error {
	d.wakes = nil
	return inOrder(ctx, d.payArrears, d.startDeposited, d.confirm, d.grantOwedCredits, d.expireCredits, d.wakeForEarnings,
		d.closeStaleCheckouts, d.chargeMandate, d.tellOfInvoices, d.updateStanding, d.tellISP, d.remind, d.tellOfRenewals, d.schedule)
}

// wakeOn has the run come back on a day. It passes over nil.
func (d *desk) wakeOn(day *civil.Date) {
	if day != nil {
		d.wakes = append(d.wakes, *day)
	}
}

// isShortOf reports whether the wallet, less what is unpaid, holds less than some months of the plan's minimum charge.
func (d *desk) isShortOf(ctx context.Context, sub *ent.PlanSubscription, months decimal.Decimal) (bool, error) {
	monthly, monthlyErr := d.monthlyMinimum(ctx, sub)
	payer, err := d.kin(ctx, *cmp.Or(d.account.BilledToID, &d.account.ID))
	if err := cmp.Or(monthlyErr, err); err != nil {
		return false, err
	}
	invoices, err := payer.unpaid().Where(invoice.OriginNEQ(invoice.OriginCREDITS)).All(ctx)
	funds := payer.available()
	for _, inv := range invoices {
		funds -= inv.DueMinor
	}
	return decimal.NewFromInt(funds).LessThan(months.Mul(decimal.NewFromInt(monthly))), err
}

func (d *desk) startDeposited(ctx context.Context) error {
	for _, sub := range d.those(awaitsDeposit) {
		short, err := d.isShortOf(ctx, sub, termsOf(sub).Deposit.StartMonths)
		if err == nil && !short && !hasExpired(sub, d.today) {
			err = inOrder(ctx, d.catchUp, func(ctx context.Context) error { return d.begin(ctx, sub, d.today, nil) }, d.billNow)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// awaited returns the first invoice of a subscription that its payer took, while that is unpaid. Otherwise it returns nil.
func (d *desk) awaited(ctx context.Context, sub *ent.PlanSubscription) (*ent.Invoice, error) {
	first, err := sub.QueryPeriods().QueryInvoice().Order(invoice.ByID()).First(ctx)
	if isCleared(first) || first.DueOn == nil {
		first = nil
	}
	return first, ent.MaskNotFound(err)
}

// lapseDay is when a subscription ends for want of its first payment. It is nil while a claim of that waits for the seller.
func (d *desk) lapseDay(ctx context.Context, sub *ent.PlanSubscription, first *ent.Invoice) (*civil.Date, error) {
	if lapses, err := d.db.Invoice.Query().Where(invoice.ID(first.ID), unclaimed).Exist(ctx); !lapses {
		return nil, err
	}
	return new(first.DueOn.AddDays(*termsOf(sub).GraceDays + 1)), nil
}

// confirm notes that a subscription's first invoice has been paid, or that it needed none.
func (d *desk) confirm(ctx context.Context) error {
	for _, sub := range d.running() {
		if !sub.Unconfirmed || isInTrial(sub) {
			continue
		}
		first, err := d.awaited(ctx, sub)
		if first != nil {
			var day *civil.Date
			day, err = d.lapseDay(ctx, sub, first)
			d.wakeOn(day)
		} else if err == nil {
			err = keepSubscription(ctx, sub, sub.Update().SetUnconfirmed(false))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// isInTrial goes by the period that is open, which after downtime is not today's.
func isInTrial(sub *ent.PlanSubscription) bool {
	return isRunning(sub) && inTrialOn(sub, sub.RenewsOn.AddDays(-1))
}

func (d *desk) expireCredits(ctx context.Context) error {
	next, err := d.purse().Expire(ctx)
	d.wakeOn(next)
	return err
}

// unpaidPurchases lists the purchases of credits that lapse if they stay wholly unpaid.
func (d *desk) unpaidPurchases() *ent.InvoiceQuery {
	return d.unpaid().Where(invoice.OriginEQ(invoice.OriginCREDITS), invoice.PaidMinor(0), invoice.CreditedMinor(0), unclaimed)
}

// schedule tells the run when to come back.
func (d *desk) schedule(ctx context.Context) error {
	if billsOn := d.account.BillsOn; billsOn == nil || billsOn.After(d.today) {
		if err := d.planBilling(ctx, d.today); err != nil {
			return err
		}
	}
	d.wakeOn(d.nextBillingDay())
	for _, sub := range d.live() {
		d.wakeOn(sub.ExpiresOn)
	}
	purchase, err := d.unpaidPurchases().First(ctx)
	if purchase != nil {
		d.wakeOn(new(purchase.DueOn.AddDays(1)))
	}
	var times []time.Time
	for _, day := range d.wakes {
		times = append(times, d.midnight(day))
	}
	// The platform's meters are read each hour. With no plan running, what the operator sells decides the lock.
	if d.account.Platform && len(d.running()) > 0 {
		times = append(times, d.now.Truncate(time.Hour).Add(time.Hour))
	} else if d.account.Platform && len(d.subscriptions) > 0 {
		times = append(times, d.midnight(d.today.AddDays(1)))
	}
	err = ent.MaskNotFound(err)
	switch was := d.account.DueAt; {
	case len(times) == 0 && was != nil:
		return cmp.Or(err, keep(ctx, d.account, d.account.Update().ClearDueAt()))
	case len(times) > 0:
		if due := slices.MinFunc(times, time.Time.Compare); was == nil || !was.Equal(due) {
			return cmp.Or(err, keep(ctx, d.account, d.account.Update().SetDueAt(due)))
		}
	}
	return err
}
