package isp

import (
	"context"
	"strings"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// visit is one subscriber, with their account locked for one transaction. Its methods need a system context.
type visit struct {
	*Service
	billing.Counter
	who *ent.Subscriber
}

func (s *Service) visitAt(ctx context.Context, c billing.Counter) (*visit, error) {
	who, err := s.db.Subscriber.Query().Where(subscriber.AccountID(c.Account().ID)).Only(ctx)
	return &visit{s, c, who}, err
}

func (s *Service) attend(ctx context.Context, accountID string) (*visit, error) {
	c, err := s.billing.Attend(ctx, accountID)
	if err != nil {
		return nil, err
	}
	return s.visitAt(ctx, c)
}

func (v *visit) save(ctx context.Context, update *ent.SubscriberUpdateOne) error {
	saved, err := update.Save(ctx)
	if err == nil {
		v.who = saved
	}
	return takenByOtherSubscriber(err)
}

func takenByOtherSubscriber(err error) error {
	for column, path := range map[string]string{"email": "email", "username": "connection.username", "mac_address": "connection.macAddress"} {
		if strings.HasSuffix(store.Violated(err), column) {
			return store.Taken(err, path, "TAKEN_BY_SUBSCRIBER", "is that of another of your ISP's subscribers")
		}
	}
	return err
}

// finish settles the account, and returns the subscriber as that leaves them.
func (v *visit) finish(ctx context.Context) (*ent.Subscriber, error) {
	if err := v.Settle(ctx); err != nil {
		return nil, err
	}
	return v.db.Subscriber.Get(ctx, v.who.ID)
}

// errand says what a step needs.
type errand struct {
	// mutation is the entry of subscriberActions that must allow it. A step that has none makes its own check.
	mutation string
	// input is checked first.
	input any
	// takesAddress locks the pool, and catchesUp bills what is due before anything is checked.
	takesAddress, catchesUp bool
}

// manage runs a step for a holder of subscribers.manage at the subscriber's point of sale.
func (s *Service) manage(ctx context.Context, id string, e errand, step func(context.Context, *visit) error) (*ent.Subscriber, error) {
	if _, err := viewer.Require(ctx, permission.SubscribersManage); err != nil {
		return nil, err
	}
	seen, err := s.db.Subscriber.Get(ctx, id)
	if err == nil && e.input != nil {
		err = validate.Check(e.input)
	}
	if err != nil {
		return nil, err
	}
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (*ent.Subscriber, error) {
		if e.takesAddress {
			if err := s.lockAddresses(ctx, seen.PointOfSaleID); err != nil {
				return nil, err
			}
		}
		v, err := s.attend(ctx, seen.AccountID)
		if err != nil {
			return nil, err
		}
		if e.catchesUp {
			if err := v.CatchUp(ctx); err != nil {
				return nil, err
			}
		}
		if e.mutation != "" {
			if err := v.require(ctx, e.mutation); err != nil {
				return nil, err
			}
		}
		if err := step(ctx, v); err != nil {
			return nil, err
		}
		return v.finish(ctx)
	})
}

type settleJob struct {
	AccountID string `json:"accountID"`
}

func (settleJob) Kind() string { return "settle_subscriber" }

func (s *Service) settle(ctx context.Context, job settleJob) error {
	return s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		c, err := s.billing.Attend(ctx, job.AccountID)
		if err != nil {
			return err
		}
		return c.Settle(ctx)
	})
}
