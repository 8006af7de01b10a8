package isp

import (
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// AppointManagerInput names who is to run a point of sale.
type AppointManagerInput struct {
	IdempotencyKey *string
	PointOfSaleID  string
	Email          string
	DesignationID  *string
}

// AppointManager needs no role to have been set up for managers.
func (s *Service) AppointManager(ctx context.Context, input AppointManagerInput) (*ent.Member, error) {
	caller, err := viewer.Require(ctx, permission.PeopleManage)
	if err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, relay.Deref(input.IdempotencyKey), func(ctx context.Context) (*ent.Member, error) {
		pos, err := s.holdPOS(ctx, input.PointOfSaleID)
		if err != nil {
			return nil, err
		}
		if pos.TenantID != caller.TenantID {
			return nil, fault.Missing("point of sale")
		}
		if err := s.requireOnPOS(ctx, "appointManager", pos); err != nil {
			return nil, err
		}
		return s.tenancy.AppointManager(ctx, pos.ID, input.Email, input.DesignationID)
	})
}
