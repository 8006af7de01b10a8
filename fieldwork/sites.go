package fieldwork

import (
	"cmp"
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

// CreateSite adds a site to the caller's tenant.
func (s *Service) CreateSite(ctx context.Context, input ent.CreateSiteInput) (*ent.Site, error) {
	v, err := viewer.Require(ctx, permission.SitesManage)
	if err != nil {
		return nil, err
	}
	if faults := input.Check(); faults != nil {
		return nil, faults.Err()
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Site, error) {
		ctx, err := s.mayPutIn(ctx, "", input.RegionID)
		if err != nil {
			return nil, err
		}
		return checkSaved(s.db.Site.Create().SetTenantID(v.TenantID).SetInput(input).Save(ctx))
	})
}

// UpdateSite changes one of the caller's own sites.
func (s *Service) UpdateSite(ctx context.Context, id string, input ent.UpdateSiteInput) (*ent.Site, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Site, error) {
		current, err := s.db.Site.Lock(ctx, id)
		if err != nil {
			return nil, err
		}
		if faults := input.Check(); faults != nil {
			return nil, faults.Err()
		}
		if input.RegionID != nil || input.ClearRegion {
			if _, err := s.mayPutIn(ctx, id, input.RegionID); err != nil {
				return nil, err
			}
		}
		return checkSaved(current.Update().SetInput(input).Save(ctx))
	})
}

// mayPutIn wants a site's region to be the caller's own, and the site to be in their scope there.
func (s *Service) mayPutIn(ctx context.Context, siteID string, regionID *string) (context.Context, error) {
	if regionID != nil {
		if region, err := s.db.Region.Get(ctx, *regionID); err != nil || region.TenantID != viewer.From(ctx).TenantID {
			return nil, cmp.Or[error](err, fault.At(fault.Forbidden, "regionID", "must be one of your own regions"))
		}
	}
	return access.InScope(ctx, []viewer.Place{{SiteID: siteID, RegionID: relay.Deref(regionID)}}, permission.SitesManage)
}

const noPosition = "and longitude are both 0, which stands for no position"

func checkSaved(saved *ent.Site, err error) (*ent.Site, error) {
	if err == nil && saved.Latitude == 0 && saved.Longitude == 0 {
		return nil, fault.Invalid("latitude", noPosition)
	}
	return saved, store.Taken(err, "code", "is the code of another of your sites")
}

// SiteOwner returns the site's tenant to that tenant and its corporate. To a subcontractor
// it would tell who is at the top of the chain.
func SiteOwner(ctx context.Context, site *ent.Site) (*ent.Tenant, error) {
	owner, err := site.Tenant(ctx)
	if err != nil || !tenancy.Oversees(viewer.From(ctx), owner) {
		return nil, err
	}
	return owner, nil
}
