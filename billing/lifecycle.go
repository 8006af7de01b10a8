package billing

import (
	"cmp"
	"context"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/internal/fault"
)

// ChangePlanInput replaces a subscription's plan by another of the same product, or one for the internet by another such.
type ChangePlanInput struct {
	Keyed
	SubscriptionID string
	PlanChoice
}

// SubscriptionInput names the subscription of a step that needs nothing more.
type SubscriptionInput struct {
	Keyed
	SubscriptionID string
}

// CancelSubscriptionInput ends a subscription now, or when its period does.
type CancelSubscriptionInput struct {
	SubscriptionInput
	AtPeriodEnd bool
}

// onSubscription runs a step on one that has not ended, once its account has caught up.
func (s *Service) onSubscription(ctx context.Context, input interface{ key() string }, id string, as role,
	step func(context.Context, *desk, *ent.PlanSubscription) (*ent.PlanSubscription, error),
) (*ent.PlanSubscription, error) {
	seen, err := s.db.PlanSubscription.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	return onceAtDesk(ctx, s, input, seen.AccountID, as, func(ctx context.Context, d *desk) (*ent.PlanSubscription, error) {
		if err := d.catchUp(ctx); err != nil {
			return nil, err
		}
		sub := d.subscription(id)
		if sub.EndedAt != nil {
			return nil, fault.New(fault.Conflict, "SUBSCRIPTION_ENDED", "the subscription is {status}", sub.Status).With("status", sub.Status)
		}
		if sub.Agreed && !d.bySeller(ctx) {
			return nil, fault.New(fault.Forbidden, "SUBSCRIPTION_SELLER_ONLY", "this subscription was agreed with its seller, who alone changes or cancels it")
		}
		return step(ctx, d, sub)
	})
}

// ChangePlan ends the subscription today, and returns the one that takes its place.
func (s *Service) ChangePlan(ctx context.Context, input ChangePlanInput) (*ent.PlanSubscription, error) {
	return s.onSubscription(ctx, input, input.SubscriptionID, subscribing, func(ctx context.Context, d *desk, old *ent.PlanSubscription) (*ent.PlanSubscription, error) {
		sub, err := d.choose(ctx, input.PlanChoice, old)
		switch {
		case err != nil:
			return nil, err
		case old.PausedAt != nil:
			return nil, fault.New(fault.Conflict, "SUBSCRIPTION_PAUSED", "the subscription is PAUSED, and must be resumed first")
		case old.PlanID == input.PlanID && old.Cycle == sub.Cycle:
			return nil, fault.At(fault.Conflict, "planID", "SAME_PLAN", "is the plan that the subscription has, in the same cycle")
		}
		var anchor *civil.Date
		if isRunning(old) && !inTrialOn(old, d.today) && !old.Edges.Plan.Free && intervalOf(old) == intervalOf(sub) {
			anchor = new(old.Anchor)
		}
		needsDeposit := termsOf(sub).Deposit != nil && (termsOf(old).Deposit == nil || awaitsDeposit(old))
		if err := cmp.Or(d.stop(ctx, old), d.end(ctx, old, plansubscription.StatusCANCELLED, d.now)); err != nil {
			return nil, err
		}
		if err := d.start(ctx, sub, d.today, anchor, needsDeposit); err != nil {
			return nil, err
		}
		return sub, d.requirePrepayment(ctx, sub)
	})
}

// CancelSubscription is for either side. One that has no period ends at once.
func (s *Service) CancelSubscription(ctx context.Context, input CancelSubscriptionInput) (*ent.PlanSubscription, error) {
	return s.onSubscription(ctx, input, input.SubscriptionID, leaving, func(ctx context.Context, d *desk, sub *ent.PlanSubscription) (*ent.PlanSubscription, error) {
		if input.AtPeriodEnd && isRunning(sub) {
			return sub, keepSubscription(ctx, sub, sub.Update().SetCancelsOn(*sub.RenewsOn))
		}
		return sub, d.cancel(ctx, sub)
	})
}

func (d *desk) cancel(ctx context.Context, sub *ent.PlanSubscription) error {
	if err := cmp.Or(d.stopAndChargeForData(ctx, sub), d.end(ctx, sub, plansubscription.StatusCANCELLED, d.now), d.tellOfEnd(ctx, sub)); err != nil {
		return err
	}
	return d.billNow(ctx)
}

// PauseSubscription is for the seller. The rest of the period is credited.
func (s *Service) PauseSubscription(ctx context.Context, input SubscriptionInput) (*ent.PlanSubscription, error) {
	return s.onSubscription(ctx, input, input.SubscriptionID, serving, func(ctx context.Context, d *desk, sub *ent.PlanSubscription) (*ent.PlanSubscription, error) {
		if !isRunning(sub) || sub.CancelsOn != nil || sub.Internet && sub.Unconfirmed {
			return nil, fault.New(fault.Conflict, "SUBSCRIPTION_NOT_PAUSABLE", "only a subscription that has begun, and is not being cancelled, can be paused").With("status", sub.Status)
		}
		if err := cmp.Or(d.stop(ctx, sub), keepSubscription(ctx, sub, sub.Update().SetPausedAt(d.now).SetUnconfirmed(false))); err != nil {
			return nil, err
		}
		return sub, d.billNow(ctx)
	})
}

// ResumeSubscription ends a pause, for the seller, or withdraws a cancellation that is still to come.
func (s *Service) ResumeSubscription(ctx context.Context, input SubscriptionInput) (*ent.PlanSubscription, error) {
	return s.onSubscription(ctx, input, input.SubscriptionID, leaving, func(ctx context.Context, d *desk, sub *ent.PlanSubscription) (*ent.PlanSubscription, error) {
		switch {
		case sub.CancelsOn != nil:
			return sub, keepSubscription(ctx, sub, sub.Update().ClearCancelsOn())
		case sub.PausedAt == nil:
			return nil, fault.New(fault.Conflict, "SUBSCRIPTION_NOT_RESUMABLE", "the subscription is neither paused nor being cancelled").With("status", sub.Status)
		case !d.bySeller(ctx):
			return nil, fault.New(fault.Forbidden, "RESUME_SELLER_ONLY", "only the seller can end a pause")
		case hasExpired(sub, d.today):
			return nil, fault.New(fault.Conflict, "SUBSCRIPTION_TERM_OVER", "the subscription's term is over")
		}
		err := cmp.Or(keepSubscription(ctx, sub, sub.Update().ClearPausedAt()), d.openPeriod(ctx, sub, d.today, d.now), d.measureFrom(ctx, sub, d.now))
		if err != nil {
			return nil, err
		}
		return sub, d.billNow(ctx)
	})
}

func hasExpired(sub *ent.PlanSubscription, day civil.Date) bool {
	return sub.ExpiresOn != nil && !sub.ExpiresOn.After(day)
}
