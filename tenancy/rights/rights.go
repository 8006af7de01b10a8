// Package rights is the formula for what a member may do. It has no database.
//
//	rights = (designations' permissions + extras + what is delegated − restrictions), each within its own scope
package rights

import (
	"maps"
	"slices"
	"time"

	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// Member is all that decides one member's rights.
type Member struct {
	Name         string
	Active       bool
	Roles        []Role
	Extras       []viewer.Permission
	ExtrasScope  viewer.Scope
	SiteGrants   []SiteGrant
	Restrictions []viewer.Permission
	Loans        []Loan
}

// Role is an appointment: its designation as a holding, and the overrides.
type Role struct {
	viewer.Holding
	Added, Removed []viewer.Permission
}

// SiteGrant is extras at one site.
type SiteGrant struct {
	SiteID      string
	Permissions []viewer.Permission
}

// Loan is a delegation to the member. The lender's own loans do not pass on.
type Loan struct {
	Lender      Member
	Permissions []viewer.Permission
	Period      viewer.Period
}

// Verdict is what one source does about one permission.
type Verdict string

// The verdicts. graph/sdl describes them.
const (
	Granted      Verdict = "GRANTED"
	Inactive     Verdict = "INACTIVE"
	Restricted   Verdict = "RESTRICTED"
	Overridden   Verdict = "OVERRIDDEN"
	OutOfScope   Verdict = "OUT_OF_SCOPE"
	OutOfPeriod  Verdict = "OUT_OF_PERIOD"
	NotTheLender Verdict = "LENDER_LACKS_IT"
)

// Source is a holding, with what it names and does not give.
type Source struct {
	viewer.Holding
	Withheld map[viewer.Permission]Verdict
}

func (s *Source) withhold(verdict Verdict, applies func(viewer.Permission) bool) {
	s.Permissions = slices.DeleteFunc(s.Permissions, func(p viewer.Permission) bool {
		if applies(p) {
			s.Withheld[p] = verdict
		}
		return applies(p)
	})
}

func among(permissions []viewer.Permission) func(viewer.Permission) bool {
	return func(p viewer.Permission) bool { return slices.Contains(permissions, p) }
}

func newSource(h viewer.Holding, permissions ...[]viewer.Permission) Source {
	h.Permissions = slices.Concat(permissions...)
	slices.Sort(h.Permissions)
	h.Permissions = slices.Compact(h.Permissions)
	s := Source{h, map[viewer.Permission]Verdict{}}
	s.withhold(OutOfScope, func(p viewer.Permission) bool {
		switch {
		case len(h.Scope.Categories) > 0 && !slices.Contains(h.Scope.Categories, p.Category()):
			return true
		case h.Scope.PointOfSaleID != nil:
			return permission.Is(p, permission.WholeTenant|permission.Placed) && !permission.Is(p, permission.AtPOS)
		}
		return !h.Scope.Everywhere() && permission.Is(p, permission.WholeTenant)
	})
	return s
}

// Sources returns all that gives the member anything, at any time. All is every permission
// that exists in the tenant.
func (m Member) Sources(all []viewer.Permission) []Source {
	sources := m.ownSources(all)
	for _, loan := range m.Loans {
		sources = append(sources, loan.sources(all)...)
	}
	for i := range sources {
		sources[i].withhold(Restricted, among(m.Restrictions))
		sources[i].withhold(Inactive, func(viewer.Permission) bool { return !m.Active })
	}
	return sources
}

func (m Member) ownSources(all []viewer.Permission) (sources []Source) {
	var lowestLimit *money.Money
	for _, role := range m.Roles {
		if role.SuperAdmin {
			role.Permissions = all
		}
		source := newSource(role.Holding, role.Permissions, role.Added)
		source.withhold(Overridden, among(role.Removed))
		sources = append(sources, source)
		if limit := role.SpendingLimit; limit != nil && (lowestLimit == nil || limit.MinorUnits < lowestLimit.MinorUnits) {
			lowestLimit = limit
		}
	}
	if len(m.Extras) > 0 {
		sources = append(sources, newSource(viewer.Holding{Source: "Extras", Scope: m.ExtrasScope, SpendingLimit: lowestLimit}, m.Extras))
	}
	return append(sources, m.siteSources()...)
}

// siteSources has one source for each permission, so that a thousand grants make a few conditions in a query.
func (m Member) siteSources() (sources []Source) {
	sites := map[viewer.Permission][]string{}
	for _, grant := range m.SiteGrants {
		for _, p := range grant.Permissions {
			sites[p] = append(sites[p], grant.SiteID)
		}
	}
	for _, p := range slices.Sorted(maps.Keys(sites)) {
		sources = append(sources, newSource(viewer.Holding{Source: "Site grant", Scope: viewer.Scope{SiteIDs: sites[p]}}, []viewer.Permission{p}))
	}
	return sources
}

func (l Loan) sources(all []viewer.Permission) (sources []Source) {
	l.Lender.Loans = nil
	lacking := newSource(viewer.Holding{Source: "Delegation from " + l.Lender.Name, Delegated: true}, l.Permissions)
	var held []viewer.Permission
	for _, own := range l.Lender.Sources(all) {
		lent := own.Holding
		lent.Source, lent.Delegated, lent.SuperAdmin = lacking.Source+" ("+own.Source+")", true, false
		lent.Period = overlap(lent.Period, l.Period)
		lent.Permissions = slices.DeleteFunc(lent.Permissions, func(p viewer.Permission) bool { return !slices.Contains(l.Permissions, p) })
		held = append(held, lent.Permissions...)
		sources = append(sources, newSource(lent, lent.Permissions))
	}
	lacking.Permissions = slices.DeleteFunc(lacking.Permissions, among(held))
	lacking.withhold(NotTheLender, among(l.Permissions))
	return append(sources, lacking)
}

func overlap(a, b viewer.Period) viewer.Period {
	if b.From != nil && (a.From == nil || b.From.After(*a.From)) {
		a.From = b.From
	}
	if b.Until != nil && (a.Until == nil || b.Until.Before(*a.Until)) {
		a.Until = b.Until
	}
	return a
}

// Holdings returns the sources that give something.
func Holdings(sources []Source) (holdings []viewer.Holding) {
	for _, s := range sources {
		if len(s.Permissions) > 0 {
			holdings = append(holdings, s.Holding)
		}
	}
	return holdings
}

// InForce returns those of the holdings whose period includes the moment.
func InForce(holdings []viewer.Holding, now time.Time) []viewer.Holding {
	return slices.DeleteFunc(slices.Clone(holdings), func(h viewer.Holding) bool { return !h.Period.Includes(now) })
}

// Judge returns the source's verdict on a permission, or "" if it has nothing to do with it.
// Each of the places is the same site, under one of its projects; with none, any scope will do.
func (s Source) Judge(p viewer.Permission, places []viewer.Place, now time.Time) Verdict {
	switch {
	case !s.Gives(p):
		return s.Withheld[p]
	case !s.Period.Includes(now):
		return OutOfPeriod
	case len(places) > 0 && permission.Is(p, permission.Placed|permission.AtPOS) && !slices.ContainsFunc(places, s.Scope.Includes):
		return OutOfScope
	}
	return Granted
}
