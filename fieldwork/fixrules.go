package fieldwork

import (
	"cmp"
	"context"
	"math"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/tenantsetting"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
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

func rulesFrom(setting *ent.TenantSetting) *FixRules {
	setting = cmp.Or(setting, &ent.TenantSetting{})
	return &FixRules{
		*cmp.Or(setting.MaxAccuracyMeters, &defaultFixRules.MaxAccuracyMeters), *cmp.Or(setting.RadiusMeters, &defaultFixRules.RadiusMeters),
	}
}

// OwnFixRules returns the rules for the sites of the caller's tenant.
func (s *Service) OwnFixRules(ctx context.Context) (*FixRules, error) {
	setting, err := s.db.TenantSetting.Query().Only(ctx)
	if ent.MaskNotFound(err) != nil {
		return nil, err
	}
	return rulesFrom(setting), nil
}

// SetFixRules changes the rules for the sites of the caller's tenant.
func (s *Service) SetFixRules(ctx context.Context, input SetFixRulesInput) (*FixRules, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*FixRules, error) {
		setting, err := s.tenancy.LockSettings(ctx)
		if err := cmp.Or(err, validate.Check(input)); err != nil {
			return nil, err
		}
		setting, err = setting.Update().SetNillableMaxAccuracyMeters(input.MaxAccuracyMeters).SetNillableRadiusMeters(input.RadiusMeters).Save(ctx)
		return rulesFrom(setting), err
	})
}

// FixRulesAt returns the rules at a site. They are its owner's, and whoever may read the
// site may know them.
func (s *Service) FixRulesAt(ctx context.Context, site *ent.Site) (*FixRules, error) {
	byOwner, err := relay.Shared(ctx, site, "fix rules", func(ctx context.Context, sites []*ent.Site) (map[string]*ent.TenantSetting, error) {
		owners := relay.Distinct(sites, func(s *ent.Site) string { return s.TenantID })
		settings, err := s.db.TenantSetting.Query().Where(relay.AnyOf(tenantsetting.FieldTenantID, owners)).All(system.Context(ctx))
		return relay.Index(settings, func(s *ent.TenantSetting) string { return s.TenantID }), err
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

// distanceOf is as it is shown, to a tenth of a metre, so that "200 m, and the limit is 200 m" is never said.
func distanceOf(fix geo.Fix, site *ent.Site) float64 {
	return math.Round(fix.MetersFrom(site.Latitude, site.Longitude)*10) / 10
}

// admit returns the fix's distance from the site, or a refusal with the figures.
func (r FixRules) admit(fix geo.Fix, site *ent.Site) (float64, error) {
	distance := distanceOf(fix, site)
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
