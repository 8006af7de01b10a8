// Package insight has an ISP's reports. Each covers what its caller may see, and no more.
package insight

import (
	"cmp"
	"context"
	"time"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/dailyusage"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/store"
)

const (
	defaultDays = 30
	mostDays    = 3700
	daysInWeek  = 7
)

// Service is the reports.
type Service struct{ db *store.DB }

// New returns the service.
func New(db *store.DB) *Service { return &Service{db} }

// UsageStep is the length of a report's rows.
type UsageStep string

// A week starts on Monday.
var steps = map[UsageStep]calendar.Interval{"DAY": {Days: 1}, "WEEK": {Days: daysInWeek}, "MONTH": {Months: 1}}

// aMonday is also the first of a month.
var aMonday = civil.Date{Year: 1900, Month: time.January, Day: 1}

// DataUsageInput narrows the report by each of its ids.
type DataUsageInput struct {
	By                                          UsageStep
	From, Until                                 *civil.Date
	SubscriptionID, SubscriberID, PointOfSaleID *string
}

// DataUsage is the data of some days.
type DataUsage struct {
	Period                     calendar.Period
	UploadBytes, DownloadBytes int64
}

// TotalBytes is both directions.
func (u *DataUsage) TotalBytes() int64 { return u.UploadBytes + u.DownloadBytes }

// DataUsage has a row for each step that has any.
func (s *Service) DataUsage(ctx context.Context, input DataUsageInput) (rows []*DataUsage, err error) {
	query := s.db.DailyUsage.Query()
	if input.From == nil {
		input.From = new(steps[input.By].Around(aMonday, cmp.Or(input.Until, new(civil.DateOf(clock.Now(ctx)))).AddDays(-defaultDays)).Start)
	}
	if input.Until != nil {
		query.Where(dailyusage.DayLT(*input.Until))
	}
	if days := cmp.Or(input.Until, new(civil.DateOf(clock.Now(ctx)))).DaysSince(*input.From); days > mostDays || input.Until != nil && days < 1 {
		return nil, fault.Invalid("until", "PERIOD_OUT_OF_RANGE", "must be after from, by at most {days} days", mostDays)
	}
	if err := s.narrow(ctx, query, input); err != nil {
		return nil, err
	}
	var days []struct {
		Day      civil.Date `json:"day"`
		Upload   int64      `json:"upload"`
		Download int64      `json:"download"`
	}
	err = query.Where(dailyusage.DayGTE(*input.From)).Order(dailyusage.ByDay()).GroupBy(dailyusage.FieldDay).
		Aggregate(ent.As(ent.Sum(dailyusage.FieldUploadBytes), "upload"), ent.As(ent.Sum(dailyusage.FieldDownloadBytes), "download")).Scan(ctx, &days)
	for _, d := range days {
		if len(rows) == 0 || !rows[len(rows)-1].Period.Has(d.Day) {
			rows = append(rows, &DataUsage{Period: steps[input.By].Around(aMonday, d.Day).Within(*input.From, input.Until)})
		}
		rows[len(rows)-1].UploadBytes += d.Upload
		rows[len(rows)-1].DownloadBytes += d.Download
	}
	return rows, err
}

func (s *Service) narrow(ctx context.Context, query *ent.DailyUsageQuery, input DataUsageInput) error {
	var subscriptionErr, subscriberErr, posErr error
	if id := input.SubscriptionID; id != nil {
		_, subscriptionErr = s.db.PlanSubscription.Get(ctx, *id)
		query.Where(dailyusage.SubscriptionID(*id))
	}
	if id := input.SubscriberID; id != nil {
		_, subscriberErr = s.db.Subscriber.Get(ctx, *id)
		query.Where(dailyusage.SubscriberID(*id))
	}
	if id := input.PointOfSaleID; id != nil {
		_, posErr = s.db.PointOfSale.Get(ctx, *id)
		query.Where(dailyusage.HasSubscriberWith(subscriber.PointOfSaleID(*id)))
	}
	return cmp.Or(subscriptionErr, subscriberErr, posErr)
}
