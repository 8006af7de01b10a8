package billing

import (
	"cmp"
	"context"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/billing/usage"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/creditgrant"
	"github.com/teleops/teleops/ent/credittransaction"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/subscriptionperiod"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/stored"
)

func expiryOf(rule *stored.CreditRule, from, periodEnd civil.Date) *civil.Date {
	switch {
	case rule.NeverExpire:
		return nil
	case rule.ValidDays != nil:
		return new(from.AddDays(*rule.ValidDays))
	}
	return &periodEnd
}

func quantityOf(rule *stored.CreditRule, inTrial bool) decimal.Decimal {
	if inTrial && rule.TrialQuantity != nil {
		return decimal.NewFromInt(int64(*rule.TrialQuantity))
	}
	return decimal.NewFromInt(int64(rule.Quantity))
}

// isCleared reports whether nothing is asked for an invoice any more, and the seller did not give up on it. Nil is.
func isCleared(inv *ent.Invoice) bool {
	return inv == nil || inv.Status == invoice.StatusPAID || inv.Status == invoice.StatusCREDITED || inv.Status == invoice.StatusVOID
}

// grantOwedCredits gives each period its credits: when its invoice is paid if it is billed ahead, and otherwise at its start.
func (d *desk) grantOwedCredits(ctx context.Context) error {
	periods, err := d.db.SubscriptionPeriod.Query().Where(subscriptionperiod.AccountID(d.account.ID), subscriptionperiod.OwesCredits(true)).WithInvoice().Order(subscriptionperiod.ByID()).All(ctx)
	for _, p := range periods {
		sub := d.subscription(p.SubscriptionID)
		if termsOf(sub).Timing == stored.Ahead && !isCleared(p.Edges.Invoice) {
			continue
		}
		for _, rule := range termsOf(sub).Credits {
			if err == nil && rule.Meter == nil {
				err = d.grantForPeriod(ctx, sub, p, rule)
			}
		}
		err = cmp.Or(err, p.Update().SetOwesCredits(false).Exec(ctx))
	}
	return err
}

func (d *desk) grantForPeriod(ctx context.Context, sub *ent.PlanSubscription, p *ent.SubscriptionPeriod, rule *stored.CreditRule) error {
	g := &ent.CreditGrant{Type: rule.Type, Channel: rule.Channel, Source: creditgrant.SourcePLAN, PeriodID: &p.ID, ExpiresOn: expiryOf(rule, p.StartsOn, p.EndsOn)}
	quantity := quantityOf(rule, p.Trial)
	if !p.Trial || p.EndsOn == p.StartsOn {
		quantity = pricing.Stretch{Terms: termsOf(sub), Cycle: sub.Cycle, WholeDays: p.WholeDays}.Scale(quantity, rule.Per, p.EndsOn.DaysSince(p.StartsOn))
	}
	if g.Quantity = quantity.Round(0).IntPart(); p.Trial || sub.Edges.Plan.Free {
		spent, err := d.spentOfAllowance(ctx, sub, p, rule)
		if err != nil {
			return err
		}
		g.Source, g.Quantity = creditgrant.SourceALLOWANCE, g.Quantity-spent
	}
	if g.Quantity <= 0 || g.ExpiresOn != nil && !g.ExpiresOn.After(d.today) {
		return nil
	}
	_, err := d.purse().Grant(ctx, g, sub.Edges.Plan.Name)
	return err
}

// spentOfAllowance keeps a change of plan from renewing credits that cost nothing: it returns what
// was spent of those for periods that were cut short, and would otherwise still be running.
func (d *desk) spentOfAllowance(ctx context.Context, sub *ent.PlanSubscription, p *ent.SubscriptionPeriod, rule *stored.CreditRule) (spent int64, err error) {
	err = d.db.ScanRow(ctx, `SELECT coalesce(sum(g.spent), 0) FROM credit_grants g
		JOIN subscription_periods p ON p.id = g.period_id JOIN plan_subscriptions s ON s.id = p.subscription_id
		WHERE g.account_id = $1 AND s.product_id = $2 AND g.source = 'ALLOWANCE' AND g.type = $3 AND g.channel IS NOT DISTINCT FROM $4
			AND p.id <> $5 AND p.planned_end > $6`,
		[]any{d.account.ID, sub.ProductID, rule.Type, rule.Channel, p.ID, p.StartsOn}, &spent)
	return spent, err
}

// withdrawCredits takes back what a period that ends early has not earned. It returns the day
// until which the period is charged: later than its end if more was spent than its days had earned.
func (d *desk) withdrawCredits(ctx context.Context, p *ent.SubscriptionPeriod, end civil.Date) (civil.Date, error) {
	grants, err := d.db.CreditGrant.Query().Where(creditgrant.PeriodID(p.ID)).All(ctx)
	planned, kept := int64(p.EndsOn.DaysSince(p.StartsOn)), int64(end.DaysSince(p.StartsOn))
	charged := kept
	for _, g := range grants {
		unearned := g.Remaining
		if g.ExpiresOn == nil || *g.ExpiresOn != p.EndsOn {
			unearned = min(unearned, g.Quantity-money.Share(g.Quantity, kept, planned))
		}
		if g.Source == creditgrant.SourcePLAN {
			charged = max(charged, (g.Spent*planned+g.Quantity-1)/g.Quantity)
		}
		err = cmp.Or(err, g.Update().SetSuspended(0).Exec(ctx), d.purse().Take(ctx, g, credittransaction.KindWITHDRAW, unearned, new("Its period ended early.")))
	}
	return p.StartsOn.AddDays(int(charged)), err
}

func unitsOf(m *stored.Meter, events ...*usage.Event) (units decimal.Decimal) {
	if m.Aggregation != stored.Sum {
		return decimal.NewFromInt(int64(len(events)))
	}
	for _, e := range events {
		units = units.Add(e.Quantity)
	}
	return units
}

// grantForUsage gives the credits that come with units of a meter.
func (d *desk) grantForUsage(ctx context.Context, sub *ent.PlanSubscription, m *stored.Meter, events []*usage.Event) (err error) {
	units := unitsOf(m, events...)
	for _, rule := range termsOf(sub).Credits {
		quantity := quantityOf(rule, inTrialOn(sub, d.today)).Mul(units).Floor()
		if err != nil || relay.Deref(rule.Meter) != m.Key || quantity.IsZero() {
			continue
		}
		if quantity.GreaterThan(mostQuantity) {
			return fault.New(fault.LimitExceeded, "TOO_MANY_CREDITS", "these events would grant more than {most} credits", mostQuantity)
		}
		_, err = d.purse().Grant(ctx, &ent.CreditGrant{
			Type: rule.Type, Channel: rule.Channel, Source: creditgrant.SourceUSAGE, Quantity: quantity.IntPart(),
			ExpiresOn: expiryOf(rule, d.today, wholePeriodOn(sub, d.today).End),
		}, m.Name+": "+units.String())
	}
	return err
}

// recallForUsage takes back, as far as any from usage are unspent, as many credits as an event earned.
func (d *desk) recallForUsage(ctx context.Context, event *ent.UsageEvent) error {
	for _, sub := range d.those(func(sub *ent.PlanSubscription) bool { return covers(sub, event.OccurredAt) }) {
		for _, rule := range termsOf(sub).Credits {
			if relay.Deref(rule.Meter) != event.Meter {
				continue
			}
			earned := quantityOf(rule, inTrialOn(sub, d.dayOf(event.OccurredAt))).Mul(unitsOf(termsOf(sub).Meter(event.Meter), &usage.Event{Quantity: event.Quantity})).IntPart()
			grants, err := d.db.CreditGrant.Query().Where(creditgrant.AccountID(d.account.ID), creditgrant.SourceEQ(creditgrant.SourceUSAGE), creditgrant.RemainingGT(0),
				creditgrant.Type(rule.Type), relay.Holds("channel IS NOT DISTINCT FROM ?", rule.Channel)).Order(ent.Desc(creditgrant.FieldID)).All(ctx)
			for _, g := range grants {
				taken := min(earned, g.Remaining)
				earned, err = earned-taken, cmp.Or(err, d.purse().Take(ctx, g, credittransaction.KindWITHDRAW, taken, new("The event that earned them was retracted.")))
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
