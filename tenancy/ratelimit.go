package tenancy

import (
	"cmp"
	"context"
	"time"

	"golang.org/x/time/rate"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
)

// bucketKey has the rate, so that a changed limit starts a new bucket.
type bucketKey struct {
	id        string
	perMinute int
}

// Admit counts a request against the caller's key and tenant. Each server counts by itself,
// which keeps the database out of it. A minute's requests may come at once.
func (s *Service) Admit(ctx context.Context) error {
	v := viewer.From(ctx)
	if v == nil || v.Inspecting {
		return nil
	}
	if v.IsCustomer() { // Their seller's limit is not theirs to use up.
		return s.take(bucketKey{v.CustomerID, s.config.SubscriberRate}, "your sign-in")
	}
	if v.KeyRate > 0 {
		if err := s.take(bucketKey{v.CredentialID, v.KeyRate}, "this API key"); err != nil {
			return err
		}
	}
	return s.take(bucketKey{v.TenantID, cmp.Or(v.TenantRate, s.config.TenantRate)}, "your tenant")
}

func (s *Service) take(key bucketKey, whose string) error {
	perSecond := float64(key.perMinute) / 60
	bucket, ok := s.buckets.Get(key)
	if !ok {
		bucket = rate.NewLimiter(rate.Limit(perSecond), key.perMinute)
		if earlier, raced, _ := s.buckets.PeekOrAdd(key, bucket); raced {
			bucket = earlier
		}
	}
	if bucket.Allow() {
		return nil
	}
	wait := time.Duration((1 - bucket.Tokens()) / perSecond * float64(time.Second))
	return fault.TooOften(wait, fault.Because("TOO_MANY_REQUESTS", "{caller} is past its limit of {perMinute} requests a minute", whose, key.perMinute))
}
