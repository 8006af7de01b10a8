package billing

import (
	"cmp"
	"context"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/plan"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/fault"
)

// RenewSubscription adds a period to one that would expire, which is invoiced when it starts. One that has ended starts again today,
// on its plan's present version.
func (s *Service) RenewSubscription(ctx context.Context, input SubscriptionInput) (*ent.PlanSubscription, error) {
	return s.onSubscription(ctx, "renewSubscription", input, input.SubscriptionID, func(ctx context.Context, d *desk, sub *ent.PlanSubscription) (*ent.PlanSubscription, error) {
		if sub.EndedAt != nil {
			return d.restart(ctx, sub)
		}
		return sub, d.extend(ctx, sub)
	})
}

func (d *desk) extend(ctx context.Context, sub *ent.PlanSubscription) error {
	last := *cmp.Or(sub.ExpiresOn, sub.RenewsOn)
	if sub.RenewsByHand {
		last = calendar.Later(*sub.RenewsOn, *cmp.Or(sub.RenewedUntil, sub.RenewsOn))
	}
	until, update := wholePeriodOn(sub, last).End, sub.Update()
	if sub.RenewsByHand {
		update.SetRenewedUntil(until)
	}
	if sub.ExpiresOn != nil {
		update.SetExpiresOn(calendar.Later(until, *sub.ExpiresOn))
	}
	return keepSubscription(ctx, sub, update)
}

func (d *desk) restart(ctx context.Context, old *ent.PlanSubscription) (*ent.PlanSubscription, error) {
	p, err := d.db.Plan.Query().Where(plan.ProductID(old.ProductID), plan.Key(old.Edges.Plan.Key), plan.Current(true)).Only(ctx)
	if err != nil {
		return nil, err
	}
	choice := PlanChoice{PlanID: p.ID}
	if slices.Contains(p.Terms.Cycles, old.Cycle) {
		choice.Cycle = &old.Cycle
	}
	sub, err := d.choose(ctx, choice, nil)
	if err != nil {
		return nil, err
	}
	sub.PreviousID = &old.ID
	if isPaidElsewhereOn(old, d.today) { // It ended with paid days left, and nothing was given back for them.
		sub.PaidElsewhereUntil = old.PaidElsewhereUntil
	}
	return sub, d.start(ctx, sub, d.today, nil, p.Terms.Deposit != nil)
}

// Whoever pays their arrears later than this has most likely gone elsewhere.
const mostDaysLapsed = 90

// lapsed returns the last subscription for the internet if it ran out lately, and only because dunning had suspended it. Otherwise it returns nil.
func (d *desk) lapsed() *ent.PlanSubscription {
	all := d.those(func(sub *ent.PlanSubscription) bool { return sub.Internet })
	if len(all) == 0 || len(d.subscriptions) >= mostSubscriptions {
		return nil
	}
	last := all[len(all)-1]
	if last.Status != plansubscription.StatusEXPIRED || last.Unconfirmed || last.RenewsByHand || last.ExpiresOn != nil && !last.ExpiresOn.After(d.today) ||
		d.today.DaysSince(d.dayOf(*last.EndedAt)) > mostDaysLapsed {
		return nil
	}
	return last
}

// reconnect starts a lapsed subscription again, on the terms that it had, once its subscriber has paid or been let off. It reports whether it did.
func (d *desk) reconnect(ctx context.Context) (bool, error) {
	old := d.lapsed()
	if old == nil || d.account.LockedAt != nil {
		return false, nil
	}
	overdue, err := d.chased(invoice.DueOnLT(d.today)).First(ctx)
	if err = ent.MaskNotFound(err); err != nil || overdue != nil && (d.account.UnlockedUntil == nil || !d.account.UnlockedUntil.After(d.today)) {
		return false, err
	}
	sub := &ent.PlanSubscription{
		ProductID: old.ProductID, PreviousID: &old.ID, Cycle: old.Cycle, AddOns: old.AddOns, ExpiresOn: old.ExpiresOn, Internet: true,
		Edges: ent.PlanSubscriptionEdges{Plan: old.Edges.Plan}, PaidElsewhereUntil: old.PaidElsewhereUntil,
	}
	switch err := d.connect(ctx, sub, false); {
	case fault.Is(err, fault.Conflict), ent.IsNotFound(err): // They are suspended for more than that, or have left.
		return false, nil
	case err != nil, sub.RenewsByHand:
		return false, err
	}
	return true, d.start(ctx, sub, d.today, nil, false)
}
