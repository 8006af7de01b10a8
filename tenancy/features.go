package tenancy

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/featureflag"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// Feature is something that operators can switch off, for everyone or for one tenant.
type Feature string

// The features that the server itself asks about. They are on unless a flag says otherwise.
const (
	FeatureAPIKeys Feature = "api_keys"
	FeatureExports Feature = "exports"
	FeatureImports Feature = "imports"
)

// SetFeatureFlagInput sets a flag, or with no value removes it.
type SetFeatureFlagInput struct {
	Key      string `validate:"key,max=100"`
	TenantID *string
	Enabled  *bool
}

func (s *Service) features(ctx context.Context, tenantID string) ([]string, error) {
	flags, err := s.db.FeatureFlag.Query().Where(featureflag.Or(featureflag.SubjectIDIsNil(), featureflag.SubjectID(tenantID))).All(system.Context(ctx))
	on := map[string]bool{string(FeatureAPIKeys): true, string(FeatureExports): true, string(FeatureImports): true}
	for _, own := range []bool{false, true} { // The tenant's own stands over the global one.
		for _, flag := range flags {
			if own == (flag.SubjectID != nil) {
				on[flag.Key] = flag.Enabled
			}
		}
	}
	maps.DeleteFunc(on, func(_ string, enabled bool) bool { return !enabled })
	return slices.Sorted(maps.Keys(on)), err
}

// RequireFeature refuses if it is off for the caller's tenant.
func (s *Service) RequireFeature(ctx context.Context, feature Feature) error {
	on, err := s.features(ctx, viewer.From(ctx).TenantID)
	if err == nil && !slices.Contains(on, string(feature)) {
		return fault.New(fault.Forbidden, "FEATURE_OFF", "the feature {feature} is switched off for your tenant", feature).With("feature", feature)
	}
	return err
}

// SetFeatureFlag returns nil when it has removed one.
func (s *Service) SetFeatureFlag(ctx context.Context, input SetFeatureFlagInput) (*ent.FeatureFlag, error) {
	_, err := viewer.Require(ctx, permission.PlatformManage)
	if err := cmp.Or(err, validate.Check(input)); err != nil {
		return nil, err
	}
	subject := featureflag.SubjectIDIsNil()
	if input.TenantID != nil {
		subject = featureflag.SubjectID(*input.TenantID)
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.FeatureFlag, error) {
		if err := s.db.AdvisoryLock(ctx, lock.FeatureFlags.Whole()); err != nil {
			return nil, err
		}
		flag, err := s.db.FeatureFlag.Query().Where(featureflag.Key(input.Key), subject).Only(system.Context(ctx))
		switch {
		case ent.MaskNotFound(err) != nil, flag == nil && input.Enabled == nil:
			return nil, ent.MaskNotFound(err)
		case flag == nil:
			return s.db.FeatureFlag.Create().SetKey(input.Key).SetNillableSubjectID(input.TenantID).SetEnabled(*input.Enabled).Save(ctx)
		case input.Enabled == nil:
			return nil, s.db.FeatureFlag.DeleteOne(flag).Exec(ctx)
		}
		return flag.Update().SetEnabled(*input.Enabled).Save(ctx)
	})
}
