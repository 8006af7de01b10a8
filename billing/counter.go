package billing

import (
	"cmp"
	"context"
	"slices"
	"time"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/billing/usage"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/subscriptionperiod"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/schema/stored"
)

// Counter is a subscriber's desk, as their ISP works at it. Its methods need a system context.
type Counter struct{ d *desk }

// Account returns the account as it is now.
func (c Counter) Account() *ent.BillingAccount { return c.d.account }

// Now returns the account's time, in its zone.
func (c Counter) Now() time.Time { return c.d.now }

// Today returns the account's day.
func (c Counter) Today() civil.Date { return c.d.today }

// Internet returns the subscription for that which has not ended, with its plan, or nil.
func (c Counter) Internet() *ent.PlanSubscription { return c.d.internet() }

// InternetOn returns the last one that was in force on a day, or nil.
func (c Counter) InternetOn(day civil.Date) *ent.PlanSubscription {
	for _, sub := range slices.Backward(c.d.subscriptions) {
		if sub.Internet && !c.d.dayOf(sub.StartedAt).After(day) && (sub.EndedAt == nil || sub.EndedAt.After(c.d.midnight(day))) {
			return sub
		}
	}
	return nil
}

// CatchUp renews, ends and bills what is due by today, which the run may not have reached yet.
func (c Counter) CatchUp(ctx context.Context) error { return c.d.catchUp(ctx) }

// Owes reports whether any invoice that was issued by a day is unpaid.
func (c Counter) Owes(ctx context.Context, by civil.Date) (bool, error) {
	return c.d.unpaid().Where(invoice.IssuedOnLTE(by)).Exist(ctx)
}

// Settle draws the consequences of a step, which ends in Subscribers.Follow.
func (c Counter) Settle(ctx context.Context) error { return c.d.settleFamily(ctx) }

// WakeOn has the account settled again on a day. It counts only while the account is being settled.
func (c Counter) WakeOn(day civil.Date) { c.d.wakeOn(&day) }

// Tell sends the subscriber a notice, once for each occasion.
func (c Counter) Tell(ctx context.Context, kind stored.NoticeKind, occasion, subject, text string) error {
	return c.d.tell(ctx, kind, occasion, subject, text)
}

// Describe copies a subscriber's details to their customer, account and subscription. The place of supply follows the address.
// A business that has given its GSTIN is still billed at the address which goes with that.
func (c Counter) Describe(ctx context.Context, who *ent.Subscriber) error {
	at, details, update := who.Address, *c.d.account.Details, c.d.account.Update()
	if details.GSTIN == nil {
		details.Name, details.Address, details.City, details.PostalCode, details.State, details.Country = &who.Name, &at.Line, at.City, at.PostalCode, at.State, at.Country
	}
	if err := c.d.followAddress(ctx, &details); err != nil {
		return err
	}
	if update.SetDetails(&details); *at.Country == tax.India {
		update.SetNillablePlaceOfSupply(at.State)
	} else {
		update.ClearPlaceOfSupply()
	}
	err := cmp.Or(keep(ctx, c.d.account, update), c.d.db.Customer.UpdateOneID(who.CustomerID).SetName(who.Name).SetEmail(who.Email).SetPhone(who.Phone).Exec(ctx))
	if sub := c.Internet(); err == nil && sub != nil && sub.RenewsByHand == who.AutoRenew {
		return keepSubscription(ctx, sub, sub.Update().SetRenewsByHand(!who.AutoRenew))
	}
	return err
}

// CapPeriod returns the days around one for which a subscription's data cap counts.
func CapPeriod(sub *ent.PlanSubscription, day civil.Date) calendar.Period {
	if termsOf(sub).Internet.DataCap.Per == stored.PerMonth && !inTrialOn(sub, day) {
		return calendar.Monthly.Interval(0).Around(sub.Anchor, day)
	}
	return wholePeriodOn(sub, day)
}

// SetOverCap says how many gigabytes were used past the cap in those days, in all. They are billed with the period in which the days begin.
func (c Counter) SetOverCap(ctx context.Context, sub *ent.PlanSubscription, days calendar.Period, gigabytes decimal.Decimal) error {
	at := c.d.midnight(days.Start)
	p, err := sub.QueryPeriods().Where(subscriptionperiod.UsageUntilGT(at)).Order(subscriptionperiod.ByUsageFrom()).First(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	if p.UsageFrom.After(at) {
		at = p.UsageFrom
	}
	err = usage.Restate(ctx, c.d.db, c.d.account, &usage.Event{Key: sub.ID + " " + days.Start.String(), Meter: stored.OverCapMeter, Quantity: gigabytes, At: at})
	if err != nil {
		return err
	}
	return c.d.afterUsage(ctx, at)
}
