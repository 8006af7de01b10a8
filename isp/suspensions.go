package isp

import (
	"cmp"
	"context"
	"slices"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/suspension"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
)

// SuspendSubscriberInput has a reason that a person can give.
type SuspendSubscriberInput struct {
	SubscriberID string
	Reason       suspension.Reason `validate:"oneof=NON_PAYMENT VIOLATION MAINTENANCE OTHER"`
	Note         *string           `validate:"omitnil,line,max=500"`
}

// ResumeSubscriberInput lifts what people imposed: for one reason, or for all.
type ResumeSubscriberInput struct {
	SubscriberID string
	Reason       *suspension.Reason
	Note         *string `validate:"omitnil,line,max=500"`
}

var suspendedBecause = map[suspension.Reason]string{
	suspension.ReasonNON_PAYMENT: "Invoices are unpaid. Paying them connects you again at once.",
	suspension.ReasonVIOLATION:   "The terms of your service were not kept. Please get in touch with us.",
	suspension.ReasonMAINTENANCE: "Your line is being worked on.",
	suspension.ReasonOTHER:       "Please get in touch with us.",
}

func (v *visit) inForce() *ent.SuspensionQuery {
	return v.who.QuerySuspensions().Where(suspension.LiftedAtIsNil()).Order(suspension.ByID())
}

func (v *visit) impose(reason suspension.Reason) *ent.SuspensionCreate {
	return v.db.Suspension.Create().SetTenantID(v.who.TenantID).SetSubscriberID(v.who.ID).SetCreatedAt(v.Now()).SetReason(reason)
}

// SuspendSubscriber takes them off the network. Their subscription goes on.
func (s *Service) SuspendSubscriber(ctx context.Context, input SuspendSubscriberInput) (*ent.Subscriber, error) {
	validate.BlankToNil(&input.Note)
	return s.manage(ctx, input.SubscriberID, errand{mutation: "suspendSubscriber", input: input}, func(ctx context.Context, v *visit) error {
		owes, owesErr := v.Owes(ctx, v.Today())
		already, err := v.inForce().Where(suspension.ReasonEQ(input.Reason), suspension.ImposedByNotNil()).Exist(ctx)
		switch err = cmp.Or(owesErr, err); {
		case err != nil:
			return err
		case already:
			return fault.At(fault.Conflict, "reason", "ALREADY_SUSPENDED", "is one that they are suspended for already")
		case input.Reason == suspension.ReasonNON_PAYMENT && !owes:
			return fault.At(fault.Conflict, "reason", "NOTHING_UNPAID", "needs an unpaid invoice, and they have none")
		case input.Reason == suspension.ReasonOTHER && input.Note == nil:
			return fault.Invalid("note", "OTHER_REASON_NEEDS_NOTE", "is required with the reason OTHER")
		}
		imposed, err := v.impose(input.Reason).SetNillableNote(input.Note).SetImposedBy(viewer.From(ctx).ActorName).Save(ctx)
		if err != nil {
			return err
		}
		return v.Tell(ctx, stored.ConnectionNotice, imposed.ID, "Your connection is suspended", suspendedBecause[input.Reason])
	})
}

// ResumeSubscriber leaves them suspended while the account or the data cap says so.
func (s *Service) ResumeSubscriber(ctx context.Context, input ResumeSubscriberInput) (*ent.Subscriber, error) {
	validate.BlankToNil(&input.Note)
	return s.manage(ctx, input.SubscriberID, errand{mutation: "resumeSubscriber", input: input}, func(ctx context.Context, v *visit) error {
		all, err := v.inForce().All(ctx)
		lifted := slices.DeleteFunc(slices.Clone(all), func(in *ent.Suspension) bool {
			return in.ImposedBy == nil || in.Reason != *cmp.Or(input.Reason, &in.Reason)
		})
		if err != nil || len(lifted) == 0 {
			return cmp.Or(err, nothingToLift(all))
		}
		err = v.lift(lifted).SetLiftedBy(viewer.From(ctx).ActorName).SetNillableLiftNote(input.Note).Exec(ctx)
		if err != nil || len(lifted) < len(all) {
			return err
		}
		text := "You can connect again."
		if sub := v.Internet(); sub == nil || !slices.Contains(inService, sub.Status) {
			text = "You can connect once you have a plan in force."
		}
		return v.Tell(ctx, stored.ConnectionNotice, lifted[0].ID+" lifted", "Your connection is no longer suspended", text)
	})
}

func nothingToLift(inForce []*ent.Suspension) error {
	switch at := slices.IndexFunc(inForce, func(in *ent.Suspension) bool { return in.ImposedBy == nil }); {
	case at < 0:
		return fault.New(fault.Conflict, "SUSPENSION_NOT_FOUND", "the subscriber has no such suspension")
	case inForce[at].Reason == suspension.ReasonDATA_CAP:
		return fault.New(fault.Conflict, "SUSPENDED_BY_DATA_CAP", "their data is used up: that lifts when the cap starts afresh, or with another plan").With("next", "changePlan")
	}
	return fault.New(fault.Conflict, "SUSPENDED_BY_LOCK", "their account is locked: that lifts when they pay what is overdue, or with unlockAccount").With("next", "unlockAccount")
}

func (v *visit) lift(those []*ent.Suspension) *ent.SuspensionUpdate {
	return v.db.Suspension.Update().Where(relay.AnyOf(suspension.FieldID, relay.Distinct(those, (*ent.Suspension).NodeID))).SetLiftedAt(v.Now())
}

// automaticReasons returns those that follow from the account and the data cap.
func (v *visit) automaticReasons(overCap bool) (reasons []suspension.Reason) {
	if lock := v.Account().LockReason; lock != nil && *lock == stored.LockedBySeller {
		reasons = append(reasons, suspension.ReasonOTHER)
	} else if lock != nil {
		reasons = append(reasons, suspension.ReasonNON_PAYMENT)
	}
	if overCap {
		reasons = append(reasons, suspension.ReasonDATA_CAP)
	}
	return reasons
}

// followSuspensions imposes and lifts what needs no person, and reports whether any suspension is in force.
// Of those that a person imposed, only one for non-payment lifts by itself, when what was owed at the time is paid.
func (v *visit) followSuspensions(ctx context.Context, overCap bool) (bool, error) {
	wanted := v.automaticReasons(overCap)
	all, err := v.inForce().All(ctx)
	var over []*ent.Suspension
	for _, in := range all {
		holds := true
		if in.ImposedBy == nil {
			holds = slices.Contains(wanted, in.Reason)
			wanted = slices.DeleteFunc(wanted, func(r suspension.Reason) bool { return r == in.Reason })
		} else if err == nil && in.Reason == suspension.ReasonNON_PAYMENT {
			holds, err = v.Owes(ctx, civil.DateOf(in.CreatedAt.In(v.Now().Location())))
		}
		if !holds {
			over = append(over, in)
		}
	}
	for _, reason := range wanted {
		create := v.impose(reason)
		if reason == suspension.ReasonOTHER {
			create.SetNillableNote(v.Account().LockNote)
		}
		err = cmp.Or(err, create.Exec(ctx))
	}
	if err != nil || over == nil {
		return len(all)+len(wanted) > 0, err
	}
	if pos, err := v.holdPOS(ctx, v.who.PointOfSaleID); err != nil || !pos.Active {
		return true, err
	}
	return len(all)+len(wanted) > len(over), v.lift(over).Exec(ctx)
}

// SuspendedFor returns the reasons in force, which the subscriber may know too.
func (s *Service) SuspendedFor(ctx context.Context, who *ent.Subscriber) ([]suspension.Reason, error) {
	return byID(ctx, who, "reasons", func(ctx context.Context, all []*ent.Subscriber) (map[string][]suspension.Reason, error) {
		return scanByID[*ent.Subscriber, []suspension.Reason](ctx, s, all,
			"SELECT subscriber_id id, jsonb_agg(DISTINCT reason) AS value FROM suspensions WHERE subscriber_id = ANY($1) AND lifted_at IS NULL GROUP BY 1")
	})
}
