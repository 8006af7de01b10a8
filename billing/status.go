package billing

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/teleops/teleops/billing/credits"
	"github.com/teleops/teleops/billing/usage"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

const (
	trialWarningDays = 3
	// Credits are low at this percentage of what the grants in force gave.
	lowCreditsPercent = 10
	unpaidShown       = 50
)

// BillingStatus is all that a payer wants to know, at once.
type BillingStatus struct {
	Account *ent.BillingAccount
	Summary string
	// Subscription is the main one of Subscriptions, and Period its present one.
	Subscription   *ent.PlanSubscription
	Subscriptions  []*ent.PlanSubscription
	Period         *calendar.Period
	Usage          []*MeterReading
	Credits        []*credits.Balance
	Wallet, Unpaid *money.Money
	UnpaidInvoices []*ent.Invoice
	NextInvoice    *InvoicePreview
	Alerts         []*BillingAlert
	Actions        []*SuggestedAction

	// paidBy names the corporate on whose invoice the account is billed, or is empty.
	paidBy string
}

// BillingAlert is something that needs the payer's attention.
type BillingAlert struct {
	Kind    AlertKind
	Urgent  bool
	Message string
}

// AlertKind is what an alert is about.
type AlertKind string

// SuggestedAction is a step that would help. Operation is its name in the API.
type SuggestedAction struct {
	Label, Operation string
	TargetID         string
}

// ownOr returns the id, or else that of a customer's own account or a tenant's with the platform, or "".
func (s *Service) ownOr(ctx context.Context, accountID *string) (string, error) {
	if accountID != nil {
		return *accountID, nil
	}
	if viewer.From(ctx).IsCustomer() {
		return s.db.BillingAccount.Query().Where(billingaccount.ReplacedByIDIsNil()).Order(billingaccount.ByID()).FirstID(ctx)
	}
	v, err := viewer.Require(ctx, permission.BillingRead)
	if err != nil {
		return "", err
	}
	id, err := s.db.BillingAccount.Query().Where(billingaccount.Platform(true), billingaccount.PayerID(v.TenantID)).OnlyID(ctx)
	return id, ent.MaskNotFound(err)
}

// BillingStatus is of the caller's account with the platform, unless it is given another.
func (s *Service) BillingStatus(ctx context.Context, accountID *string) (*BillingStatus, error) {
	id, err := s.ownOr(ctx, accountID)
	if err != nil || id == "" && accountID == nil {
		return &BillingStatus{Summary: "Your organisation has no account of its own with the platform."}, err
	}
	asSystem, d, err := s.read(ctx, id)
	if err != nil {
		return nil, err
	}
	status := &BillingStatus{Account: d.account, Subscriptions: d.live(), Wallet: new(d.money(d.account.WalletMinor)), Unpaid: new(d.money(0))}
	var usageErr, creditsErr, nextErr error
	status.Usage, usageErr = s.MeterReadings(ctx, id)
	status.Credits, creditsErr = d.purse().Balances(asSystem)
	if status.NextInvoice, nextErr = s.NextInvoice(ctx, id); fault.Is(nextErr, fault.Conflict) { // A missing rate must not hide the rest.
		status.NextInvoice, nextErr = nil, nil
	}
	unpaid, err := d.unpaid().All(asSystem)
	if err := cmp.Or(usageErr, creditsErr, nextErr, err); err != nil {
		return nil, err
	}
	for _, inv := range unpaid {
		status.Unpaid.MinorUnits += inv.DueMinor
	}
	status.UnpaidInvoices = unpaid[:min(len(unpaid), unpaidShown)]
	status.Subscription = d.mainSubscription()
	if status.Subscription != nil && isRunning(status.Subscription) {
		status.Period = new(wholePeriodOn(status.Subscription, status.Subscription.RenewsOn.AddDays(-1)))
		if isInPaidTime(status.Subscription) { // It can be many cycles long, and usage counts in the one that today is in.
			status.Period = new(wholePeriodOn(status.Subscription, d.today))
		}
	}
	if d.account.BilledToID != nil {
		corporate, err := d.kin(asSystem, *d.account.BilledToID)
		if err != nil {
			return nil, err
		}
		status.paidBy = *corporate.account.Details.Name
	}
	status.Summary = status.summary()
	return status, d.advise(asSystem, status)
}

// mainSubscription returns the one that a payer would call its plan, or nil. That is its connection, or the
// platform's plan that counts its users or sites, whatever extras it took later. Otherwise it is the newest.
func (d *desk) mainSubscription() *ent.PlanSubscription {
	live := d.live()
	if len(live) == 0 {
		return nil
	}
	for _, sub := range slices.Backward(live) {
		countsTenant := slices.ContainsFunc(termsOf(sub).Meters, func(m *stored.Meter) bool { return usage.IsPlatformMeter(m.Key) })
		if sub.Internet || d.account.Platform && countsTenant {
			return sub
		}
	}
	return live[len(live)-1]
}

func (status *BillingStatus) planInWords() string {
	sub := status.Subscription
	if sub == nil {
		return "You have no plan"
	}
	name := sub.Edges.Plan.Name
	switch {
	case sub.Status == plansubscription.StatusTRIAL:
		return "You are trying " + name + " until " + calendar.Words(sub.TrialEndsOn.AddDays(-1))
	case sub.Status == plansubscription.StatusPENDING_PAYMENT:
		return name + " waits for your payment"
	case sub.Status == plansubscription.StatusPAUSED, sub.Status == plansubscription.StatusSUSPENDED:
		return name + " is " + strings.ToLower(sub.Status.String())
	case sub.CancelsOn != nil:
		return "You are on " + name + " until " + calendar.Words(sub.CancelsOn.AddDays(-1))
	}
	return "You are on " + name
}

func (status *BillingStatus) summary() string {
	parts := []string{status.planInWords()}
	for _, other := range status.Subscriptions {
		if other != status.Subscription {
			parts = append(parts, "you also have "+other.Edges.Plan.Name)
		}
	}
	if status.Account.LockedAt != nil {
		parts = append(parts, "the account is locked")
	}
	if status.Unpaid.MinorUnits > 0 {
		parts = append(parts, status.Unpaid.Display()+" is unpaid")
	}
	if status.paidBy != "" {
		parts = append(parts, status.paidBy+" pays for it, on its consolidated invoice")
	} else if next := status.NextInvoice; next != nil {
		parts = append(parts, "the next invoice is about "+next.Total.Display()+", on "+calendar.Words(next.IssuesOn))
	}
	return strings.Join(parts, "; ") + "."
}

func (status *BillingStatus) alert(kind AlertKind, urgent bool, format string, args ...any) {
	status.Alerts = append(status.Alerts, &BillingAlert{kind, urgent, fmt.Sprintf(format, args...)})
}

func (status *BillingStatus) suggest(label, operation, targetID string) {
	if action := (SuggestedAction{label, operation, targetID}); !slices.ContainsFunc(status.Actions, func(a *SuggestedAction) bool { return *a == action }) {
		status.Actions = append(status.Actions, &action)
	}
}

// advise adds the alerts and their actions, the most pressing first.
func (d *desk) advise(ctx context.Context, status *BillingStatus) error {
	if reason := d.account.LockReason; reason != nil {
		status.alert("LOCKED", true, "The account is locked. %s", cmp.Or(relay.Deref(d.account.LockNote), lockedBecause[*reason]))
	}
	providers, err := d.providers(ctx)
	if err != nil {
		return err
	}
	toPay, toTopUp := "claimPayment", "prepayment"
	if len(providers) > 0 {
		toPay, toTopUp = "startCheckout", "startCheckout"
	}
	for _, inv := range status.UnpaidInvoices {
		if inv.DueOn.Before(d.today) {
			status.alert("OVERDUE", true, "%s of invoice %s was due on %s.", inv.Due().Display(), *inv.Number, calendar.Words(*inv.DueOn))
		}
		if awaitsPayer(inv) {
			status.suggest("Accept invoice "+*inv.Number, "acceptInvoice", inv.ID)
		} else {
			status.suggest("Pay invoice "+*inv.Number, toPay, inv.ID)
		}
	}
	if d.account.DepositLow || len(d.those(awaitsDeposit)) > 0 {
		status.alert("LOW_WALLET", false, "The wallet has %s available, which is too little for the plan's deposit.", d.money(d.available()).Display())
		status.suggest("Top up the wallet", toTopUp, d.account.ID)
	}
	for _, r := range status.Usage {
		if r.NearLimit() {
			used := r.Used.Add(r.UsedOnEarlierPlans)
			status.alert("NEAR_LIMIT", !used.LessThan(*r.Limit), "%s: %s of %s used.", r.Meter.Name, used, r.Limit)
			status.suggest("Compare plans", "planRecommendations", d.account.ID)
		}
	}
	for _, sub := range d.running() {
		if isInTrial(sub) && sub.TrialEndsOn.DaysSince(d.today) <= trialWarningDays {
			status.alert("TRIAL_ENDING", false, "The trial of %s ends on %s.", sub.Edges.Plan.Name, calendar.Words(sub.TrialEndsOn.AddDays(-1)))
		}
		if sub.CancelsOn != nil {
			status.alert("CANCELLING", false, "%s ends on %s.", sub.Edges.Plan.Name, calendar.Words(sub.CancelsOn.AddDays(-1)))
			status.suggest("Keep "+sub.Edges.Plan.Name, "resumeSubscription", sub.ID)
		}
	}
	if status.Subscription == nil && len(d.subscriptions) > 0 && d.account.ReplacedByID == nil {
		status.suggest("Choose a plan", "subscribe", d.account.ID)
	}
	low, err := d.purse().Low(ctx, lowCreditsPercent)
	for _, b := range low {
		status.alert("LOW_CREDITS", b.Available == 0, "%d %s credits are left.", b.Available, b.Kind)
		if slices.ContainsFunc(d.running(), func(sub *ent.PlanSubscription) bool {
			return slices.ContainsFunc(termsOf(sub).CreditOffers, func(o *stored.CreditOffer) bool { return o.Type == b.Type })
		}) {
			status.suggest("Buy credits", "buyCredits", d.account.ID)
		}
	}
	return cmp.Or(err, d.adviseOfSkipped(ctx, status))
}
