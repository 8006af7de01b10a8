package billing

import (
	"context"
	"fmt"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/schema/stored"
)

// TakeOver starts a plan today, for a subscriber who comes from another system. If they have paid there until a day, nothing is billed before it.
func (c Counter) TakeOver(ctx context.Context, planID string, paidUntil *civil.Date) error {
	if c.Internet() != nil {
		return nil
	}
	sub, err := c.d.importedSubscription(ctx, planID, false)
	if err != nil {
		return err
	}
	sub.PaidElsewhereUntil = paidUntil
	return c.d.start(ctx, sub, c.d.today, nil, false)
}

// CorrectTakeOver gives a subscriber the plan and the first unpaid day that a corrected sheet has. Either may be left out.
// Paid time moves to the new plan day for day, since that is the plan which it was paid for.
func (c Counter) CorrectTakeOver(ctx context.Context, planID string, paidUntil *civil.Date) error {
	if err := c.d.catchUp(ctx); err != nil {
		return err
	}
	if c.Internet() == nil && planID != "" {
		return c.TakeOver(ctx, planID, paidUntil)
	}
	if paidUntil != nil {
		if err := c.SetPaidThrough(ctx, paidUntil.AddDays(-1)); err != nil {
			return err
		}
	}
	if planID == "" || c.Internet().PlanID == planID {
		return nil
	}
	return c.d.correctPlan(ctx, c.Internet(), planID)
}

func (d *desk) correctPlan(ctx context.Context, old *ent.PlanSubscription, planID string) error {
	sub, err := d.importedSubscription(ctx, planID, true)
	if err != nil {
		return err
	}
	sub.PreviousID, sub.ExpiresOn, sub.RenewedUntil = &old.ID, old.ExpiresOn, old.RenewedUntil
	sub.Unconfirmed = sub.Unconfirmed && (old.Unconfirmed || old.Edges.Plan.Free)
	if !isInPaidTime(old) {
		return d.replace(ctx, old, sub, false)
	}
	sub.PaidElsewhereUntil = new(*old.PaidElsewhereUntil)
	if err := d.closeWithNoRefund(ctx, old); err != nil {
		return err
	}
	if err := keepSubscription(ctx, old, old.Update().SetPaidElsewhereUntil(d.today)); err != nil {
		return err
	}
	if err := d.end(ctx, old, plansubscription.StatusCANCELLED, d.now); err != nil {
		return err
	}
	return d.start(ctx, sub, d.today, nil, false)
}

// importedSubscription returns one to a plan for the internet, in the plan's first cycle. It is not stored yet.
func (d *desk) importedSubscription(ctx context.Context, planID string, upgrading bool) (*ent.PlanSubscription, error) {
	p, err := d.db.Plan.Get(ctx, planID)
	if err != nil {
		return nil, fmt.Errorf("load plan %s: %w", planID, err)
	}
	sub := &ent.PlanSubscription{
		ProductID: p.ProductID,
		Cycle:     p.Terms.Cycles[0],
		AddOns:    []*stored.TakenAddOn{},
		Internet:  true,
		Edges:     ent.PlanSubscriptionEdges{Plan: p},
	}
	return sub, d.connect(ctx, sub, upgrading)
}
