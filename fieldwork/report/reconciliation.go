package report

import (
	"cmp"
	"context"
	"io"
	"iter"
	"maps"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/inventoryitem"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/tenancy"
)

// ReconciliationInput is a project, a site, or a site in a project.
type ReconciliationInput struct {
	ProjectID *string `json:"projectID"`
	SiteID    *string `json:"siteID"`
}

// ReconciliationPage is some sites of a reconciliation.
type ReconciliationPage struct {
	Sites       []*SiteReconciliation
	HasNextPage bool
	EndCursor   *string

	service *Service
	input   ReconciliationInput
}

// check refuses an input that names nothing that the caller sees.
func (s *Service) check(ctx context.Context, input ReconciliationInput) (err error) {
	if _, err = viewer.Require(ctx, permission.TasksRead); err == nil && input == (ReconciliationInput{}) {
		err = fault.Invalid("projectID", "PROJECT_OR_SITE_REQUIRED", "or siteID is needed")
	}
	if err == nil && input.ProjectID != nil {
		_, err = s.db.Project.Get(ctx, *input.ProjectID)
	}
	if err == nil && input.SiteID != nil {
		_, err = s.db.Site.Get(ctx, *input.SiteID)
	}
	return err
}

// Reconciliation returns the sites after a cursor.
func (s *Service) Reconciliation(ctx context.Context, input ReconciliationInput, first *int, after *string) (*ReconciliationPage, error) {
	size, err := relay.PageSize(first, nil)
	if err := cmp.Or(s.check(ctx, input), err); err != nil {
		return nil, err
	}
	return s.page(ctx, input, size, relay.Deref(after))
}

// page takes the code of the last site as its cursor. The sites of a project have one owner, so no two share a code.
func (s *Service) page(ctx context.Context, input ReconciliationInput, size int, after string) (*ReconciliationPage, error) {
	query := s.db.Site.Query().Where(site.CodeGT(after)).Order(site.ByCode()).Limit(size + 1)
	if input.SiteID != nil {
		query.Where(site.ID(*input.SiteID))
	} else {
		query.Where(relay.Holds(`id IN (SELECT site_id FROM inventory_items WHERE project_id = ?
			UNION SELECT site_id FROM task_sites stop JOIN tasks t ON t.id = stop.task_id WHERE t.project_id = ? AND t.status <> 'CANCELLED')`,
			*input.ProjectID, *input.ProjectID))
	}
	sites, err := query.All(relay.Wide(ctx))
	page := &ReconciliationPage{HasNextPage: len(sites) > size, service: s, input: input}
	if sites = sites[:min(len(sites), size)]; err != nil || len(sites) == 0 {
		return page, err
	}
	plans, err := s.plansAt(ctx, input.ProjectID, relay.Distinct(sites, (*ent.Site).NodeID))
	for _, at := range sites {
		one := &SiteReconciliation{Site: at, Totals: &Tally{}}
		for _, plan := range slices.Sorted(maps.Keys(plans[at.ID])) {
			one.reconcile(plans[at.ID][plan])
		}
		page.Sites, page.EndCursor = append(page.Sites, one), &at.Code
	}
	return page, err
}

// plansAt returns the rows of each site by their project, or by their task where that has none.
func (s *Service) plansAt(ctx context.Context, projectID *string, siteIDs []string) (map[string]map[string][]*ent.Verification, error) {
	tasks, inventory := []predicate.Task{task.StatusNEQ(task.StatusCANCELLED)}, s.db.InventoryItem.Query()
	if projectID != nil {
		tasks = append(tasks, task.ProjectID(*projectID))
		inventory.Where(inventoryitem.ProjectID(*projectID))
	}
	atSites := relay.AnyOf(verification.FieldSiteID, siteIDs)
	items, itemsErr := s.db.Verification.Query().Where(atSites, verification.HasTaskWith(tasks...)).WithTask().Order(verification.ByID()).All(ctx)
	projects, err := inventory.Where(atSites).Unique(true).Select(inventoryitem.FieldProjectID).Strings(ctx)
	if err := cmp.Or(itemsErr, relay.Masked(err)); err != nil {
		return nil, err
	}
	plans := map[string]map[string][]*ent.Verification{}
	for _, id := range siteIDs {
		plans[id] = map[string][]*ent.Verification{}
	}
	for _, item := range items {
		plan := *cmp.Or(item.Edges.Task.ProjectID, &item.TaskID)
		plans[item.SiteID][plan] = append(plans[item.SiteID][plan], item)
	}
	for _, id := range projects {
		waiting, err := s.work.Untasked(ctx, id, siteIDs)
		if err != nil {
			return nil, err
		}
		for _, item := range waiting {
			plans[item.SiteID][id] = append(plans[item.SiteID][id], item)
		}
	}
	return plans, nil
}

// Totals adds up all pages.
func (p *ReconciliationPage) Totals(ctx context.Context) (*Tally, error) {
	totals := &Tally{}
	for page := (&ReconciliationPage{HasNextPage: true}); page.HasNextPage; {
		var err error
		if page, err = p.service.page(ctx, p.input, relay.MaxPageSize, relay.Deref(page.EndCursor)); err != nil {
			return nil, err
		}
		for _, at := range page.Sites {
			totals.add(*at.Totals)
		}
	}
	return totals, nil
}

func (s *Service) rows(ctx context.Context, input ReconciliationInput, rowsOf func(*SiteReconciliation) [][]any) iter.Seq2[[]any, error] {
	return fieldwork.PagedRows(func(after string) (rows [][]any, last string, err error) {
		page, err := s.page(ctx, input, relay.MaxPageSize, after)
		for _, at := range page.Sites {
			rows = append(rows, rowsOf(at)...)
		}
		if page.HasNextPage {
			last = *page.EndCursor
		}
		return rows, last, err
	})
}

// ExportReconciliation returns a link to the workbook.
func (s *Service) ExportReconciliation(ctx context.Context, input ReconciliationInput) (*tenancy.Download, error) {
	if err := s.check(ctx, input); err != nil {
		return nil, err
	}
	return s.tenancy.Export(ctx, ReconciliationExport, input)
}

// WriteReconciliation writes a workbook of the counts, the missing and the extra.
func (s *Service) WriteReconciliation(ctx context.Context, input ReconciliationInput, file io.Writer) error {
	if err := s.check(ctx, input); err != nil {
		return err
	}
	var missing, extra [][]any // One pass gives all three sheets, so that they agree.
	counts := s.rows(ctx, input, func(at *SiteReconciliation) (rows [][]any) {
		for _, e := range at.Equipment {
			rows = append(rows, []any{at.Site.Code, at.Site.Name, e.Equipment, e.Totals.Planned(), e.Totals.Found, e.Totals.Missing, e.Totals.Pending, e.Totals.Extra})
		}
		for _, u := range at.Missing {
			missing = append(missing, []any{at.Site.Code, at.Site.Name, u.Equipment, u.SerialNumber, cmp.Or(inWords(u.NotFoundReason), "Another was found in its place")})
		}
		for _, u := range at.Extra {
			extra = append(extra, []any{at.Site.Code, at.Site.Name, u.Equipment, u.SerialNumber})
		}
		return rows
	})
	later := func(rows *[][]any) iter.Seq2[[]any, error] {
		return fieldwork.PagedRows(func(string) ([][]any, string, error) { return *rows, "", nil })
	}
	return sheets.Write(file, sheets.XLSX,
		sheets.Sheet{Name: "Planned against found", Header: []string{"Site ID", "Site Name", "Equipment", "Planned", "Found", "Missing", "Pending", "Extra"}, Rows: counts},
		sheets.Sheet{Name: "Missing", Header: []string{"Site ID", "Site Name", "Equipment", "Planned Serial Number", "Reason"}, Rows: later(&missing)},
		sheets.Sheet{Name: "Extra", Header: []string{"Site ID", "Site Name", "Equipment", "Serial Number"}, Rows: later(&extra)})
}
