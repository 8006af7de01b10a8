package tenancy

import (
	"cmp"
	"context"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/tenantsetting"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// TenantSettings is what a tenant has set for its own people.
type TenantSettings struct {
	HiringApprovalLevel int `validate:"min=0,max=100"`
}

// Settings returns those of the caller's tenant.
func (s *Service) Settings(ctx context.Context) (*TenantSettings, error) {
	row, err := s.db.TenantSetting.Query().Only(ctx)
	if err != nil {
		return &TenantSettings{}, ent.MaskNotFound(err)
	}
	return &TenantSettings{row.HiringApprovalLevel}, nil
}

// SetSettings refuses to move the approval level from or to one above the caller's own.
func (s *Service) SetSettings(ctx context.Context, input TenantSettings) (*TenantSettings, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*TenantSettings, error) {
		row, err := s.LockSettings(ctx)
		if err := cmp.Or(err, validate.Check(input)); err != nil {
			return nil, err
		}
		highest := max(row.HiringApprovalLevel, input.HiringApprovalLevel)
		if !slices.ContainsFunc(viewer.From(ctx).HoldingsOf(permission.SettingsManage), func(h viewer.Holding) bool { return h.ApprovalLevel >= highest }) {
			return nil, fault.New(fault.Forbidden, "APPROVAL_LEVEL_TOO_LOW", "this needs an approval level of {level} or more", highest).With("approvalLevel", highest)
		}
		return &input, row.Update().SetHiringApprovalLevel(input.HiringApprovalLevel).Exec(ctx)
	})
}

// LockSettings returns the row of the caller's tenant for a change, and makes it if there is none.
func (s *Service) LockSettings(ctx context.Context) (*ent.TenantSetting, error) {
	v, err := viewer.Require(ctx, permission.SettingsManage)
	if err != nil {
		return nil, err
	}
	id, err := s.db.TenantSetting.Create().SetTenantID(v.TenantID).OnConflictColumns(tenantsetting.FieldTenantID).Ignore().ID(ctx)
	if err != nil {
		return nil, err
	}
	return s.db.TenantSetting.Lock(ctx, id)
}
