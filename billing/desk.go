package billing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/teleops/teleops/store/lock"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/credits"
	"github.com/teleops/teleops/billing/exchange"
	"github.com/teleops/teleops/billing/ledger"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
)

// desk is one account, open for one transaction. Its methods need a system context, and keep its rows up to date in place.
type desk struct {
	*Service
	account *ent.BillingAccount
	seller  *stored.SellerSettings
	zone    *time.Location
	now     time.Time
	today   civil.Date
	// subscriptions has all that the account ever had, oldest first, each with its plan.
	subscriptions []*ent.PlanSubscription
	// family has the desks that are open under the same lock, by their accounts' ids.
	family map[string]*desk
	// issued has the ids of the invoices that the payer has yet to be told of.
	issued []string
	// wakes has the days on which settling found that something will be due.
	wakes []civil.Date
}

var zones sync.Map

func loadZone(name string) (*time.Location, error) {
	if zone, ok := zones.Load(name); ok {
		known, _ := zone.(*time.Location)
		return known, nil
	}
	zone, err := time.LoadLocation(name)
	if err != nil || name == "" || name == "Local" {
		return nil, errors.New("must be a time zone's name, such as Asia/Kolkata")
	}
	zones.Store(name, zone)
	return zone, nil
}

// timeOf returns the time in the account's zone, which in a sandbox is its own clock's.
func timeOf(ctx context.Context, account *ent.BillingAccount) (time.Time, error) {
	zone, err := loadZone(account.TimeZone)
	if err != nil {
		return time.Time{}, fmt.Errorf("the zone of %s %w", account.ID, err)
	}
	return cmp.Or(account.ClockAt, new(clock.Now(ctx))).In(zone), nil
}

// look opens a desk with no lock, to read.
func (s *Service) look(ctx context.Context, account *ent.BillingAccount) (*desk, error) {
	now, zoneErr := timeOf(ctx, account)
	seller, sellerErr := s.settingsOf(ctx, account.SellerID)
	subscriptions, err := s.db.PlanSubscription.Query().Where(plansubscription.AccountID(account.ID)).WithPlan().Order(plansubscription.ByCreatedAt(), plansubscription.ByID()).All(ctx)
	d := &desk{Service: s, account: account, seller: seller, zone: now.Location(), now: now, today: civil.DateOf(now), subscriptions: subscriptions}
	d.family = map[string]*desk{account.ID: d}
	return d, cmp.Or(zoneErr, sellerErr, err)
}

// read opens a desk on an account that the caller may see, and returns the context to read it with.
func (s *Service) read(ctx context.Context, accountID string) (context.Context, *desk, error) {
	account, err := s.db.BillingAccount.Get(ctx, accountID)
	if err != nil {
		return nil, nil, err
	}
	ctx = system.Context(ctx)
	d, err := s.look(ctx, account)
	return ctx, d, err
}

func (s *Service) lockFamily(ctx context.Context, family string) error {
	return s.db.AdvisoryLock(ctx, lock.Billing.Of(family))
}

// lock opens a desk on the account as it is once nobody else works on its family.
func (s *Service) lock(ctx context.Context, account *ent.BillingAccount) (*desk, error) {
	if err := s.lockFamily(ctx, account.Family); err != nil {
		return nil, err
	}
	account, err := s.db.BillingAccount.Get(ctx, account.ID)
	if err == nil && account.Sandbox { // Its clock ticks, so that its steps have an order.
		account, err = account.Update().SetClockAt(account.ClockAt.Add(time.Millisecond)).Save(ctx)
	}
	if err != nil {
		return nil, err
	}
	return s.look(ctx, account)
}

// work runs a step at the account's desk, and then settles what it touched.
func (s *Service) work(ctx context.Context, account *ent.BillingAccount, step func(context.Context, *desk) error) error {
	return s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		d, err := s.lock(ctx, account)
		if err != nil {
			return err
		}
		if err := step(ctx, d); err != nil {
			return err
		}
		return d.settleFamily(ctx)
	})
}

// kin returns the desk of another account of the family.
func (d *desk) kin(ctx context.Context, accountID string) (*desk, error) {
	if open := d.family[accountID]; open != nil {
		return open, nil
	}
	account, err := d.db.BillingAccount.Get(ctx, accountID)
	if err != nil {
		return nil, err
	}
	other, err := d.look(ctx, account)
	other.family, d.family[accountID] = d.family, other
	return other, err
}

// circles returns the desks of the accounts that are billed on this one's invoice.
func (d *desk) circles(ctx context.Context) ([]*desk, error) {
	if d.account.PayerID == nil {
		return nil, nil
	}
	accountIDs, err := d.account.QueryConsolidated().Order(billingaccount.ByID()).IDs(ctx)
	desks := make([]*desk, len(accountIDs))
	for i, id := range accountIDs {
		if err == nil {
			desks[i], err = d.kin(ctx, id)
		}
	}
	return desks, err
}

// keep saves an update, and puts the result in place of the row.
func keep[T any](ctx context.Context, row *T, update interface {
	Save(context.Context) (*T, error)
}) error {
	saved, err := update.Save(ctx)
	if err == nil {
		*row = *saved
	}
	return err
}

// keepSubscription is keep for a row whose plan is loaded.
func keepSubscription(ctx context.Context, sub *ent.PlanSubscription, update *ent.PlanSubscriptionUpdateOne) error {
	edges := sub.Edges
	err := keep(ctx, sub, update)
	sub.Edges = edges
	return err
}

func (d *desk) bySeller(ctx context.Context) bool {
	return viewer.From(ctx).TenantID == d.account.SellerID
}

func (d *desk) money(minorUnits int64) money.Money {
	return money.Money{MinorUnits: minorUnits, Currency: d.account.Currency}
}

// amountOf reads an amount that is more than zero and in the account's currency.
func (d *desk) amountOf(input *money.Input, faults *fault.Fields) int64 {
	before := len(*faults)
	amount := input.Read("amount", faults)
	switch {
	case len(*faults) > before:
	case amount.Currency != d.account.Currency:
		faults.Add("amount.currency", "CURRENCY_NOT_THE_ACCOUNTS", "must be the account's, {currency}", d.account.Currency)
	case amount.MinorUnits == 0:
		faults.Add("amount.amount", "NOT_POSITIVE", "must be more than 0")
	}
	return amount.MinorUnits
}

func (d *desk) midnight(day civil.Date) time.Time { return calendar.Midnight(day, d.zone) }

func (d *desk) dayOf(moment time.Time) civil.Date { return civil.DateOf(moment.In(d.zone)) }

func (d *desk) rateFrom(ctx context.Context, currency string) (decimal.Decimal, error) {
	return exchange.Rate(ctx, d.db, currency, d.account.Currency, d.today)
}

func (d *desk) purse() credits.Purse {
	return credits.Purse{DB: d.db, Account: d.account, Now: d.now, Today: d.today}
}

func (d *desk) post(ctx context.Context, description string, invoiceID *string, moves ...ledger.Move) error {
	return ledger.Posting{Day: d.today, Description: description, InvoiceID: invoiceID}.Post(ctx, d.db, d.account, moves...)
}
