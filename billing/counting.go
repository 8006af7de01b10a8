package billing

import (
	"cmp"
	"context"
	"slices"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/billing/usage"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/ent/subscriptionperiod"
	"github.com/teleops/teleops/schema/stored"
)

func windowOf(p *ent.SubscriptionPeriod) usage.Window {
	return usage.Window{From: p.UsageFrom, Until: p.UsageUntil}
}

// piecesCountedBy returns the periods whose counts a period bills by a day. Those of one version of a plan
// that were to end together are pieces of one, which a pause or a change of plan split. The first bills for all that are over.
func (d *desk) piecesCountedBy(ctx context.Context, sub *ent.PlanSubscription, p *ent.SubscriptionPeriod, day civil.Date) ([]*ent.SubscriptionPeriod, error) {
	pieces, err := d.db.SubscriptionPeriod.Query().Where(subscriptionperiod.AccountID(d.account.ID), subscriptionperiod.PlannedEnd(p.PlannedEnd),
		subscriptionperiod.Trial(false), subscriptionperiod.PaidElsewhere(false), subscriptionperiod.HasSubscriptionWith(plansubscription.PlanID(sub.PlanID))).
		Order(subscriptionperiod.ByUsageFrom(), subscriptionperiod.ByID()).All(ctx)
	if err != nil || p.ID == "" {
		return []*ent.SubscriptionPeriod{p}, err
	}
	if pieces[0].ID != p.ID {
		return nil, nil
	}
	over := slices.DeleteFunc(slices.Clone(pieces), func(piece *ent.SubscriptionPeriod) bool { return !piece.Settled && piece.EndsOn.After(day) })
	p.Settled = len(over) == len(pieces)
	return over, nil
}

// addUsage reads the meters of a period that is over. It leaves the period unsettled if more of its pieces are to come.
func (d *desk) addUsage(ctx context.Context, s *pricing.Stretch, sub *ent.PlanSubscription, p *ent.SubscriptionPeriod, day civil.Date) error {
	pieces, err := d.piecesCountedBy(ctx, sub, p, day)
	s.Counted = pricing.Counted{Period: s.Period, ByDay: map[string]map[civil.Date]decimal.Decimal{}}
	var apart []usage.Window
	for _, piece := range pieces {
		s.Counted.Period.End, s.Counted.Days, apart = piece.EndsOn, s.Counted.Days+piece.EndsOn.DaysSince(piece.StartsOn), append(apart, windowOf(piece))
	}
	for _, m := range s.Terms.Meters {
		windows := apart
		if m.Aggregation.IsLevel() {
			windows = []usage.Window{windowOf(p)}
		} else if m.Aggregation == stored.Unique && len(apart) > 1 {
			windows = []usage.Window{{From: p.UsageFrom, Until: apart[len(apart)-1].Until}}
		}
		s.Counted.ByDay[m.Key] = map[civil.Date]decimal.Decimal{}
		for _, window := range windows {
			used, readErr := usage.Read(ctx, d.db, d.account.ID, m.Key, m.Aggregation, window)
			if s.Usage[m.Key], err = s.Usage[m.Key].Add(used), cmp.Or(err, readErr); len(s.OwnPrices) > 0 && !m.Aggregation.IsLevel() {
				err = cmp.Or(err, usage.ByDay(ctx, d.db, d.account, m, window, s.Counted.ByDay[m.Key]))
			}
		}
	}
	return err
}
