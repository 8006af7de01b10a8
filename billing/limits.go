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
	"github.com/teleops/teleops/ent/plansubscription"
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

// fallback says whether the operator sells anything to a payer that still exists, and returns its free plan or nil.
func (d *desk) fallback(ctx context.Context) (sells bool, free *ent.Plan, err error) {
	plans, plansErr := d.platformPlans(ctx)
	payer, err := d.account.QueryPayer().Only(ctx)
	if err := cmp.Or(plansErr, err); err != nil || payer.Status == tenant.StatusCANCELLED || payer.Status == tenant.StatusPURGED {
		return false, nil, err
	}
	return len(plans) > 0, freeAmong(plans, payer.Kind), nil
}

// honoured returns the running subscriptions that keep a tenant unlocked. A payer is trusted
// while its first invoice is unpaid, unless it has let such an invoice lapse before.
func (d *desk) honoured() []*ent.PlanSubscription {
	lapsed := slices.ContainsFunc(d.subscriptions, func(sub *ent.PlanSubscription) bool {
		return sub.Unconfirmed && sub.Status == plansubscription.StatusEXPIRED
	})
	return d.those(func(sub *ent.PlanSubscription) bool { return isRunning(sub) && (!lapsed || !sub.Unconfirmed) })
}

// ownMeters returns the platform's meters that bear on the account, by key, with the tightest limit of each and no reading yet.
// A plan that has stopped keeps a limit until a later one takes over its product or that meter, or is agreed with the operator.
// Until a plan is paid for, the free plan's limits hold too, since what is built under the higher ones would stay.
func (d *desk) ownMeters(ctx context.Context) (map[string]*MeterReading, error) {
	meters := map[string]*MeterReading{}
	if !d.account.Platform || len(d.subscriptions) == 0 {
		return meters, nil
	}
	add := func(terms *stored.PlanTerms, m *stored.Meter, inTrial bool, period calendar.Period) {
		limit, known := terms.Limit(m.Key, inTrial), meters[m.Key]
		if usage.IsPlatformMeter(m.Key) && (known == nil || limit != nil && (known.Limit == nil || limit.LessThan(*known.Limit))) {
			meters[m.Key] = &MeterReading{Meter: m, Limit: limit, Period: period}
		}
	}
	var (
		sells bool
		free  *ent.Plan
		err   error
	)
	paidFor := d.those(func(sub *ent.PlanSubscription) bool { return isRunning(sub) && (!sub.Unconfirmed || isInTrial(sub)) })
	if len(paidFor) < len(d.subscriptions) {
		sells, free, err = d.fallback(ctx)
	}
	for i, sub := range d.subscriptions {
		until := *cmp.Or(sub.EndedAt, sub.PausedAt, &d.now)
		for _, m := range termsOf(sub).Meters {
			takenOver := slices.ContainsFunc(d.subscriptions[i+1:], func(later *ent.PlanSubscription) bool {
				return later.ProductID == sub.ProductID || later.Agreed || termsOf(later).Meter(m.Key) != nil && !later.CreatedAt.Before(until)
			})
			if isRunning(sub) || sells && !takenOver {
				add(termsOf(sub), m, inTrialOn(sub, d.dayOf(until)), wholePeriodOn(sub, d.today))
			}
		}
	}
	if free != nil && len(paidFor) == 0 {
		for _, m := range free.Terms.Meters {
			add(free.Terms, m, false, wholePeriodOn(d.subscriptions[0], d.today))
		}
	}
	return meters, err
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

// platformAccountOf returns the tenant's own, or else its corporate's, or nil.
func (s *Service) platformAccountOf(ctx context.Context, tenantID string) (*ent.BillingAccount, error) {
	accounts, err := s.db.BillingAccount.Query().Where(billingaccount.Platform(true),
		relay.Holds("payer_id IN (?, (SELECT corporate_id FROM tenants WHERE id = ?))", tenantID, tenantID)).All(ctx)
	if len(accounts) == 0 {
		return nil, err
	}
	return accounts[max(slices.IndexFunc(accounts, func(a *ent.BillingAccount) bool { return *a.PayerID == tenantID }), 0)], nil
}

func (s *Service) meter(ctx context.Context, tenantID, meter string, enforce bool) error {
	ctx = system.Context(ctx)
	account, err := s.platformAccountOf(ctx, tenantID)
	if account == nil {
		return err
	}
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
