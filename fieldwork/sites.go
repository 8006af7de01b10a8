package fieldwork

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/sector"
	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/ent/sitesector"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

// CreateSiteInput is a new site.
type CreateSiteInput struct {
	Code, Name           string
	Latitude, Longitude  float64
	RadiusMeters         *float64
	Boundary             []*geo.Point
	Website              *string
	RegionID, IndustryID *string
	SectorIDs            []string
}

// UpdateSiteInput changes what is given.
type UpdateSiteInput struct {
	Code                           *string  `validate:"omitnil,line,max=200"`
	Name                           *string  `validate:"omitnil,line,max=200"`
	Latitude                       *float64 `validate:"omitnil,min=-90,max=90"`
	Longitude                      *float64 `validate:"omitnil,min=-180,max=180"`
	RadiusMeters                   *float64 `validate:"omitnil,min=1,max=50000"`
	Boundary                       []*geo.Point
	Website                        *string
	RegionID, IndustryID           *string
	SectorIDs                      []string `validate:"max=5,unique"`
	ClearRadiusMeters, ClearRegion bool
	ClearIndustry                  bool
}

const (
	noPosition = "and longitude are both 0, which stands for no position"
	takenCode  = "is the code of another of your sites"
)

func pointOf(s *ent.Site) geo.Point { return geo.Point{Latitude: s.Latitude, Longitude: s.Longitude} }

// CreateSite adds a site to the caller's tenant.
func (s *Service) CreateSite(ctx context.Context, input CreateSiteInput) (*ent.Site, error) {
	v, err := viewer.Require(ctx, permission.SitesManage)
	if err != nil {
		return nil, err
	}
	return s.saveSite(ctx, func(context.Context) (*ent.Site, error) { return &ent.Site{TenantID: v.TenantID}, nil }, UpdateSiteInput{
		Code: &input.Code, Name: &input.Name, Latitude: &input.Latitude, Longitude: &input.Longitude, RadiusMeters: input.RadiusMeters,
		Boundary: input.Boundary, Website: input.Website, RegionID: input.RegionID, IndustryID: input.IndustryID, SectorIDs: input.SectorIDs,
	})
}

// UpdateSite changes one of the caller's own sites.
func (s *Service) UpdateSite(ctx context.Context, id string, input UpdateSiteInput) (*ent.Site, error) {
	return s.saveSite(ctx, func(ctx context.Context) (*ent.Site, error) { return s.db.Site.Lock(ctx, id) }, input)
}

func (s *Service) saveSite(ctx context.Context, load func(context.Context) (*ent.Site, error), input UpdateSiteInput) (*ent.Site, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Site, error) {
		current, err := load(ctx)
		if err != nil {
			return nil, err
		}
		wanted, faults := input.applyTo(*current)
		if err := faults.Err(); err != nil {
			return nil, err
		}
		if ctx, err = s.mayPut(ctx, current, wanted, input.RegionID); err != nil {
			return nil, err
		}
		if input.ClearIndustry {
			wanted.IndustryID, input.SectorIDs = nil, []string{}
		} else if wanted.IndustryID, err = s.industryOf(ctx, current, input); err != nil {
			return nil, err
		}
		if err := s.storeSites(ctx, []*ent.Site{wanted}); err != nil {
			return nil, store.Taken(err, "code", "SITE_CODE_TAKEN", takenCode)
		}
		if current.ID == "" {
			err = s.tenancy.Plans.Claim(ctx, wanted.TenantID, tenancy.MeterSites)
		}
		if err := cmp.Or(err, s.setSectors(ctx, wanted, input.SectorIDs)); err != nil {
			return nil, err
		}
		return s.db.Site.Get(system.Context(ctx), wanted.ID) // A writer may lack the permission to read.
	})
}

// applyTo returns the site as the input would leave it.
func (input UpdateSiteInput) applyTo(s ent.Site) (*ent.Site, fault.Fields) {
	validate.Trim(input.Code, input.Name)
	faults := validate.Struct(input)
	s.Code, s.Name = *cmp.Or(input.Code, &s.Code), *cmp.Or(input.Name, &s.Name)
	s.Latitude, s.Longitude = *cmp.Or(input.Latitude, &s.Latitude), *cmp.Or(input.Longitude, &s.Longitude)
	if pointOf(&s) == (geo.Point{}) {
		faults.Add("latitude", "POSITION_IS_ZERO", noPosition)
	}
	if input.RadiusMeters != nil || input.ClearRadiusMeters {
		s.RadiusMeters = input.RadiusMeters
	}
	if input.RegionID != nil || input.ClearRegion {
		s.RegionID = input.RegionID
	}
	if input.Boundary != nil {
		s.Boundary = input.Boundary
	}
	var err error
	if len(s.Boundary) > 0 && faults == nil {
		if s.Boundary, err = geo.NewBoundary(s.Boundary, pointOf(&s)); err != nil {
			faults.AddError("boundary", err)
		}
	}
	if input.Website != nil {
		if s.Website, err = webAddress(*input.Website); err != nil {
			faults.AddError("website", err)
		}
	}
	return &s, faults
}

// webAddress returns nil for a blank one. It lets through nothing that a page could run when it shows a link.
func webAddress(text string) (address *string, err error) {
	if text = strings.TrimSpace(text); text == "" {
		return address, nil
	}
	if scheme, _, found := strings.Cut(text, "://"); !found || strings.ContainsAny(scheme, "/?") {
		text = "https://" + strings.TrimPrefix(text, "//")
	}
	parsed, err := url.Parse(text)
	if err != nil || parsed.Scheme != "https" && parsed.Scheme != "http" || parsed.Hostname() == "" || parsed.User != nil {
		return nil, fault.Because("WEBSITE_INVALID", "must be a web address such as example.org/site, with no password in it")
	}
	text = parsed.Scheme + text[len(parsed.Scheme):]
	return &text, site.WebsiteValidator(text)
}

// mayPut wants a new region to be the caller's own, and the site to be in their scope there.
func (s *Service) mayPut(ctx context.Context, current, wanted *ent.Site, newRegionID *string) (context.Context, error) {
	if newRegionID != nil {
		if region, err := s.db.Region.Get(ctx, *newRegionID); err != nil || region.TenantID != wanted.TenantID {
			return nil, cmp.Or[error](err, fault.At(fault.Forbidden, "regionID", "NOT_OWN_REGION", "must be one of your own regions"))
		}
	}
	if current.ID != "" && relay.Deref(current.RegionID) == relay.Deref(wanted.RegionID) { // Locking it has shown that it is in scope.
		return access.InScope(ctx, nil, permission.SitesManage)
	}
	return access.InScope(ctx, placesOf(nil, wanted), permission.SitesManage)
}

// industryOf returns the industry that the site is to have, if all its sectors would be of that.
func (s *Service) industryOf(ctx context.Context, current *ent.Site, input UpdateSiteInput) (*string, error) {
	wanted := input.SectorIDs
	if wanted == nil && input.IndustryID != nil && current.ID != "" {
		var err error
		if wanted, err = current.QuerySectors().IDs(ctx); err != nil {
			return nil, err
		}
	}
	industryID := cmp.Or(input.IndustryID, current.IndustryID)
	if len(wanted) == 0 {
		return industryID, nil
	}
	sectors, err := s.db.Sector.Query().Where(relay.AnyOf(sector.FieldID, wanted)).All(ctx)
	for _, found := range sectors {
		industryID = cmp.Or(industryID, &found.IndustryID)
	}
	if err == nil && (len(sectors) < len(wanted) || slices.ContainsFunc(sectors, func(s *ent.Sector) bool { return s.IndustryID != *industryID })) {
		err = fault.Invalid("sectorIDs", "SECTOR_OF_ANOTHER_INDUSTRY", "must all be from the catalogue of the site's industry")
	}
	return industryID, err
}

func (s *Service) setSectors(ctx context.Context, of *ent.Site, sectorIDs []string) error {
	if sectorIDs == nil {
		return nil
	}
	if _, err := s.db.SiteSector.Delete().Where(sitesector.SiteID(of.ID)).Exec(ctx); err != nil {
		return err
	}
	return s.db.SiteSector.MapCreateBulk(sectorIDs, func(create *ent.SiteSectorCreate, i int) {
		create.SetTenantID(of.TenantID).SetSiteID(of.ID).SetSectorID(sectorIDs[i])
	}).Exec(ctx)
}

// storeSites writes the sites as they are, and gives the new ones their ids.
func (s *Service) storeSites(ctx context.Context, sites []*ent.Site) error {
	if err := s.db.WillChange(ctx, ent.TypeSite, relay.Distinct(sites, (*ent.Site).NodeID)); err != nil || len(sites) == 0 {
		return err
	}
	return s.db.Site.MapCreateBulk(sites, func(create *ent.SiteCreate, i int) {
		w := sites[i]
		if w.ID == "" {
			w.ID = ids.New("site")
		}
		create.SetID(w.ID).SetTenantID(w.TenantID).SetCode(w.Code).SetName(w.Name).SetLatitude(w.Latitude).SetLongitude(w.Longitude).
			SetNillableRadiusMeters(w.RadiusMeters).SetBoundary(orEmpty(w.Boundary)).SetNillableWebsite(w.Website).
			SetNillableRegionID(w.RegionID).SetNillableIndustryID(w.IndustryID)
	}).OnConflict(store.Overwrite(site.Columns)...).Exec(ctx)
}

// ownSites returns those of the caller's own sites that have the ids.
func (s *Service) ownSites(ctx context.Context, siteIDs []string) ([]*ent.Site, error) {
	return s.db.Site.Query().Where(site.TenantID(viewer.From(ctx).TenantID), relay.AnyOf(site.FieldID, siteIDs)).All(ctx)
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
