package isp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/store/lock"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/plan"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
)

const (
	// Each is registered like any other.
	subscribersPerImport = 5000
	// Each takes a lock until the import ends, of which PostgreSQL has a few thousand.
	changesPerImport = 1000
)

// errUndo takes back an import that is not to be stored.
var errUndo = errors.New("isp: the import is not to be stored")

// ImportSubscribers runs in an import's transaction. It tries each row for real, so that a dry run finds all that a real one would.
func (s *Service) ImportSubscribers(ctx context.Context, file io.Reader, run *fieldwork.Import) (*stored.ImportReport, error) {
	table, err := run.Read(file, SheetFields, []string{"name"}, []string{"phone"}, []string{"email"}, []string{"address"})
	if err != nil {
		return nil, err
	}
	if len(table.Rows) > subscribersPerImport {
		return nil, fault.OverLimit("subscriberRows", subscribersPerImport, "TOO_MANY_SUBSCRIBER_ROWS", "a file can have {maximum} subscribers: split it", subscribersPerImport)
	}
	if err := s.db.AdvisoryLock(ctx, lock.SubscriberImport.Of(viewer.From(ctx).TenantID)); err != nil {
		return nil, err
	}
	in, err := s.newIntake(ctx, table, run)
	if err != nil {
		return nil, err
	}
	var report *stored.ImportReport
	err = s.db.Attempt(ctx, func(ctx context.Context) error {
		if err := fieldwork.OneByOne(run, table.Rows, func(row sheets.Row) error { return in.take(ctx, row) }); err != nil {
			return err
		}
		report, _ = run.Finish(func() error { return nil })
		in.complete(report)
		if !report.Stored {
			return errUndo
		}
		return nil
	})
	if errors.Is(err, errUndo) {
		err = nil
	}
	return report, err
}

// intake is one file on its way in.
type intake struct {
	*Service
	rowReader
	run *fieldwork.Import
	// present has the ISP's subscribers by their mail addresses, and firstRow where the file has had each.
	present  map[string]*ent.Subscriber
	firstRow map[string]int
	// coverage and addresses are those of the present subscribers, by their ids.
	coverage  map[string]Coverage
	addresses map[string]string
	// planNames has a name for the id of each plan, which is the same for all of its versions.
	planNames map[string]string
	changes   int
	extras    stored.SubscriberImport
}

func (s *Service) newIntake(ctx context.Context, table *sheets.Table, run *fieldwork.Import) (*intake, error) {
	tenantID := viewer.From(ctx).TenantID
	pointsOfSale, err := s.db.PointOfSale.Query().All(ctx)
	if err != nil {
		return nil, err
	}
	plans, err := s.db.Plan.Query().Where(plan.SellerID(tenantID), plan.Internet(true)).All(ctx)
	if err != nil {
		return nil, err
	}
	country, err := s.billing.CountryOf(ctx, tenantID)
	if err != nil {
		return nil, err
	}
	in := &intake{Service: s, run: run, firstRow: map[string]int{}, planNames: map[string]string{}}
	var current []*ent.Plan
	for _, p := range plans {
		in.planNames[p.ID] = p.ProductID + " " + p.Key
		if p.Current {
			current = append(current, p)
		}
	}
	in.rowReader = newRowReader(table, pointsOfSale, current, country)
	return in, in.loadPresent(ctx, tenantID)
}

// loadPresent reads the subscribers whom the caller sees, with what their rows are compared to.
func (in *intake) loadPresent(ctx context.Context, tenantID string) error {
	present, err := in.db.Subscriber.Query().Where(subscriber.TenantID(tenantID)).WithPointOfSale().All(ctx)
	if err != nil {
		return err
	}
	in.present = relay.Index(present, func(who *ent.Subscriber) string { return who.Email })
	in.coverage, err = in.loadCoverage(ctx, present)
	if err != nil {
		return fmt.Errorf("load the subscribers' plans: %w", err)
	}
	in.addresses, err = scanByID[*ent.Subscriber, string](ctx, in.Service, present, "SELECT subscriber_id id, address AS value FROM ip_addresses WHERE subscriber_id = ANY($1)")
	if err != nil {
		return fmt.Errorf("load the subscribers' addresses: %w", err)
	}
	return nil
}

// take notes what is wrong with a row, and fails only for what would be wrong with any.
func (in *intake) take(ctx context.Context, row sheets.Row) error {
	entry, faults := in.read(row)
	if first, again := in.firstRow[entry.Email]; again {
		faults.Add("email", "EMAIL_IN_EARLIER_ROW", "is also in row {row}", first)
	} else if entry.Email != "" {
		in.firstRow[entry.Email] = row.Number
	}
	if faults != nil {
		in.run.AddFaults(row.Number, faults)
		return nil
	}
	err := in.db.Attempt(ctx, func(ctx context.Context) error {
		if who := in.present[entry.Email]; who != nil {
			return in.change(ctx, who, entry)
		}
		return in.add(ctx, entry)
	})
	if refusal, ok := errors.AsType[*fault.Error](err); ok && refusal.Code != fault.LimitExceeded {
		in.run.AddFaults(row.Number, atColumns(refusal))
		return nil
	}
	return err
}

var columnOfPath = strings.NewReplacer("address.line", "address", "address.", "", "connection.", "", "pointOfSaleID", "pointOfSale")

// atColumns returns a refusal's faults under the names of the sheet's fields.
func atColumns(refusal *fault.Error) (faults fault.Fields) {
	for _, cause := range refusal.Causes() {
		faults = append(faults, fault.Field{Path: columnOfPath.Replace(cause.Path), Cause: cause.Cause})
	}
	return faults
}

func (in *intake) add(ctx context.Context, entry subscriberRow) error {
	posID, err := in.ownPOS(ctx, entry.PointOfSaleID)
	if err != nil {
		return err
	}
	v, password, err := in.register(ctx, posID, entry.RegisterSubscriberInput)
	if err != nil {
		return err
	}
	if err := entry.checkPaidDay(v.Today()); err != nil {
		return err
	}
	if entry.planID != "" {
		if err := in.db.Enqueue(ctx, takeOverJob{AccountID: v.who.AccountID, PlanID: entry.planID, PaidUntil: entry.renewsOn}); err != nil {
			return err
		}
	}
	if password != nil {
		in.noteMadePassword(entry, v.who)
	}
	in.run.Count("", false)
	return nil
}

// checkPaidDay refuses one that a plan cannot be started with.
func (entry subscriberRow) checkPaidDay(today civil.Date) error {
	day := entry.renewsOn
	if day != nil && (entry.planID == "" || day.Before(today) || day.DaysSince(today) > billing.MostDaysPaidAhead) {
		return fault.Invalid(entry.paidDayField, "PAID_DATE_OUT_OF_RANGE", "needs a plan, and must be within {days} days from today: leave it empty to invoice from today", billing.MostDaysPaidAhead)
	}
	return nil
}

// takeOverJob starts an imported subscriber's plan. In the import's own transaction, an invoice would hold up all others of the ISP until the end.
type takeOverJob struct {
	AccountID string `json:"accountID"`
	PlanID    string `json:"planID"`
	// PaidUntil is the first day that is not paid for.
	PaidUntil *civil.Date `json:"paidUntil"`
	// Corrects is set for a subscriber who was there before the import. PlanID is then empty if their plan stays.
	Corrects bool `json:"corrects,omitempty"`
}

func (takeOverJob) Kind() string { return "take_over_subscriber" }

func (s *Service) takeOver(ctx context.Context, job takeOverJob) error {
	return s.db.InTx(system.Context(store.Impatient(ctx)), func(ctx context.Context) error {
		c, err := s.billing.Attend(ctx, job.AccountID)
		if err != nil {
			return err
		}
		start := c.TakeOver
		if job.Corrects {
			start = c.CorrectTakeOver
		}
		if err := start(ctx, job.PlanID, job.PaidUntil); err != nil {
			return err
		}
		return c.Settle(ctx)
	})
}
