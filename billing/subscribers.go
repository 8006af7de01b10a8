package billing

import (
	"cmp"
	"context"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
)

// Subscribers is what the accounts of subscribers need of their ISP. Each call shares the transaction.
type Subscribers interface {
	// HoldPointOfSale returns the subscriber's point of sale. In a transaction, it cannot be deactivated until the commit.
	HoldPointOfSale(ctx context.Context, account *ent.BillingAccount) (*ent.PointOfSale, error)
	// MaySubscribe refuses a plan for the internet to one who cannot have it now, and reports whether theirs renews by itself.
	MaySubscribe(ctx context.Context, account *ent.BillingAccount, upgrading bool) (autoRenew bool, err error)
	// PlanBars returns what MaySubscribe would refuse, for those of the accounts that are subscribers', by their ids.
	PlanBars(ctx context.Context, accountIDs []string) (map[string]PlanBars, error)
	// DataLastsUntil returns the day up to which the data that was used would last, if the cap were spread evenly. Without a cap it returns today.
	DataLastsUntil(ctx context.Context, c Counter) (civil.Date, error)
	// Follow draws the consequences of how the account stands. It is part of settling.
	Follow(ctx context.Context, c Counter) error
}

// PlanBars are the refusals that a subscriber would get for starting a plan for the internet, and for changing theirs. Each is nil if they may.
type PlanBars struct{ Starting, Changing error }

// connect completes a subscription to a plan for the internet.
func (d *desk) connect(ctx context.Context, sub *ent.PlanSubscription, upgrading bool) error {
	autoRenew, err := d.Subscribers.MaySubscribe(ctx, d.account, upgrading)
	sub.RenewsByHand, sub.Unconfirmed = !autoRenew, termsOf(sub).Internet.Prepaid && !sub.Edges.Plan.Free
	return err
}

// requirePrepayment refuses a change to a prepaid plan that the wallet does not pay for, since its speed is given at once.
func (d *desk) requirePrepayment(ctx context.Context, sub *ent.PlanSubscription) error {
	if !sub.Internet || !termsOf(sub).Internet.Prepaid || sub.Unconfirmed {
		return nil
	}
	if err := d.payArrears(ctx); err != nil {
		return err
	}
	unpaid, err := d.unpaid().Where(invoice.IDIn(d.issued...)).First(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	// A payment goes to older invoices first, so the one that lets the change through covers those too.
	owed, err := d.totalUnpaid(ctx)
	if err != nil {
		return err
	}
	required, available, toPay := unpaid.Due(), d.money(d.available()), d.money(owed-d.available())
	return insufficient(required, available, fault.Because("PREPAID_NEEDS_TOP_UP",
		"this needs {required}, and the wallet has {available} available: the plan is prepaid, so top it up first with {toPay}", required, available, toPay))
}

// stopAndChargeForData is stop, with no credit for the days whose share of a data cap has been used.
func (d *desk) stopAndChargeForData(ctx context.Context, sub *ent.PlanSubscription) error {
	if !sub.Internet || !isRunning(sub) {
		return d.stop(ctx, sub)
	}
	until, err := d.Subscribers.DataLastsUntil(ctx, Counter{d})
	if err != nil {
		return err
	}
	return d.stopChargedUntil(ctx, sub, until)
}

// internet returns the subscription for that which has not ended, or nil.
func (d *desk) internet() *ent.PlanSubscription {
	return cmp.Or(d.those(func(sub *ent.PlanSubscription) bool { return sub.Internet && sub.EndedAt == nil })...)
}

func (d *desk) tellISP(ctx context.Context) error {
	if !d.account.ForSubscriber {
		return nil
	}
	if err := d.Subscribers.Follow(ctx, Counter{d}); err != nil {
		return err
	}
	if started, err := d.reconnect(ctx); !started || err != nil {
		return err
	}
	return d.settle(ctx)
}

func (s *Service) refuseSubscriber(ctx context.Context, customerID string, refusal *fault.Error) error {
	is, err := s.db.BillingAccount.Query().Where(billingaccount.CustomerID(customerID), billingaccount.ForSubscriber(true)).Exist(system.Context(ctx))
	if is {
		return refusal
	}
	return err
}

// CountryOf returns the country that a seller's subscribers are in, unless they say otherwise.
func (s *Service) CountryOf(ctx context.Context, sellerID string) (string, error) {
	settings, err := s.settingsOf(system.Context(ctx), sellerID)
	if err != nil {
		return "", err
	}
	return countryOf(settings.Details, settings.Details), nil
}

// Enrol opens a customer and an account for a new subscriber. Nobody else can see those yet, so it takes no lock. It needs a system context.
func (s *Service) Enrol(ctx context.Context, sellerID, name string, sandbox bool) (Counter, error) {
	c, err := s.db.Customer.Create().SetSellerID(sellerID).SetName(name).Save(ctx)
	if err != nil {
		return Counter{}, err
	}
	account, err := s.open(ctx, sellerID, OpenBillingAccountInput{CustomerID: &c.ID, Sandbox: sandbox, Settings: &BillingAccountInput{}, forSubscriber: true})
	if err != nil {
		return Counter{}, err
	}
	d, err := s.look(ctx, account)
	return Counter{d}, err
}

// Attend locks a subscriber's account for the rest of the transaction. It checks no rights, and needs a system context.
func (s *Service) Attend(ctx context.Context, accountID string) (Counter, error) {
	account, err := s.db.BillingAccount.Get(ctx, accountID)
	if err != nil {
		return Counter{}, err
	}
	d, err := s.lock(ctx, account)
	return Counter{d}, err
}

// Glance is Attend with no lock, to read an account that the caller may see. It returns the context to read it with.
func (s *Service) Glance(ctx context.Context, accountID string) (context.Context, Counter, error) {
	ctx, d, err := s.read(ctx, accountID)
	return ctx, Counter{d}, err
}
