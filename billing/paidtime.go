package billing

import (
	"context"
	"fmt"
	"math"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/ent/subscriptionperiod"
	"github.com/teleops/teleops/ent/wallettransaction"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/stored"
)

// Paid time is days that were paid for outside Teleops, such as in the system that a subscriber was
// imported from. It is one period with no invoice, however many cycles long. The subscription renews
// on the day after it, which is also its anchor.

// MostDaysPaidAhead is how far from today paid time can reach.
const MostDaysPaidAhead = 400

func isPaidElsewhereOn(sub *ent.PlanSubscription, day civil.Date) bool {
	return sub.PaidElsewhereUntil != nil && day.Before(*sub.PaidElsewhereUntil)
}

// isInPaidTime goes by the period that is open, which after downtime is not today's.
func isInPaidTime(sub *ent.PlanSubscription) bool {
	return isRunning(sub) && isPaidElsewhereOn(sub, sub.RenewsOn.AddDays(-1))
}

// refundPaidTime puts the worth of the paid days from a day on into the wallet. They have no invoice for a credit note to correct.
func (d *desk) refundPaidTime(ctx context.Context, sub *ent.PlanSubscription, p *ent.SubscriptionPeriod, from civil.Date) error {
	days := calendar.Period{Start: from, End: p.PlannedEnd}
	worth, err := d.worthOfDays(ctx, sub, p, days)
	if err != nil {
		return fmt.Errorf("price the paid days of %s: %w", sub.ID, err)
	}
	update := sub.Update().SetPaidElsewhereUntil(d.today)
	if sub.RenewsByHand && (sub.RenewedUntil == nil || sub.RenewedUntil.Before(days.End)) {
		// The wallet now pays for these days period by period, so it must not expire after the first.
		update.SetRenewedUntil(days.End)
	}
	if err := keepSubscription(ctx, sub, update); err != nil {
		return err
	}
	if worth == 0 {
		return nil
	}
	_, err = d.changeWallet(ctx, walletChange{
		kind:        wallettransaction.KindADJUSTMENT,
		cash:        worth,
		against:     stored.Adjustments,
		description: "Paid days of " + sub.Edges.Plan.Name + " that were not used: " + days.String(),
	})
	return err
}

// worthOfDays is what the plan's recurring charges would be invoiced at for some days, with tax.
// The subscriber paid that tax too, and the invoices that the wallet goes on to pay have it.
func (d *desk) worthOfDays(ctx context.Context, sub *ent.PlanSubscription, p *ent.SubscriptionPeriod, days calendar.Period) (int64, error) {
	s, err := d.stretch(ctx, sub, p)
	if err != nil {
		return 0, err
	}
	s.Number, s.First, s.AddOns = math.MaxInt, false, nil
	sum := pricing.Part{Description: sub.Edges.Plan.Name}
	for day := days.Start; day.Before(days.End); day = s.Period.End {
		whole := wholePeriodOn(sub, day)
		s.Period = whole.Within(day, &days.End)
		s.WholeDays, s.ChargedUntil = whole.Days(), s.Period.End
		for _, part := range s.Rate() {
			if !part.Metered {
				sum.Gross = sum.Gross.Add(part.Net())
			}
		}
	}
	if sum.Gross.IsZero() {
		return 0, nil
	}
	rate, err := d.rateFrom(ctx, sub.Edges.Plan.Currency)
	if err != nil {
		return 0, err
	}
	line, err := sum.Line(rate, d.account.Currency)
	if err != nil {
		return 0, err
	}
	_, totals, err := d.taxed([]*stored.InvoiceLine{line})
	if err != nil {
		return 0, err
	}
	return totals.Total.MinorUnits, nil
}

// PaidTimeWasRefunded reports whether paid days were ever cut short, and so went to the wallet.
func (c Counter) PaidTimeWasRefunded(ctx context.Context) (bool, error) {
	return c.d.db.SubscriptionPeriod.Query().
		Where(subscriptionperiod.CustomerID(*c.d.account.CustomerID), subscriptionperiod.PaidElsewhere(true), relay.Holds("planned_end > ends_on")).
		Exist(ctx)
}

// MayCorrectPaidTime refuses a subscription for the internet, or nil, that has no days to pay for.
func MayCorrectPaidTime(sub *ent.PlanSubscription) error {
	if sub == nil || !isRunning(sub) || sub.Edges.Plan.Free {
		return fault.New(fault.Conflict, "NO_PAID_PLAN_RUNNING", "the subscriber has no running plan that costs anything")
	}
	return nil
}

// CheckPaidThrough refuses a last paid day that the running subscription cannot be given.
// Days whose invoice has been paid stay paid, and days that are over are not billed afterwards.
func (c Counter) CheckPaidThrough(ctx context.Context, lastPaid civil.Date) error {
	sub := c.Internet()
	if err := MayCorrectPaidTime(sub); err != nil {
		return err
	}
	paid, err := c.d.db.SubscriptionPeriod.Query().Where(
		subscriptionperiod.AccountID(sub.AccountID),
		subscriptionperiod.ChargedUntilGT(c.d.today),
		subscriptionperiod.HasSubscriptionWith(plansubscription.Internet(true)),
		subscriptionperiod.HasInvoiceWith(invoice.StatusEQ(invoice.StatusPAID)),
	).All(ctx)
	if err != nil {
		return fmt.Errorf("load the paid periods of %s: %w", sub.ID, err)
	}
	earliest := c.d.today.AddDays(-1)
	for _, p := range paid {
		earliest = calendar.Later(earliest, p.ChargedUntil.AddDays(-1))
	}
	latest := c.d.today.AddDays(MostDaysPaidAhead)
	if sub.ExpiresOn != nil {
		latest = calendar.Earlier(latest, sub.ExpiresOn.AddDays(-1))
	}
	if lastPaid.Before(earliest) || lastPaid.After(latest) {
		return fault.Invalid("paidThrough", "PAID_DAY_OUT_OF_RANGE", "must be from {earliest} to {latest}", earliest, latest)
	}
	return nil
}

// SetPaidThrough records that the running subscription is paid for up to a day, and has it renew on the next.
// Its unpaid periods are credited, since those days were paid for too. The account must have caught up.
func (c Counter) SetPaidThrough(ctx context.Context, lastPaid civil.Date) error {
	if err := c.CheckPaidThrough(ctx, lastPaid); err != nil {
		return err
	}
	d, sub, until := c.d, c.Internet(), lastPaid.AddDays(1)
	if err := d.closeForPaidTime(ctx, sub); err != nil {
		return err
	}
	update := sub.Update().SetPaidElsewhereUntil(until).SetAnchor(until)
	if until.After(d.today) {
		update.SetUnconfirmed(false)
	}
	if inTrialOn(sub, d.today) {
		update.SetTrialEndsOn(d.today)
	}
	if sub.CancelsOn != nil {
		update.SetCancelsOn(until)
	}
	if err := keepSubscription(ctx, sub, update); err != nil {
		return err
	}
	if err := d.openPeriod(ctx, sub, d.today, d.now); err != nil {
		return err
	}
	return d.billNow(ctx)
}

// closeForPaidTime ends the present period today, with no refund of what was paid for it, and takes back the periods that are unpaid.
func (d *desk) closeForPaidTime(ctx context.Context, sub *ent.PlanSubscription) error {
	if err := d.closeWithNoRefund(ctx, sub); err != nil {
		return err
	}
	isUnpaid := invoice.StatusIn(invoice.StatusDRAFT, invoice.StatusPENDING_APPROVAL, invoice.StatusISSUED)
	unpaid, err := sub.QueryPeriods().Where(relay.Holds("charged_until > starts_on"), subscriptionperiod.HasInvoiceWith(isUnpaid)).All(ctx)
	if err != nil {
		return fmt.Errorf("load the unpaid periods of %s: %w", sub.ID, err)
	}
	for _, p := range unpaid {
		err := p.Update().SetEndsOn(p.StartsOn).SetChargedUntil(p.StartsOn).SetOwesCredits(false).SetSettled(false).Exec(ctx)
		if err != nil {
			return fmt.Errorf("take back period %s: %w", p.ID, err)
		}
	}
	return nil
}

// closeWithNoRefund ends the present period now, for paid time to go on from. An invoiced one stays charged to its end.
func (d *desk) closeWithNoRefund(ctx context.Context, sub *ent.PlanSubscription) error {
	p, err := presentPeriod(ctx, sub)
	if err != nil {
		return err
	}
	update := p.Update().SetEndsOn(d.today).SetUsageUntil(d.now).SetSettled(false)
	if p.PaidElsewhere {
		// The next period gives its own credits for the days that it takes over.
		if _, err := d.withdrawCredits(ctx, p, d.today); err != nil {
			return err
		}
		update.SetPlannedEnd(d.today).SetChargedUntil(d.today)
	}
	if err := update.Exec(ctx); err != nil {
		return fmt.Errorf("end period %s: %w", p.ID, err)
	}
	return keepSubscription(ctx, sub, sub.Update().ClearRenewsOn())
}
