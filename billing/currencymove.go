package billing

import (
	"context"
	"fmt"
	"slices"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/billing/exchange"
	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/accountprice"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/ent/subscriptionperiod"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
)

// MoveAccountToCurrencyInput names an account and the currency that it should have.
type MoveAccountToCurrencyInput struct {
	Keyed
	AccountID, Currency string
}

// MoveAccountToCurrency replaces an account by one in another currency, and returns that.
//
// An account's invoices, wallet and ledger are all in one currency and never change, so the old account
// keeps its documents. Its plans are credited there, and billed afresh in the new one.
func (s *Service) MoveAccountToCurrency(ctx context.Context, input MoveAccountToCurrencyInput) (*ent.BillingAccount, error) {
	return onceAtDesk(ctx, s, input, input.AccountID, managing, func(ctx context.Context, old *desk) (*ent.BillingAccount, error) {
		if err := old.checkMove(ctx, input.Currency); err != nil {
			return nil, err
		}
		// Its lock must come before any credit note takes a number.
		existing, err := old.lockExistingSuccessor(ctx, input.Currency)
		if err != nil {
			return nil, err
		}
		plans, err := old.endPlansToMove(ctx)
		if err != nil {
			return nil, err
		}
		next, err := old.handOver(ctx, existing, input.Currency)
		if err != nil {
			return nil, err
		}
		coin, err := old.moveWallet(ctx, next)
		if err != nil {
			return nil, err
		}
		if err := old.moveCredits(ctx, next); err != nil {
			return nil, err
		}
		for _, moved := range plans {
			if err := next.start(ctx, moved.subscription, moved.from, &moved.anchor, false); err != nil {
				return nil, err
			}
			if err := next.keepCancellation(ctx, moved); err != nil {
				return nil, err
			}
		}
		return next.account, next.makeUpForRounding(ctx, coin)
	})
}

func (d *desk) checkMove(ctx context.Context, currency string) error {
	var faults fault.Fields
	money.NoteCurrency(&faults, "currency", &currency)
	if currency == d.account.Currency {
		faults.Add("currency", "CURRENCY_UNCHANGED", "is the account's currency already")
	}
	if err := faults.Err(); err != nil {
		return err
	}
	if err := d.requireAction(ctx, "moveAccountToCurrency"); err != nil {
		return err
	}
	return d.requireRatesTo(ctx, currency)
}

// requireRatesTo refuses a currency in which one of the account's plans could not be priced.
func (d *desk) requireRatesTo(ctx context.Context, currency string) error {
	for _, sub := range d.live() {
		if sub.Edges.Plan.Free {
			continue
		}
		if _, err := exchange.Rate(ctx, d.db, sub.Edges.Plan.Currency, currency, d.today); err != nil {
			return err
		}
	}
	return nil
}

// lockExistingSuccessor returns the desk of the payer's account in the currency, or nil if it has none.
func (d *desk) lockExistingSuccessor(ctx context.Context, currency string) (*desk, error) {
	account, err := d.accountInCurrency(ctx, currency)
	if account == nil {
		return nil, err
	}
	if err := d.lockFamily(ctx, account.Family); err != nil {
		return nil, err
	}
	next, err := d.kin(ctx, account.ID)
	if err != nil {
		return nil, err
	}
	if next.account.Sandbox != d.account.Sandbox || next.account.BilledToID != nil || len(next.live()) > 0 {
		return nil, fault.At(fault.Conflict, "currency", "CURRENCY_ACCOUNT_IN_USE", "is that of the payer's account {code}, which is in use", next.account.Code)
	}
	if next.account.Sandbox && next.now.Before(d.now) {
		next.now, next.today = d.now, next.dayOf(d.now)
		return next, keep(ctx, next.account, next.account.Update().SetClockAt(d.now))
	}
	return next, nil
}

// movedPlan is a subscription that has ended in the old account, and is to start in the new one.
type movedPlan struct {
	// subscription is not stored yet.
	subscription *ent.PlanSubscription
	from, anchor civil.Date
	cancelsOn    *civil.Date
}

// endPlansToMove ends the running subscriptions, and credits what the new account will bill.
func (d *desk) endPlansToMove(ctx context.Context) ([]movedPlan, error) {
	if err := d.catchUp(ctx); err != nil {
		return nil, err
	}
	var plans []movedPlan
	for _, sub := range d.running() {
		moved, err := d.endPlanToMove(ctx, sub)
		if err != nil {
			return nil, err
		}
		plans = append(plans, moved)
	}
	if err := d.billNow(ctx); err != nil {
		return nil, err
	}
	return plans, d.payArrears(ctx)
}

func (d *desk) endPlanToMove(ctx context.Context, sub *ent.PlanSubscription) (movedPlan, error) {
	period, err := sub.QueryPeriods().Where(subscriptionperiod.EndsOn(*sub.RenewsOn)).WithInvoice().Only(ctx)
	if err != nil {
		return movedPlan{}, fmt.Errorf("reading the present period: %w", err)
	}
	moved := movedPlan{from: d.today, anchor: sub.Anchor, cancelsOn: sub.CancelsOn}
	if canBillAfresh(sub, period) {
		moved.from = period.StartsOn
		err = d.cut(ctx, period, period.StartsOn)
	} else {
		err = d.stop(ctx, sub)
	}
	if err != nil {
		return movedPlan{}, err
	}
	moved.subscription = &ent.PlanSubscription{
		ProductID: sub.ProductID, PreviousID: &sub.ID, Cycle: sub.Cycle, AddOns: sub.AddOns, TrialEndsOn: sub.TrialEndsOn, ExpiresOn: sub.ExpiresOn,
		Agreed: sub.Agreed, Unconfirmed: sub.Unconfirmed, Internet: sub.Internet, RenewsByHand: sub.RenewsByHand, RenewedUntil: sub.RenewedUntil,
		Edges: ent.PlanSubscriptionEdges{Plan: sub.Edges.Plan},
	}
	if sub.TrialEndsOn == nil && termsOf(sub).TrialDays > 0 { // The new account would otherwise give a trial.
		moved.subscription.TrialEndsOn = &moved.from
	}
	return moved, d.end(ctx, sub, plansubscription.StatusCANCELLED, d.now)
}

// canBillAfresh reports whether a period can be credited whole, and billed again from its first day. That is not so
// where usage, credits or a credit note belong to its past days. Such a period is split at today, as by a change of plan.
func canBillAfresh(sub *ent.PlanSubscription, period *ent.SubscriptionPeriod) bool {
	terms, inv := termsOf(sub), period.Edges.Invoice
	return len(terms.Meters) == 0 && len(terms.Credits) == 0 && inv != nil && inv.CreditedMinor == 0
}

func (d *desk) keepCancellation(ctx context.Context, moved movedPlan) error {
	if moved.cancelsOn == nil {
		return nil
	}
	return keepSubscription(ctx, moved.subscription, moved.subscription.Update().SetCancelsOn(*moved.cancelsOn))
}

// handOver gives the account's role, settings and own prices to its successor, which it opens if next is nil.
func (d *desk) handOver(ctx context.Context, next *desk, currency string) (*desk, error) {
	old := *d.account
	// A tenant has only one account with the platform, so the old one gives that up first.
	if err := keep(ctx, d.account, d.account.Update().SetPlatform(false).SetForSubscriber(false)); err != nil {
		return nil, fmt.Errorf("retiring the account: %w", err)
	}
	if next == nil {
		account, err := d.open(ctx, old.SellerID, OpenBillingAccountInput{
			PayerID: old.PayerID, CustomerID: old.CustomerID, TimeZone: &old.TimeZone, Sandbox: old.Sandbox, ClockAt: old.ClockAt,
			Settings: &BillingAccountInput{Currency: &currency},
		})
		if err != nil {
			return nil, err
		}
		next, err = d.kin(ctx, account.ID)
		if err != nil {
			return nil, err
		}
	}
	if err := next.inheritSettings(ctx, &old); err != nil {
		return nil, fmt.Errorf("copying the account's settings: %w", err)
	}
	if err := next.inheritPrices(ctx, &old); err != nil {
		return nil, fmt.Errorf("copying the account's own prices: %w", err)
	}
	// All of its predecessors name the present account directly.
	err := d.db.BillingAccount.Update().Where(billingaccount.ReplacedByID(old.ID)).SetReplacedByID(next.account.ID).Exec(ctx)
	if err != nil {
		return nil, fmt.Errorf("linking earlier accounts: %w", err)
	}
	if err := keep(ctx, d.account, d.account.Update().SetReplacedByID(next.account.ID)); err != nil {
		return nil, fmt.Errorf("linking the accounts: %w", err)
	}
	if err := d.db.Subscriber.Update().Where(subscriber.AccountID(old.ID)).SetAccountID(next.account.ID).Exec(ctx); err != nil {
		return nil, fmt.Errorf("moving the subscriber: %w", err)
	}
	return next, nil
}

func (d *desk) inheritSettings(ctx context.Context, old *ent.BillingAccount) error {
	// An account that is used again may have values which its predecessor lacks.
	reset := d.account.Update().ClearReplacedByID().ClearPaymentMethod().ClearTaxPercent().ClearPlaceOfSupply().
		ClearWithholdingPercent().ClearEarningsSchedule().ClearLockNote().ClearUnlockedUntil()
	if err := keep(ctx, d.account, reset); err != nil {
		return err
	}
	return keep(ctx, d.account, d.account.Update().SetPlatform(old.Platform).SetForSubscriber(old.ForSubscriber).
		SetDetails(old.Details).SetContacts(old.Contacts).SetContactPhones(old.ContactPhones).SetMutedChannels(old.MutedChannels).
		SetNillablePaymentMethod(old.PaymentMethod).SetSegments(old.Segments).SetAutoPurchases(slices.Clone(old.AutoPurchases)).
		SetNillableTaxPercent(old.TaxPercent).SetNillablePlaceOfSupply(old.PlaceOfSupply).SetSez(old.Sez).
		SetNillableWithholdingPercent(old.WithholdingPercent).SetNillableEarningsSchedule(old.EarningsSchedule).
		SetNillableLockNote(old.LockNote).SetNillableUnlockedUntil(old.UnlockedUntil))
}

// inheritPrices needs no conversion, since an own price is in its plan's currency.
func (d *desk) inheritPrices(ctx context.Context, old *ent.BillingAccount) error {
	prices, err := d.db.AccountPrice.Query().Where(accountprice.AccountID(old.ID)).Order(accountprice.ByID()).All(ctx)
	if err != nil {
		return err
	}
	if _, err := d.db.AccountPrice.Delete().Where(accountprice.AccountID(d.account.ID)).Exec(ctx); err != nil {
		return err
	}
	for _, price := range prices {
		err := parties.Of(d.account, d.db.AccountPrice.Create()).SetPlanID(price.PlanID).SetCharge(price.Charge).SetPrice(price.Price).
			SetStartsOn(price.StartsOn).SetNillableEndsOn(price.EndsOn).Exec(ctx)
		if err != nil {
			return err
		}
	}
	return nil
}
