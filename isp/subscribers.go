package isp

import (
	"cmp"
	"context"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// RegisterSubscriberInput is a new subscriber.
type RegisterSubscriberInput struct {
	IdempotencyKey     *string
	PointOfSaleID      *string
	Name, Phone, Email string
	Address            *stored.InstallationAddress
	NationalID         *string
	AutoRenew          bool
	JoinedOn           *civil.Date
	Connection         *ConnectionInput
	Sandbox            bool
	Currency           *string
}

func (input RegisterSubscriberInput) details() UpdateSubscriberInput {
	return UpdateSubscriberInput{&input.Name, &input.Phone, &input.Email, input.Address, input.NationalID, &input.AutoRenew, input.JoinedOn}
}

// SubscriberResult has a PPPoE password if one was made, which is shown again only to a repeat of the request.
type SubscriberResult struct {
	Subscriber *ent.Subscriber `json:"subscriber"`
	Password   *string         `json:"password"`
}

// RegisterSubscriber makes their customer and account too.
func (s *Service) RegisterSubscriber(ctx context.Context, input RegisterSubscriberInput) (*SubscriberResult, error) {
	posID, err := s.ownPOS(ctx, input.PointOfSaleID)
	if err == nil && input.Sandbox { // It is on the real network, and gets no real invoice.
		_, err = viewer.Require(ctx, permission.BillingManage)
	}
	if err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, relay.Deref(input.IdempotencyKey), func(ctx context.Context) (*SubscriberResult, error) {
		v, password, err := s.register(system.Context(ctx), posID, input)
		if err != nil {
			return nil, err
		}
		return &SubscriberResult{v.who, password}, nil
	})
}

func (s *Service) register(ctx context.Context, posID string, input RegisterSubscriberInput) (v *visit, password *string, err error) {
	pos, err := s.enter(ctx, posID, permission.SubscribersManage)
	if err != nil {
		return nil, nil, err
	}
	// A name that is no good is refused below, with all else that is.
	c, enrolErr := s.billing.Enrol(ctx, pos.TenantID, validate.AsLine(input.Name, 200), input.Sandbox)
	country, err := s.billing.CountryOf(ctx, pos.TenantID)
	if err := cmp.Or(enrolErr, err); err != nil {
		return nil, nil, err
	}
	create := s.db.Subscriber.Create().SetID(ids.New("subscriber")).SetTenantID(pos.TenantID).SetPointOfSaleID(pos.ID).SetAccountID(c.Account().ID).
		SetCustomerID(*c.Account().CustomerID).SetStatus(subscriber.StatusACTIVE).SetConnectionType(subscriber.ConnectionTypeDYNAMIC).SetJoinedOn(c.Today())
	faults := input.details().applyTo(create.Mutation(), s.config.Keys, country, c.Today())
	if faults.Include("connection", input.Connection.check()); faults != nil {
		return nil, nil, faults.Err()
	}
	if err := s.lockAddresses(ctx, pos.ID); err != nil {
		return nil, nil, err
	}
	who, err := create.Save(ctx)
	if err != nil {
		return nil, nil, takenByOtherSubscriber(err)
	}
	v = &visit{s, c, who}
	if password, err = v.connect(ctx, input.Connection); err != nil {
		return nil, nil, err
	}
	if err := v.Describe(ctx, v.who); err != nil {
		return nil, nil, err
	}
	return v, password, v.ChooseCurrency(ctx, input.Currency)
}

// MoveSubscriberInput names the point of sale that is to serve them.
type MoveSubscriberInput struct{ SubscriberID, PointOfSaleID string }

// MoveSubscriber also takes them out of an inactive point of sale. A static address is exchanged for one of the new pool.
func (s *Service) MoveSubscriber(ctx context.Context, input MoveSubscriberInput) (*ent.Subscriber, error) {
	if err := subscriberActions.Require(ctx, "moveSubscriber", subscriberState{}); err != nil {
		return nil, err
	}
	seen, err := s.db.Subscriber.Get(ctx, input.SubscriberID)
	if err != nil {
		return nil, err
	}
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (*ent.Subscriber, error) {
		pos, err := s.enter(ctx, input.PointOfSaleID, permission.SubscribersManage)
		if err := cmp.Or(err, s.lockAddresses(ctx, input.PointOfSaleID)); err != nil {
			return nil, err
		}
		v, err := s.attend(ctx, seen.AccountID)
		if err == nil && v.who.PointOfSaleID != pos.ID {
			err = v.move(ctx, pos)
		}
		if err != nil {
			return nil, err
		}
		return v.finish(ctx)
	})
}

func (v *visit) move(ctx context.Context, to *ent.PointOfSale) error {
	held, err := v.heldAddress(ctx)
	if err := cmp.Or(err, v.save(ctx, v.who.Update().SetPointOfSaleID(to.ID))); err != nil || held == nil {
		return err
	}
	return cmp.Or(v.releaseAddress(ctx), v.assignAddress(ctx, nil), v.dropOnline(ctx))
}

// TerminateSubscriberInput has the reason that is kept.
type TerminateSubscriberInput struct {
	SubscriberID string
	Reason       string `validate:"line,max=500"`
}

// TerminateSubscriber frees their address, user name and MAC address. They can still sign in, and pay what they owe.
func (s *Service) TerminateSubscriber(ctx context.Context, input TerminateSubscriberInput) (*ent.Subscriber, error) {
	return s.manage(ctx, input.SubscriberID, errand{mutation: "terminateSubscriber", input: input, catchesUp: true}, func(ctx context.Context, v *visit) error {
		by := viewer.From(ctx).ActorName
		inForce, err := v.inForce().All(ctx)
		return cmp.Or(err, v.lift(inForce).SetLiftedBy(by).SetLiftNote("They were terminated.").Exec(ctx), v.releaseAddress(ctx), v.dropRequest(ctx),
			v.save(ctx, v.who.Update().SetTerminatedAt(v.Now()).SetTerminatedBy(by).SetTerminationReason(input.Reason).ClearUsername().ClearSealedPassword().ClearMACAddress()),
			v.setAccess(ctx, subscriber.StatusTERMINATED, nil, nil),
			v.Tell(ctx, stored.ConnectionNotice, "terminated", "Your connection has been closed", "Anything that is unpaid is still due."))
	})
}

// InviteSubscriber mails them a token for their sign-in.
func (s *Service) InviteSubscriber(ctx context.Context, id string) (*ent.Subscriber, error) {
	return s.manage(ctx, id, errand{mutation: "inviteSubscriber"}, func(ctx context.Context, v *visit) error {
		return s.tenancy.InviteCustomer(ctx, v.who.CustomerID)
	})
}

// RemoveSubscriberSignIn also withdraws an invitation.
func (s *Service) RemoveSubscriberSignIn(ctx context.Context, id string) (*ent.Subscriber, error) {
	return s.manage(ctx, id, errand{mutation: "removeSubscriberSignIn"}, func(ctx context.Context, v *visit) error {
		return s.tenancy.RemoveCustomerSignIn(ctx, v.who.CustomerID)
	})
}
