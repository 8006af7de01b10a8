package isp

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/store/lock"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/bandwidthpool"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/ent/pointofsale"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

const warnFromPercent = 80

// BandwidthLevel says how full an allotment is.
type BandwidthLevel string

// The levels, from the lowest.
const (
	LevelOK       BandwidthLevel = "OK"
	LevelWarning  BandwidthLevel = "WARNING"
	LevelCritical BandwidthLevel = "CRITICAL"
)

var levels = []BandwidthLevel{LevelOK, LevelWarning, LevelCritical}

// BandwidthUse is what has been sold of an allotment.
type BandwidthUse struct {
	AllottedMbps int
	UsedMbps     decimal.Decimal
}

// Percent is nil where nothing is allotted.
func (u *BandwidthUse) Percent() *decimal.Decimal {
	if u.AllottedMbps == 0 {
		return nil
	}
	return new(money.Tidy(u.UsedMbps.Shift(2).DivRound(decimal.NewFromInt(int64(u.AllottedMbps)), 1)))
}

// Level is critical only past the allotment.
func (u *BandwidthUse) Level() BandwidthLevel {
	switch allotted := decimal.NewFromInt(int64(u.AllottedMbps)); {
	case u.UsedMbps.GreaterThan(allotted):
		return LevelCritical
	case u.UsedMbps.IsPositive() && u.UsedMbps.Shift(2).GreaterThanOrEqual(allotted.Mul(decimal.NewFromInt(warnFromPercent))):
		return LevelWarning
	}
	return LevelOK
}

// inService has the statuses of a subscription that gives what it is for.
var inService = []plansubscription.Status{plansubscription.StatusTRIAL, plansubscription.StatusACTIVE, plansubscription.StatusGRACE}

func (s *Service) usedMbps(ctx context.Context, all []*ent.PointOfSale) (map[string]decimal.Decimal, error) {
	return scanByID[*ent.PointOfSale, decimal.Decimal](ctx, s, all, `
		SELECT who.point_of_sale_id id, trim_scale(sum((plans.terms->'internet'->>'downloadMbps')::numeric))::text AS value
		FROM subscribers who JOIN plan_subscriptions sub ON sub.customer_id = who.customer_id AND sub.internet AND sub.ended_at IS NULL JOIN plans ON plans.id = sub.plan_id
		WHERE who.point_of_sale_id = ANY($1) AND sub.status IN ('TRIAL', 'ACTIVE', 'GRACE') GROUP BY 1`)
}

// Bandwidth returns the use of a point of sale that the caller has been shown.
func (s *Service) Bandwidth(ctx context.Context, pos *ent.PointOfSale) (*BandwidthUse, error) {
	used, err := byID(ctx, pos, "bandwidth", s.usedMbps)
	return &BandwidthUse{pos.BandwidthMbps, used}, err
}

// Pool is the whole ISP's bandwidth.
type Pool struct {
	TotalMbps, AllottedMbps, FreeMbps int
	UsedMbps                          decimal.Decimal
}

// BandwidthPool returns the caller's ISP's.
func (s *Service) BandwidthPool(ctx context.Context) (*Pool, error) {
	v, err := viewer.Require(ctx, permission.NetworkManage, permission.SubscribersRead)
	if err != nil {
		return nil, err
	}
	if !v.CanEverywhere(permission.NetworkManage, permission.SubscribersRead) {
		return nil, viewer.OutOfScope(permission.SubscribersRead)
	}
	row, rowErr := s.poolOf(system.Context(ctx), v.TenantID)
	all, allErr := s.db.PointOfSale.Query().All(ctx)
	used, err := s.usedMbps(ctx, all)
	pool := &Pool{TotalMbps: row.TotalMbps, AllottedMbps: row.AllottedMbps, FreeMbps: row.TotalMbps - row.AllottedMbps}
	for _, mbps := range used {
		pool.UsedMbps = pool.UsedMbps.Add(mbps)
	}
	return pool, cmp.Or(rowErr, allErr, err)
}

// poolOf returns an empty one that is not stored, where there is none.
func (s *Service) poolOf(ctx context.Context, tenantID string) (*ent.BandwidthPool, error) {
	pool, err := s.db.BandwidthPool.Query().Where(bandwidthpool.TenantID(tenantID)).Only(ctx)
	return cmp.Or(pool, &ent.BandwidthPool{}), ent.MaskNotFound(err)
}

func (s *Service) lockPool(ctx context.Context, tenantID string) (*ent.BandwidthPool, error) {
	if err := s.db.AdvisoryLock(ctx, lock.Bandwidth.Of(tenantID)); err != nil {
		return nil, err
	}
	return s.poolOf(ctx, tenantID)
}

// SetBandwidthPoolInput is all that an ISP has to allot.
type SetBandwidthPoolInput struct {
	TotalMbps int `validate:"min=0,max=100000000"`
}

// SetBandwidthPool refuses less than is allotted.
func (s *Service) SetBandwidthPool(ctx context.Context, input SetBandwidthPoolInput) (*Pool, error) {
	v, err := viewer.Require(ctx, permission.NetworkManage)
	if err := cmp.Or(err, validate.Check(input)); err != nil {
		return nil, err
	}
	err = s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		switch pool, err := s.lockPool(ctx, v.TenantID); {
		case err != nil:
			return err
		case pool.ID == "":
			return s.db.BandwidthPool.Create().SetTenantID(v.TenantID).SetTotalMbps(input.TotalMbps).Exec(ctx)
		case input.TotalMbps < pool.AllottedMbps:
			return fault.At(fault.Conflict, "totalMbps", "BANDWIDTH_BELOW_ALLOTTED", "must be at least the {allotted} that are allotted", pool.AllottedMbps).With("required", pool.AllottedMbps)
		default:
			return pool.Update().SetTotalMbps(input.TotalMbps).Exec(ctx)
		}
	})
	if err != nil {
		return nil, err
	}
	return s.BandwidthPool(ctx)
}

// allot takes from the pool or, with a negative amount, gives back.
func (s *Service) allot(ctx context.Context, tenantID string, mbps int) error {
	if mbps == 0 {
		return nil
	}
	pool, err := s.lockPool(ctx, tenantID)
	if err != nil {
		return err
	}
	if free := pool.TotalMbps - pool.AllottedMbps; mbps > free {
		return fault.At(fault.Conflict, "bandwidthMbps", "NOT_ENOUGH_BANDWIDTH", "needs {needed} more, and the pool has {free} free", mbps, free).
			With("required", mbps).With("available", free).With("next", "setBandwidthPool")
	}
	return pool.Update().AddAllottedMbps(mbps).Exec(ctx)
}

// watchBandwidth tells of a level when it rises.
func (s *Service) watchBandwidth(ctx context.Context) error {
	if err := s.db.AdvisoryLock(ctx, lock.Bandwidth.Of("levels")); err != nil {
		return err
	}
	all, err := s.db.PointOfSale.Query().Where(pointofsale.Active(true), pointofsale.HasTenantWith(tenant.StatusEQ(tenant.StatusACTIVE))).All(ctx)
	used, usedErr := s.usedMbps(ctx, all)
	err = cmp.Or(err, usedErr)
	for _, pos := range all {
		use := &BandwidthUse{pos.BandwidthMbps, used[pos.ID]}
		rise := slices.Index(levels, use.Level()) - slices.Index(levels, BandwidthLevel(pos.ToldLevel))
		if err == nil && rise != 0 {
			err = pos.Update().SetToldLevel(string(use.Level())).Exec(ctx)
		}
		if err == nil && rise > 0 {
			err = s.tellStaff(ctx, pos, true, pos.Name+" is "+map[BandwidthLevel]string{LevelWarning: "near", LevelCritical: "over"}[use.Level()]+" its bandwidth",
				fmt.Sprintf("Its subscriptions add up to %s Mbit/s, and it has been allotted %d. It can still sell more.", use.UsedMbps, use.AllottedMbps))
		}
	}
	return err
}
