package billing

import (
	"context"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/usage"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/ent/subscriptionperiod"
	"github.com/teleops/teleops/schema/stored"
)

// leaveOutEarlierPlans narrows a reading to what the subscription's plan will bill. After a change of plan within a period, the
// earlier plan has billed what was used under it. That still counts towards the limit, so that changing plan does not renew a limit.
func (d *desk) leaveOutEarlierPlans(ctx context.Context, sub *ent.PlanSubscription, r *MeterReading) error {
	isCharged := slices.ContainsFunc(termsOf(sub).Charges, func(c *stored.Charge) bool { return c.Meter != nil && *c.Meter == r.Meter.Key })
	if !isCharged || r.Meter.Aggregation.IsLevel() || !sub.StartedAt.After(d.midnight(r.Period.Start)) {
		return nil
	}
	pieces, err := d.db.SubscriptionPeriod.Query().
		Where(subscriptionperiod.AccountID(d.account.ID), subscriptionperiod.HasSubscriptionWith(plansubscription.PlanID(sub.PlanID))).
		Where(subscriptionperiod.PlannedEnd(*sub.RenewsOn), subscriptionperiod.PlannedEndGT(d.today)).
		Order(subscriptionperiod.ByUsageFrom()).All(ctx)
	if err != nil {
		return fmt.Errorf("listing the pieces of the period: %w", err)
	}
	if len(pieces) == 0 {
		return nil
	}
	var windows []usage.Window
	for _, piece := range pieces {
		windows = append(windows, usage.Window{From: piece.UsageFrom, Until: piece.UsageUntil})
	}
	if r.Meter.Aggregation == stored.Unique { // One subject must not count once in each piece.
		windows = []usage.Window{{From: windows[0].From, Until: windows[len(windows)-1].Until}}
	}
	var billed decimal.Decimal
	for _, window := range windows {
		used, err := usage.Read(ctx, d.db, d.account.ID, r.Meter.Key, r.Meter.Aggregation, window)
		if err != nil {
			return fmt.Errorf("reading the meter %s: %w", r.Meter.Key, err)
		}
		billed = billed.Add(used)
	}
	r.UsedOnEarlierPlans = r.Used.Sub(billed)
	r.Used = billed
	r.Period.Start = pieces[0].StartsOn
	return nil
}
