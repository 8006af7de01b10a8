package billing

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/ent/subscriptionperiod"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/schema/stored"
)

func termsOf(sub *ent.PlanSubscription) *stored.PlanTerms { return sub.Edges.Plan.Terms }

func intervalOf(sub *ent.PlanSubscription) calendar.Interval { return termsOf(sub).Interval(sub.Cycle) }

func isRunning(sub *ent.PlanSubscription) bool { return sub.RenewsOn != nil }

func awaitsDeposit(sub *ent.PlanSubscription) bool {
	return !isRunning(sub) && sub.EndedAt == nil && sub.PausedAt == nil
}

func inTrialOn(sub *ent.PlanSubscription, day civil.Date) bool {
	return sub.TrialEndsOn != nil && day.Before(*sub.TrialEndsOn)
}

func (d *desk) those(wanted func(*ent.PlanSubscription) bool) []*ent.PlanSubscription {
	return slices.DeleteFunc(slices.Clone(d.subscriptions), func(sub *ent.PlanSubscription) bool { return !wanted(sub) })
}

// running returns the subscriptions that are in a period.
func (d *desk) running() []*ent.PlanSubscription { return d.those(isRunning) }

// live also has those that are paused or wait for a deposit.
func (d *desk) live() []*ent.PlanSubscription {
	return d.those(func(sub *ent.PlanSubscription) bool { return sub.EndedAt == nil })
}

func (d *desk) subscription(id string) *ent.PlanSubscription {
	return d.those(func(sub *ent.PlanSubscription) bool { return sub.ID == id })[0]
}

// wholePeriodOn returns the trial or the full period that a day is in.
func wholePeriodOn(sub *ent.PlanSubscription, day civil.Date) calendar.Period {
	if days := termsOf(sub).TrialDays; inTrialOn(sub, day) && days > 0 {
		return calendar.Period{Start: calendar.Earlier(sub.TrialEndsOn.AddDays(-days), day), End: *sub.TrialEndsOn}
	}
	return intervalOf(sub).Around(sub.Anchor, day)
}

// periodFrom returns the period that would start on a day. It is not stored.
func (d *desk) periodFrom(ctx context.Context, sub *ent.PlanSubscription, day civil.Date) (*ent.SubscriptionPeriod, error) {
	whole := wholePeriodOn(sub, day)
	reach := whole
	if isPaidElsewhereOn(sub, day) {
		reach.End = *sub.PaidElsewhereUntil
	}
	end := reach.Within(day, sub.ExpiresOn).End
	// The pieces of a period that was split have the same planned end, and count as one.
	var (
		earlier int
		first   bool
	)
	err := d.db.ScanRow(ctx, `SELECT count(DISTINCT planned_end) FILTER (WHERE planned_end <> $4), count(*) = 0
		FROM subscription_periods p JOIN plan_subscriptions s ON s.id = p.subscription_id JOIN plans ON plans.id = s.plan_id
		WHERE p.account_id = ANY(ARRAY(SELECT id FROM billing_accounts WHERE replaced_by_id = $1) || $1::text)
			AND s.product_id = $2 AND plans.key = $3 AND NOT trial AND NOT paid_elsewhere AND charged_until > starts_on`,
		[]any{d.account.ID, sub.ProductID, sub.Edges.Plan.Key, end}, &earlier, &first)
	return &ent.SubscriptionPeriod{
		SubscriptionID: sub.ID, StartsOn: day, EndsOn: end, PlannedEnd: end, ChargedUntil: end, Trial: inTrialOn(sub, day), WholeDays: whole.Days(),
		Number: earlier + 1, First: first, UsageFrom: d.midnight(day), UsageUntil: d.midnight(end), Segments: d.account.Segments,
		PaidElsewhere: isPaidElsewhereOn(sub, day),
	}, err
}

// openPeriod starts a period on a day, and counts its usage from a moment of that day.
func (d *desk) openPeriod(ctx context.Context, sub *ent.PlanSubscription, day civil.Date, usageFrom time.Time) error {
	p, err := d.periodFrom(ctx, sub, day)
	if err != nil {
		return err
	}
	err = parties.Of(d.account, d.db.SubscriptionPeriod.Create()).SetSubscriptionID(sub.ID).SetStartsOn(day).SetEndsOn(p.EndsOn).SetPlannedEnd(p.EndsOn).SetChargedUntil(p.EndsOn).
		SetTrial(p.Trial).SetPaidElsewhere(p.PaidElsewhere).SetWholeDays(p.WholeDays).SetNumber(p.Number).SetFirst(p.First).SetUsageFrom(usageFrom).SetUsageUntil(p.UsageUntil).SetSegments(p.Segments).
		SetBilled([]*stored.Billed{}).SetSettled(false).SetOwesCredits(len(termsOf(sub).Credits) > 0).Exec(ctx)
	if err != nil {
		return err
	}
	return cmp.Or(d.reopen(ctx, usageFrom), keepSubscription(ctx, sub, sub.Update().SetRenewsOn(p.EndsOn)))
}

// trialEnd gives an account one trial of a product, counted from when it first had one. It returns nil for none.
func (d *desk) trialEnd(sub *ent.PlanSubscription, day civil.Date) *civil.Date {
	start := day
	for _, earlier := range d.subscriptions {
		switch {
		case earlier == sub || earlier.ProductID != sub.ProductID:
		case earlier.TrialEndsOn != nil:
			start = calendar.Earlier(start, earlier.TrialEndsOn.AddDays(-termsOf(earlier).TrialDays))
		case !earlier.Edges.Plan.Free:
			return nil
		}
	}
	if end := start.AddDays(termsOf(sub).TrialDays); end.After(day) {
		return &end
	}
	return nil
}

// begin opens a subscription's first period. With no anchor, periods are counted from the first day that is billed.
func (d *desk) begin(ctx context.Context, sub *ent.PlanSubscription, day civil.Date, anchor *civil.Date) error {
	from, trialEnd := d.midnight(day), cmp.Or(sub.TrialEndsOn, d.trialEnd(sub, day))
	if isPaidElsewhereOn(sub, day) {
		trialEnd, anchor = nil, sub.PaidElsewhereUntil
	}
	for _, earlier := range d.subscriptions {
		if isRival(earlier, sub.Edges.Plan) && earlier.EndedAt != nil && earlier.EndedAt.After(from) {
			from = *earlier.EndedAt
		}
	}
	err := keepSubscription(ctx, sub, sub.Update().SetStartedAt(from).SetNillableTrialEndsOn(trialEnd).SetAnchor(*cmp.Or(anchor, trialEnd, &day)))
	if err != nil {
		return err
	}
	return cmp.Or(d.openPeriod(ctx, sub, day, from), d.measureFrom(ctx, sub, from))
}

// endAtRenewal returns the status that a subscription ends with when its period is over, or "" if it renews.
func endAtRenewal(sub *ent.PlanSubscription) plansubscription.Status {
	switch {
	case sub.CancelsOn != nil && !sub.CancelsOn.After(*sub.RenewsOn):
		return plansubscription.StatusCANCELLED
	case sub.ExpiresOn != nil && !sub.ExpiresOn.After(*sub.RenewsOn),
		sub.RenewsByHand && !cmp.Or(sub.RenewedUntil, sub.RenewsOn).After(*sub.RenewsOn),
		sub.Internet && sub.Status == plansubscription.StatusSUSPENDED: // Arrears do not grow while dunning has them cut off.
		return plansubscription.StatusEXPIRED
	}
	return ""
}

// roll renews or ends the subscriptions whose periods are over by a day. It bills nothing.
func (d *desk) roll(ctx context.Context, until civil.Date) (err error) {
	for _, sub := range d.running() {
		for err == nil && isRunning(sub) && !sub.RenewsOn.After(until) {
			day := *sub.RenewsOn
			if err := d.measureBefore(ctx, sub, d.midnight(day)); err != nil {
				return err
			}
			if status := endAtRenewal(sub); status != "" {
				err = cmp.Or(d.end(ctx, sub, status, d.midnight(day)), d.tellOfEnd(ctx, sub))
			} else {
				err = d.openPeriod(ctx, sub, day, d.midnight(day))
			}
		}
	}
	return err
}

func (d *desk) end(ctx context.Context, sub *ent.PlanSubscription, status plansubscription.Status, at time.Time) error {
	return d.setStatus(ctx, sub, sub.Update().SetStatus(status).SetEndedAt(at).ClearRenewsOn())
}

// presentPeriod returns the period that a running subscription is in.
func presentPeriod(ctx context.Context, sub *ent.PlanSubscription) (*ent.SubscriptionPeriod, error) {
	p, err := sub.QueryPeriods().Where(subscriptionperiod.EndsOn(*sub.RenewsOn)).Only(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the present period of %s: %w", sub.ID, err)
	}
	return p, nil
}

// stop ends the present period now, if there is one. The account must have caught up.
func (d *desk) stop(ctx context.Context, sub *ent.PlanSubscription) error {
	return d.stopChargedUntil(ctx, sub, d.today)
}

// stopChargedUntil is stop, with no credit for the days before one.
func (d *desk) stopChargedUntil(ctx context.Context, sub *ent.PlanSubscription, until civil.Date) error {
	if !isRunning(sub) {
		return nil
	}
	p, err := presentPeriod(ctx, sub)
	if err != nil {
		return err
	}
	if err := d.measureBefore(ctx, sub, d.now); err != nil {
		return err
	}
	if err := d.cut(ctx, p, d.today); err != nil {
		return err
	}
	until = calendar.Earlier(until, p.PlannedEnd)
	if until.After(p.ChargedUntil) {
		if err := keep(ctx, p, p.Update().SetChargedUntil(until)); err != nil {
			return err
		}
	}
	if p.PaidElsewhere {
		if err := d.refundPaidTime(ctx, sub, p, p.ChargedUntil); err != nil {
			return err
		}
	}
	return keepSubscription(ctx, sub, sub.Update().ClearRenewsOn())
}

// cut brings a period's end forward to a day. Its usage counts until now.
func (d *desk) cut(ctx context.Context, p *ent.SubscriptionPeriod, day civil.Date) error {
	chargedUntil, err := d.withdrawCredits(ctx, p, day)
	update := p.Update().SetEndsOn(day).SetChargedUntil(chargedUntil).SetSettled(false)
	if p.UsageUntil.After(d.now) {
		update.SetUsageUntil(d.now)
	}
	if err != nil {
		return err
	}
	return keep(ctx, p, update)
}

// reopen has the periods that were to reach past a moment rated again, for the next invoice.
func (d *desk) reopen(ctx context.Context, after time.Time) error {
	return d.db.SubscriptionPeriod.Update().
		Where(subscriptionperiod.AccountID(d.account.ID), subscriptionperiod.Settled(true), subscriptionperiod.PlannedEndGT(d.dayOf(after))).SetSettled(false).Exec(ctx)
}

func (d *desk) unsettled() *ent.SubscriptionPeriodQuery {
	return d.db.SubscriptionPeriod.Query().Where(subscriptionperiod.AccountID(d.account.ID), subscriptionperiod.Settled(false)).Order(subscriptionperiod.ByStartsOn(), subscriptionperiod.ByID())
}
