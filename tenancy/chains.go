package tenancy

import (
	"context"
	"slices"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
)

var (
	openStatuses    = []relationship.Status{relationship.StatusPENDING_APPROVAL, relationship.StatusINVITED}
	runningStatuses = []relationship.Status{relationship.StatusACTIVE, relationship.StatusSUSPENDED}
	liveStatuses    = slices.Concat(openStatuses, runningStatuses)
)

func isOpen(r *ent.Relationship) bool { return slices.Contains(openStatuses, r.Status) }
func isLive(r *ent.Relationship) bool { return slices.Contains(liveStatuses, r.Status) }

func hasExpired(r *ent.Relationship) bool {
	return r.ExpiresAt != nil && r.ExpiresAt.Before(time.Now())
}

func requireStatus(r *ent.Relationship, allowed ...relationship.Status) error {
	status := r.Status
	if hasExpired(r) { // The sweep may not have come yet.
		status = relationship.StatusEXPIRED
	}
	if !slices.Contains(allowed, status) {
		return fault.New(fault.Conflict, "RELATIONSHIP_STATUS_WRONG", "the relationship is {status}, and must be {allowed}", status, fault.OneOf(allowed)).With("status", status)
	}
	return nil
}

// lockChainAt returns a relationship that the caller may read, once no other change to its chain
// is under way. Nothing can then be hung under a link, or handed through it, while it is ended.
func (s *Service) lockChainAt(ctx context.Context, id string) (*ent.Relationship, error) {
	return s.holdChainAt(ctx, id, s.db.AdvisoryLock)
}

// SteadyRelationship returns a relationship whose chain stays as it is until the transaction ends.
func (s *Service) SteadyRelationship(ctx context.Context, id string) (*ent.Relationship, error) {
	return s.holdChainAt(ctx, id, s.db.AdvisoryLockShared)
}

func (s *Service) holdChainAt(ctx context.Context, id string, take func(context.Context, lock.Name) error) (*ent.Relationship, error) {
	r, err := s.db.Relationship.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	if err := take(ctx, lock.Chain.Of(r.ChainID)); err != nil {
		return nil, err
	}
	return s.db.Relationship.Get(ctx, id)
}

// above returns the relationships that one hangs under, nearest first. The caller may not see them.
func (s *Service) above(ctx context.Context, r *ent.Relationship) (line []*ent.Relationship, err error) {
	candidates, err := s.db.Relationship.Query().
		Where(relationship.ChainID(r.ChainID), relay.AnyOf(relationship.FieldVendorID, r.ClientPath)).All(system.Context(ctx))
	byID := relay.Index(candidates, (*ent.Relationship).NodeID)
	for r = byID[relay.Deref(r.ParentID)]; r != nil; r = byID[relay.Deref(r.ParentID)] {
		line = append(line, r)
	}
	return line, err
}

// below returns the live relationships that hang under one, at any depth.
func (s *Service) below(ctx context.Context, r *ent.Relationship) ([]*ent.Relationship, error) {
	deeper, err := s.db.Relationship.Query().
		Where(relationship.ChainID(r.ChainID), relationship.LevelGT(r.Level), relationship.StatusIn(liveStatuses...)).
		Order(relationship.ByLevel()).All(system.Context(ctx))
	reached := map[string]bool{r.ID: true}
	return slices.DeleteFunc(deeper, func(d *ent.Relationship) bool {
		reached[d.ID] = reached[*d.ParentID]
		return !reached[d.ID]
	}), err
}

// RequireWorking refuses if any link of a line, from a vendor's own upward, is not active, or
// its client has been deleted.
func (s *Service) RequireWorking(ctx context.Context, line []*ent.Relationship) error {
	clients := relay.Distinct(line, func(r *ent.Relationship) string { return r.ClientID })
	deleted, err := s.db.Tenant.Query().Where(relay.AnyOf(tenant.FieldID, clients), tenant.StatusEQ(tenant.StatusCANCELLED)).Exist(system.Context(ctx))
	if err != nil {
		return err
	}
	if deleted || slices.ContainsFunc(line, func(r *ent.Relationship) bool { return r.Status != relationship.StatusACTIVE }) {
		return errChainNotActive()
	}
	return nil
}

func errChainNotActive() error {
	return fault.New(fault.Conflict, "CHAIN_NOT_ACTIVE", "your relationship with your client, or one above it, is not active").With("status", relationship.StatusSUSPENDED)
}

// RequireRight refuses unless the relationship gives its vendor the right.
func RequireRight(r *ent.Relationship, right stored.VendorRight) error {
	if !slices.Contains(r.Rights, right) {
		return fault.New(fault.Forbidden, "VENDOR_RIGHT_MISSING", "your client has not given you the right {right}", right).With("right", right)
	}
	return nil
}

func fullPath(r *ent.Relationship) []string {
	if r.VendorID == nil {
		return r.ClientPath
	}
	return slices.Concat(r.ClientPath, []string{*r.VendorID})
}

func isParty(v *viewer.Viewer, r *ent.Relationship) bool {
	return v.TenantID == r.ClientID || v.TenantID == relay.Deref(r.VendorID)
}

// StatusReason returns it to the two parties and the operators.
func StatusReason(ctx context.Context, r *ent.Relationship) *string {
	if v := viewer.From(ctx); v != nil && (v.Operator || isParty(v, r)) {
		return r.StatusReason
	}
	return nil
}

// Path returns the chain down to the relationship's vendor, from the caller's direct client
// onward. The caller may know a tenant further up by other means, and must still not learn
// that it is in this chain.
func (s *Service) Path(ctx context.Context, r *ent.Relationship) ([]*ent.Tenant, error) {
	v, err := viewer.Require(ctx)
	if err != nil {
		return nil, err
	}
	known, err := relay.Shared(ctx, r, "path", func(ctx context.Context, all []*ent.Relationship) (map[string]*ent.Tenant, error) {
		var wanted []string
		for _, r := range all {
			wanted = append(wanted, fullPath(r)...)
		}
		tenants, err := s.db.Tenant.Query().Where(relay.AnyOf(tenant.FieldID, wanted)).All(ctx)
		return relay.Index(tenants, (*ent.Tenant).NodeID), err
	})
	if err != nil {
		return nil, err
	}
	path := fullPath(r)
	own := slices.IndexFunc(path, func(id string) bool { return Oversees(v, known[id]) })
	var shown []*ent.Tenant
	for _, id := range path[max(own-1, 0):] {
		if known[id] != nil {
			shown = append(shown, known[id])
		}
	}
	return shown, nil
}

// Oversees reports whether the tenant is the caller's own, or one of its circles.
func Oversees(v *viewer.Viewer, t *ent.Tenant) bool {
	return t != nil && (t.ID == v.TenantID || relay.Deref(t.CorporateID) == v.TenantID)
}
