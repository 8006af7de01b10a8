package fieldwork

import (
	"cmp"
	"context"
	"math"
	"strconv"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/tenantsetting"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/store"
)

// FixRules is how good a GPS fix must be, how near to the site, and how long it is kept.
type FixRules struct {
	MaxAccuracyMeters, RadiusMeters float64
	RetentionDays                   int
	// changedAt is when the rules or the site last changed, in microseconds since 1970.
	changedAt int64
}

var defaultFixRules = FixRules{MaxAccuracyMeters: 10, RadiusMeters: 200, RetentionDays: 365}

// SetFixRulesInput changes those of the rules that are given.
type SetFixRulesInput struct {
	MaxAccuracyMeters *float64 `validate:"omitnil,min=1,max=5000"`
	RadiusMeters      *float64 `validate:"omitnil,min=1,max=50000"`
	RetentionDays     *int     `validate:"omitnil,min=1,max=3650"`
}

func rulesFrom(setting *ent.TenantSetting) *FixRules {
	setting = cmp.Or(setting, &ent.TenantSetting{})
	return &FixRules{
		*cmp.Or(setting.MaxAccuracyMeters, &defaultFixRules.MaxAccuracyMeters), *cmp.Or(setting.RadiusMeters, &defaultFixRules.RadiusMeters),
		*cmp.Or(setting.RetentionDays, &defaultFixRules.RetentionDays), setting.UpdatedAt.UnixMicro(),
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
		setting, err = setting.Update().SetNillableMaxAccuracyMeters(input.MaxAccuracyMeters).SetNillableRadiusMeters(input.RadiusMeters).
			SetNillableRetentionDays(input.RetentionDays).Save(ctx)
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
	rules.changedAt = max(rules.changedAt, site.UpdatedAt.UnixMicro())
	if site.RadiusMeters != nil {
		rules.RadiusMeters = *site.RadiusMeters
	}
	return rules, nil
}

// toTenths gives a distance as it is shown, so that "200 m, and the limit is 200 m" is never said.
func toTenths(meters float64) float64 { return math.Round(meters*10) / 10 }

func distanceOf(fix geo.Fix, site *ent.Site) float64 {
	return toTenths(fix.Point().MetersFrom(pointOf(site)))
}

// admit returns a refusal with the figures, or nil.
func (r FixRules) admit(fix geo.Fix, site *ent.Site) error {
	var faults fault.Fields
	if fix.AccuracyMeters > r.MaxAccuracyMeters {
		faults.Add("fix.accuracyMeters", "FIX_TOO_WEAK", "is {accuracy} m, and must be {allowed} m or better", fix.AccuracyMeters, r.MaxAccuracyMeters)
	}
	distance, figure, value := distanceOf(fix, site), "radiusMeters", r.RadiusMeters
	if len(site.Boundary) > 0 {
		// A compound can be narrower than a fix is accurate.
		if figure, value = "outsideMeters", toTenths(geo.Boundary(site.Boundary).MetersOutside(fix.Point())); value > fix.AccuracyMeters {
			faults.Add("fix", "FIX_OUTSIDE_BOUNDARY", "is {distance} m outside the site's boundary", tenths(value))
		}
	} else if distance > r.RadiusMeters {
		faults.Add("fix", "FIX_TOO_FAR", "is {distance} m from the site, and must be within {radius} m", tenths(distance), r.RadiusMeters)
	}
	if faults == nil {
		return nil
	}
	return faults.As(fault.InvalidInput).
		With("accuracyMeters", fix.AccuracyMeters).With("maxAccuracyMeters", r.MaxAccuracyMeters).With("distanceMeters", distance).With(figure, value)
}

// tenths writes a distance with one decimal place.
func tenths(meters float64) string { return strconv.FormatFloat(meters, 'f', 1, 64) }
