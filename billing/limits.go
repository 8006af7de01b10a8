package billing

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/usage"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/plan"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/tenancy"
)

// platformPlans returns those that the operator sells now, oldest first.
func (s *Service) platformPlans(ctx context.Context) ([]*ent.Plan, error) {
	return s.db.Plan.Query().Where(plan.Platform(true), plan.Current(true)).Order(plan.ByProductID(), plan.ByID()).All(ctx)
}

// freeAmong returns the plan that a tenant of the kind gets by default, or nil.
func freeAmong(plans []*ent.Plan, kind tenant.Kind) *ent.Plan {
	if at := slices.IndexFunc(plans, func(p *ent.Plan) bool { return p.Free && isFor(p, kind) }); at >= 0 {
		return plans[at]
	}
	return nil
}

// fallback says whether the operator sells anything, and returns the payer's free plan or nil.
func (d *desk) fallback(ctx context.Context) (sells bool, free *ent.Plan, err error) {
	plans, plansErr := d.platformPlans(ctx)
	payer, err := d.account.QueryPayer().Only(ctx)
	return len(plans) > 0, freeAmong(plans, cmp.Or(payer, &ent.Tenant{}).Kind), cmp.Or(plansErr, err)
}

// ownMeters returns the platform's meters that bear on the account, by key, with the tightest limit of each and no reading yet.
// A subscription that has stopped keeps its limits until another is taken. With none running, the free plan's hold too.
func (d *desk) ownMeters(ctx context.Context) (map[string]*MeterReading, error) {
	meters := map[string]*MeterReading{}
	if !d.account.Platform || len(d.subscriptions) == 0 {
		return meters, nil
	}
	add := func(terms *stored.PlanTerms, inTrial bool, period calendar.Period) {
		for _, m := range terms.Meters {
			limit, known := terms.Limit(m.Key, inTrial), meters[m.Key]
			if usage.IsPlatformMeter(m.Key) && (known == nil || limit != nil && (known.Limit == nil || limit.LessThan(*known.Limit))) {
				meters[m.Key] = &MeterReading{Meter: m, Limit: limit, Period: period}
			}
		}
	}
	for _, sub := range d.running() {
		add(termsOf(sub), inTrialOn(sub, d.today), wholePeriodOn(sub, d.today))
	}
	newest := d.subscriptions[len(d.subscriptions)-1]
	stopped := d.those(func(sub *ent.PlanSubscription) bool {
		return !isRunning(sub) && (sub == newest || cmp.Or(sub.EndedAt, sub.PausedAt, &d.now).After(newest.CreatedAt))
	})
	if len(stopped) == 0 {
		return meters, nil
	}
	sells, free, err := d.fallback(ctx)
	if err != nil || !sells {
		return meters, err
	}
	for _, sub := range stopped {
		add(termsOf(sub), inTrialOn(sub, d.dayOf(*cmp.Or(sub.EndedAt, sub.PausedAt, &d.now))), wholePeriodOn(sub, d.today))
	}
	if free != nil && len(d.running()) == 0 {
		add(free.Terms, false, wholePeriodOn(newest, d.today))
	}
	return meters, nil
}

func (d *desk) platformReadings(ctx context.Context) (all []*MeterReading, err error) {
	meters, err := d.ownMeters(ctx)
	for _, key := range slices.Sorted(maps.Keys(meters)) {
		m, measureErr := usage.Measure(ctx, d.db, d.account, key)
		meters[key].Used = m.Claimed
		all, err = append(all, meters[key]), cmp.Or(err, measureErr)
	}
	return all, err
}

// Claim implements tenancy.Plans.
func (s *Service) Claim(ctx context.Context, tenantID, meter string) error {
	return s.meter(ctx, tenantID, meter, true)
}

// Measure implements tenancy.Plans.
func (s *Service) Measure(ctx context.Context, tenantID, meter string) error {
	return s.meter(ctx, tenantID, meter, false)
}

func (s *Service) meter(ctx context.Context, tenantID, meter string, enforce bool) error {
	ctx = system.Context(ctx)
	accounts, err := s.db.BillingAccount.Query().Where(billingaccount.Platform(true),
		relay.Holds("payer_id IN (?, (SELECT corporate_id FROM tenants WHERE id = ?))", tenantID, tenantID)).All(ctx)
	if err != nil || len(accounts) == 0 {
		return err
	}
	account := accounts[max(slices.IndexFunc(accounts, func(a *ent.BillingAccount) bool { return *a.PayerID == tenantID }), 0)]
	d, err := s.look(ctx, account)
	if err != nil {
		return err
	}
	// Without a limit, storage is left to the hourly run, so that photos do not queue for the account.
	meters, err := d.ownMeters(ctx)
	if err != nil || meters[meter] == nil || meter == tenancy.MeterStorage && meters[meter].Limit == nil {
		return err
	}
	if d, err = s.lock(ctx, account); err != nil {
		return err
	}
	return d.measure(ctx, meter, enforce)
}

// measure counts under the lock, so of two requests for the last place the second sees the first's row.
func (d *desk) measure(ctx context.Context, meter string, enforce bool) error {
	meters, err := d.ownMeters(ctx)
	r := meters[meter]
	if err != nil || r == nil {
		return err
	}
	m, err := usage.Measure(ctx, d.db, d.account, meter)
	if r.Used = m.Claimed; err == nil && enforce && r.Limit != nil && r.Used.GreaterThan(*r.Limit) {
		return r.overLimit()
	}
	return cmp.Or(err, d.noteLevel(ctx, meter, m.Used, d.now), d.warnIfNear(ctx, r))
}

func (d *desk) measureAll(ctx context.Context) error {
	meters, err := d.ownMeters(ctx)
	for key := range meters {
		if len(d.running()) > 0 {
			err = cmp.Or(err, d.measure(ctx, key, false))
		}
	}
	return err
}

// noteLevel stores a reading, unless it says nothing new.
func (d *desk) noteLevel(ctx context.Context, meter string, level decimal.Decimal, at time.Time) error {
	if last, err := usage.Level(ctx, d.db, d.account.ID, meter, at); err != nil || last.Equal(level) {
		return err
	}
	return usage.Store(ctx, d.db, d.account, &usage.Event{Key: ids.New("reading"), Meter: meter, Quantity: level, At: at})
}

func (d *desk) eachOwnMeter(ctx context.Context, sub *ent.PlanSubscription, note func(meter string, used decimal.Decimal) error) error {
	for _, meter := range termsOf(sub).Meters {
		if d.account.Platform && usage.IsPlatformMeter(meter.Key) {
			m, err := usage.Measure(ctx, d.db, d.account, meter.Key)
			if err := cmp.Or(err, note(meter.Key, m.Used)); err != nil {
				return err
			}
		}
	}
	return nil
}

// measureFrom gives a subscription its first readings.
func (d *desk) measureFrom(ctx context.Context, sub *ent.PlanSubscription, start time.Time) error {
	return d.eachOwnMeter(ctx, sub, func(meter string, used decimal.Decimal) error { return d.noteLevel(ctx, meter, used, start) })
}

// measureBefore gives a period its last readings. Growth is recorded as it happens, apart from storage,
// so a count that is higher now rose after the end.
func (d *desk) measureBefore(ctx context.Context, sub *ent.PlanSubscription, end time.Time) error {
	last := end.Add(-time.Microsecond)
	return d.eachOwnMeter(ctx, sub, func(meter string, used decimal.Decimal) error {
		if level, err := usage.Level(ctx, d.db, d.account.ID, meter, last); err != nil || used.GreaterThan(level) && meter != tenancy.MeterStorage {
			return err
		}
		return d.noteLevel(ctx, meter, used, last)
	})
}
