package isp

import (
	"context"
	"fmt"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/schema/stored"
)

const gigabyteDigits = 9

// DataAllowance is where a data cap stands.
type DataAllowance struct {
	Period              calendar.Period
	UsedBytes, CapBytes int64
}

func capOf(sub *ent.PlanSubscription) *stored.DataCap {
	if sub == nil {
		return nil
	}
	return sub.Edges.Plan.Terms.Internet.DataCap
}

func gigabytes(bytes int64) decimal.Decimal { return money.Tidy(decimal.New(bytes, -gigabyteDigits)) }

// allowance is of a subscription that has a cap, in the days around one.
func (s *Service) allowance(ctx context.Context, sub *ent.PlanSubscription, day civil.Date) (*DataAllowance, error) {
	a := &DataAllowance{Period: billing.CapPeriod(sub, day), CapBytes: capOf(sub).Gigabytes.Shift(gigabyteDigits).IntPart()}
	return a, s.db.ScanRow(ctx, "SELECT coalesce(sum(upload_bytes + download_bytes), 0) FROM daily_usages WHERE subscription_id = $1 AND day >= $2 AND day < $3",
		[]any{sub.ID, a.Period.Start, a.Period.End}, &a.UsedBytes)
}

// DataAllowance returns nil for a subscriber whose plan has no cap.
func (s *Service) DataAllowance(ctx context.Context, subscriberID string) (*DataAllowance, error) {
	who, err := s.db.Subscriber.Get(ctx, subscriberID)
	if err != nil {
		return nil, err
	}
	ctx, c, err := s.billing.Glance(ctx, who.AccountID)
	if err != nil || capOf(c.Internet()) == nil {
		return nil, err
	}
	return s.allowance(ctx, c.Internet(), c.Today())
}

// watchCap tells the subscriber when their data is nearly used up, and when it is. It then returns what follows, and otherwise "".
func (v *visit) watchCap(ctx context.Context) (stored.CapAction, error) {
	sub := v.Internet()
	limit := capOf(sub)
	if limit == nil || sub.RenewsOn == nil {
		return "", nil
	}
	a, err := v.allowance(ctx, sub, v.Today())
	if err != nil {
		return "", err
	}
	v.WakeOn(a.Period.End)
	occasion := sub.ID + " " + a.Period.Start.String()
	used := fmt.Sprintf("You have used %s of your %s GB, which start afresh on %s. ", gigabytes(a.UsedBytes).Truncate(1), limit.Gigabytes, calendar.Words(a.Period.End))
	switch {
	case a.UsedBytes >= a.CapBytes:
		return limit.Then, v.Tell(ctx, stored.DataCapNotice, occasion, "Your data is used up", used+"Until then, "+consequence(sub))
	case a.UsedBytes >= a.CapBytes/100*int64(limit.NotifyAtPercent):
		err = v.Tell(ctx, stored.DataCapNotice, occasion+" near", "Your data is nearly used up", used+"Once it is used up, "+consequence(sub))
	}
	return "", err
}

func consequence(sub *ent.PlanSubscription) string {
	switch limit := capOf(sub); limit.Then {
	case stored.ThrottleAtCap:
		return fmt.Sprintf("your speed is %s Mbit/s.", limit.DownloadMbps)
	case stored.ChargeAtCap:
		return fmt.Sprintf("each GB costs %s %s before tax.", sub.Edges.Plan.Currency, limit.PricePerGigabyte)
	default:
		return "your connection is suspended."
	}
}

// afterUsage draws the consequences of a change to a day's data, under a subscription that may be nil.
func (v *visit) afterUsage(ctx context.Context, sub *ent.PlanSubscription, day civil.Date, mayHaveFallen bool) error {
	limit := capOf(sub)
	if limit == nil {
		return nil
	}
	if limit.Then == stored.ChargeAtCap {
		a, err := v.allowance(ctx, sub, day)
		if over := a.UsedBytes - a.CapBytes; err == nil && (over > 0 || mayHaveFallen) {
			err = v.SetOverCap(ctx, sub, a.Period, gigabytes(max(over, 0)))
		}
		if err != nil {
			return err
		}
	}
	return v.Follow(ctx, v.Counter)
}

// DataLastsUntil implements billing.Subscribers.
func (s *Service) DataLastsUntil(ctx context.Context, c billing.Counter) (civil.Date, error) {
	if capOf(c.Internet()) == nil {
		return c.Today(), nil
	}
	a, err := s.allowance(ctx, c.Internet(), c.Today())
	return a.Period.Start.AddDays(int(money.Share(int64(a.Period.Days()), min(a.UsedBytes, a.CapBytes), a.CapBytes))), err
}
