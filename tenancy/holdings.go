package tenancy

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/appointment"
	"github.com/teleops/teleops/ent/custompermission"
	"github.com/teleops/teleops/ent/delegation"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy/rights"
)

// catalogue is every permission that exists in a tenant.
type catalogue []viewer.Permission

func (s *Service) catalogueOf(ctx context.Context, tenantID string, platform bool) (catalogue, error) {
	own, err := s.db.CustomPermission.Query().Where(custompermission.TenantID(tenantID)).
		Select(custompermission.FieldName).Strings(system.Context(ctx))
	all := asText[viewer.Permission](own)
	for _, d := range permission.BuiltIn(platform) {
		all = append(all, d.Name)
	}
	return all, err
}

func (c catalogue) check(path string, names []string, faults *fault.Fields) {
	for i, name := range names {
		if !slices.Contains(c, viewer.Permission(name)) {
			faults.Add(fmt.Sprintf("%s.%d", path, i), "PERMISSION_UNKNOWN", "is {permission}, which is not among `permissions`", fault.Quoted(name))
		}
	}
}

// checkScope passes over nil. The API has checked that the caller may read each id.
func (c catalogue) checkScope(path string, scope *viewer.Scope, faults *fault.Fields) {
	if scope == nil {
		return
	}
	if scope.Everywhere() && len(scope.Categories) == 0 {
		faults.Add(path, "SCOPE_EMPTY", "limits nothing: leave it out if the whole tenant is meant")
	}
	ofKind := func(field, prefix string, list []string) {
		if at := slices.IndexFunc(list, func(id string) bool { return !ids.Is(id, prefix) }); at >= 0 {
			faults.Add(fmt.Sprintf("%s.%s.%d", path, field, at), "SCOPE_ID_INVALID", "must be the id of a {kind}", prefix)
		}
	}
	ofKind("regionIDs", "region", scope.RegionIDs)
	ofKind("siteIDs", "site", scope.SiteIDs)
	ofKind("projectIDs", "project", scope.ProjectIDs)
	if id := scope.PointOfSaleID; id != nil && (!ids.Is(*id, "pos") || scope.Geographic() || len(scope.ProjectIDs) > 0) {
		faults.Add(path+".pointOfSaleID", "SCOPE_MIXES_POINT_OF_SALE", "must be the id of a point of sale, and go with no regions, sites or projects")
	}
	for i, category := range scope.Categories {
		if !slices.ContainsFunc(c, func(p viewer.Permission) bool { return p.Category() == category }) {
			faults.Add(fmt.Sprintf("%s.categories.%d", path, i), "PERMISSION_CATEGORY_UNKNOWN", "is {category}, which is the category of no permission", fault.Quoted(category))
		}
	}
}

func withRoles(query *ent.MemberQuery) {
	query.WithAppointments(func(q *ent.AppointmentQuery) { q.Order(appointment.ByID()).WithDesignation() }).WithSiteGrants()
}

// factsOfMembers loads what decides each member's rights, by the member's id.
func (s *Service) factsOfMembers(ctx context.Context, memberIDs []string) (map[string]rights.Member, error) {
	ctx = system.Context(ctx)
	query := s.db.Member.Query().Where(relay.AnyOf(member.FieldID, memberIDs))
	withRoles(query)
	members, err := query.All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the members' roles: %w", err)
	}
	loans, err := s.db.Delegation.Query().Where(relay.AnyOf(delegation.FieldDelegateID, memberIDs), delegation.EndsAtGT(time.Now())).
		Order(delegation.ByID()).WithLender(withRoles).All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load what is delegated to the members: %w", err)
	}
	all := map[string]rights.Member{}
	for _, m := range members {
		all[m.ID] = ownFacts(m)
	}
	for _, d := range loans {
		facts := all[d.DelegateID]
		facts.Loans = append(facts.Loans, rights.Loan{
			Lender: ownFacts(d.Edges.Lender), Permissions: asText[viewer.Permission](d.Permissions),
			Period: viewer.Period{From: &d.StartsAt, Until: &d.EndsAt},
		})
		all[d.DelegateID] = facts
	}
	return all, nil
}

func ownFacts(m *ent.Member) rights.Member {
	facts := rights.Member{
		Name: m.Email, Active: m.Status == member.StatusACTIVE, ExtrasScope: *cmp.Or(m.ExtrasScope, &viewer.Scope{}),
		Extras: asText[viewer.Permission](m.Extras), Restrictions: asText[viewer.Permission](m.Restrictions),
	}
	for _, a := range m.Edges.Appointments {
		h := overridden(holdingOfDesignation(a.Edges.Designation), a)
		h.Scope, h.Period = *cmp.Or(a.Scope, &viewer.Scope{}), viewer.Period{From: a.StartsAt, Until: a.EndsAt}
		facts.Roles = append(facts.Roles,
			rights.Role{Holding: h, Added: asText[viewer.Permission](a.Added), Removed: asText[viewer.Permission](a.Removed)})
	}
	for _, g := range m.Edges.SiteGrants {
		facts.SiteGrants = append(facts.SiteGrants, rights.SiteGrant{SiteID: g.SiteID, Permissions: asText[viewer.Permission](g.Permissions)})
	}
	return facts
}

func overridden(h viewer.Holding, a *ent.Appointment) viewer.Holding {
	h.ApprovalLevel, h.SpendingLimit = *cmp.Or(a.ApprovalLevel, &h.ApprovalLevel), cmp.Or(a.SpendingLimit, h.SpendingLimit)
	return h
}

func holdingOfDesignation(d *ent.Designation) viewer.Holding {
	return viewer.Holding{
		Source: d.Name, DesignationID: d.ID, SuperAdmin: d.SuperAdmin, Permissions: asText[viewer.Permission](d.Permissions),
		ApprovalLevel: d.ApprovalLevel, SpendingLimit: d.SpendingLimit,
	}
}

func (s *Service) sourcesOf(ctx context.Context, memberID, tenantID string, platform bool) ([]rights.Source, error) {
	facts, err := s.factsOfMembers(ctx, []string{memberID})
	if err != nil {
		return nil, err
	}
	all, err := s.catalogueOf(ctx, tenantID, platform)
	return facts[memberID].Sources(all), err
}

// checkGift refuses a change from before to after that gives more than the caller holds.
func (s *Service) checkGift(ctx context.Context, before, after []viewer.Holding) error {
	regionOf, err := s.regionsOf(ctx, after)
	return cmp.Or(err, rights.Gift{Giver: viewer.From(ctx).Holdings, Before: before, After: after, RegionOf: regionOf, Now: time.Now()}.Check())
}

func (s *Service) regionsOf(ctx context.Context, holdings []viewer.Holding) (map[string]string, error) {
	var named []string
	for _, h := range holdings {
		named = append(named, h.Scope.SiteIDs...)
	}
	sites, err := s.db.Site.Query().Where(relay.AnyOf(site.FieldID, named)).All(system.Context(ctx))
	regionOf := map[string]string{}
	for _, found := range sites {
		regionOf[found.ID] = relay.Deref(found.RegionID)
	}
	return regionOf, err
}

// rightsChange is a change to a tenant's rights that is under way.
type rightsChange struct {
	*viewer.Viewer
	known catalogue
}

// changeRights is the one way in which rights change. It takes a tenant's changes one at a time,
// and judges each by what the caller holds when its turn comes.
func changeRights[T any](ctx context.Context, s *Service, anyOf []viewer.Permission, work func(context.Context, rightsChange) (T, error)) (T, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (result T, err error) {
		v, err := viewer.Require(ctx, anyOf...)
		if err != nil {
			return result, err
		}
		if err := s.db.AdvisoryLock(ctx, lock.Rights.Of(v.TenantID)); err != nil {
			return result, err
		}
		// The row gets its new stamp at the end. Its lock is taken now, since it ranks before those of billing, which the work may take.
		if _, err := s.db.Tenant.Lock(system.Context(ctx), v.TenantID); err != nil {
			return result, err
		}
		if ctx, err = s.WithCurrentRights(ctx); err != nil {
			return result, err
		}
		if v, err = viewer.Require(ctx, anyOf...); err != nil {
			return result, err
		}
		managers, managersErr := s.PointOfSaleManagers(ctx, v.TenantID)
		known, err := s.catalogueOf(ctx, v.TenantID, v.Operator)
		if err := cmp.Or(managersErr, err); err != nil {
			return result, err
		}
		if result, err = work(ctx, rightsChange{v, known}); err != nil {
			return result, err
		}
		return result, cmp.Or(s.keepManagers(ctx, v.TenantID, managers), s.restamp(ctx, v.TenantID))
	})
}

// changeRightsOnce is changeRights for a mutation that takes an idempotency key.
func changeRightsOnce[T any](ctx context.Context, s *Service, key string, anyOf []viewer.Permission, work func(context.Context, rightsChange) (T, error)) (T, error) {
	if _, err := viewer.Require(ctx, anyOf...); err != nil {
		var none T
		return none, err
	}
	return store.Once(ctx, s.db, key, func(ctx context.Context) (T, error) { return changeRights(ctx, s, anyOf, work) })
}

// restamp makes every server load the tenant's rights again, and open streams look at once.
// It comes after the change, so that nothing older is ever cached under the new stamp.
func (s *Service) restamp(ctx context.Context, tenantID string) error {
	return cmp.Or(s.db.Tenant.UpdateOneID(tenantID).SetRightsStamp(rand.Text()).Exec(system.Context(ctx)), s.db.Announce(ctx, tenantID))
}
