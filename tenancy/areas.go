package tenancy

import (
	"cmp"
	"context"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// CreateTelecomCircle adds a service area to the master data.
func (s *Service) CreateTelecomCircle(ctx context.Context, input ent.CreateTelecomCircleInput) (*ent.TelecomCircle, error) {
	_, err := viewer.Require(ctx, permission.PlatformManage)
	input.Code = strings.ToUpper(input.Code)
	if faults := input.Check(); err != nil || faults != nil {
		return nil, cmp.Or(err, faults.Err())
	}
	created, err := store.Atomic(ctx, s.db, s.db.TelecomCircle.Create().SetInput(input).Save)
	return created, store.Taken(err, "code", "SERVICE_AREA_CODE_TAKEN", takenAreaCode)
}

// UpdateTelecomCircle changes a service area.
func (s *Service) UpdateTelecomCircle(ctx context.Context, id string, input ent.UpdateTelecomCircleInput) (*ent.TelecomCircle, error) {
	_, err := viewer.Require(ctx, permission.PlatformManage)
	if input.Code != nil {
		*input.Code = strings.ToUpper(*input.Code)
	}
	if faults := input.Check(); err != nil || faults != nil {
		return nil, cmp.Or(err, faults.Err())
	}
	updated, err := store.Atomic(ctx, s.db, s.db.TelecomCircle.UpdateOneID(id).SetInput(input).Save)
	return updated, store.Taken(err, "code", "SERVICE_AREA_CODE_TAKEN", takenAreaCode)
}

const takenAreaCode = "is the code of another service area"
