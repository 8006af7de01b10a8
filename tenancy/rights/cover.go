package rights

import (
	"slices"
	"time"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// Gift is a change to what somebody holds.
type Gift struct {
	Giver, Before, After []viewer.Holding
	// RegionOf has the region of each site that After names.
	RegionOf map[string]string
	Now      time.Time
}

// Check refuses a change that gives more than the giver holds: another permission, a wider
// scope, a longer time or a higher limit. What is only lent to the giver cannot be given.
func (g Gift) Check() error {
	own := slices.DeleteFunc(slices.Concat(g.Giver, g.Before), func(h viewer.Holding) bool { return h.Delegated })
	for _, given := range g.After {
		if until := given.Period.Until; until != nil && !until.After(g.Now) {
			continue
		}
		for _, p := range given.Permissions {
			// A loan is its lender's gift, unless this change is what lets it through.
			if given.Delegated && slices.ContainsFunc(g.Before, func(h viewer.Holding) bool { return h.Source == given.Source && h.Gives(p) }) {
				continue
			}
			for _, part := range bySite(given) {
				if err := g.covered(p, part, own); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// bySite splits a holding of named sites, since each may have come from another giver.
func bySite(h viewer.Holding) []viewer.Holding {
	if len(h.Scope.SiteIDs) == 0 || len(h.Scope.RegionIDs) > 0 {
		return []viewer.Holding{h}
	}
	parts := make([]viewer.Holding, len(h.Scope.SiteIDs))
	for i := range parts {
		parts[i] = h
		parts[i].Scope.SiteIDs = h.Scope.SiteIDs[i : i+1]
	}
	return parts
}

func (g Gift) covered(p viewer.Permission, given viewer.Holding, own []viewer.Holding) error {
	why := fault.Because("GIFT_NOT_HELD", "which you do not hold")
	for _, held := range own {
		if held.Gives(p) {
			why = g.shortfall(p, held, given)
			if why.Reason == "" {
				return nil
			}
		}
	}
	return fault.New(fault.Forbidden, "PERMISSION_NOT_YOURS_TO_GIVE", "you cannot give {permission}, {shortfall}", p, why).With("permission", p)
}

// shortfall says why a holding does not cover what is given. It has no reason if it does.
func (g Gift) shortfall(p viewer.Permission, held, given viewer.Holding) fault.Cause {
	start := g.Now
	if from := given.Period.From; from != nil && from.After(start) {
		start = *from
	}
	switch {
	case given.SuperAdmin && !held.SuperAdmin:
		return fault.Because("GIFT_AS_SUPER_ADMIN", "as Super Admin, which you are not")
	case !Within(given.Scope, held.Scope, g.RegionOf):
		return fault.Because("GIFT_TOO_WIDE", "in a wider scope than yours")
	case !held.Period.Includes(start), held.Period.Until != nil && (given.Period.Until == nil || given.Period.Until.After(*held.Period.Until)):
		return fault.Because("GIFT_TOO_LONG", "for longer than you hold it")
	case permission.Is(p, permission.Approves) && given.ApprovalLevel > held.ApprovalLevel:
		return fault.Because("GIFT_LEVEL_TOO_HIGH", "with a higher approval level than yours")
	case permission.Is(p, permission.Spends) && !SpendsNoMore(given, held):
		return fault.Because("GIFT_LIMIT_TOO_HIGH", "with a higher spending limit than yours")
	}
	return fault.Cause{}
}

// SpendsNoMore reports whether the inner holding's limit is within the outer's.
func SpendsNoMore(inner, outer viewer.Holding) bool {
	return outer.SpendingLimit == nil || inner.SpendingLimit != nil && outer.MaySpend(*inner.SpendingLimit)
}

// Within reports whether every place of the inner scope is in the outer one.
func Within(inner, outer viewer.Scope, regionOf map[string]string) bool {
	area := viewer.Scope{RegionIDs: outer.RegionIDs, SiteIDs: outer.SiteIDs}
	outside := func(siteID string) bool {
		return !area.Includes(viewer.Place{SiteID: siteID, RegionID: regionOf[siteID]})
	}
	if id := outer.PointOfSaleID; id != nil {
		return inner.PointOfSaleID != nil && *inner.PointOfSaleID == *id
	}
	if outer.Geographic() && (!inner.Geographic() || !subset(inner.RegionIDs, outer.RegionIDs) || slices.ContainsFunc(inner.SiteIDs, outside)) {
		return false
	}
	return len(outer.ProjectIDs) == 0 || len(inner.ProjectIDs) > 0 && subset(inner.ProjectIDs, outer.ProjectIDs)
}

func subset(some, all []string) bool {
	return !slices.ContainsFunc(some, func(id string) bool { return !slices.Contains(all, id) })
}
