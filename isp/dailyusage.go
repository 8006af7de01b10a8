package isp

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/dailyusage"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

const mostDaysBack = 400

// RecordDailyUsageInput is days of any subscribers.
type RecordDailyUsageInput struct {
	Days []*DailyUsageInput `validate:"min=1,max=500,dive"`
}

// DailyUsageInput is one subscriber's whole day so far.
type DailyUsageInput struct {
	SubscriberID               string
	Day                        civil.Date
	UploadBytes, DownloadBytes int64 `validate:"min=0,max=1000000000000000"`
}

// RecordDailyUsage takes all of the days or none. Each replaces what was posted for it before, so a repeat changes nothing.
func (s *Service) RecordDailyUsage(ctx context.Context, input RecordDailyUsageInput) (int, error) {
	if err := subscriberActions.Require(ctx, "recordDailyUsage", subscriberState{}); err != nil {
		return 0, err
	}
	if err := validate.Check(input); err != nil {
		return 0, err
	}
	caller := viewer.From(ctx)
	return len(input.Days), s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		// In one order, so that two batches cannot wait for each other's accounts.
		all, err := s.db.Subscriber.Query().Where(subscriber.TenantID(caller.TenantID),
			relay.AnyOf(subscriber.FieldID, relay.Distinct(input.Days, func(d *DailyUsageInput) string { return d.SubscriberID }))).Order(subscriber.ByID()).All(ctx)
		known := relay.Index(all, (*ent.Subscriber).NodeID)
		if at := slices.IndexFunc(input.Days, func(d *DailyUsageInput) bool { return known[d.SubscriberID] == nil }); err == nil && at >= 0 {
			return fault.At(fault.NotFound, fmt.Sprint("days.", at, ".subscriberID"), "ID_NOT_FOUND", "was not found")
		}
		for _, who := range all {
			if err == nil {
				err = s.postDays(ctx, who, input.Days)
			}
		}
		return err
	})
}

func (s *Service) postDays(ctx context.Context, who *ent.Subscriber, days []*DailyUsageInput) error {
	v, err := s.attend(ctx, who.AccountID)
	if err == nil {
		_, err = s.enter(ctx, v.who.PointOfSaleID, permission.UsageRecord)
	}
	for i, d := range days {
		switch {
		case err != nil || d.SubscriberID != who.ID:
		case d.Day.After(v.Today()) || v.Today().DaysSince(d.Day) > mostDaysBack:
			err = fault.Invalid(fmt.Sprint("days.", i, ".day"), "DAY_OUTSIDE_RECENT_DAYS", "must be within the {days} days up to today, {today}", mostDaysBack, v.Today())
		default:
			err = v.post(ctx, d)
		}
	}
	return err
}

func (v *visit) newUsage(day civil.Date, sub *ent.PlanSubscription) *ent.DailyUsageCreate {
	create := v.db.DailyUsage.Create().SetTenantID(v.who.TenantID).SetSubscriberID(v.who.ID).SetCustomerID(v.who.CustomerID).SetDay(day)
	if sub != nil {
		create.SetSubscriptionID(sub.ID)
	}
	return create
}

// post leaves a day with the subscription that it first counted towards, though the plan was changed later that day.
func (v *visit) post(ctx context.Context, d *DailyUsageInput) error {
	sub := v.InternetOn(d.Day)
	earlier, err := v.who.QueryDailyUsages().Where(dailyusage.Day(d.Day), dailyusage.Posted(true)).WithSubscription(func(q *ent.PlanSubscriptionQuery) { q.WithPlan() }).Only(ctx)
	if err == nil {
		sub, err = cmp.Or(earlier.Edges.Subscription, sub), v.db.DailyUsage.DeleteOne(earlier).Exec(ctx)
	}
	if err := ent.MaskNotFound(err); err != nil {
		return err
	}
	if err := v.newUsage(d.Day, sub).SetPosted(true).SetUploadBytes(d.UploadBytes).SetDownloadBytes(d.DownloadBytes).Exec(ctx); err != nil {
		return err
	}
	return v.afterUsage(ctx, sub, d.Day, earlier != nil)
}

// addUsage adds what a router has reported.
func (v *visit) addUsage(ctx context.Context, day civil.Date, upload, download int64) error {
	sub, under := v.InternetOn(day), dailyusage.SubscriptionIDIsNil()
	if sub != nil {
		under = dailyusage.SubscriptionID(sub.ID)
	}
	added, err := v.db.DailyUsage.Update().Where(dailyusage.SubscriberID(v.who.ID), dailyusage.Day(day), dailyusage.Posted(false), under).
		AddUploadBytes(upload).AddDownloadBytes(download).Save(ctx)
	if err == nil && added == 0 {
		err = v.newUsage(day, sub).SetPosted(false).SetUploadBytes(upload).SetDownloadBytes(download).Exec(ctx)
	}
	if err != nil {
		return err
	}
	return v.afterUsage(ctx, sub, day, false)
}
