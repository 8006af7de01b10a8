package isp

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/pointofsale"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

const pointsOfSalePerISP = 2000

var codePattern = regexp.MustCompile(`^[a-z0-9]{1,20}$`)

// CreatePointOfSaleInput is a new branch.
type CreatePointOfSaleInput struct {
	IdempotencyKey *string
	Name           string
	Code, Address  *string
	BandwidthMbps  int
}

// UpdatePointOfSaleInput changes what is given.
type UpdatePointOfSaleInput struct {
	Name          *string `validate:"omitnil,line,max=100"`
	Code          *string
	Address       *string `validate:"omitnil,line,max=500"`
	BandwidthMbps *int    `validate:"omitnil,min=0,max=100000000"`
}

func (input UpdatePointOfSaleInput) applyTo(m *ent.PointOfSaleMutation) error {
	if validate.Trim(input.Name, input.Code, input.Address); input.Address != nil && *input.Address == "" {
		input.Address = nil
		m.ClearAddress()
	} else if input.Address != nil {
		m.SetAddress(*input.Address)
	}
	faults := validate.Struct(input)
	if input.Name != nil {
		m.SetName(*input.Name)
	}
	if input.Code != nil {
		if m.SetCode(strings.ToLower(*input.Code)); !codePattern.MatchString(strings.ToLower(*input.Code)) {
			faults.Add("code", "POINT_OF_SALE_CODE_INVALID", "must be 1 to 20 Latin letters and digits")
		}
	}
	if input.BandwidthMbps != nil {
		m.SetBandwidthMbps(*input.BandwidthMbps)
	}
	return faults.Err()
}

func takenByOtherPOS(err error) error {
	path := "name"
	if strings.Contains(store.Violated(err), "code") {
		path = "code"
	}
	return store.Taken(err, path, "TAKEN_BY_POINT_OF_SALE", "is that of another of your points of sale")
}

// CreatePointOfSale takes its allotment from the pool.
func (s *Service) CreatePointOfSale(ctx context.Context, input CreatePointOfSaleInput) (*ent.PointOfSale, error) {
	v, err := viewer.Require(ctx, permission.NetworkManage)
	if err != nil {
		return nil, err
	}
	if validate.BlankToNil(&input.Code); input.Code == nil {
		input.Code = new(fmt.Sprintf("%.20s", strings.Join(plainWords(input.Name), "")))
	}
	create := s.db.PointOfSale.Create().SetTenantID(v.TenantID)
	if err := (UpdatePointOfSaleInput{&input.Name, input.Code, input.Address, &input.BandwidthMbps}).applyTo(create.Mutation()); err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, relay.Deref(input.IdempotencyKey), func(ctx context.Context) (*ent.PointOfSale, error) {
		ctx = system.Context(ctx)
		count, err := s.db.PointOfSale.Query().Where(pointofsale.TenantID(v.TenantID)).Count(ctx)
		if count >= pointsOfSalePerISP {
			err = fault.OverLimit("pointsOfSale", pointsOfSalePerISP, "TOO_MANY_POINTS_OF_SALE", "an ISP can have {maximum} points of sale", pointsOfSalePerISP)
		}
		if err := cmp.Or(err, s.allot(ctx, v.TenantID, input.BandwidthMbps)); err != nil {
			return nil, err
		}
		created, err := create.Save(ctx)
		return created, takenByOtherPOS(err)
	})
}

// changePOS runs a step with a system context, once nothing else is being done at the point of sale.
func (s *Service) changePOS(ctx context.Context, id string, step func(context.Context, *ent.PointOfSale) (*ent.PointOfSale, error)) (*ent.PointOfSale, error) {
	v, err := viewer.Require(ctx, permission.NetworkManage)
	if err != nil {
		return nil, err
	}
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (*ent.PointOfSale, error) {
		if err := s.db.AdvisoryLock(ctx, lock.PointOfSale.Of(id)); err != nil {
			return nil, err
		}
		pos, err := s.db.PointOfSale.Query().Where(pointofsale.ID(id), pointofsale.TenantID(v.TenantID)).Only(ctx)
		if err != nil {
			return nil, err
		}
		return step(ctx, pos)
	})
}

// UpdatePointOfSale may lower an allotment below what is in use, since ISPs oversell.
func (s *Service) UpdatePointOfSale(ctx context.Context, id string, input UpdatePointOfSaleInput) (*ent.PointOfSale, error) {
	return s.changePOS(ctx, id, func(ctx context.Context, pos *ent.PointOfSale) (*ent.PointOfSale, error) {
		if err := s.requireOnPOS(ctx, "updatePointOfSale", pos); err != nil {
			return nil, err
		}
		update := pos.Update()
		if err := input.applyTo(update.Mutation()); err != nil {
			return nil, err
		}
		if err := s.allot(ctx, pos.TenantID, *cmp.Or(input.BandwidthMbps, &pos.BandwidthMbps)-pos.BandwidthMbps); err != nil {
			return nil, err
		}
		updated, err := update.Save(ctx)
		return updated, takenByOtherPOS(err)
	})
}

// DeactivatePointOfSale gives its allotment back to the pool.
func (s *Service) DeactivatePointOfSale(ctx context.Context, id string) (*ent.PointOfSale, error) {
	return s.changePOS(ctx, id, func(ctx context.Context, pos *ent.PointOfSale) (*ent.PointOfSale, error) {
		if !pos.Active { // A repeat changes nothing.
			return pos, nil
		}
		if err := s.requireOnPOS(ctx, "deactivatePointOfSale", pos); err != nil {
			return nil, err
		}
		if err := s.allot(ctx, pos.TenantID, -pos.BandwidthMbps); err != nil {
			return nil, err
		}
		return pos.Update().SetActive(false).SetBandwidthMbps(0).Save(ctx)
	})
}

// ReactivatePointOfSale has its suspended subscribers looked at again, since no suspension lifts while it is inactive.
func (s *Service) ReactivatePointOfSale(ctx context.Context, id string) (*ent.PointOfSale, error) {
	return s.changePOS(ctx, id, func(ctx context.Context, pos *ent.PointOfSale) (*ent.PointOfSale, error) {
		if pos.Active { // A repeat changes nothing.
			return pos, nil
		}
		if err := s.requireOnPOS(ctx, "reactivatePointOfSale", pos); err != nil {
			return nil, err
		}
		suspended, err := pos.QuerySubscribers().Where(subscriber.StatusEQ(subscriber.StatusSUSPENDED)).All(ctx)
		for _, who := range suspended {
			err = cmp.Or(err, s.db.Enqueue(ctx, settleJob{who.AccountID}))
		}
		if err != nil {
			return nil, err
		}
		return pos.Update().SetActive(true).Save(ctx)
	})
}

// holdPOS returns a point of sale that stays as active, or as inactive, as it is until the transaction ends.
func (s *Service) holdPOS(ctx context.Context, id string) (*ent.PointOfSale, error) {
	if store.IsInTx(ctx) {
		if err := s.db.AdvisoryLockShared(ctx, lock.PointOfSale.Of(id)); err != nil {
			return nil, err
		}
	}
	return s.db.PointOfSale.Get(system.Context(ctx), id)
}

// enter returns an active point of sale at which the caller holds one of the permissions.
func (s *Service) enter(ctx context.Context, id string, anyOf ...viewer.Permission) (*ent.PointOfSale, error) {
	if _, err := viewer.Require(ctx, anyOf...); err != nil {
		return nil, err
	}
	pos, err := s.holdPOS(ctx, id)
	if err != nil {
		return nil, err
	}
	return pos, billing.MayWorkAt(ctx, pos, anyOf...)
}

// ownPOS returns the id, or else that of the one active point of sale at which the caller manages subscribers.
func (s *Service) ownPOS(ctx context.Context, id *string) (string, error) {
	v, err := viewer.Require(ctx, permission.SubscribersManage)
	if err != nil || id != nil {
		return relay.Deref(id), err
	}
	own, err := s.db.PointOfSale.Query().Where(pointofsale.TenantID(v.TenantID), pointofsale.Active(true)).IDs(system.Context(ctx))
	if own = slices.DeleteFunc(own, func(id string) bool { return !v.CanAt(viewer.AtPOS(id), permission.SubscribersManage) }); len(own) != 1 {
		return "", cmp.Or[error](err, fault.Invalid("pointOfSaleID", "POINT_OF_SALE_REQUIRED", "is required, since you work at {count} active points of sale", len(own)))
	}
	return own[0], nil
}

// Managers returns those of a point of sale that the caller has been shown.
func (s *Service) Managers(ctx context.Context, pos *ent.PointOfSale) ([]*tenancy.PointOfSaleManager, error) {
	return byID(ctx, pos, "managers", func(ctx context.Context, _ []*ent.PointOfSale) (map[string][]*tenancy.PointOfSaleManager, error) {
		return s.tenancy.PointOfSaleManagers(ctx, pos.TenantID)
	})
}

// SubscriberCounts is how many a point of sale has, by status.
type SubscriberCounts struct{ Active, InService, Suspended, Terminated int }

// SubscriberCounts leaves sandboxes out.
func (s *Service) SubscriberCounts(ctx context.Context, pos *ent.PointOfSale) (*SubscriberCounts, error) {
	counts, err := byID(ctx, pos, "counts", func(ctx context.Context, all []*ent.PointOfSale) (map[string]SubscriberCounts, error) {
		return scanByID[*ent.PointOfSale, SubscriberCounts](ctx, s, all, `SELECT point_of_sale_id id, jsonb_build_object(
				'active', count(*) FILTER (WHERE status = 'ACTIVE'),
				'inService', count(download_kbps),
				'suspended', count(*) FILTER (WHERE status = 'SUSPENDED'),
				'terminated', count(*) FILTER (WHERE status = 'TERMINATED')) AS value
			FROM subscribers s JOIN billing_accounts a ON a.id = s.account_id
			WHERE point_of_sale_id = ANY($1) AND NOT sandbox GROUP BY 1`)
	})
	return &counts, err
}
