package billing

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/billing/usage"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/plan"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/schema/stored"
)

// PlanRecommendation is what an account's real usage would cost on a plan.
type PlanRecommendation struct {
	Plan                       *ent.Plan
	Cycle                      calendar.Cycle
	BasedOn                    calendar.Period
	MonthlyCost, MonthlySaving money.Money
	Exceeds                    []string
}

// Fits reports whether the usage is within the plan's limits and credits.
func (r *PlanRecommendation) Fits() bool { return len(r.Exceeds) == 0 }

// PlanRecommendations covers the other plans of each product that the account has: those that fit first, then the cheapest.
func (s *Service) PlanRecommendations(ctx context.Context, accountID *string) (all []*PlanRecommendation, err error) {
	id, err := s.ownOr(ctx, accountID)
	if err != nil || id == "" && accountID == nil {
		return nil, err
	}
	asSystem, d, err := s.read(ctx, id)
	if err != nil {
		return nil, err
	}
	payer, err := d.account.QueryPayer().Only(asSystem)
	if ent.MaskNotFound(err) != nil {
		return nil, err
	}
	for _, sub := range d.running() {
		others, err := s.db.Plan.Query().Where(plan.ProductID(sub.ProductID), plan.Current(true), plan.IDNEQ(sub.PlanID)).All(ctx)
		if err != nil {
			return nil, err
		}
		own, err := d.compare(asSystem, sub, slices.DeleteFunc(others, func(p *ent.Plan) bool {
			return p.Terms.Timing == stored.ByHand || !d.bySeller(ctx) && (payer == nil || !isFor(p, payer.Kind))
		}))
		if err != nil {
			return nil, err
		}
		all = append(all, own...)
	}
	slices.SortStableFunc(all, func(a, b *PlanRecommendation) int {
		return cmp.Or(min(len(a.Exceeds), 1)-min(len(b.Exceeds), 1), cmp.Compare(b.MonthlySaving.MinorUnits, a.MonthlySaving.MinorUnits))
	})
	return all, nil
}

// compare goes by the last whole period that is over, or else by the present one so far.
func (d *desk) compare(ctx context.Context, sub *ent.PlanSubscription, others []*ent.Plan) (all []*PlanRecommendation, err error) {
	basis := wholePeriodOn(sub, d.today)
	if last := wholePeriodOn(sub, basis.Start.AddDays(-1)); !inTrialOn(sub, last.Start) && !last.Start.Before(d.dayOf(sub.StartedAt)) {
		basis = last
	}
	present, err := d.priceOn(ctx, sub, sub.Edges.Plan, basis)
	for _, p := range others {
		if err != nil {
			break
		}
		var r *PlanRecommendation
		if r, err = d.priceOn(ctx, sub, p, basis); fault.Is(err, fault.Conflict) { // It has no rate, so it cannot be taken either.
			err = nil
		} else if err == nil {
			r.MonthlySaving, all = d.money(present.MonthlyCost.MinorUnits-r.MonthlyCost.MinorUnits), append(all, r)
		}
	}
	return all, err
}

func (d *desk) priceOn(ctx context.Context, sub *ent.PlanSubscription, p *ent.Plan, basis calendar.Period) (*PlanRecommendation, error) {
	r := &PlanRecommendation{Plan: p, Cycle: p.Terms.Cycles[0], BasedOn: basis}
	if slices.Contains(p.Terms.Cycles, sub.Cycle) {
		r.Cycle = sub.Cycle
	}
	s, err := d.usualPeriod(ctx, p, r.Cycle)
	for _, taken := range inForce(sub.AddOns) {
		s.AddOns = append(s.AddOns, &stored.TakenAddOn{Key: taken.Key, Quantity: taken.Quantity, BilledFrom: d.today})
	}
	// A count grows with the length of the plan's period.
	lengths := [2]int64{int64(p.Terms.Interval(r.Cycle).NominalDays()), int64(intervalOf(sub).NominalDays())}
	window := usage.Window{From: d.midnight(basis.Start), Until: d.midnight(basis.End)}
	for _, m := range p.Terms.Meters {
		used, readErr := usage.Read(ctx, d.db, d.account.ID, m.Key, m.Aggregation, window)
		if d.account.Platform && usage.IsPlatformMeter(m.Key) { // The present plan may not record it.
			now, measureErr := usage.Measure(ctx, d.db, d.account, m.Key)
			used, readErr = decimal.Max(used, now.Used), cmp.Or(readErr, measureErr)
		} else if !m.Aggregation.IsLevel() {
			used = used.Mul(decimal.NewFromInt(lengths[0])).Div(decimal.NewFromInt(lengths[1]))
		}
		if limit := p.Terms.Limit(m.Key, false); limit != nil && used.GreaterThan(*limit) {
			r.Exceeds = append(r.Exceeds, m.Name)
		}
		s.Usage[m.Key], err = used, cmp.Or(err, readErr)
	}
	spent, spentErr := d.purse().Spent(ctx, window.From, window.Until)
	for _, kind := range slices.Sorted(maps.Keys(spent)) {
		if given := creditsOf(s, kind); given.LessThan(decimal.NewFromInt(money.Share(spent[kind], lengths[0], lengths[1]))) &&
			!slices.ContainsFunc(p.Terms.CreditOffers, func(o *stored.CreditOffer) bool { return o.Type == kind }) {
			r.Exceeds = append(r.Exceeds, kind+" credits")
		}
	}
	if err := cmp.Or(err, spentErr); err != nil {
		return nil, err
	}
	monthly, err := d.perMonth(ctx, s, p)
	r.MonthlyCost = d.money(monthly)
	return r, err
}

// creditsOf is how many of a type a whole period gives.
func creditsOf(s pricing.Stretch, kind string) (sum decimal.Decimal) {
	for _, rule := range s.Terms.Credits {
		if rule.Type == kind && rule.Meter == nil {
			sum = sum.Add(s.Scale(quantityOf(rule, false), rule.Per, s.WholeDays))
		} else if rule.Type == kind {
			sum = sum.Add(quantityOf(rule, false).Mul(s.Usage[*rule.Meter]))
		}
	}
	return sum
}
