package isp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/plan"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/phone"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
)

const (
	// Each is registered like any other.
	subscribersPerImport = 5000
	mostDaysPaidAhead    = 400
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
	if err := s.db.Serialize(ctx, "subscriber import "+viewer.From(ctx).TenantID); err != nil {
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
		if report, _ = run.Finish(func() error { return nil }); !report.Stored {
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
	changes  int
}

func (s *Service) newIntake(ctx context.Context, table *sheets.Table, run *fieldwork.Import) (*intake, error) {
	tenantID := viewer.From(ctx).TenantID
	pointsOfSale, posErr := s.db.PointOfSale.Query().All(ctx)
	plans, plansErr := s.db.Plan.Query().Where(plan.SellerID(tenantID), plan.Internet(true), plan.Current(true)).All(ctx)
	country, countryErr := s.billing.CountryOf(ctx, tenantID)
	present, err := s.db.Subscriber.Query().Where(subscriber.TenantID(tenantID)).All(ctx)
	return &intake{
		Service: s, rowReader: newRowReader(table, pointsOfSale, plans, country), run: run, firstRow: map[string]int{},
		present: relay.Index(present, func(who *ent.Subscriber) string { return who.Email }),
	}, cmp.Or(posErr, plansErr, countryErr, err)
}

// take notes what is wrong with a row, and fails only for what would be wrong with any.
func (in *intake) take(ctx context.Context, row sheets.Row) error {
	entry, problems := in.read(row)
	if first, again := in.firstRow[entry.Email]; again {
		problems = append(problems, fmt.Sprintf("email is also in row %d", first))
	} else if entry.Email != "" {
		in.firstRow[entry.Email] = row.Number
	}
	if problems != nil {
		in.run.AddProblem(row.Number, problems...)
		return nil
	}
	err := in.db.Attempt(ctx, func(ctx context.Context) error {
		if who := in.present[entry.Email]; who != nil {
			return in.change(ctx, who, entry)
		}
		return in.add(ctx, entry)
	})
	if refusal, ok := errors.AsType[*fault.Error](err); ok && refusal.Code != fault.LimitExceeded {
		in.run.AddProblem(row.Number, inColumnWords.Replace(refusal.Message))
		return nil
	}
	return err
}

var inColumnWords = strings.NewReplacer("address.line", "address", "address.", "", "connection.", "", "pointOfSaleID", "pointOfSale")

func (in *intake) add(ctx context.Context, entry subscriberRow) error {
	posID, err := in.ownPOS(ctx, entry.PointOfSaleID)
	if err != nil {
		return err
	}
	v, _, err := in.register(ctx, posID, entry.RegisterSubscriberInput)
	switch day := entry.renewsOn; {
	case err != nil:
	case day != nil && (entry.planID == "" || day.Before(v.Today()) || day.DaysSince(v.Today()) > mostDaysPaidAhead):
		err = fault.Invalid("renewsOn", "PAID_DATE_OUT_OF_RANGE", "needs a plan, and must be within {days} days from today: leave it empty to invoice from today", mostDaysPaidAhead)
	case entry.planID != "":
		err = in.db.Enqueue(ctx, takeOverJob{v.who.AccountID, entry.planID, day})
	}
	if err == nil {
		in.run.Count("", false)
	}
	return err
}

// takeOverJob starts an imported subscriber's plan. In the import's own transaction, an invoice would hold up all others of the ISP until the end.
type takeOverJob struct {
	AccountID string      `json:"accountID"`
	PlanID    string      `json:"planID"`
	PaidUntil *civil.Date `json:"paidUntil"`
}

func (takeOverJob) Kind() string { return "take_over_subscriber" }

func (s *Service) takeOver(ctx context.Context, job takeOverJob) error {
	return s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		c, err := s.billing.Attend(ctx, job.AccountID)
		if err == nil {
			err = c.TakeOver(ctx, job.PlanID, job.PaidUntil)
		}
		if err != nil {
			return err
		}
		return c.Settle(ctx)
	})
}

// change sets the details that the row has. It leaves the point of sale, the connection and the plan as they are.
func (in *intake) change(ctx context.Context, who *ent.Subscriber, entry subscriberRow) error {
	name := cmp.Or(entry.Connection.Username, who.Username)
	if *cmp.Or(entry.PointOfSaleID, &who.PointOfSaleID) != who.PointOfSaleID || !strings.EqualFold(relay.Deref(name), relay.Deref(who.Username)) {
		return fault.At(fault.Conflict, "email", "IMPORT_EMAIL_TAKEN", "is that of a subscriber with another point of sale or user name, which an import does not change")
	}
	input := entry.details()
	if !entry.saysAutoRenew {
		input.AutoRenew = nil
	}
	at, old := input.Address, who.Address
	at.City, at.PostalCode, at.State, at.Country = cmp.Or(at.City, old.City), cmp.Or(at.PostalCode, old.PostalCode), cmp.Or(at.State, old.State), cmp.Or(at.Country, old.Country)
	nationalID, err := in.open(who.SealedNationalID, who.ID)
	if err != nil {
		return err
	}
	number, _ := phone.Parse(entry.Phone, *at.Country)
	if tidyAddress(at, *old.Country) == nil && reflect.DeepEqual(at, old) && entry.Name == who.Name && number == who.Phone &&
		*cmp.Or(input.NationalID, &nationalID) == nationalID && *cmp.Or(input.AutoRenew, &who.AutoRenew) == who.AutoRenew && *cmp.Or(input.JoinedOn, &who.JoinedOn) == who.JoinedOn {
		in.run.Count(who.ID, true)
		return nil
	}
	if in.changes++; in.changes > changesPerImport {
		return fault.OverLimit("subscriberChanges", changesPerImport, "TOO_MANY_SUBSCRIBER_CHANGES", "a file can change {maximum} subscribers that exist: split it", changesPerImport)
	}
	_, err = in.UpdateSubscriber(ctx, who.ID, input)
	if err == nil {
		in.run.Count(who.ID, false)
	}
	return err
}
