package fieldwork

import (
	"cmp"
	"context"
	"slices"

	"github.com/99designs/gqlgen/graphql"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

const listedProblems = 1000

// ImportSitesInput is a CSV file and how to treat it.
type ImportSitesInput struct {
	File            graphql.Upload   `validate:"-"`
	Columns         []*ColumnMapping `validate:"max=50,dive"`
	DryRun          bool
	SkipInvalidRows bool
}

// ColumnMapping names the column that holds a field.
type ColumnMapping struct {
	Field  string
	Header string `validate:"line,max=200"`
}

// ImportReport tells what an import did, or in a dry run would do. It counts sites, not rows.
type ImportReport struct {
	Stored                      bool
	Created, Updated, Unchanged int
	ProblemCount                int
	Problems                    []*ImportProblem
}

// ImportProblem is why one row was not taken.
type ImportProblem struct {
	Row     int
	Message string
}

func (r *ImportReport) addProblem(row int, message string) {
	if r.ProblemCount++; r.ProblemCount <= listedProblems {
		r.Problems = append(r.Problems, &ImportProblem{row, message})
	}
}

// ImportSites creates and updates the caller's sites, matched by code.
func (s *Service) ImportSites(ctx context.Context, input ImportSitesInput) (*ImportReport, error) {
	v, err := viewer.Require(ctx, permission.SitesManage)
	if err != nil {
		return nil, err
	}
	if !v.CanEverywhere(permission.SitesManage) || !v.CanEverywhere(permission.SitesRead) {
		return nil, fault.New(fault.Forbidden, "an import can reach any site, so it needs sites.read and sites.manage for the whole tenant")
	}
	if err := cmp.Or(validate.Check(input), s.tenancy.RequireFeature(ctx, tenancy.FeatureImports)); err != nil {
		return nil, err
	}
	table, err := readSiteTable(input.File.File, input.Columns)
	if err != nil {
		return nil, err
	}
	report := &ImportReport{}
	rows := siteRows(table, report)
	if report.ProblemCount > 0 && !input.SkipInvalidRows {
		return report, nil
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ImportReport, error) {
		// Two imports at once would miscount, and could deadlock on each other's rows.
		if err := s.db.Serialize(ctx, "site import "+v.TenantID); err != nil {
			return nil, err
		}
		for batch := range slices.Chunk(rows, rowsPerInsert) {
			changes, err := s.siteChanges(ctx, v.TenantID, batch, report)
			if err == nil && len(changes) > 0 && !input.DryRun {
				err = s.db.Site.CreateBulk(changes...).OnConflictColumns(site.FieldTenantID, site.FieldCode).
					UpdateName().UpdateLatitude().UpdateLongitude().UpdateUpdatedAt().Exec(ctx)
			}
			if err != nil {
				return nil, err
			}
		}
		report.Stored = !input.DryRun
		return report, nil
	})
}

// siteChanges counts the rows into the report, and returns those that differ from what is stored.
func (s *Service) siteChanges(ctx context.Context, tenantID string, rows []siteRow, report *ImportReport) ([]*ent.SiteCreate, error) {
	codes := relay.Distinct(rows, func(row siteRow) string { return row.code })
	stored, err := s.db.Site.Query().Where(site.TenantID(tenantID), relay.AnyOf(site.FieldCode, codes)).All(ctx)
	if err != nil {
		return nil, err
	}
	byCode := relay.Index(stored, func(s *ent.Site) string { return s.Code })
	var (
		changes []*ent.SiteCreate
		updated []string
	)
	for _, row := range rows {
		if current := byCode[row.code]; current == nil {
			report.Created++
		} else {
			row.name = cmp.Or(row.name, current.Name) // A file without names does not wipe them.
			if row.sameAs(siteRow{name: current.Name, latitude: current.Latitude, longitude: current.Longitude}) {
				report.Unchanged++
				continue
			}
			report.Updated++
			updated = append(updated, current.ID)
		}
		changes = append(changes, s.db.Site.Create().SetTenantID(tenantID).
			SetCode(row.code).SetName(cmp.Or(row.name, row.code)).SetLatitude(row.latitude).SetLongitude(row.longitude))
	}
	return changes, s.db.WillChange(ctx, ent.TypeSite, updated)
}
