package fieldwork

import (
	"cmp"
	"context"
	"io"
	"iter"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/inventoryitem"
	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/internal/viewer"
)

// The kinds of export.
const (
	SitesExport     = "sites"
	InventoryExport = "inventory"
)

// ExportSitesInput is how to export sites.
type ExportSitesInput struct {
	Format sheets.Format `json:"format"`
}

// ExportInventoryInput is how to export an inventory.
type ExportInventoryInput struct {
	ProjectID string        `json:"projectID"`
	Format    sheets.Format `json:"format"`
}

// PagedRows yields the rows of one page after another. Page returns the key of the last record that it read, or "" at the end.
func PagedRows(page func(after string) (rows [][]any, last string, err error)) iter.Seq2[[]any, error] {
	return func(yield func([]any, error) bool) {
		for after := ""; ; {
			rows, last, err := page(after)
			if err != nil {
				yield(nil, err)
				return
			}
			for _, row := range rows {
				if !yield(row, nil) {
					return
				}
			}
			if after = last; last == "" {
				return
			}
		}
	}
}

// WriteSites writes the caller's own sites as an import reads them.
func (s *Service) WriteSites(ctx context.Context, input ExportSitesInput, file io.Writer) error {
	return sheets.Write(file, input.Format, sheets.Sheet{
		Name: "Sites", Header: []string{"Site ID", "Site Name", "Latitude", "Longitude", "Region", "Radius", "Website", "Boundary"},
		Rows: PagedRows(func(after string) (rows [][]any, last string, err error) {
			sites, err := s.db.Site.Query().Where(site.TenantID(viewer.From(ctx).TenantID), site.IDGT(after)).
				WithRegion().Order(site.ByID()).Limit(rowsPerInsert).All(ctx)
			for _, at := range sites {
				last, rows = at.ID, append(rows, []any{
					at.Code, at.Name, at.Latitude, at.Longitude, cmp.Or(at.Edges.Region, &ent.Region{}).Name, at.RadiusMeters, at.Website, geo.Boundary(at.Boundary).WKT(),
				})
			}
			return rows, last, err
		}),
	})
}

// WriteInventory writes a row for each serial number, and one for what has none, as ImportInventory reads them.
func (s *Service) WriteInventory(ctx context.Context, input ExportInventoryInput, file io.Writer) error {
	return sheets.Write(file, input.Format, sheets.Sheet{
		Name: "Inventory", Header: []string{"Site ID", "Site Name", "Model", "Quantity", "Serial Number"},
		Rows: PagedRows(func(after string) (rows [][]any, last string, err error) {
			items, err := s.db.InventoryItem.Query().Where(inventoryitem.ProjectID(input.ProjectID), inventoryitem.IDGT(after)).
				WithSite().WithModel().Order(inventoryitem.ByID()).Limit(rowsPerInsert).All(ctx)
			for _, item := range items {
				at, model := item.Edges.Site, item.Edges.Model.Name
				if last = item.ID; at == nil {
					continue
				}
				for _, serial := range item.PlannedSerialNumbers {
					rows = append(rows, []any{at.Code, at.Name, model, 1, serial})
				}
				if rest := item.Quantity - len(item.PlannedSerialNumbers); rest > 0 {
					rows = append(rows, []any{at.Code, at.Name, model, rest, nil})
				}
			}
			return rows, last, err
		}),
	})
}
