package fieldwork

import (
	"cmp"
	"context"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/99designs/gqlgen/graphql"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/inventoryitem"
	"github.com/teleops/teleops/ent/project"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// ImportInventoryInput is a file and how to treat it.
type ImportInventoryInput struct {
	ProjectID string
	File      graphql.Upload
	ImportOptions
}

// inventoryFields are in the order in which inventoryReader takes the cells.
var inventoryFields = []sheets.Field{
	{Name: "site", Synonyms: []string{"sitecode", "siteid", "siteno", "sitenumber", "siteref", "site", "code"}},
	{Name: "model", Synonyms: []string{"model", "equipmentmodel", "modelname", "modelno", "equipment", "material", "item"}},
	{Name: "quantity", Synonyms: []string{"quantity", "qty", "plannedquantity", "plannedqty", "count", "nos", "units"}},
	{Name: "serial", Synonyms: []string{"serialnumber", "serial", "serialnumbers", "serials", "plannedserialnumber", "plannedserial", "serialno",
		"serialnos", "serialnum", "equipmentserialno", "equipmentserialnumber", "equipmentserial", "sn"}},
}

// ImportInventory sets the line of each site and model that the file names.
func (s *Service) ImportInventory(ctx context.Context, input ImportInventoryInput) (*stored.ImportReport, error) {
	return s.runImport(ctx, Inventory, input.ProjectID, input.File.File, &Import{ImportOptions: input.ImportOptions})
}

func (s *Service) importInventory(ctx context.Context, projectID string, file io.Reader, run *Import) (*stored.ImportReport, error) {
	p, err := s.lockReadyPlan(ctx, projectID)
	if err != nil {
		return nil, err
	}
	table, err := run.Read(file, inventoryFields, []string{"site"}, []string{"model"})
	if err != nil {
		return nil, err
	}
	sites, sitesErr := s.sitesByCode(ctx, relay.Distinct(table.Rows, func(row sheets.Row) string { return row.Cells[0] }))
	models, err := s.modelsFor(ctx, p)
	if err := cmp.Or(sitesErr, err); err != nil {
		return nil, err
	}
	reader := inventoryReader{
		project: p, sites: sites, models: relay.Index(models, func(m *ent.EquipmentModel) string { return m.NameKey }),
		lines: map[line]*InventoryItemInput{}, serials: map[line]map[string]bool{},
	}
	for _, raw := range table.Rows {
		if problems := reader.read(viewer.From(ctx), raw); problems != nil {
			run.AddFaults(raw.Number, fault.Fields(problems))
		}
	}
	if ctx, err = access.InScope(ctx, nil, permission.ProjectsManage); err != nil { // The reader has checked each site.
		return nil, err
	}
	if !table.Has("serial") {
		if err := s.keepSerials(ctx, p, reader.lines); err != nil {
			return nil, err
		}
	}
	return run.Finish(func() error { return s.storeInventory(ctx, p, reader.items, run) })
}

// keepSerials is for a file that says nothing of serial numbers, and so must not erase any.
func (s *Service) keepSerials(ctx context.Context, p *ent.Project, lines map[line]*InventoryItemInput) error {
	present, err := s.db.InventoryItem.Query().Where(inventoryitem.ProjectID(p.ID)).WithSite().WithModel().All(ctx)
	for _, old := range present {
		item := lines[line{old.SiteID, old.ModelID}]
		if item == nil || item.Quantity == 0 {
			continue
		}
		if item.PlannedSerialNumbers = old.PlannedSerialNumbers; item.Quantity < len(old.PlannedSerialNumbers) {
			return fault.Invalid("file", "IMPORT_DROPS_SERIALS", "gives {quantity} of {model} at {site}, where {planned} serial numbers are planned: add a column of serial numbers, to say which stay",
				item.Quantity, fault.Quoted(old.Edges.Model.Name), fault.Quoted(old.Edges.Site.Code), len(old.PlannedSerialNumbers))
		}
	}
	return err
}

// inventoryReader adds up the rows of each site and model.
type inventoryReader struct {
	project *ent.Project
	sites   map[string]*ent.Site
	models  map[string]*ent.EquipmentModel
	items   []*InventoryItemInput
	lines   map[line]*InventoryItemInput
	serials map[line]map[string]bool
}

func (r *inventoryReader) read(v *viewer.Viewer, raw sheets.Row) (problems rowProblems) {
	if raw.Problem != nil {
		return rowProblems(RowFaults(raw))
	}
	at, model := r.sites[raw.Cells[0]], r.models[nameKey(raw.Cells[1])]
	if at == nil {
		problems.note("site", unknownSite(raw.Cells[0]))
	} else if !v.CanAt(placesOf(&r.project.ID, at), permission.ProjectsManage) {
		problems.note("site", fault.Because("SITE_OUTSIDE_SCOPE", "is outside your scope"))
	}
	if model == nil {
		problems.note("model", unknownModel(raw.Cells[1], r.project))
	}
	quantity, serials, err := readUnits(raw.Cells[2], raw.Cells[3])
	if problems.note("quantity", err); problems != nil {
		return problems
	}
	key := line{at.ID, model.ID}
	item := cmp.Or(r.lines[key], &InventoryItemInput{SiteID: at.ID, ModelID: model.ID})
	inRow := map[string]bool{}
	for _, serial := range serials {
		if r.serials[key][SerialKey(serial)] {
			inRow[SerialKey(serial)] = true
		}
		problems.note("serial", cmp.Or(validate.Line(100)(serial), checkPlannedSerial(serial, inRow)))
	}
	if item.Quantity+quantity > itemsPerTask {
		problems.note("quantity", fault.Because("QUANTITY_ADDS_UP_TOO_HIGH", "comes to more than {most} for this site and model", itemsPerTask))
	}
	if problems != nil {
		return problems
	}
	if r.lines[key] == nil {
		r.lines[key], r.serials[key], r.items = item, map[string]bool{}, append(r.items, item)
	}
	maps.Copy(r.serials[key], inRow)
	item.Quantity, item.PlannedSerialNumbers = item.Quantity+quantity, append(item.PlannedSerialNumbers, serials...)
	return nil
}

func unknownSite(code string) error {
	if err := sheets.Code(code); err != nil {
		return err
	}
	return fault.Because("SITE_CODE_UNKNOWN", "{code} is not the code of one of your sites", fault.Quoted(code))
}

func unknownModel(name string, p *ent.Project) error {
	if p.Kind == project.KindDISMANTLE {
		return fault.Because("MODEL_NOT_IN_DESIGN", "{model} is not in the project's design", fault.Quoted(name))
	}
	return fault.Because("MODEL_NOT_IN_CATALOGUE", "{model} is not built in or in your catalogue", fault.Quoted(name))
}

// noSerial is what people type for none.
var noSerial = []string{"", "-", "--", "–", "—", "NA", "N/A", "N.A.", "NIL", "NONE"}

// readUnits takes a blank quantity as one for each serial number. With a quantity of 1, a comma is part of the serial number.
func readUnits(quantityCell, serialCell string) (quantity int, serials []string, err error) {
	number, isNumber := sheets.Number(quantityCell)
	if quantityCell != "" && (!isNumber || number != math.Trunc(number) || number < 0 || number > itemsPerTask) {
		return 0, nil, fault.Because("QUANTITY_INVALID", "{cell} is not a whole number from 0 to {most}", fault.Quoted(quantityCell), itemsPerTask)
	}
	whole := number == 1 || sheets.Code(serialCell) != nil // 6,93217E+12 is one mangled number.
	for _, serial := range strings.FieldsFunc(serialCell, func(r rune) bool { return !whole && strings.ContainsRune(",;\n", r) }) {
		if serial = strings.TrimSpace(serial); !slices.Contains(noSerial, strings.ToUpper(serial)) {
			serials = append(serials, serial)
		}
	}
	if quantityCell == "" {
		return max(len(serials), 1), serials, nil
	}
	if len(serials) > int(number) {
		err = fault.Because("MORE_SERIALS_THAN_ITEMS", "{quantity} is less than the {serials} serial numbers", quantityCell, len(serials))
	}
	return int(number), serials, err
}
