package billing

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/earning"
	"github.com/teleops/teleops/ent/plan"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// accountFacts is an account, with what the checks of its actions need to know.
type accountFacts struct {
	*ent.BillingAccount
	access accountAccess

	hasEarnings, hasPendingEarnings, hasCircles bool
	// hasIdlePlan is set if a subscription is paused or waits for its deposit.
	hasIdlePlan bool
	// planBar is why a subscriber can take none of their ISP's plans, or nil.
	planBar error
}

var (
	pricingAccounts = role{seller: permission.CatalogManage}
	reportingUsage  = role{seller: permission.UsageRecord}
)

// accountActions has each mutation on an account, with the side that may run it and the state that it needs.
var accountActions = actions.Table[accountFacts]{
	{Mutation: "updateBillingAccount", Check: accountSide(eitherSide)},
	{Mutation: "moveAccountToCurrency", Check: actions.All(accountSide(managing), requireNotReplaced, requireMovable)},
	{Mutation: "consolidateAccounts", Check: actions.All(accountSide(eitherSide), requireCirclesFree)},
	{Mutation: "lockAccount", Check: accountSide(managing)},
	{Mutation: "unlockAccount", Check: accountSide(managing)},
	{Mutation: "runBilling", Check: accountSide(managing)},
	{Mutation: "advanceClock", Check: actions.All(accountSide(managing), requireSandbox)},
	{Mutation: "subscribe", Check: actions.All(accountSide(subscribing), requireNotReplaced, requireOwnPlans, requireNoPlanBar)},
	{Mutation: "setAccountPrice", Check: accountSide(pricingAccounts)},
	{Mutation: "recordUsage", Check: accountSide(reportingUsage)},
	{Mutation: "createInvoice", Check: actions.All(accountSide(managing), requireOwnInvoices)},
	{Mutation: "invoiceEarnings", Check: actions.All(accountSide(managing), requirePendingEarnings)},
	{Mutation: "buyCredits", Check: actions.All(accountSide(eitherSide), requireOwnInvoices)},
	{Mutation: "spendCredits", Check: actions.All(accountSide(recording), requireUnlocked)},
	{Mutation: "grantCredits", Check: accountSide(cashier)},
	{Mutation: "topUpWallet", Check: accountSide(collecting)},
	{Mutation: "debitWallet", Check: accountSide(cashier)},
	{Mutation: "holdInWallet", Check: accountSide(cashier)},
	{Mutation: "refundWallet", Check: accountSide(cashier)},
	{Mutation: "adjustWallet", Check: accountSide(cashier)},
}

// accountSide returns the check that admit makes, for an account that is loaded already.
func accountSide(as role) actions.Check[accountFacts] {
	return func(ctx context.Context, a accountFacts) error { return as.allow(ctx, a.access) }
}

func requireNotReplaced(_ context.Context, a accountFacts) error {
	if a.ReplacedByID != nil {
		return fault.New(fault.Conflict, "ACCOUNT_REPLACED", "an account in another currency has taken this one's place").With("accountID", *a.ReplacedByID)
	}
	return nil
}

func requireMovable(_ context.Context, a accountFacts) error {
	switch {
	case a.hasEarnings:
		return fault.New(fault.Conflict, "CURRENCY_FOLLOWS_TERMS", "work is invoiced in the currency of its terms, so agree on terms in the other currency").
			With("next", "proposeTerms")
	case a.hasCircles || a.BilledToID != nil:
		return fault.New(fault.Conflict, "CURRENCY_SHARED", "consolidated accounts share one currency, so bill them separately first").With("next", "consolidateAccounts")
	case a.HeldMinor > 0:
		return fault.New(fault.Conflict, "CURRENCY_MONEY_HELD", "money is held in the wallet, and must be released first").With("next", "releaseHold")
	case a.hasIdlePlan:
		return fault.New(fault.Conflict, "CURRENCY_PLAN_IDLE", "a subscription is paused or waits for its deposit, and must be resumed or ended first")
	}
	return nil
}

// requireCirclesFree keeps a locked corporate from taking its circles out of the lock.
func requireCirclesFree(ctx context.Context, a accountFacts) error {
	if a.LockedAt != nil && viewer.From(ctx).TenantID != a.SellerID {
		return fault.New(fault.PaymentRequired, "LOCKED_ACCOUNT_KEEPS_CIRCLES", "the account is locked, and its circles stay on it until it is not")
	}
	return nil
}

func requireSandbox(_ context.Context, a accountFacts) error {
	if !a.Sandbox {
		return fault.At(fault.Conflict, "accountID", "NOT_A_SANDBOX", "is not a sandbox, and goes by the real time")
	}
	return nil
}

func requireOwnPlans(ctx context.Context, a accountFacts) error {
	if viewer.From(ctx).TenantID == a.SellerID {
		return nil
	}
	return refuseConsolidatedPayer(a.BillingAccount)
}

func requireNoPlanBar(_ context.Context, a accountFacts) error { return a.planBar }

func requireOwnInvoices(_ context.Context, a accountFacts) error {
	if a.BilledToID != nil {
		return errConsolidated("accountID")
	}
	return nil
}

func requirePendingEarnings(_ context.Context, a accountFacts) error {
	if !a.hasPendingEarnings {
		return fault.New(fault.Conflict, "NO_EARNINGS_TO_INVOICE", "the account has no earnings that wait for an invoice")
	}
	return nil
}

func requireUnlocked(_ context.Context, a accountFacts) error {
	if a.LockedAt != nil {
		return fault.New(fault.PaymentRequired, "ACCOUNT_LOCKED", "the account is locked").With("lockReason", a.LockReason)
	}
	return nil
}

// facts has only the account itself, which is all that most checks of its state need.
func (d *desk) facts() accountFacts { return accountFacts{BillingAccount: d.account} }

// requireAction is for a mutation that has the account's lock.
func (d *desk) requireAction(ctx context.Context, mutation string) error {
	facts, err := d.loadAccountFacts(ctx, []*ent.BillingAccount{d.account})
	if err != nil {
		return err
	}
	return accountActions.Require(ctx, mutation, facts[d.account.ID])
}

// AccountActions returns the mutations that the caller can run on an account now.
func (s *Service) AccountActions(ctx context.Context, account *ent.BillingAccount) ([]string, error) {
	facts, err := relay.Shared(ctx, account, "facts for actions", s.loadAccountFacts)
	if err != nil {
		return nil, err
	}
	return accountActions.Available(ctx, facts[account.ID])
}

func (s *Service) loadAccountFacts(ctx context.Context, accounts []*ent.BillingAccount) (map[string]accountFacts, error) {
	ctx = system.Context(ctx)
	withEarnings, err := s.accountsThat(ctx, accounts, billingaccount.HasEarnings())
	if err != nil {
		return nil, err
	}
	withPending, err := s.accountsThat(ctx, accounts, billingaccount.HasEarningsWith(earning.StatusEQ(earning.StatusPENDING)))
	if err != nil {
		return nil, err
	}
	withCircles, err := s.accountsThat(ctx, accounts, billingaccount.HasConsolidated())
	if err != nil {
		return nil, err
	}
	withIdlePlan, err := s.accountsThat(ctx, accounts, billingaccount.HasSubscriptionsWith(plansubscription.EndedAtIsNil(), plansubscription.RenewsOnIsNil()))
	if err != nil {
		return nil, err
	}
	access, err := s.loadAccountAccess(ctx, relay.Distinct(accounts, (*ent.BillingAccount).NodeID))
	if err != nil {
		return nil, err
	}
	planBars, err := s.loadPlanBars(ctx, accounts)
	if err != nil {
		return nil, err
	}
	facts := map[string]accountFacts{}
	for _, a := range accounts {
		facts[a.ID] = accountFacts{
			BillingAccount: a, access: access[a.ID], planBar: planBars[a.ID],
			hasEarnings: withEarnings[a.ID], hasPendingEarnings: withPending[a.ID], hasCircles: withCircles[a.ID], hasIdlePlan: withIdlePlan[a.ID],
		}
	}
	return facts, nil
}

// loadPlanBars returns, by account, the refusal for each subscriber who cannot start a plan for the internet, and whose ISP sells no other kind.
func (s *Service) loadPlanBars(ctx context.Context, accounts []*ent.BillingAccount) (map[string]error, error) {
	var accountIDs []string
	for _, a := range accounts {
		if a.ForSubscriber {
			accountIDs = append(accountIDs, a.ID)
		}
	}
	refusals := map[string]error{}
	if len(accountIDs) == 0 {
		return refusals, nil
	}
	bars, err := s.Subscribers.PlanBars(ctx, accountIDs)
	if err != nil {
		return nil, err
	}
	ofTheSellers := relay.AnyOf(plan.FieldSellerID, relay.Distinct(accounts, func(a *ent.BillingAccount) string { return a.SellerID }))
	withOtherPlans, err := s.db.Plan.Query().Where(ofTheSellers, plan.Current(true), plan.Internet(false)).Select(plan.FieldSellerID).Strings(ctx)
	if err != nil {
		return nil, fmt.Errorf("look for plans that are not for the internet: %w", err)
	}
	for _, a := range accounts {
		if !slices.Contains(withOtherPlans, a.SellerID) {
			refusals[a.ID] = bars[a.ID].Starting
		}
	}
	return refusals, nil
}
