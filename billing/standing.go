package billing

import (
	"cmp"
	"context"
	"slices"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/notify/webhooks"
	"github.com/teleops/teleops/schema/stored"
)

const defaultWaiverDays = 7

// standing is what settling works out of an account's debts.
type standing struct {
	// oldest is the invoice that has been due the longest, or nil.
	oldest *ent.Invoice
	// graceFrom is when that puts the account in grace.
	graceFrom civil.Date
	waived    bool
	corporate *stored.LockReason
}

func (d *desk) standing(ctx context.Context) (st standing, err error) {
	invoices, err := d.chased().All(ctx)
	if len(invoices) > 0 {
		st.oldest = slices.MinFunc(invoices, func(a, b *ent.Invoice) int { return dayZero(a).Compare(dayZero(b)) })
		st.graceFrom = dayZero(st.oldest).AddDays(*d.seller.GraceAfterDays)
	}
	st.waived = d.account.UnlockedUntil != nil && !d.hasCome(*d.account.UnlockedUntil)
	if err != nil || d.account.BilledToID == nil {
		return st, err
	}
	corporate, err := d.kin(ctx, *d.account.BilledToID)
	if err == nil && corporate.account.LockReason != nil && *corporate.account.LockReason != stored.LockedNoPlan {
		st.corporate = corporate.account.LockReason
	}
	return st, err
}

// hasCome reports whether it is that day or later. If not, the run comes back then.
func (d *desk) hasCome(day civil.Date) bool {
	if day.After(d.today) {
		d.wakeOn(&day)
	}
	return !day.After(d.today)
}

// isPast reports whether grace, and that many days of it, have gone by.
func (d *desk) isPast(st standing, graceDays int) bool {
	return st.oldest != nil && d.hasCome(st.graceFrom.AddDays(graceDays))
}

// statusOf is the whole of the lifecycle of a subscription that has not ended: the first line that holds.
func (d *desk) statusOf(sub *ent.PlanSubscription, st standing) plansubscription.Status {
	switch {
	case sub.PausedAt != nil:
		return plansubscription.StatusPAUSED
	case awaitsDeposit(sub):
		return plansubscription.StatusPENDING_PAYMENT
	case !st.waived && (d.isPast(st, d.graceDays(sub)) || st.corporate != nil && *st.corporate == stored.LockedOverdue):
		return plansubscription.StatusSUSPENDED
	case sub.Unconfirmed && !isInTrial(sub):
		return plansubscription.StatusPENDING_PAYMENT
	case d.isPast(st, 0):
		return plansubscription.StatusGRACE
	case isInTrial(sub):
		return plansubscription.StatusTRIAL
	}
	return plansubscription.StatusACTIVE
}

func (d *desk) updateStanding(ctx context.Context) error {
	st, err := d.standing(ctx)
	for _, sub := range d.live() {
		if status := d.statusOf(sub, st); err == nil && status != sub.Status {
			err = d.setStatus(ctx, sub, sub.Update().SetStatus(status))
		}
	}
	if err != nil {
		return err
	}
	low, lowErr := d.isBelowDeposit(ctx, func(deposit *stored.Deposit) decimal.Decimal { return deposit.WarnMonths })
	reason, err := d.lockReason(ctx, st)
	if err := cmp.Or(lowErr, err); err != nil {
		return err
	}
	if reason == "" && d.isPast(st, 0) {
		err = d.tellOfGrace(ctx, st)
	}
	return cmp.Or(err, d.setDepositLow(ctx, low), d.setLock(ctx, reason))
}

func (d *desk) isBelowDeposit(ctx context.Context, months func(*stored.Deposit) decimal.Decimal) (bool, error) {
	for _, sub := range d.running() {
		if deposit := termsOf(sub).Deposit; deposit != nil {
			if short, err := d.isShortOf(ctx, sub, months(deposit)); short || err != nil {
				return short, err
			}
		}
	}
	return false, nil
}

// lockReason returns "" if there is none. A lock that a person imposed comes first, so no payment lifts it.
func (d *desk) lockReason(ctx context.Context, st standing) (stored.LockReason, error) {
	idle := len(d.honoured()) == 0
	switch {
	case d.account.LockNote != nil:
		return stored.LockedBySeller, nil
	case st.waived:
		return "", nil
	case st.corporate != nil:
		return stored.LockedCorporate, nil
	case idle && d.isPast(st, d.graceDays(nil)),
		slices.ContainsFunc(d.running(), func(sub *ent.PlanSubscription) bool { return sub.Status == plansubscription.StatusSUSPENDED }):
		return stored.LockedOverdue, nil
	case idle && d.account.Platform && len(d.those(awaitsDeposit)) > 0:
		return stored.LockedDeposit, nil
	case idle && d.account.Platform && len(d.subscriptions) > 0:
		if sells, free, err := d.fallback(ctx); err != nil || sells && free == nil {
			return stored.LockedNoPlan, err
		}
	}
	if short, err := d.isBelowDeposit(ctx, func(deposit *stored.Deposit) decimal.Decimal { return deposit.LockMonths }); short || err != nil {
		return stored.LockedDeposit, err
	}
	return "", nil
}

func (d *desk) setDepositLow(ctx context.Context, low bool) error {
	if low == d.account.DepositLow {
		return nil
	}
	if err := keep(ctx, d.account, d.account.Update().SetDepositLow(low)); err != nil || !low {
		return err
	}
	return d.tellOfAmount(ctx, stored.LowWalletNotice, ids.New("change"), d.money(d.available()), "Your wallet is running low",
		"It has "+d.money(d.available()).Display()+" available. Top it up to keep your account from being locked.")
}

var lockedBecause = map[stored.LockReason]string{
	stored.LockedOverdue:   "An invoice is overdue. Paying it unlocks the account at once.",
	stored.LockedDeposit:   "The wallet holds less than the deposit. A top-up unlocks the account at once.",
	stored.LockedNoPlan:    "It has no plan in force. Taking one, or paying for it, unlocks the account at once.",
	stored.LockedCorporate: "It is billed on its corporate's invoice, and the corporate's account is locked.",
}

func (d *desk) setLock(ctx context.Context, reason stored.LockReason) error {
	if reason == *cmp.Or(d.account.LockReason, new(stored.LockReason)) {
		return nil
	}
	update, event := d.account.Update(), stored.AccountUnlocked
	kind, subject, body := stored.UnlockedNotice, "Your account is unlocked", d.unlockedInWords()
	if reason == "" {
		update.ClearLockReason().ClearLockedAt()
	} else {
		event = stored.AccountLocked
		update.SetLockReason(reason).SetLockedAt(*cmp.Or(d.account.LockedAt, &d.now))
		kind, subject, body = stored.LockedNotice, "Your account is locked", cmp.Or(relay.Deref(d.account.LockNote), lockedBecause[reason])
	}
	oldest, err := d.chased(invoice.DueOnLT(d.today)).First(ctx)
	l := letter{kind: kind, occasion: ids.New("change"), subject: subject, text: body}
	if err == nil && reason != "" && reason != stored.LockedBySeller {
		l.invoice, l.text = oldest, body+"\nThe oldest unpaid invoice is "+*oldest.Number+". "+d.dueInWords(oldest)
	}
	err = cmp.Or(ent.MaskNotFound(err), keep(ctx, d.account, update), d.send(ctx, l))
	if err := cmp.Or(err, d.emit(ctx, event, webhooks.Data{"lockReason": d.account.LockReason})); err != nil || !d.account.Platform {
		return err
	}
	// Open streams look at their caller's rights again.
	tenantIDs, err := d.db.Tenant.Query().Where(tenant.Or(tenant.ID(*d.account.PayerID), tenant.CorporateID(*d.account.PayerID))).IDs(ctx)
	for _, id := range tenantIDs {
		err = cmp.Or(err, d.db.Announce(ctx, id))
	}
	return err
}

// LockAccountInput has the reason that the payer is given.
type LockAccountInput struct {
	AccountID string
	Reason    string `validate:"line,max=500"`
}

// UnlockAccountInput says until when the automatic locks are waived.
type UnlockAccountInput struct {
	AccountID string
	Until     *civil.Date
}

// LockAccount locks it until the seller unlocks it.
func (s *Service) LockAccount(ctx context.Context, input LockAccountInput) (*ent.BillingAccount, error) {
	return atDesk(ctx, s, input.AccountID, managing, func(ctx context.Context, d *desk) (*ent.BillingAccount, error) {
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		return d.account, keep(ctx, d.account, d.account.Update().SetLockNote(input.Reason).ClearUnlockedUntil())
	})
}

// UnlockAccount lifts the seller's own lock. An automatic one it waives for a while.
func (s *Service) UnlockAccount(ctx context.Context, input UnlockAccountInput) (*ent.BillingAccount, error) {
	return atDesk(ctx, s, input.AccountID, managing, func(ctx context.Context, d *desk) (*ent.BillingAccount, error) {
		if input.Until != nil && !input.Until.After(d.today) {
			return nil, fault.Invalid("until", "DATE_NOT_AFTER_TODAY", "must be after today, {today}", d.today)
		}
		if input.Until == nil && d.account.LockedAt != nil && d.account.LockNote == nil {
			input.Until = new(d.today.AddDays(defaultWaiverDays))
		}
		return d.account, keep(ctx, d.account, d.account.Update().ClearLockNote().SetNillableUnlockedUntil(input.Until))
	})
}
