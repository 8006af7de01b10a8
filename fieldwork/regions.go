package fieldwork

import (
	"cmp"
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

const takenRegion = "is the name of another of your regions"

// CreateRegion adds a region to the caller's tenant.
func (s *Service) CreateRegion(ctx context.Context, input ent.CreateRegionInput) (*ent.Region, error) {
	v, err := viewer.Require(ctx, permission.SitesManage)
	if faults := input.Check(); err != nil || faults != nil {
		return nil, cmp.Or(err, faults.Err())
	}
	created, err := store.Atomic(ctx, s.db, s.db.Region.Create().SetTenantID(v.TenantID).SetInput(input).Save)
	return created, store.Taken(err, "name", "REGION_NAME_TAKEN", takenRegion)
}

// UpdateRegion changes one of the caller's own regions.
func (s *Service) UpdateRegion(ctx context.Context, id string, input ent.UpdateRegionInput) (*ent.Region, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Region, error) {
		current, err := s.db.Region.Lock(ctx, id)
		if faults := input.Check(); err != nil || faults != nil {
			return nil, cmp.Or(err, faults.Err())
		}
		updated, err := current.Update().SetInput(input).Save(ctx)
		return updated, store.Taken(err, "name", "REGION_NAME_TAKEN", takenRegion)
	})
}
