package fieldwork

import (
	"cmp"
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// changeMasterData saves an operator's change, unless its input has faults.
func changeMasterData[T any](ctx context.Context, s *Service, faults fault.Fields, save func(context.Context) (T, error)) (saved T, err error) {
	_, err = viewer.Require(ctx, permission.PlatformManage)
	if err := cmp.Or(err, faults.Err()); err != nil {
		return saved, err
	}
	saved, err = store.Atomic(ctx, s.db, save)
	return saved, store.Taken(err, "name", "ALREADY_IN_LIST", "is in the list already")
}

// CreateIndustry is for operators.
func (s *Service) CreateIndustry(ctx context.Context, input ent.CreateIndustryInput) (*ent.Industry, error) {
	faults := input.Check()
	return changeMasterData(ctx, s, faults, s.db.Industry.Create().SetInput(input).Save)
}

// UpdateIndustry is for operators.
func (s *Service) UpdateIndustry(ctx context.Context, id string, input ent.UpdateIndustryInput) (*ent.Industry, error) {
	faults := input.Check()
	return changeMasterData(ctx, s, faults, s.db.Industry.UpdateOneID(id).SetInput(input).Save)
}

// CreateSector is for operators.
func (s *Service) CreateSector(ctx context.Context, input ent.CreateSectorInput) (*ent.Sector, error) {
	faults := input.Check()
	return changeMasterData(ctx, s, faults, s.db.Sector.Create().SetInput(input).Save)
}

// UpdateSector is for operators.
func (s *Service) UpdateSector(ctx context.Context, id string, input ent.UpdateSectorInput) (*ent.Sector, error) {
	faults := input.Check()
	return changeMasterData(ctx, s, faults, s.db.Sector.UpdateOneID(id).SetInput(input).Save)
}
