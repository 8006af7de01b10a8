package fieldwork

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/99designs/gqlgen/graphql"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/region"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/tenancy"
)

// ImportFileInput is a file and how to treat it.
type ImportFileInput struct {
	File graphql.Upload
	ImportOptions
}

// The columns of a file of sites, in the order of siteFields.
const (
	codeCell = iota
	nameCell
	latitudeCell
	longitudeCell
	regionCell
	radiusCell
	websiteCell
	boundaryCell
)

var siteFields = []sheets.Field{
	{Name: "code", Synonyms: []string{"code", "sitecode", "siteid", "siteno", "sitenumber", "siteref", "towerid", "locationid", "id"}},
	{Name: "name", Synonyms: []string{"name", "sitename", "site"}},
	{Name: "latitude", Synonyms: []string{"latitude", "lat", "sitelatitude", "sitelat"}},
	{Name: "longitude", Synonyms: []string{"longitude", "long", "lon", "lng", "sitelongitude", "sitelong"}},
	{Name: "region", Synonyms: []string{"region"}},
	{Name: "radius", Synonyms: []string{"radius", "radiusm", "radiusmeters", "radiusmetres"}},
	{Name: "website", Synonyms: []string{"website", "webaddress"}},
	{Name: "boundary", Synonyms: []string{"boundary", "polygon"}},
}

func codeOf(row sheets.Row) string {
	return cmp.Or(row.Cells[codeCell], unwrap.Replace(row.Cells[nameCell]))
}

func (s *Service) importSites(ctx context.Context, file io.Reader, run *Import) (*stored.ImportReport, error) {
	tenantID := viewer.From(ctx).TenantID
	table, err := run.Read(file, siteFields, []string{"code", "name"}, []string{"latitude"}, []string{"longitude"})
	// Two imports at once would miscount, and could deadlock on each other's rows.
	if err := cmp.Or(err, s.db.AdvisoryLock(ctx, lock.SiteImport.Of(tenantID))); err != nil {
		return nil, err
	}
	present, presentErr := s.sitesByCode(ctx, relay.Distinct(table.Rows, codeOf))
	home, homeErr := s.homeOf(ctx, table)
	regions, err := s.db.Region.Query().Where(region.TenantID(tenantID)).All(ctx)
	if err := cmp.Or(presentErr, homeErr, err); err != nil {
		return nil, err
	}
	reader := siteReader{tenantID, present, relay.Index(regions, func(r *ent.Region) string { return strings.ToLower(r.Name) }), home}
	rows := reader.readAll(table, run)
	return run.Finish(func() error {
		err := inBatches(run, rows, func(batch []siteRow) error { return s.storeSiteRows(ctx, batch, present, run) })
		if err != nil || run.DryRun || run.report.Created == 0 {
			return err
		}
		return s.tenancy.Plans.Claim(ctx, tenantID, tenancy.MeterSites)
	})
}

func (s *Service) storeSiteRows(ctx context.Context, rows []siteRow, present map[string]*ent.Site, run *Import) error {
	var changed []*ent.Site
	for _, row := range rows {
		if !run.Count(row.ID, sameSite(row.Site, present[row.Code])) || run.DryRun {
			continue
		}
		if r := row.region; r != nil && r.CreatedAt.IsZero() {
			if err := s.db.Region.Create().SetID(r.ID).SetTenantID(row.TenantID).SetName(r.Name).Exec(ctx); err != nil {
				return err
			}
			r.CreatedAt = time.Now()
		}
		changed = append(changed, row.Site)
	}
	return s.storeSites(ctx, changed)
}

// homeOf returns the middle of the tenant's sites, or else of the file's, or nil if there are too few to tell.
func (s *Service) homeOf(ctx context.Context, table *sheets.Table) (home *geo.Point, err error) {
	var latitude, longitude *float64
	err = s.db.ScanRow(ctx, `SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY latitude), percentile_disc(0.5) WITHIN GROUP (ORDER BY longitude)
		FROM (SELECT latitude, longitude FROM sites WHERE tenant_id = $1 ORDER BY id LIMIT 1000) own`, []any{viewer.From(ctx).TenantID}, &latitude, &longitude)
	if err != nil || latitude != nil {
		return &geo.Point{Latitude: *cmp.Or(latitude, new(0.0)), Longitude: *cmp.Or(longitude, new(0.0))}, err
	}
	var latitudes, longitudes []float64
	for _, row := range table.Rows {
		if at, _, problems := readPoint(row); problems == nil {
			latitudes, longitudes = append(latitudes, at.Latitude), append(longitudes, at.Longitude)
		}
	}
	if middle := len(latitudes) / 2; len(latitudes) >= 3 {
		slices.Sort(latitudes)
		slices.Sort(longitudes)
		home = &geo.Point{Latitude: latitudes[middle], Longitude: longitudes[middle]}
	}
	return home, nil
}
