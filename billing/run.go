package billing

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/teleops/teleops/internal/fair"

	"cloud.google.com/go/civil"
	"entgo.io/ent/dialect/sql"
	"github.com/riverqueue/river"
	"golang.org/x/sync/errgroup"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/ent/subscriptionperiod"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/store"
)

const (
	runInterval = time.Minute
	// A run stops before its job would time out, and the next goes on from there.
	runLength = 9 * time.Minute
	// accountsAtOnce leaves most of the connections to requests.
	accountsAtOnce  = 4
	accountsPerRead = 100
	retryAfter      = 15 * time.Minute
	mostDaysForward = 400
	lastSandboxYear = 2200
)

type runJob struct{}

func (runJob) Kind() string { return "run_billing" }

// A second run would only wait for the first at each account.
func (runJob) InsertOpts() river.InsertOpts { return store.Unrepeated(river.QueueDefault) }

// Run does what is due in every account, each in a transaction of its own. An account that
// fails is noted and tried again later, and stops no other. Any number of runs may overlap.
func (s *Service) Run(ctx context.Context) error {
	ctx = system.Context(ctx)
	now, stop := clock.Now(ctx), time.Now().Add(runLength)
	var busy busyFamilies
	for {
		due, err := s.nextDue(ctx, now, busy.names)
		if err != nil || len(due) == 0 {
			return err
		}
		var working errgroup.Group
		working.SetLimit(accountsAtOnce)
		for _, family := range byFamily(due) {
			working.Go(func() error {
				err := s.runFamily(ctx, family, stop)
				if store.IsContended(err) {
					busy.add(family[0].Family)
					return nil
				}
				return err
			})
		}
		if err := working.Wait(); err != nil || time.Now().After(stop) {
			return err
		}
	}
}

// busyFamilies are those whose lock something long, such as an import, holds. They are left to the next run, so that nobody waits behind them.
type busyFamilies struct {
	mu    sync.Mutex
	names []string
}

func (b *busyFamilies) add(name string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.names = append(b.names, name)
}

// nextDue takes the sellers in turn, so that one with thousands of accounts delays no other. What a deleted seller sells waits, until it is restored or purged.
func (s *Service) nextDue(ctx context.Context, now time.Time, busyFamilies []string) ([]*ent.BillingAccount, error) {
	inTurns := func(q *sql.Selector) {
		q.OrderExpr(sql.Raw("row_number() OVER (PARTITION BY seller_id ORDER BY due_at), due_at"))
	}
	return s.db.BillingAccount.Query().
		Where(billingaccount.DueAtLTE(now), billingaccount.Sandbox(false), billingaccount.FamilyNotIn(busyFamilies...)).
		Where(billingaccount.HasSellerWith(tenant.StatusNotIn(tenant.StatusCANCELLED, tenant.StatusPURGED))).
		Order(inTurns).Limit(accountsPerRead).All(ctx)
}

// byFamily keeps the accounts that share a lock together, and in their order.
func byFamily(accounts []*ent.BillingAccount) (families [][]*ent.BillingAccount) {
	for _, family := range relay.Distinct(accounts, func(a *ent.BillingAccount) string { return a.Family }) {
		families = append(families, slices.DeleteFunc(slices.Clone(accounts), func(a *ent.BillingAccount) bool { return a.Family != family }))
	}
	return families
}

func (s *Service) runFamily(ctx context.Context, accounts []*ent.BillingAccount, stop time.Time) error {
	for _, account := range accounts {
		if time.Now().After(stop) {
			return nil
		}
		err := s.runAccount(store.Impatient(fair.WithCaller(ctx, account.SellerID)), account)
		if err == nil {
			continue
		}
		// An outage or a busy lock is no fault of the account's, and must not put it off.
		if ctx.Err() != nil || store.IsPassing(err) || store.IsContended(err) {
			return err
		}
		if err := s.noteFailure(ctx, account, err); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) runAccount(ctx context.Context, account *ent.BillingAccount) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("panic: %v\n%s", value, debug.Stack())
		}
	}()
	return s.work(ctx, account, func(ctx context.Context, d *desk) error { return d.run(ctx) })
}

func (s *Service) noteFailure(ctx context.Context, account *ent.BillingAccount, failure error) error {
	s.logger.WarnContext(ctx, "billing an account failed", "account_id", account.ID, "error", failure)
	told := store.Tell(ctx, s.logger, failure)
	update := account.Update().SetFailure(told.Message).SetFailureReason(string(told.Reason)).SetFailureParameters(told.Params)
	return s.db.InTx(ctx, update.SetDueAt(clock.Now(ctx).Add(retryAfter)).Exec)
}

// run is all that the passing of time does to an account, apart from what settling does.
func (d *desk) run(ctx context.Context) error {
	if d.account.Failure != nil {
		if err := keep(ctx, d.account, d.account.Update().ClearFailure()); err != nil {
			return err
		}
	}
	return inOrder(ctx, d.lapse, d.catchUp, d.invoiceDueEarnings, d.lapsePurchases, d.measureAll)
}

// lapse ends the subscriptions whose first invoice was never paid, and those whose term ran out while they had no period.
func (d *desk) lapse(ctx context.Context) (err error) {
	for _, sub := range d.live() {
		var (
			first *ent.Invoice
			day   *civil.Date
		)
		if err == nil && sub.Unconfirmed {
			first, err = d.awaited(ctx, sub)
		}
		if first != nil {
			day, err = d.lapseDay(ctx, sub, first)
		}
		switch {
		case err != nil:
		case day != nil && !day.After(d.today):
			err = d.undo(ctx, sub)
		case !isRunning(sub) && hasExpired(sub, d.today):
			err = cmp.Or(d.end(ctx, sub, plansubscription.StatusEXPIRED, d.now), d.tellOfEnd(ctx, sub))
		}
	}
	return err
}

// undo credits a subscription's periods as if they had never begun. What it used is still billed.
func (d *desk) undo(ctx context.Context, sub *ent.PlanSubscription) error {
	periods, err := sub.QueryPeriods().Where(subscriptionperiod.Trial(false), relay.Holds("ends_on > starts_on")).All(ctx)
	for _, p := range periods {
		err = cmp.Or(err, d.cut(ctx, p, p.StartsOn))
	}
	if err := cmp.Or(err, d.end(ctx, sub, plansubscription.StatusEXPIRED, d.now), d.tellOfEnd(ctx, sub)); err != nil {
		return err
	}
	return inOrder(ctx, d.catchUp, d.billNow)
}

func (d *desk) lapsePurchases(ctx context.Context) error {
	invoices, err := d.unpaidPurchases().Where(invoice.DueOnLT(d.today)).All(ctx)
	for _, inv := range invoices {
		err = cmp.Or(err, d.void(ctx, inv, "The credits were not paid for in time."))
	}
	return err
}

// AccountInput names the account of a step that needs nothing more.
type AccountInput struct{ AccountID string }

// RunBilling does for one account, now, what the run would. It returns the error that the run would only note.
func (s *Service) RunBilling(ctx context.Context, input AccountInput) (*ent.BillingAccount, error) {
	return atDesk(ctx, s, input.AccountID, managing, func(ctx context.Context, d *desk) (*ent.BillingAccount, error) { return d.account, d.run(ctx) })
}

// AdvanceClockInput moves a sandbox's clock.
type AdvanceClockInput struct {
	AccountID string
	To        time.Time
}

// AdvanceClock stops at each moment at which something is due, as real time would.
func (s *Service) AdvanceClock(ctx context.Context, input AdvanceClockInput) (*ent.BillingAccount, error) {
	return atDesk(ctx, s, input.AccountID, managing, func(ctx context.Context, d *desk) (*ent.BillingAccount, error) {
		switch {
		case !d.account.Sandbox:
			return nil, fault.At(fault.Conflict, "accountID", "NOT_A_SANDBOX", "is not a sandbox, and goes by the real time")
		case input.To.Before(d.now.Add(-time.Minute)) || input.To.After(d.now.AddDate(0, 0, mostDaysForward)) || input.To.Year() > lastSandboxYear:
			return nil, fault.Invalid("to", "CLOCK_OUT_OF_RANGE", "must be after the sandbox's present time, {now}, by at most {days} days", d.now.Format(time.RFC3339), mostDaysForward)
		}
		for due := d.account.DueAt; due != nil && !due.After(input.To); due = d.account.DueAt {
			if err := d.runAt(ctx, *due); err != nil {
				return nil, err
			}
			if next := d.account.DueAt; next != nil && !next.After(d.now) {
				return nil, fmt.Errorf("account %s is still due at %s after its run", d.account.ID, next)
			}
		}
		return d.account, d.runAt(ctx, input.To.Truncate(time.Microsecond))
	})
}

func (d *desk) runAt(ctx context.Context, moment time.Time) error {
	if moment.After(d.now) {
		d.now, d.today = moment.In(d.zone), d.dayOf(moment)
	}
	if err := keep(ctx, d.account, d.account.Update().SetClockAt(d.now)); err != nil {
		return err
	}
	return inOrder(ctx, d.run, d.settle)
}
