package tenancy

import (
	"context"
	"slices"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// HireVendorInput is an offer to another tenant.
type HireVendorInput struct {
	VendorSlug string `validate:"line,max=63"`
	Kind       relationship.Kind
	ParentID   *string
	Terms      *TermsInput
}

// HireVendor offers a relationship, with the caller's tenant as its client.
func (s *Service) HireVendor(ctx context.Context, input HireVendorInput) (*ent.Relationship, error) {
	v, err := viewer.Require(ctx, permission.RelationshipsManage)
	if err != nil {
		return nil, err
	}
	input.VendorSlug = strings.ToLower(strings.TrimSpace(input.VendorSlug))
	faults := validate.Struct(input)
	price := input.Terms.read(input.ParentID != nil, &faults)
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Relationship, error) {
		above, err := s.pathUnder(ctx, v.TenantID, input.ParentID)
		if err != nil {
			return nil, err
		}
		vendorID, err := s.hireable(ctx, input.VendorSlug, above)
		if err != nil {
			return nil, err
		}
		id := ids.New("rel")
		if err := s.Share(ctx, id, Grants{}.Read(v.TenantID, id).Read(vendorID, id, v.TenantID)); err != nil {
			return nil, err
		}
		offered, err := s.db.Relationship.Create().SetID(id).
			SetClientID(v.TenantID).SetVendorID(vendorID).SetVendorSlug(input.VendorSlug).SetNillableParentID(input.ParentID).
			SetKind(input.Kind).SetStatus(relationship.StatusPROPOSED).SetLevel(len(above)).SetClientPath(above).Save(ctx)
		if store.IsDuplicate(err) {
			return nil, fault.At(fault.Conflict, "vendorSlug", "is your vendor at this place in the chain already, or has your offer")
		}
		if err != nil {
			return nil, err
		}
		_, err = s.propose(ctx, v, offered, price)
		return offered, err
	})
}

// pathUnder returns the tenants from the top of the chain down to the one who is hiring.
func (s *Service) pathUnder(ctx context.Context, hirerID string, parentID *string) ([]string, error) {
	if parentID == nil {
		return []string{hirerID}, nil
	}
	parent, err := s.db.Relationship.Lock(ctx, *parentID)
	switch {
	case err != nil:
		return nil, err
	case parent.VendorID != hirerID:
		return nil, fault.At(fault.Forbidden, "parentID", "must be a relationship in which you are the vendor")
	case parent.Status != relationship.StatusACTIVE:
		return nil, fault.At(fault.Conflict, "parentID", "is %s, and must be ACTIVE", parent.Status)
	}
	return fullPath(parent), nil
}

func (s *Service) hireable(ctx context.Context, slug string, above []string) (string, error) {
	id, err := s.db.Tenant.Query().Where(tenant.Slug(slug)).OnlyID(system.Context(ctx))
	if ent.IsNotFound(err) {
		return "", fault.At(fault.NotFound, "vendorSlug", "is no tenant's slug")
	}
	if slices.Contains(above, id) {
		return "", fault.At(fault.Conflict, "vendorSlug", "is in this chain already, and no tenant can be in one twice")
	}
	return id, err
}

// activate shows the vendor to every client above it.
func (s *Service) activate(ctx context.Context, r *ent.Relationship) error {
	grants := Grants{}
	for _, clientID := range r.ClientPath {
		grants.Read(clientID, r.ID, r.VendorID)
	}
	if err := s.Share(ctx, r.ID, grants); err != nil {
		return err
	}
	return r.Update().SetStatus(relationship.StatusACTIVE).Exec(ctx)
}

func fullPath(r *ent.Relationship) []string { return slices.Concat(r.ClientPath, []string{r.VendorID}) }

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
