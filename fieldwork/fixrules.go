package fieldwork

import (
	"context"
	"math"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/fixsetting"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// FixRules is how good a GPS fix must be, and how near to the site.
type FixRules struct{ MaxAccuracyMeters, RadiusMeters float64 }

var defaultFixRules = FixRules{MaxAccuracyMeters: 10, RadiusMeters: 200}

// SetFixRulesInput changes those of the rules that are given.
type SetFixRulesInput struct {
	MaxAccuracyMeters *float64 `validate:"omitnil,min=1,max=5000"`
	RadiusMeters      *float64 `validate:"omitnil,min=1,max=50000"`
}

func rulesFrom(setting *ent.FixSetting) *FixRules {
	if setting == nil {
		return new(defaultFixRules)
	}
	return &FixRules{setting.MaxAccuracyMeters, setting.RadiusMeters}
}

// OwnFixRules returns the rules for the sites of the caller's tenant.
func (s *Service) OwnFixRules(ctx context.Context) (*FixRules, error) {
	setting, err := s.db.FixSetting.Query().Only(ctx)
	if ent.MaskNotFound(err) != nil {
		return nil, err
	}
	return rulesFrom(setting), nil
}

// SetFixRules changes the rules for the sites of the caller's tenant.
func (s *Service) SetFixRules(ctx context.Context, input SetFixRulesInput) (*FixRules, error) {
	v, err := viewer.Require(ctx, permission.SettingsManage)
	if err != nil {
		return nil, err
	}
	if faults := validate.Struct(input); faults != nil {
		return nil, faults.Err()
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*FixRules, error) {
		id, err := s.db.FixSetting.Create().SetTenantID(v.TenantID).
			SetMaxAccuracyMeters(defaultFixRules.MaxAccuracyMeters).SetRadiusMeters(defaultFixRules.RadiusMeters).
			OnConflictColumns(fixsetting.FieldTenantID).Ignore().ID(ctx)
		if err != nil {
			return nil, err
		}
		setting, err := s.db.FixSetting.UpdateOneID(id).
			SetNillableMaxAccuracyMeters(input.MaxAccuracyMeters).SetNillableRadiusMeters(input.RadiusMeters).Save(ctx)
		return rulesFrom(setting), err
	})
}

// FixRulesAt returns the rules at a site. They are its owner's, and whoever may read the
// site may know them.
func (s *Service) FixRulesAt(ctx context.Context, site *ent.Site) (*FixRules, error) {
	byOwner, err := relay.Shared(ctx, site, "fix rules", func(ctx context.Context, sites []*ent.Site) (map[string]*ent.FixSetting, error) {
		owners := relay.Distinct(sites, func(s *ent.Site) string { return s.TenantID })
		settings, err := s.db.FixSetting.Query().Where(relay.AnyOf(fixsetting.FieldTenantID, owners)).All(system.Context(ctx))
		return relay.Index(settings, func(s *ent.FixSetting) string { return s.TenantID }), err
	})
	if err != nil {
		return nil, err
	}
	rules := rulesFrom(byOwner[site.TenantID])
	if site.RadiusMeters != nil {
		rules.RadiusMeters = *site.RadiusMeters
	}
	return rules, nil
}

// admit returns the fix's distance from the site, or a refusal with the figures.
func (r FixRules) admit(fix geo.Fix, site *ent.Site) (float64, error) {
	// Judged as it is shown, to a tenth of a metre, so that "200 m, and the limit is 200 m" is never said.
	distance := math.Round(fix.MetersFrom(site.Latitude, site.Longitude)*10) / 10
	var faults fault.Fields
	if fix.AccuracyMeters > r.MaxAccuracyMeters {
		faults.Add("fix.accuracyMeters", "is %g m, and must be %g m or better", fix.AccuracyMeters, r.MaxAccuracyMeters)
	}
	if distance > r.RadiusMeters {
		faults.Add("fix", "is %.1f m from the site, and must be within %g m", distance, r.RadiusMeters)
	}
	if faults == nil {
		return distance, nil
	}
	return 0, faults.As(fault.InvalidInput).
		With("accuracyMeters", fix.AccuracyMeters).With("maxAccuracyMeters", r.MaxAccuracyMeters).
		With("distanceMeters", distance).With("radiusMeters", r.RadiusMeters)
}
