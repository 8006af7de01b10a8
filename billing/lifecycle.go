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

// ChangePlan ends the subscription today, and returns the one that takes its place.
func (s *Service) ChangePlan(ctx context.Context, input ChangePlanInput) (*ent.PlanSubscription, error) {
	return s.onSubscription(ctx, "changePlan", input, input.SubscriptionID, func(ctx context.Context, d *desk, old *ent.PlanSubscription) (*ent.PlanSubscription, error) {
		sub, err := d.choose(ctx, input.PlanChoice, old)
		if err != nil {
			return nil, err
		}
		if old.PlanID == input.PlanID && old.Cycle == sub.Cycle {
			return nil, fault.At(fault.Conflict, "planID", "SAME_PLAN", "is the plan that the subscription has, in the same cycle")
		}
		needsDeposit := termsOf(sub).Deposit != nil && (termsOf(old).Deposit == nil || awaitsDeposit(old))
		if err := d.replace(ctx, old, sub, needsDeposit); err != nil {
			return nil, err
		}
		return sub, d.requirePrepayment(ctx, sub)
	})
}

// replace ends a subscription today, and starts one that is not stored yet in its place.
func (d *desk) replace(ctx context.Context, old, sub *ent.PlanSubscription, needsDeposit bool) error {
	var anchor *civil.Date
	if d.keepsAnchor(old, sub) {
		anchor = new(old.Anchor)
		sub.AnchorChosen = old.AnchorChosen || inTrialOn(old, d.today)
	}
	walletBefore := d.account.WalletMinor
	if err := d.stop(ctx, old); err != nil {
		return err
	}
	refunded := d.account.WalletMinor - walletBefore
	if err := d.end(ctx, old, plansubscription.StatusCANCELLED, d.now); err != nil {
		return err
	}
	sub.RenewedUntil = old.RenewedUntil
	if err := d.start(ctx, sub, d.today, anchor, needsDeposit); err != nil {
		return err
	}
	if refunded == 0 {
		return nil
	}
	// Like a credit note, the worth of paid time also pays part of an invoice, so that only the difference is asked for.
	return d.offset(ctx, min(refunded, d.available()))
}

// keepsAnchor reports whether the billing day stays through a change of plan. In a trial it does
// only if the seller chose it, since otherwise it is just the day on which the trial ends.
func (d *desk) keepsAnchor(old, sub *ent.PlanSubscription) bool {
	if !isRunning(old) || old.Edges.Plan.Free || intervalOf(old) != intervalOf(sub) {
		return false
	}
	if !inTrialOn(old, d.today) {
		return true
	}
	// The first release did not note the choice. There it shows in an anchor that is not the trial's end.
	return old.AnchorChosen || old.Anchor != *old.TrialEndsOn
}

// CancelSubscription is for either side. One that has no period ends at once.
func (s *Service) CancelSubscription(ctx context.Context, input CancelSubscriptionInput) (*ent.PlanSubscription, error) {
	return s.onSubscription(ctx, "cancelSubscription", input, input.SubscriptionID, func(ctx context.Context, d *desk, sub *ent.PlanSubscription) (*ent.PlanSubscription, error) {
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
	return s.onSubscription(ctx, "pauseSubscription", input, input.SubscriptionID, func(ctx context.Context, d *desk, sub *ent.PlanSubscription) (*ent.PlanSubscription, error) {
		if err := cmp.Or(d.stop(ctx, sub), keepSubscription(ctx, sub, sub.Update().SetPausedAt(d.now).SetUnconfirmed(false))); err != nil {
			return nil, err
		}
		return sub, d.billNow(ctx)
	})
}

// ResumeSubscription ends a pause, for the seller, or withdraws a cancellation that is still to come.
func (s *Service) ResumeSubscription(ctx context.Context, input SubscriptionInput) (*ent.PlanSubscription, error) {
	return s.onSubscription(ctx, "resumeSubscription", input, input.SubscriptionID, func(ctx context.Context, d *desk, sub *ent.PlanSubscription) (*ent.PlanSubscription, error) {
		if sub.CancelsOn != nil {
			return sub, keepSubscription(ctx, sub, sub.Update().ClearCancelsOn())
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
