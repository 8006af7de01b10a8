package tenancy

import (
	"context"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/grant"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
)

// Grants collects who is to see which rows, for Share.
type Grants map[grantKey]bool

type grantKey struct{ tenantID, resourceID string }

// Read lets the tenant read the rows.
func (g Grants) Read(tenantID string, resourceIDs ...string) Grants {
	for _, id := range resourceIDs {
		if key := (grantKey{tenantID, id}); !g[key] {
			g[key] = false
		}
	}
	return g
}

// Write lets the tenant read and change the row.
func (g Grants) Write(tenantID, resourceID string) Grants {
	g[grantKey{tenantID, resourceID}] = true
	return g
}

// Share stores grants on work or vendors, and lets each circle's corporate read what the
// circle does. The caller has checked that they are due. A row that is guarded by grants
// needs its own before it can be inserted.
func (s *Service) Share(ctx context.Context, sourceID string, grants Grants) error {
	byTenant := map[string][]string{}
	var tenantIDs []string
	for key := range grants {
		if byTenant[key.tenantID] == nil {
			tenantIDs = append(tenantIDs, key.tenantID)
		}
		byTenant[key.tenantID] = append(byTenant[key.tenantID], key.resourceID)
	}
	circles, err := s.db.Tenant.Query().
		Where(relay.AnyOf(tenant.FieldID, tenantIDs), tenant.CorporateIDNotNil()).All(system.Context(ctx))
	if err != nil {
		return err
	}
	for _, circle := range circles {
		grants.Read(*circle.CorporateID, byTenant[circle.ID]...)
	}
	return s.grant(ctx, sourceID, grants)
}

func (s *Service) grant(ctx context.Context, sourceID string, grants Grants) error {
	builders := make([]*ent.GrantCreate, 0, len(grants))
	for key, writable := range grants {
		builders = append(builders,
			s.db.Grant.Create().SetTenantID(key.tenantID).SetResourceID(key.resourceID).SetSourceID(sourceID).SetWritable(writable))
	}
	for batch := range slices.Chunk(builders, 1000) {
		err := s.db.Grant.CreateBulk(batch...).
			OnConflictColumns(grant.FieldTenantID, grant.FieldResourceID, grant.FieldSourceID).DoNothing().Exec(system.Context(ctx))
		if err != nil {
			return err
		}
	}
	return nil
}

// Unshare removes the grants that came from the sources.
func (s *Service) Unshare(ctx context.Context, sourceIDs []string) error {
	_, err := s.db.Grant.Delete().Where(relay.AnyOf(grant.FieldSourceID, sourceIDs)).Exec(system.Context(ctx))
	return err
}
