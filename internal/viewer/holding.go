package viewer

import (
	"slices"
	"time"

	"github.com/teleops/teleops/internal/money"
)

// Holding is the permissions that come from one source, such as a designation, with the scope
// and limits of that source. Holdings are never merged, so none can borrow another's scope.
type Holding struct {
	// Source names it for people and for the audit trail.
	Source        string
	DesignationID string
	SuperAdmin    bool
	Delegated     bool
	Permissions   []Permission
	Scope         Scope
	Period        Period
	ApprovalLevel int
	// SpendingLimit is nil where there is none.
	SpendingLimit *money.Money
}

// Gives reports whether the holding has any of the permissions.
func (h Holding) Gives(anyOf ...Permission) bool {
	return slices.ContainsFunc(anyOf, func(p Permission) bool { return slices.Contains(h.Permissions, p) })
}

// MaySpend reports whether the amount is within the limit. One in another currency is not.
func (h Holding) MaySpend(amount money.Money) bool {
	limit := h.SpendingLimit
	return limit == nil || limit.Currency == amount.Currency && limit.MinorUnits >= amount.MinorUnits
}

// Period is half-open. A nil end is open.
type Period struct{ From, Until *time.Time }

// Includes reports whether the moment is in the period.
func (p Period) Includes(moment time.Time) bool {
	return (p.From == nil || !moment.Before(*p.From)) && (p.Until == nil || moment.Before(*p.Until))
}

// Scope narrows a holding. An empty list narrows nothing.
type Scope struct {
	// A site is in scope if it is in one of the regions, or is one of the sites.
	RegionIDs  []string `json:"regionIDs,omitempty"  validate:"max=200,unique"`
	SiteIDs    []string `json:"siteIDs,omitempty"    validate:"max=1000,unique"`
	ProjectIDs []string `json:"projectIDs,omitempty" validate:"max=200,unique"`
	// PointOfSaleID goes with none of those.
	PointOfSaleID *string `json:"pointOfSaleID,omitempty"`
	// Categories are of permissions: the functional scope.
	Categories []string `json:"categories,omitempty" validate:"max=100,unique"`
}

// Geographic reports whether the scope names regions or sites.
func (s Scope) Geographic() bool { return len(s.RegionIDs)+len(s.SiteIDs) > 0 }

// Everywhere reports whether the scope has no limit of place or project.
func (s Scope) Everywhere() bool {
	return !s.Geographic() && len(s.ProjectIDs) == 0 && s.PointOfSaleID == nil
}

// Includes reports whether the place is in scope.
func (s Scope) Includes(p Place) bool {
	return (!s.Geographic() || slices.Contains(s.SiteIDs, p.SiteID) || slices.Contains(s.RegionIDs, p.RegionID)) &&
		(len(s.ProjectIDs) == 0 || slices.Contains(s.ProjectIDs, p.ProjectID)) &&
		(s.PointOfSaleID == nil || *s.PointOfSaleID == p.PointOfSaleID)
}

// Place is where some work is. What it lacks is empty.
type Place struct{ SiteID, RegionID, ProjectID, PointOfSaleID string }

// AtPOS is the one place that a point of sale is.
func AtPOS(id string) []Place { return []Place{{PointOfSaleID: id}} }
