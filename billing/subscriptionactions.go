package billing

import (
	"context"
	"fmt"
	"slices"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/plan"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
)

// subscriptionState is a subscription with all that decides what can be done to it.
type subscriptionState struct {
	sub    *ent.PlanSubscription
	access accountAccess
	today  civil.Date
	// others are all of the account's subscriptions, each with its plan.
	others []*ent.PlanSubscription
	// currentPlan is the present version of an ended subscription's plan, or nil if that is retired.
	currentPlan *ent.Plan
	bars        PlanBars
}

func (s subscriptionState) bySeller(ctx context.Context) bool {
	return viewer.From(ctx).TenantID == s.access.account.SellerID
}

// subscriptionRoles says who may take each step.
var subscriptionRoles = map[string]role{
	"changePlan":         subscribing,
	"setAddOns":          subscribing,
	"cancelSubscription": leaving,
	"pauseSubscription":  serving,
	"resumeSubscription": leaving,
	"renewSubscription":  serving,
}

func subscriptionAction(mutation string, checks ...actions.Check[subscriptionState]) actions.Action[subscriptionState] {
	hasRole := func(ctx context.Context, s subscriptionState) error {
		return subscriptionRoles[mutation].allow(ctx, s.access)
	}
	return actions.Action[subscriptionState]{Mutation: mutation, Check: actions.All(hasRole, actions.All(checks...))}
}

var subscriptionActions = actions.Table[subscriptionState]{
	subscriptionAction("changePlan", isOpenToChange, payerChoosesPlans, mayChangePlan),
	subscriptionAction("setAddOns", isOpenToChange, payerChoosesPlans),
	subscriptionAction("cancelSubscription", isOpenToChange),
	subscriptionAction("pauseSubscription", isOpenToChange, mayPause),
	subscriptionAction("resumeSubscription", isOpenToChange, mayResume),
	subscriptionAction("renewSubscription", mayRenew),
}

func isOpenToChange(ctx context.Context, s subscriptionState) error {
	if s.sub.EndedAt != nil {
		return fault.New(fault.Conflict, "SUBSCRIPTION_ENDED", "the subscription is {status}", s.sub.Status).With("status", s.sub.Status)
	}
	if s.sub.Agreed && !s.bySeller(ctx) {
		return fault.New(fault.Forbidden, "SUBSCRIPTION_SELLER_ONLY", "this subscription was agreed with its seller, who alone changes or cancels it")
	}
	return nil
}

func payerChoosesPlans(ctx context.Context, s subscriptionState) error {
	if s.bySeller(ctx) {
		return nil
	}
	return refuseConsolidatedPayer(s.access.account)
}

// refuseConsolidatedPayer refuses a payer's change to the plans of a consolidated circle.
func refuseConsolidatedPayer(account *ent.BillingAccount) error {
	if account.BilledToID != nil {
		return fault.New(fault.Forbidden, "PLANS_SET_BY_SELLER", "this account is billed on its corporate's invoice, so only the seller changes its plans")
	}
	return nil
}

func mayChangePlan(_ context.Context, s subscriptionState) error {
	if s.sub.Internet && s.bars.Changing != nil {
		return s.bars.Changing
	}
	if s.sub.PausedAt != nil {
		return fault.New(fault.Conflict, "SUBSCRIPTION_PAUSED", "the subscription is PAUSED, and must be resumed first")
	}
	return nil
}

func mayPause(_ context.Context, s subscriptionState) error {
	if !isRunning(s.sub) || s.sub.CancelsOn != nil || s.sub.Internet && s.sub.Unconfirmed {
		return fault.New(fault.Conflict, "SUBSCRIPTION_NOT_PAUSABLE", "only a subscription that has begun, and is not being cancelled, can be paused").With("status", s.sub.Status)
	}
	return nil
}

func mayResume(ctx context.Context, s subscriptionState) error {
	switch {
	case s.sub.CancelsOn != nil:
		return nil
	case s.sub.PausedAt == nil:
		return fault.New(fault.Conflict, "SUBSCRIPTION_NOT_RESUMABLE", "the subscription is neither paused nor being cancelled").With("status", s.sub.Status)
	case !s.bySeller(ctx):
		return fault.New(fault.Forbidden, "RESUME_SELLER_ONLY", "only the seller can end a pause")
	case hasExpired(s.sub, s.today):
		return fault.New(fault.Conflict, "SUBSCRIPTION_TERM_OVER", "the subscription's term is over")
	}
	return nil
}

func mayRenew(_ context.Context, s subscriptionState) error {
	switch sub := s.sub; {
	case sub.EndedAt != nil:
		return mayRestart(s)
	case !isRunning(sub) || sub.CancelsOn != nil:
		return fault.New(fault.Conflict, "SUBSCRIPTION_NOT_RENEWABLE", "the subscription is paused, being cancelled, or waits for its deposit").With("next", "resumeSubscription")
	case !sub.RenewsByHand && sub.ExpiresOn == nil:
		return fault.New(fault.Conflict, "SUBSCRIPTION_RENEWS_ITSELF", "the subscription renews by itself on {day}", sub.RenewsOn)
	}
	return nil
}

func mayRestart(s subscriptionState) error {
	if s.currentPlan == nil {
		return fault.New(fault.Conflict, "PLAN_RETIRED", "its plan has been retired: choose another").With("next", "subscribe")
	}
	tookItsPlace := func(later *ent.PlanSubscription) bool {
		return relay.Deref(later.PreviousID) == s.sub.ID || later.EndedAt == nil && isRival(later, s.currentPlan)
	}
	if slices.ContainsFunc(s.others, tookItsPlace) {
		return fault.New(fault.Conflict, "SUBSCRIPTION_REPLACED", "another subscription has taken its place")
	}
	if s.currentPlan.Internet {
		return s.bars.Starting
	}
	return nil
}

// SubscriptionActions returns the mutations that the caller can run on one that they have been shown.
func (s *Service) SubscriptionActions(ctx context.Context, sub *ent.PlanSubscription) ([]string, error) {
	states, err := relay.Shared(ctx, sub, "subscription states", s.loadSubscriptionStates)
	if err != nil {
		return nil, err
	}
	return subscriptionActions.Available(ctx, states[sub.ID])
}

// StartedOn is the day on which a subscription that the caller has been shown began, in its account's zone.
func (s *Service) StartedOn(ctx context.Context, sub *ent.PlanSubscription) (civil.Date, error) {
	states, err := relay.Shared(ctx, sub, "subscription states", s.loadSubscriptionStates)
	if err != nil {
		return civil.Date{}, err
	}
	zone, err := loadZone(states[sub.ID].access.account.TimeZone)
	if err != nil {
		return civil.Date{}, err
	}
	return civil.DateOf(sub.StartedAt.In(zone)), nil
}

// loadSubscriptionStates returns the state of each subscription of the same accounts as these, by its id.
func (s *Service) loadSubscriptionStates(ctx context.Context, subs []*ent.PlanSubscription) (map[string]subscriptionState, error) {
	ctx = system.Context(ctx)
	accountIDs := relay.Distinct(subs, func(sub *ent.PlanSubscription) string { return sub.AccountID })
	all, err := s.db.PlanSubscription.Query().Where(relay.AnyOf(plansubscription.FieldAccountID, accountIDs)).WithPlan().All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the accounts' subscriptions: %w", err)
	}
	return s.statesOf(ctx, all)
}

// statesOf takes all the subscriptions of some accounts, each with its plan.
func (s *Service) statesOf(ctx context.Context, all []*ent.PlanSubscription) (map[string]subscriptionState, error) {
	byAccount := map[string][]*ent.PlanSubscription{}
	for _, sub := range all {
		byAccount[sub.AccountID] = append(byAccount[sub.AccountID], sub)
	}
	accountIDs := relay.Distinct(all, func(sub *ent.PlanSubscription) string { return sub.AccountID })
	access, err := s.loadAccountAccess(ctx, accountIDs)
	if err != nil {
		return nil, err
	}
	bars, err := s.Subscribers.PlanBars(ctx, accountIDs)
	if err != nil {
		return nil, err
	}
	productIDs := relay.Distinct(all, func(sub *ent.PlanSubscription) string { return sub.ProductID })
	current, err := s.db.Plan.Query().Where(relay.AnyOf(plan.FieldProductID, productIDs), plan.Current(true)).All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the current plans: %w", err)
	}
	currentPlans := relay.Index(current, planName)

	states := map[string]subscriptionState{}
	for _, sub := range all {
		now, err := timeOf(ctx, access[sub.AccountID].account)
		if err != nil {
			return nil, err
		}
		states[sub.ID] = subscriptionState{
			sub:         sub,
			access:      access[sub.AccountID],
			today:       civil.DateOf(now),
			others:      byAccount[sub.AccountID],
			currentPlan: currentPlans[planName(sub.Edges.Plan)],
			bars:        bars[sub.AccountID],
		}
	}
	return states, nil
}

// planName is the same for all versions of a plan.
func planName(p *ent.Plan) string { return p.ProductID + " " + p.Key }

// onSubscription runs a mutation's step once the account has caught up, if the table of actions allows it.
func (s *Service) onSubscription(ctx context.Context, mutation string, input interface{ key() string }, id string,
	step func(context.Context, *desk, *ent.PlanSubscription) (*ent.PlanSubscription, error),
) (*ent.PlanSubscription, error) {
	seen, err := s.db.PlanSubscription.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	return onceAtDesk(ctx, s, input, seen.AccountID, subscriptionRoles[mutation], func(ctx context.Context, d *desk) (*ent.PlanSubscription, error) {
		if err := d.catchUp(ctx); err != nil {
			return nil, err
		}
		states, err := s.statesOf(ctx, d.subscriptions)
		if err != nil {
			return nil, err
		}
		if err := subscriptionActions.Require(ctx, mutation, states[id]); err != nil {
			return nil, err
		}
		return step(ctx, d, d.subscription(id))
	})
}
