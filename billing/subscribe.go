package billing

import (
	"cmp"
	"context"
	"slices"
	"time"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

const (
	// A start can be backdated, and an anchor can be off, by this many days.
	mostDaysBack = 400
	// All of an account's subscriptions are loaded for each step.
	mostSubscriptions = 1000
)

// PlanChoice is a plan, with what goes with taking it.
type PlanChoice struct {
	PlanID        string
	Cycle         *calendar.Cycle
	AddOns        []*AddOnInput `validate:"max=30,dive"`
	Details       *stored.Party `validate:"-"`
	PaymentMethod *stored.PaymentMethod
}

// SubscribeInput starts a subscription.
type SubscribeInput struct {
	Keyed
	AccountID *string
	PlanChoice
	StartsOn, Anchor, ExpiresOn *civil.Date
}

func cycleOf(p *ent.Plan, wanted *calendar.Cycle, faults *fault.Fields) calendar.Cycle {
	if wanted != nil && slices.Contains(p.Terms.Cycles, *wanted) {
		return *wanted
	}
	if wanted != nil {
		faults.Add("cycle", "CYCLE_NOT_OFFERED", "must be {offered} for this plan", fault.OneOf(p.Terms.Cycles))
	}
	return p.Terms.Cycles[0]
}

func isFor(p *ent.Plan, kind tenant.Kind) bool {
	return p.OnOffer && (len(p.TenantKinds) == 0 || slices.Contains(p.TenantKinds, kind.String()))
}

// notePayable notes what a tenant must give before it takes, by itself, a plan that costs something.
func notePayable(p *ent.Plan, details *stored.Party, method *stored.PaymentMethod, faults *fault.Fields) {
	if !p.Free && (details == nil || details.Country == nil) {
		faults.Add("details.country", "REQUIRED_FOR_PAID_PLAN", "is required for a paid plan")
	}
	if !p.Free && method == nil {
		faults.Add("paymentMethod", "REQUIRED_FOR_PAID_PLAN", "is required for a paid plan")
	}
}

// Subscribe is for the seller, and for a tenant that takes a plan on offer. The latter needs no account yet.
func (s *Service) Subscribe(ctx context.Context, input SubscribeInput) (*ent.PlanSubscription, error) {
	return once(ctx, s, input, func(ctx context.Context) (*ent.PlanSubscription, error) {
		accountID, err := s.accountToSubscribe(ctx, input)
		if err != nil {
			return nil, err
		}
		return atDesk(ctx, s, accountID, subscribing, func(ctx context.Context, d *desk) (*ent.PlanSubscription, error) {
			if err := d.catchUp(ctx); err != nil {
				return nil, err
			}
			sub, err := d.choose(ctx, input.PlanChoice, nil)
			if err != nil {
				return nil, err
			}
			if err := d.checkDates(ctx, sub, input); err != nil {
				return nil, err
			}
			sub.ExpiresOn, sub.Agreed = input.ExpiresOn, sub.Agreed || input.ExpiresOn != nil
			sub.AnchorChosen = input.Anchor != nil
			return sub, d.start(ctx, sub, *cmp.Or(input.StartsOn, &d.today), input.Anchor, termsOf(sub).Deposit != nil)
		})
	})
}

func (s *Service) accountToSubscribe(ctx context.Context, input SubscribeInput) (string, error) {
	if input.AccountID != nil {
		return *input.AccountID, nil
	}
	v, err := eitherSide.require(ctx)
	if err != nil {
		return "", err
	}
	p, err := s.db.Plan.Get(ctx, input.PlanID)
	if err != nil {
		return "", err
	}
	if p.SellerID == v.TenantID {
		return "", fault.Invalid("accountID", "ACCOUNT_REQUIRED", "is required for a plan that you sell")
	}
	if ctx = system.Context(ctx); p.Platform { // An account of its own would take a circle out of its corporate's limits and locks.
		covering, err := s.platformAccountOf(ctx, v.TenantID)
		if err != nil || covering != nil && *covering.PayerID != v.TenantID {
			return "", cmp.Or[error](err, fault.New(fault.Forbidden, "CIRCLE_UNDER_CORPORATE", "your circle is under its corporate's account: only an operator can give it one of its own"))
		}
	}
	account, err := s.accountWith(ctx, p.SellerID, v.TenantID, nil)
	return cmp.Or(account, &ent.BillingAccount{}).ID, err
}

// accountWith returns a tenant's first account with a seller, in a currency if that is not nil. It opens one if there is none.
func (s *Service) accountWith(ctx context.Context, sellerID, payerID string, currency *string) (*ent.BillingAccount, error) {
	payer, err := s.db.Tenant.Get(ctx, payerID)
	if err != nil {
		return nil, err
	}
	if err := s.lockFamily(ctx, familyOf(sellerID, payer)); err != nil {
		return nil, err
	}
	query := s.db.BillingAccount.Query().Where(billingaccount.SellerID(sellerID), billingaccount.PayerID(payerID)).Order(billingaccount.ByID())
	if currency != nil {
		query.Where(billingaccount.Currency(*currency))
	} else {
		query.Where(billingaccount.ReplacedByIDIsNil())
	}
	account, err := query.First(ctx)
	if ent.IsNotFound(err) {
		return s.open(ctx, sellerID, OpenBillingAccountInput{PayerID: &payerID, Settings: &BillingAccountInput{Currency: currency}})
	}
	return account, err
}

// choose checks a caller's choice, takes its details into the account, and returns a subscription that is not stored yet.
func (d *desk) choose(ctx context.Context, choice PlanChoice, previous *ent.PlanSubscription) (*ent.PlanSubscription, error) {
	p, err := d.db.Plan.Get(ctx, choice.PlanID)
	if err != nil {
		return nil, err
	}
	if err := d.mayHave(ctx, p, previous); err != nil {
		return nil, err
	}
	if choice.Details != nil && d.isAtCounter(ctx, permission.BillingManage) {
		return nil, fault.At(fault.Forbidden, "details", "SUBSCRIBER_DETAILS_ELSEWHERE", "needs billing.manage: a subscriber's are set with updateSubscriber")
	}
	faults, bySeller := validate.Struct(choice), d.bySeller(ctx)
	faults.Include("details", tax.Tidy(choice.Details))
	sub := &ent.PlanSubscription{ProductID: p.ProductID, Unconfirmed: !bySeller && !p.Free, Agreed: !p.OnOffer, Edges: ent.PlanSubscriptionEdges{Plan: p}}
	if sub.Internet = p.Internet; p.Internet {
		if err := d.connect(ctx, sub, previous != nil); err != nil {
			return nil, err
		}
	}
	if previous != nil {
		sub.RenewedUntil = previous.RenewedUntil
		sub.PreviousID, sub.ExpiresOn, sub.AddOns = &previous.ID, previous.ExpiresOn, previous.AddOns
		sub.Agreed = sub.Agreed || sub.ExpiresOn != nil
		sub.Unconfirmed = sub.Unconfirmed && (previous.Unconfirmed || previous.Edges.Plan.Free)
		if choice.Cycle == nil && slices.Contains(p.Terms.Cycles, previous.Cycle) {
			choice.Cycle = &previous.Cycle
		}
		if choice.AddOns == nil {
			choice.AddOns = stillOffered(previous.AddOns, p.Terms)
		}
	}
	sub.Cycle, sub.AddOns = cycleOf(p, choice.Cycle, &faults), takeAddOns(p.Terms, sub.AddOns, choice.AddOns, d.today, &faults)
	if !bySeller {
		notePayable(p, cmp.Or(choice.Details, d.account.Details), cmp.Or(choice.PaymentMethod, d.account.PaymentMethod), &faults)
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	if err := cmp.Or(d.mayChoose(ctx, choice.Details, choice.PaymentMethod), d.change(ctx, &BillingAccountInput{Details: choice.Details, PaymentMethod: choice.PaymentMethod})); err != nil {
		return nil, err
	}
	return sub, d.mayCommit(ctx, sub)
}

// isRival reports whether an account cannot have the plan beside the subscription.
func isRival(sub *ent.PlanSubscription, p *ent.Plan) bool {
	return sub.ProductID == p.ProductID || sub.Internet && p.Internet
}

func (d *desk) mayHave(ctx context.Context, p *ent.Plan, previous *ent.PlanSubscription) error {
	if err := requireNotReplaced(ctx, d.facts()); err != nil {
		return err
	}
	switch {
	case p.SellerID != d.account.SellerID:
		return fault.Invalid("planID", "PLAN_OF_ANOTHER_SELLER", "must be a plan of the account's seller")
	case !p.Current:
		return fault.At(fault.Conflict, "planID", "PLAN_RETIRED", "is retired, or has a later version")
	case previous != nil && !isRival(previous, p):
		return fault.Invalid("planID", "PLAN_OF_ANOTHER_PRODUCT", "must be a plan of the same product")
	case p.Internet && !d.account.ForSubscriber:
		return fault.Invalid("planID", "INTERNET_PLAN_NEEDS_SUBSCRIBER", "is for the internet, and so only for a subscriber's account")
	case slices.ContainsFunc(d.live(), func(sub *ent.PlanSubscription) bool { return sub != previous && isRival(sub, p) }):
		return fault.At(fault.Conflict, "planID", "PRODUCT_ALREADY_SUBSCRIBED", "is of a product that the account has already, or a second plan for the internet").With("next", "changePlan")
	case len(d.subscriptions) >= mostSubscriptions:
		return fault.OverLimit("subscriptions", mostSubscriptions, "TOO_MANY_SUBSCRIPTIONS", "an account can have {maximum} subscriptions, past ones included", mostSubscriptions)
	case d.bySeller(ctx):
		return nil
	}
	if err := d.mayServeItself(ctx); err != nil {
		return err
	}
	payer, payerErr := d.account.QueryPayer().Only(ctx)
	seller, err := d.account.QuerySeller().Only(ctx)
	if err = cmp.Or(payerErr, err); err == nil && (!isFor(p, payer.Kind) || seller.Status != tenant.StatusACTIVE) {
		return fault.At(fault.Forbidden, "planID", "PLAN_NOT_ON_OFFER", "is not on offer to a tenant of your kind: ask its seller")
	}
	return err
}

// Each change can take one of the seller's invoice numbers.
var changesByPayer = store.Limit{Refusal: fault.Because("PLANS_CHANGED_TOO_OFTEN", "your plans have been changed too often today"), Tries: 20, Window: 24 * time.Hour}

// mayServeItself counts a change that a payer makes to what it buys.
func (d *desk) mayServeItself(ctx context.Context) error {
	if err := refuseConsolidatedPayer(d.account); err != nil {
		return err
	}
	return d.db.Try(ctx, changesByPayer, d.account.ID)
}

// requireRate refuses now what would make the billing run fail later.
func (d *desk) requireRate(ctx context.Context, p *ent.Plan) (err error) {
	if !p.Free {
		_, err = d.rateFrom(ctx, p.Currency)
	}
	return err
}

// mayCommit holds a payer's choice to their spending limit, by what one period of it costs at least.
func (d *desk) mayCommit(ctx context.Context, sub *ent.PlanSubscription) error {
	whole := pricing.Whole(termsOf(sub), sub.Cycle, d.today, 1)
	whole.Segments = d.account.Segments
	for _, taken := range inForce(sub.AddOns) {
		whole.AddOns = append(whole.AddOns, &stored.TakenAddOn{Key: taken.Key, Quantity: taken.Quantity, BilledFrom: d.today})
	}
	cost, err := d.convert(ctx, whole.Cost(), sub.Edges.Plan.Currency)
	if err := cmp.Or(err, d.requireRate(ctx, sub.Edges.Plan)); err != nil || cost == 0 || d.bySeller(ctx) {
		return err
	}
	return viewer.RequireToSpend(ctx, permission.BillingPay, d.money(cost))
}

func (d *desk) checkDates(ctx context.Context, sub *ent.PlanSubscription, input SubscribeInput) error {
	if cmp.Or(input.StartsOn, input.Anchor, input.ExpiresOn) != nil && !d.bySeller(ctx) {
		return fault.New(fault.Forbidden, "DATES_SET_BY_SELLER", "only the seller sets startsOn, anchor and expiresOn")
	}
	if input.StartsOn != nil && d.isAtCounter(ctx, permission.BillingManage) {
		return fault.At(fault.Forbidden, "startsOn", "START_DATE_FORBIDDEN", "needs billing.manage")
	}
	var faults fault.Fields
	start, earliest := *cmp.Or(input.StartsOn, &d.today), d.today.AddDays(-mostDaysBack)
	for _, earlier := range d.subscriptions {
		if isRival(earlier, sub.Edges.Plan) {
			earliest = calendar.Later(earliest, d.dayOf(*earlier.EndedAt))
		}
	}
	if start.Before(earliest) || start.After(d.today) {
		faults.Add("startsOn", "DATE_OUTSIDE_PAST_RANGE", "must be from {earliest} to today, {today}", earliest, d.today)
	}
	if off := cmp.Or(input.Anchor, &start).DaysSince(start); max(off, -off) > mostDaysBack {
		faults.Add("anchor", "ANCHOR_TOO_FAR", "must be within {days} days of the start", mostDaysBack)
	}
	if input.ExpiresOn != nil && !input.ExpiresOn.After(d.today) {
		faults.Add("expiresOn", "NOT_IN_FUTURE", "must be after today")
	}
	if deposit := termsOf(sub).Deposit; deposit != nil && cmp.Or(input.StartsOn, input.Anchor) != nil {
		if short, err := d.isShortOf(ctx, sub, deposit.StartMonths); short || err != nil {
			return cmp.Or[error](err, fault.At(fault.Conflict, "startsOn", "DEPOSIT_NEEDED_FIRST", "and anchor need the plan's deposit in the wallet first"))
		}
	}
	for _, taken := range sub.AddOns {
		taken.From, taken.BilledFrom = start, taken.BilledFrom.AddDays(start.DaysSince(d.today))
	}
	return faults.Err()
}

// start stores a subscription and, unless it must wait for its deposit, bills it from a day until today.
func (d *desk) start(ctx context.Context, sub *ent.PlanSubscription, day civil.Date, anchor *civil.Date, needsDeposit bool) error {
	edges := sub.Edges
	if isPaidElsewhereOn(sub, day) {
		sub.Unconfirmed = false
	}
	err := keep(ctx, sub, parties.Of(d.account, d.db.PlanSubscription.Create()).SetCreatedAt(d.now).SetPlanID(edges.Plan.ID).SetProductID(sub.ProductID).
		SetNillablePreviousID(sub.PreviousID).SetStatus(plansubscription.StatusPENDING_PAYMENT).SetCycle(sub.Cycle).SetAnchor(day).SetStartedAt(d.now).
		SetNillableExpiresOn(sub.ExpiresOn).SetAddOns(sub.AddOns).SetUnconfirmed(sub.Unconfirmed).SetAgreed(sub.Agreed && !sub.Internet).
		SetNillablePaidElsewhereUntil(sub.PaidElsewhereUntil).SetAnchorChosen(sub.AnchorChosen).
		SetNillableTrialEndsOn(sub.TrialEndsOn).SetInternet(sub.Internet).SetRenewsByHand(sub.RenewsByHand).SetNillableRenewedUntil(sub.RenewedUntil))
	if err != nil {
		return err
	}
	if sub.Edges, d.subscriptions = edges, append(d.subscriptions, sub); d.account.PayerID != nil {
		err = d.tenancy.Share(ctx, d.account.ID, tenancy.Grants{}.Read(*d.account.PayerID, sub.PlanID, sub.ProductID))
	}
	if err == nil && needsDeposit {
		needsDeposit, err = d.isShortOf(ctx, sub, termsOf(sub).Deposit.StartMonths)
	}
	if err == nil && !needsDeposit {
		err = d.begin(ctx, sub, day, anchor)
	}
	if err != nil {
		return err
	}
	return inOrder(ctx, func(ctx context.Context) error { return d.billUntil(ctx, day) }, d.catchUp)
}
