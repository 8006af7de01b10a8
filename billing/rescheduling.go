package billing

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
)

const (
	wakeAccounts = `UPDATE billing_accounts SET due_at = least(due_at, coalesce(clock_at, $2)) WHERE id IN (
		SELECT id FROM billing_accounts a
		WHERE (due_at IS NOT NULL OR EXISTS (SELECT FROM invoices WHERE account_id = a.id AND status = 'ISSUED')) AND `
	wakeIdleAccounts = wakeAccounts + "seller_id = $1 FOR NO KEY UPDATE SKIP LOCKED)"
	wakeFamily       = wakeAccounts + "family = $1)"
)

func changesDunning(changed stored.SellerSettings) bool {
	return changed.GraceAfterDays != nil || changed.SuspendAfterDays != nil || changed.RenewalNoticeDays != nil ||
		changed.RemindBeforeDays != nil || changed.RemindAfterDays != nil || changed.RemindDaily != nil
}

// reschedule has the run look at a seller's accounts again, if the settings change its dunning.
//
// It wakes at once those that it can. A step that is under way has read the old schedule, and will plan
// its account by it, so a job then waits for each account's lock and wakes it once more.
func (s *Service) reschedule(ctx context.Context, sellerID string, changed stored.SellerSettings) error {
	if !changesDunning(changed) {
		return nil
	}
	if _, err := s.db.ExecContext(ctx, wakeIdleAccounts, sellerID, clock.Now(ctx)); err != nil {
		return fmt.Errorf("waking the seller's accounts: %w", err)
	}
	return s.db.Enqueue(ctx, rescheduleJob{SellerID: sellerID})
}

// rescheduleJob wakes some of a seller's accounts, and leaves the rest to another such job.
type rescheduleJob struct {
	SellerID string `json:"sellerID"`
	// AfterID is the last account that an earlier job woke.
	AfterID string `json:"afterID,omitempty"`
}

func (rescheduleJob) Kind() string { return "reschedule_accounts" }

func (s *Service) wakeForNewSchedule(ctx context.Context, job rescheduleJob) error {
	const accountsPerJob = 500
	ctx = system.Context(ctx)
	accounts, err := s.db.BillingAccount.Query().Where(billingaccount.SellerID(job.SellerID), billingaccount.IDGT(job.AfterID)).
		Order(billingaccount.ByID()).Limit(accountsPerJob).All(ctx)
	if err != nil {
		return fmt.Errorf("listing the seller's accounts: %w", err)
	}
	for _, account := range accounts {
		if err := s.db.InTx(ctx, func(ctx context.Context) error { return s.wakeUnderLock(ctx, account.Family) }); err != nil {
			return fmt.Errorf("waking account %s: %w", account.ID, err)
		}
	}
	if len(accounts) < accountsPerJob {
		return nil
	}
	job.AfterID = accounts[len(accounts)-1].ID
	return s.db.InTx(ctx, func(ctx context.Context) error { return s.db.Enqueue(ctx, job) })
}

func (s *Service) wakeUnderLock(ctx context.Context, family string) error {
	if err := s.lockFamily(ctx, family); err != nil {
		return err
	}
	_, err := s.db.ExecContext(ctx, wakeFamily, family, clock.Now(ctx))
	return err
}
