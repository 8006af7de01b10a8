package isp

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/credentialrequest"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/ent/suspension"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// subscriberState is a subscriber with all that decides what can be done to them.
type subscriberState struct {
	// who has their point of sale, their customer, their suspensions in force and their waiting request loaded.
	who *ent.Subscriber
	// live are their subscriptions that have not ended, each with its plan.
	live []*ent.PlanSubscription
}

var subscriberActions = actions.Table[subscriberState]{
	{Mutation: "updateSubscriber", Check: isManagedHere},
	{Mutation: "revealNationalID", Check: isManagedHere},
	{Mutation: "removeSubscriberSignIn", Check: isManagedHere},
	{Mutation: "inviteSubscriber", Check: actions.All(isManagedHere, isNotTerminated, hasNoSignIn)},
	{Mutation: "changeConnection", Check: actions.All(isManagedHere, isNotTerminated)},
	{Mutation: "resetPPPoEPassword", Check: actions.All(isManagedHere, isNotTerminated, hasCredentials)},
	{Mutation: "requestCredentials", Check: actions.All(isOwnOrManagedHere, isNotTerminated, hasCredentials, hasNoWaitingRequest)},
	{Mutation: "suspendSubscriber", Check: actions.All(isManagedHere, isNotTerminated)},
	{Mutation: "resumeSubscriber", Check: actions.All(isManagedHere, isNotTerminated, wasSuspendedByAPerson)},
	{Mutation: "setPaidThrough", Check: actions.All(isManagedHere, actions.Needs[subscriberState](permission.BillingManage), isNotTerminated, hasDaysToPayFor)},
	{Mutation: "chargeSubscriber", Check: mayBeCharged},
	// These two need nothing of the subscriber, and are checked before any is loaded.
	{Mutation: "recordDailyUsage", Check: actions.Needs[subscriberState](permission.UsageRecord)},
	{Mutation: "moveSubscriber", Check: managesEveryPointOfSale},
	{Mutation: "terminateSubscriber", Check: actions.All(isManagedHere, isNotTerminated, hasNoSubscription)},
}

func isManagedHere(ctx context.Context, s subscriberState) error {
	return billing.MayWorkAt(ctx, s.who.Edges.PointOfSale, permission.SubscribersManage)
}

func isOwnOrManagedHere(ctx context.Context, s subscriberState) error {
	if viewer.From(ctx).CustomerID == s.who.CustomerID {
		return billing.RequireActivePointOfSale(s.who.Edges.PointOfSale)
	}
	return isManagedHere(ctx, s)
}

// mayBeCharged is what billing answers when it opens the account for the charge.
func mayBeCharged(ctx context.Context, s subscriberState) error {
	return billing.MayWorkAt(ctx, s.who.Edges.PointOfSale, permission.BillingManage, permission.SubscribersManage)
}

func managesEveryPointOfSale(ctx context.Context, _ subscriberState) error {
	caller, err := viewer.Require(ctx, permission.SubscribersManage)
	if err != nil {
		return err
	}
	if !caller.CanEverywhere(permission.SubscribersManage) {
		return viewer.OutOfScope(permission.SubscribersManage)
	}
	return nil
}

func isNotTerminated(_ context.Context, s subscriberState) error {
	if s.who.Status == subscriber.StatusTERMINATED {
		return fault.New(fault.Conflict, "SUBSCRIBER_TERMINATED", "the subscriber is TERMINATED, which is final").With("status", s.who.Status)
	}
	return nil
}

func hasNoSignIn(_ context.Context, s subscriberState) error {
	if s.who.Edges.Customer.UserID != nil {
		return fault.New(fault.Conflict, "CUSTOMER_HAS_SIGN_IN", "they have a sign-in already").With("next", "removeSubscriberSignIn")
	}
	return nil
}

func hasCredentials(_ context.Context, s subscriberState) error {
	if s.who.Username == nil {
		return fault.New(fault.Conflict, "CONNECTION_HAS_NO_CREDENTIALS", "the subscriber's connection is {type}, and has no credentials", s.who.ConnectionType)
	}
	return nil
}

func hasNoWaitingRequest(_ context.Context, s subscriberState) error {
	if len(s.who.Edges.CredentialRequests) > 0 {
		return fault.New(fault.Conflict, "CREDENTIAL_REQUEST_WAITING", "an earlier request still waits for a manager")
	}
	return nil
}

func wasSuspendedByAPerson(_ context.Context, s subscriberState) error {
	for _, inForce := range s.who.Edges.Suspensions {
		if inForce.ImposedBy != nil {
			return nil
		}
	}
	return nothingToLift(s.who.Edges.Suspensions)
}

func hasDaysToPayFor(_ context.Context, s subscriberState) error {
	for _, sub := range s.live {
		if sub.Internet {
			return billing.MayCorrectPaidTime(sub)
		}
	}
	return billing.MayCorrectPaidTime(nil)
}

func hasNoSubscription(_ context.Context, s subscriberState) error {
	if len(s.live) > 0 {
		return fault.New(fault.Conflict, "SUBSCRIBER_HAS_SUBSCRIPTION", "the subscriber still has a subscription: end it first").With("next", "cancelSubscription")
	}
	return nil
}

// loadSubscriberStates returns them by the subscribers' ids. It checks no rights.
func (s *Service) loadSubscriberStates(ctx context.Context, subscriberIDs []string) (map[string]subscriberState, error) {
	ctx = system.Context(ctx)
	all, err := s.db.Subscriber.Query().Where(relay.AnyOf(subscriber.FieldID, subscriberIDs)).
		WithPointOfSale().
		WithCustomer().
		WithSuspensions(onlyInForce).
		WithCredentialRequests(func(q *ent.CredentialRequestQuery) {
			q.Where(credentialrequest.StatusEQ(credentialrequest.StatusPENDING))
		}).
		All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load subscribers: %w", err)
	}
	accountIDs := relay.Distinct(all, func(who *ent.Subscriber) string { return who.AccountID })
	live, err := s.db.PlanSubscription.Query().
		Where(relay.AnyOf(plansubscription.FieldAccountID, accountIDs), plansubscription.EndedAtIsNil()).
		WithPlan().All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the subscribers' subscriptions: %w", err)
	}
	liveByAccount := map[string][]*ent.PlanSubscription{}
	for _, sub := range live {
		liveByAccount[sub.AccountID] = append(liveByAccount[sub.AccountID], sub)
	}
	states := map[string]subscriberState{}
	for _, who := range all {
		states[who.ID] = subscriberState{who: who, live: liveByAccount[who.AccountID]}
	}
	return states, nil
}

func onlyInForce(q *ent.SuspensionQuery) {
	q.Where(suspension.LiftedAtIsNil()).Order(suspension.ByID())
}

// state also keeps the subscriber's point of sale as active, or as inactive, as it is until the transaction ends.
func (v *visit) state(ctx context.Context) (subscriberState, error) {
	if _, err := v.holdPOS(ctx, v.who.PointOfSaleID); err != nil {
		return subscriberState{}, err
	}
	states, err := v.loadSubscriberStates(ctx, []string{v.who.ID})
	return states[v.who.ID], err
}

// require refuses a mutation that the table of actions does not allow on the subscriber now.
func (v *visit) require(ctx context.Context, mutation string) error {
	state, err := v.state(ctx)
	if err != nil {
		return err
	}
	return subscriberActions.Require(ctx, mutation, state)
}

// SubscriberActions returns the mutations that the caller can run on one whom they have been shown.
func (s *Service) SubscriberActions(ctx context.Context, who *ent.Subscriber) ([]string, error) {
	state, err := byID(ctx, who, "states", func(ctx context.Context, all []*ent.Subscriber) (map[string]subscriberState, error) {
		return s.loadSubscriberStates(ctx, relay.Distinct(all, (*ent.Subscriber).NodeID))
	})
	if err != nil {
		return nil, err
	}
	return subscriberActions.Available(ctx, state)
}

// requestState is a request for credentials, with the state of its subscriber.
type requestState struct {
	request *ent.CredentialRequest
	of      subscriberState
}

var requestActions = actions.Table[requestState]{
	{Mutation: "approveCredentials", Check: actions.All(mayBeDecided, isForPresentUsername)},
	{Mutation: "rejectCredentials", Check: mayBeDecided},
}

func mayBeDecided(ctx context.Context, s requestState) error {
	if err := actions.All(isManagedHere, isNotTerminated)(ctx, s.of); err != nil {
		return err
	}
	if s.request.Status != credentialrequest.StatusPENDING {
		return fault.New(fault.Conflict, "CREDENTIAL_REQUEST_DECIDED", "the request is {status} already", s.request.Status).With("status", s.request.Status)
	}
	return nil
}

func isForPresentUsername(_ context.Context, s requestState) error {
	if relay.Deref(s.of.who.Username) != s.request.CurrentUsername {
		return fault.New(fault.Conflict, "CREDENTIAL_REQUEST_STALE", "the subscriber's user name has changed since they asked: reject the request")
	}
	return nil
}

// CredentialRequestActions returns the mutations that the caller can run on one that they have been shown.
func (s *Service) CredentialRequestActions(ctx context.Context, request *ent.CredentialRequest) ([]string, error) {
	states, err := relay.Shared(ctx, request, "states", func(ctx context.Context, all []*ent.CredentialRequest) (map[string]subscriberState, error) {
		return s.loadSubscriberStates(ctx, relay.Distinct(all, func(r *ent.CredentialRequest) string { return r.SubscriberID }))
	})
	if err != nil {
		return nil, err
	}
	return requestActions.Available(ctx, requestState{request: request, of: states[request.SubscriberID]})
}
