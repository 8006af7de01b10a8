package billing

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/usage"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/auditentry"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

const (
	// A sender's clock may be this far ahead. Its event then counts as now.
	clockSkew       = 5 * time.Minute
	warnFromPercent = 90
)

var mostQuantity = decimal.New(1, 15)

// RecordUsageInput is one account's events.
type RecordUsageInput struct {
	AccountID string
	Events    []*UsageEventInput `validate:"min=1,max=1000,dive"`
}

// UsageEventInput is one use, or one reading.
type UsageEventInput struct {
	Key        string `validate:"line,max=200"`
	Meter      string `validate:"key,max=50"`
	Quantity   decimal.Decimal
	Subject    *string `validate:"omitnil,line,max=200"`
	OccurredAt *time.Time
}

// UsageReceipt says what became of a batch.
type UsageReceipt struct {
	Accepted, Duplicates int
	Warnings             []*MeterReading
}

// MeterReading is where a meter stands in the present period.
type MeterReading struct {
	Meter  *stored.Meter
	Used   decimal.Decimal
	Limit  *decimal.Decimal
	Period calendar.Period

	// UsedOnEarlierPlans is what an earlier plan has billed of this period. It is not part of Used, and counts towards the limit.
	UsedOnEarlierPlans decimal.Decimal
	// RecordsItself is set for the platform's own meters.
	RecordsItself bool
}

// NearLimit reports whether 90% or more of the limit is used.
func (r *MeterReading) NearLimit() bool {
	used := r.Used.Add(r.UsedOnEarlierPlans)
	return r.Limit != nil && used.IsPositive() && used.Shift(2).GreaterThanOrEqual(r.Limit.Mul(decimal.NewFromInt(warnFromPercent)))
}

func (r *MeterReading) overLimit() error {
	return fault.New(fault.LimitExceeded, "PLAN_LIMIT_REACHED", "the plan allows {limit} of {meter}, and this would make {used}", r.Limit, fault.Quoted(r.Meter.Name), r.Used).
		With("limit", r.Meter.Key).With("maximum", json.Number(r.Limit.String())).With("next", "changePlan")
}

func (d *desk) warnIfNear(ctx context.Context, r *MeterReading) error {
	if !r.NearLimit() {
		return nil
	}
	return d.tell(ctx, stored.NearLimitNotice, fmt.Sprint(r.Meter.Key, " ", r.Limit, " ", r.Period.Start), r.Meter.Name+": you are near your plan's limit",
		fmt.Sprintf("You have used %s of the %s that your plan allows.", r.Used, r.Limit))
}

// covers reports whether what happened at a moment counts towards the subscription.
func covers(sub *ent.PlanSubscription, at time.Time) bool {
	stopped := cmp.Or(sub.PausedAt, sub.EndedAt)
	return !awaitsDeposit(sub) && !at.Before(sub.StartedAt) && (stopped == nil || at.Before(*stopped))
}

// RecordUsage is for the seller. It takes all of a batch that is new, or none of it.
func (s *Service) RecordUsage(ctx context.Context, input RecordUsageInput) (*UsageReceipt, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*UsageReceipt, error) {
		account, err := s.admit(ctx, input.AccountID, reportingUsage)
		if err := cmp.Or(err, validate.Check(input)); err != nil {
			return nil, err
		}
		ctx = system.Context(ctx)
		d, err := s.lock(ctx, account)
		if err != nil {
			return nil, err
		}
		events, err := d.newEvents(ctx, input.Events)
		receipt := &UsageReceipt{Accepted: len(events), Duplicates: len(input.Events) - len(events)}
		if err != nil || len(events) == 0 {
			return receipt, err
		}
		if err := usage.Store(ctx, s.db, d.account, events...); err != nil {
			return nil, err
		}
		for _, sub := range d.subscriptions {
			for _, m := range termsOf(sub).Meters {
				own := slices.DeleteFunc(slices.Clone(events), func(e *usage.Event) bool { return e.Meter != m.Key || !covers(sub, e.At) })
				if err := cmp.Or(d.holdToLimit(ctx, sub, m, own, receipt), d.grantForUsage(ctx, sub, m, own)); err != nil {
					return nil, err
				}
			}
		}
		return receipt, d.afterUsage(ctx, slices.MinFunc(events, func(a, b *usage.Event) int { return a.At.Compare(b.At) }).At)
	})
}

// afterUsage settles only where a schedule may have changed: most events change nothing but their meter.
func (d *desk) afterUsage(ctx context.Context, earliest time.Time) error {
	if err := d.reopen(ctx, earliest); err != nil {
		return err
	}
	if running := d.running(); len(running) > 0 && !slices.ContainsFunc(running, func(sub *ent.PlanSubscription) bool { return len(termsOf(sub).Credits) > 0 }) {
		return nil
	}
	return d.settleFamily(ctx)
}

// newEvents returns those that have not been counted. A duplicate is not checked, so that a retry never fails.
func (d *desk) newEvents(ctx context.Context, given []*UsageEventInput) ([]*usage.Event, error) {
	all := make([]*usage.Event, len(given))
	for i, e := range given {
		all[i] = &usage.Event{Key: e.Key, Meter: e.Meter, Quantity: e.Quantity, Subject: e.Subject, At: cmp.Or(e.OccurredAt, &d.now).Truncate(time.Microsecond)}
	}
	events, err := usage.Unseen(ctx, d.db, d.account.ID, all)
	var faults fault.Fields
	for _, e := range events {
		faults.Include(fmt.Sprint("events.", slices.Index(all, e)), d.checkEvent(e))
	}
	return events, cmp.Or(err, faults.Err())
}

func (d *desk) checkEvent(e *usage.Event) (faults fault.Fields) {
	if e.Quantity.IsNegative() || e.Quantity.GreaterThan(mostQuantity) {
		faults.Add("quantity", "FROM_ZERO_TO", "must be from 0 to {most}", mostQuantity)
	}
	if e.At.After(d.now.Add(clockSkew)) || d.today.DaysSince(d.dayOf(e.At)) > mostDaysBack {
		faults.Add("occurredAt", "USAGE_TIME_OUT_OF_RANGE", "must not be in the future, or more than {days} days ago. For this account it is now {now}", mostDaysBack, d.now.Format(time.RFC3339))
		return faults
	}
	if e.At.After(d.now) {
		e.At = d.now
	}
	counting := d.those(func(sub *ent.PlanSubscription) bool { return termsOf(sub).Meter(e.Meter) != nil && covers(sub, e.At) })
	switch {
	case d.account.Platform && usage.IsPlatformMeter(e.Meter):
		faults.Add("meter", "METER_RECORDS_ITSELF", "is one of the platform's own, which record themselves")
	case len(counting) == 0:
		faults.Add("meter", "METER_NOT_IN_FORCE", "is {meter}, which is a meter of no plan that the account had in force at that time", fault.Quoted(e.Meter))
	case e.Subject == nil && termsOf(counting[0]).Meter(e.Meter).Aggregation == stored.Unique:
		faults.Add("subject", "USAGE_SUBJECT_REQUIRED", "is required for a UNIQUE meter")
	}
	return faults
}

// reading returns where a meter stands in the period around a day. For a level that is its last reading, which is what a limit bounds.
func (d *desk) reading(ctx context.Context, sub *ent.PlanSubscription, m *stored.Meter, day civil.Date) (r *MeterReading, err error) {
	r = &MeterReading{Meter: m, Limit: termsOf(sub).Limit(m.Key, inTrialOn(sub, day)), Period: wholePeriodOn(sub, day)}
	if sub.TrialEndsOn != nil && !inTrialOn(sub, day) {
		r.Period = r.Period.Within(*sub.TrialEndsOn, nil)
	}
	by := m.Aggregation
	if by.IsLevel() {
		by = stored.Latest
	}
	r.Used, err = usage.Read(ctx, d.db, d.account.ID, m.Key, by, usage.Window{From: d.midnight(r.Period.Start), Until: d.midnight(r.Period.End)})
	return r, err
}

// holdToLimit looks at events that are stored already. The account's lock makes that safe.
func (d *desk) holdToLimit(ctx context.Context, sub *ent.PlanSubscription, m *stored.Meter, events []*usage.Event, receipt *UsageReceipt) error {
	readings := map[calendar.Period]*MeterReading{}
	for _, e := range events {
		day := d.dayOf(e.At)
		limit, period := termsOf(sub).Limit(m.Key, inTrialOn(sub, day)), wholePeriodOn(sub, day)
		if limit == nil {
			continue
		}
		if m.Aggregation.IsLevel() && e.Quantity.GreaterThan(*limit) { // After a downgrade, a level may stay or fall above its limit.
			if before, err := usage.Level(ctx, d.db, d.account.ID, m.Key, e.At.Add(-time.Microsecond)); err != nil || e.Quantity.GreaterThan(before) {
				return cmp.Or(err, (&MeterReading{Meter: m, Used: e.Quantity, Limit: limit}).overLimit())
			}
		}
		if readings[period] != nil {
			continue
		}
		r, err := d.reading(ctx, sub, m, day)
		if readings[period] = r; err == nil && !m.Aggregation.IsLevel() && r.Used.GreaterThan(*limit) {
			err = r.overLimit()
		}
		if err == nil && r.NearLimit() && period.Has(d.today) {
			receipt.Warnings, err = append(receipt.Warnings, r), d.warnIfNear(ctx, r)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// RetractUsage takes back an event that was wrong. If it has been billed, that is credited on the next billing day.
func (s *Service) RetractUsage(ctx context.Context, id string) (*ent.UsageEvent, error) {
	seen, err := s.db.UsageEvent.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	return atDesk(ctx, s, seen.AccountID, managing, func(ctx context.Context, d *desk) (*ent.UsageEvent, error) {
		event, err := s.db.UsageEvent.Get(ctx, id)
		if err != nil || event.Retracted {
			return event, err
		}
		return event, cmp.Or(keep(ctx, event, event.Update().SetRetracted(true)), d.reopen(ctx, event.OccurredAt), d.recallForUsage(ctx, event),
			s.db.Record(ctx, event.SellerID, store.Event{
				Action: auditentry.ActionUPDATE, Entity: ent.TypeUsageEvent, EntityID: id,
				Changes: []*stored.Change{{Field: "retracted", New: new("true")}}, Used: []viewer.Permission{permission.BillingManage},
			}))
	})
}

// MeterReadings returns the meters of the plans in force. With the platform, it also has the limits that outlast a plan.
func (s *Service) MeterReadings(ctx context.Context, accountID string) (all []*MeterReading, err error) {
	ctx, d, err := s.read(ctx, accountID)
	if err != nil {
		return nil, err
	}
	for _, sub := range d.running() {
		for _, m := range termsOf(sub).Meters {
			if d.account.Platform && usage.IsPlatformMeter(m.Key) {
				continue
			}
			r, err := d.reading(ctx, sub, m, d.today)
			if err != nil {
				return nil, err
			}
			if err := d.leaveOutEarlierPlans(ctx, sub, r); err != nil {
				return nil, err
			}
			all = append(all, r)
		}
	}
	own, err := d.platformReadings(ctx)
	for _, r := range own {
		r.RecordsItself = true
	}
	return append(own, all...), err
}
