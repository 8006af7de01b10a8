package billing

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/schema/stored"
)

const mostAddOnChanges = 1000

// AddOnInput is one of a plan's add-ons.
type AddOnInput struct {
	Key      string
	Quantity int `validate:"min=1,max=1000000"`
}

// SetAddOnsInput is all the add-ons that a subscription is to have from today.
type SetAddOnsInput struct {
	Keyed
	SubscriptionID string
	AddOns         []*AddOnInput `validate:"max=30,dive"`
}

func inForce(all []*stored.TakenAddOn) []*stored.TakenAddOn {
	return slices.DeleteFunc(slices.Clone(all), func(taken *stored.TakenAddOn) bool { return taken.Until != nil })
}

func stillOffered(all []*stored.TakenAddOn, terms *stored.PlanTerms) (kept []*AddOnInput) {
	for _, taken := range inForce(all) {
		if terms.AddOn(taken.Key) != nil {
			kept = append(kept, &AddOnInput{taken.Key, taken.Quantity})
		}
	}
	return kept
}

// takeAddOns returns the history with the wanted add-ons in force from a day. Each has its trial once.
func takeAddOns(terms *stored.PlanTerms, history []*stored.TakenAddOn, wanted []*AddOnInput, day civil.Date, faults *fault.Fields) []*stored.TakenAddOn {
	all, unchanged, trialEnds := []*stored.TakenAddOn{}, map[string]bool{}, map[string]civil.Date{}
	for _, earlier := range history {
		taken := *earlier
		if taken.Until == nil && slices.ContainsFunc(wanted, func(w *AddOnInput) bool { return *w == AddOnInput{taken.Key, taken.Quantity} }) {
			unchanged[taken.Key] = true
		} else {
			taken.Until = cmp.Or(taken.Until, &day)
		}
		all, trialEnds[taken.Key] = append(all, &taken), calendar.Later(taken.BilledFrom, day)
	}
	for i, w := range wanted {
		addOn := terms.AddOn(w.Key)
		if addOn == nil || slices.ContainsFunc(wanted[:i], func(other *AddOnInput) bool { return other.Key == w.Key }) {
			faults.Add(fmt.Sprint("addOns.", i, ".key"), "ADD_ON_UNKNOWN", "must be one of the plan's add-ons, and be given once")
			continue
		}
		if addOn.Price.Model == stored.Flat && w.Quantity != 1 {
			faults.Add(fmt.Sprint("addOns.", i, ".quantity"), "FLAT_ADD_ON_QUANTITY", "must be 1 for an add-on with a flat price")
		}
		if !unchanged[w.Key] {
			all = append(all, &stored.TakenAddOn{Key: w.Key, Quantity: w.Quantity, From: day, BilledFrom: cmp.Or(trialEnds[w.Key], day.AddDays(addOn.TrialDays))})
		}
	}
	if len(all) > mostAddOnChanges {
		faults.Add("addOns", "ADD_ON_CHANGES_USED_UP", "have been changed {most} times, which is the limit", mostAddOnChanges)
	}
	return all
}

// SetAddOns prorates by day. On a plan that is billed ahead, the difference is invoiced or credited at once.
func (s *Service) SetAddOns(ctx context.Context, input SetAddOnsInput) (*ent.PlanSubscription, error) {
	return s.onSubscription(ctx, "setAddOns", input, input.SubscriptionID, func(ctx context.Context, d *desk, sub *ent.PlanSubscription) (*ent.PlanSubscription, error) {
		faults := validate.Struct(input)
		if faults == nil {
			sub.AddOns = takeAddOns(termsOf(sub), sub.AddOns, input.AddOns, d.today, &faults)
		}
		err := faults.Err()
		if err == nil && !d.bySeller(ctx) {
			err = d.mayServeItself(ctx)
		}
		if err != nil {
			return nil, err
		}
		if err := cmp.Or(d.mayCommit(ctx, sub), keepSubscription(ctx, sub, sub.Update().SetAddOns(sub.AddOns))); err != nil || termsOf(sub).Timing != stored.Ahead {
			return sub, err
		}
		return sub, d.billNow(ctx)
	})
}
