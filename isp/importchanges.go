package isp

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"strings"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/phone"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// rowChanges is how a row differs from the subscriber whom it names. What is nil is as the row has it.
type rowChanges struct {
	details    *UpdateSubscriberInput
	connection *ConnectionInput
	plan       *takeOverJob
	// unused says why the row's plan or paid day differs, and is left as it is all the same.
	unused error
}

// change gives a subscriber who exists what their row has. A blank cell leaves the stored value.
func (in *intake) change(ctx context.Context, who *ent.Subscriber, entry subscriberRow) error {
	changes, err := in.changesOf(ctx, who, entry)
	if err != nil {
		return err
	}
	isSame := changes.details == nil && changes.connection == nil && changes.plan == nil
	if !isSame {
		if err := in.apply(ctx, who, entry, changes); err != nil {
			return err
		}
	}
	if changes.unused != nil {
		in.remark(entry, changes.unused)
	}
	in.run.Count(who.ID, isSame)
	return nil
}

func (in *intake) changesOf(ctx context.Context, who *ent.Subscriber, entry subscriberRow) (changes rowChanges, err error) {
	if isSomeoneElse(who, entry) {
		return changes, fault.At(fault.Conflict, "email", "IMPORT_EMAIL_TAKEN", "is that of a subscriber with another point of sale or user name, which an import does not change")
	}
	changes.details, err = in.changedDetails(who, entry)
	if err != nil {
		return changes, err
	}
	if who.Status == subscriber.StatusTERMINATED {
		changes.unused = fault.Because("IMPORTED_SUBSCRIBER_TERMINATED", "the subscriber is terminated, and gets no connection or plan")
		return changes, nil
	}
	changes.connection, err = in.changedConnection(who, entry)
	if err != nil {
		return changes, err
	}
	changes.plan, err = in.changedPlan(ctx, who, entry)
	if refusal, ok := errors.AsType[*fault.Error](err); ok {
		// A sheet that is imported again is often out of date in this, which must not stop the rest of it.
		changes.plan, changes.unused = nil, refusal
		return changes, nil
	}
	return changes, err
}

func (in *intake) apply(ctx context.Context, who *ent.Subscriber, entry subscriberRow, changes rowChanges) error {
	in.changes++
	if in.changes > changesPerImport {
		return fault.OverLimit("subscriberChanges", changesPerImport, "TOO_MANY_SUBSCRIBER_CHANGES", "a file can change {maximum} subscribers that exist: split it", changesPerImport)
	}
	if changes.plan != nil {
		if _, err := in.enter(ctx, who.PointOfSaleID, permission.SubscribersManage); err != nil {
			return err
		}
		if err := in.db.Enqueue(ctx, *changes.plan); err != nil {
			return err
		}
	}
	var connected *SubscriberResult
	if changes.connection != nil { // It comes first, since the pool's lock is taken before the account's.
		result, err := in.ChangeConnection(ctx, ChangeConnectionInput{SubscriberID: who.ID, Connection: changes.connection})
		if err != nil {
			return err
		}
		connected = result
	}
	if changes.details != nil {
		if _, err := in.UpdateSubscriber(ctx, who.ID, *changes.details); err != nil {
			return err
		}
	}
	if connected != nil && connected.Password != nil {
		in.noteMadePassword(entry, connected.Subscriber)
	}
	return nil
}

// isSomeoneElse guards against two people who share a mail address. A user name that was made up here can be corrected.
func isSomeoneElse(who *ent.Subscriber, entry subscriberRow) bool {
	if entry.PointOfSaleID != nil && *entry.PointOfSaleID != who.PointOfSaleID {
		return true
	}
	if entry.Connection.Username == nil || who.Username == nil {
		return false
	}
	wasMadeUp := strings.HasSuffix(*who.Username, "."+who.Edges.PointOfSale.Code)
	return !wasMadeUp && !strings.EqualFold(*entry.Connection.Username, *who.Username)
}

func (in *intake) changedDetails(who *ent.Subscriber, entry subscriberRow) (*UpdateSubscriberInput, error) {
	input := entry.details()
	if !entry.saysAutoRenew {
		input.AutoRenew = nil
	}
	address, stored := input.Address, who.Address
	address.City = cmp.Or(address.City, stored.City)
	address.PostalCode = cmp.Or(address.PostalCode, stored.PostalCode)
	address.State = cmp.Or(address.State, stored.State)
	address.Country = cmp.Or(address.Country, stored.Country)
	nationalID, err := in.open(who.SealedNationalID, who.ID)
	if err != nil {
		return nil, err
	}
	// A number or an address that cannot be read counts as a change, and is refused as one.
	number, _ := phone.Parse(entry.Phone, *address.Country)
	isSame := tidyAddress(address, *stored.Country) == nil &&
		reflect.DeepEqual(address, stored) &&
		entry.Name == who.Name &&
		number == who.Phone &&
		isNilOr(input.NationalID, nationalID) &&
		isNilOr(input.AutoRenew, who.AutoRenew) &&
		isNilOr(input.JoinedOn, who.JoinedOn)
	if isSame {
		return nil, nil //nolint:nilnil // The row changes nothing here.
	}
	return &input, nil
}

func (in *intake) changedConnection(who *ent.Subscriber, entry subscriberRow) (*ConnectionInput, error) {
	wanted := *entry.Connection
	gainsAddress := wanted.IPAddress != nil && who.ConnectionType == subscriber.ConnectionTypeDYNAMIC
	if !entry.saysConnectionType && wanted.Username == nil && !gainsAddress {
		wanted.Type = who.ConnectionType
	}
	if wanted.Type == subscriber.ConnectionTypePPPOE {
		wanted.MACAddress = nil
	}
	password, err := in.open(who.SealedPassword, who.ID)
	if err != nil {
		return nil, err
	}
	isSame := wanted.check() == nil &&
		wanted.Type == who.ConnectionType &&
		isNilOr(wanted.Username, relay.Deref(who.Username)) &&
		isNilOr(wanted.Password, password) &&
		isNilOr(wanted.MACAddress, relay.Deref(who.MACAddress)) &&
		isNilOr(wanted.IPAddress, in.addresses[who.ID])
	if isSame {
		return nil, nil //nolint:nilnil // The row changes nothing here.
	}
	return &wanted, nil
}

// changedPlan returns the job that gives the subscriber the row's plan and paid day, or nil if they have those.
func (in *intake) changedPlan(ctx context.Context, who *ent.Subscriber, entry subscriberRow) (*takeOverJob, error) {
	coverage := in.coverage[who.ID]
	job := &takeOverJob{AccountID: who.AccountID, Corrects: true}
	if entry.planID != "" && in.planNames[entry.planID] != in.planNames[relay.Deref(coverage.PlanID)] {
		job.PlanID = entry.planID
	}
	if entry.renewsOn != nil && !coverage.isPaidThrough(entry.renewsOn.AddDays(-1)) {
		job.PaidUntil = entry.renewsOn
	}
	if job.PlanID == "" && job.PaidUntil == nil {
		return nil, nil //nolint:nilnil // The row changes nothing here.
	}

	caller := viewer.From(ctx)
	ctx, account, err := in.billing.Glance(ctx, who.AccountID)
	if err != nil {
		return nil, err
	}
	refunded, err := account.PaidTimeWasRefunded(ctx)
	if err != nil {
		return nil, err
	}
	if refunded && entry.renewsOn != nil {
		return nil, fault.New(fault.Conflict, "PAID_DAYS_WERE_CREDITED", "their paid days went to their wallet when their plan was changed, paused or cancelled")
	}
	if job.PaidUntil != nil && coverage.PlanID != nil && !caller.Can(permission.BillingManage) {
		return nil, fault.New(fault.Forbidden, "PAID_DAY_NEEDS_BILLING_RIGHT", "correcting the day that they are paid through needs billing.manage")
	}
	if account.Internet() == nil {
		job.PlanID, job.PaidUntil = entry.planID, entry.renewsOn
		return job, in.mayStartPlan(ctx, account, coverage, entry)
	}
	return job, in.mayCorrectPlan(ctx, account, job)
}

// mayStartPlan starts none for a subscriber whose plan has ended, unless it expired and the row has them paid beyond today.
func (in *intake) mayStartPlan(ctx context.Context, account billing.Counter, coverage Coverage, entry subscriberRow) error {
	isPaidAhead := entry.renewsOn != nil && entry.renewsOn.After(account.Today())
	if coverage.PlanID != nil && (coverage.Service != PlanExpired || !isPaidAhead) {
		return fault.New(fault.Conflict, "IMPORTED_PLAN_HAS_ENDED", "their plan has ended, and an import does not start it again")
	}
	if err := entry.checkPaidDay(account.Today()); err != nil {
		return err
	}
	_, err := in.MaySubscribe(ctx, account.Account(), false)
	return err
}

func (in *intake) mayCorrectPlan(ctx context.Context, account billing.Counter, job *takeOverJob) error {
	if account.Internet().RenewsOn == nil {
		return fault.New(fault.Conflict, "IMPORTED_PLAN_NOT_RUNNING", "their plan is paused, or waits for its deposit")
	}
	if job.PaidUntil != nil {
		if err := account.CheckPaidThrough(ctx, job.PaidUntil.AddDays(-1)); err != nil {
			return err
		}
	}
	if job.PlanID == "" {
		return nil
	}
	_, err := in.MaySubscribe(ctx, account.Account(), true)
	return err
}

func isNilOr[T comparable](given *T, stored T) bool { return given == nil || *given == stored }
