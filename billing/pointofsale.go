package billing

import (
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
)

// MayWorkAt refuses a caller who holds none of the permissions at the point of sale, and everyone while it is inactive.
// It guards both a subscriber and their account, so package isp uses it too.
func MayWorkAt(ctx context.Context, pos *ent.PointOfSale, anyOf ...viewer.Permission) error {
	v, err := viewer.Require(ctx, anyOf...)
	if err != nil {
		return err
	}
	if pos == nil || pos.TenantID != v.TenantID {
		return fault.Missing("point of sale")
	}
	if !v.CanAt(viewer.AtPOS(pos.ID), anyOf...) {
		return viewer.OutOfScope(anyOf[0])
	}
	return RequireActivePointOfSale(pos)
}

// RequireActivePointOfSale refuses any work at a point of sale that has been deactivated.
func RequireActivePointOfSale(pos *ent.PointOfSale) error {
	if pos.Active {
		return nil
	}
	refusal := fault.New(fault.Conflict, "POINT_OF_SALE_INACTIVE", "the point of sale {pointOfSale} is inactive, and allows no operations", fault.Quoted(pos.Name))
	return refusal.With("next", "reactivatePointOfSale")
}
