package fieldwork

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/equipmentmodel"
	"github.com/teleops/teleops/ent/inventoryitem"
	"github.com/teleops/teleops/ent/project"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// SetInventoryInput is lines of a project's inventory.
type SetInventoryInput struct {
	ProjectID string
	Items     []*InventoryItemInput `validate:"min=1,max=5000"`
}

// InventoryItemInput is how many of one model should be at one site.
type InventoryItemInput struct {
	SiteID, ModelID      string
	Quantity             int      `validate:"min=0,max=5000"`
	PlannedSerialNumbers []string `validate:"max=5000,dive,line,max=100"`
}

// line is a site and a model.
type line struct{ siteID, modelID string }

func (item *InventoryItemInput) check() fault.Fields {
	seen := map[string]bool{}
	var faults fault.Fields
	for i := range item.PlannedSerialNumbers {
		serial := &item.PlannedSerialNumbers[i]
		validate.Trim(serial)
		if err := checkPlannedSerial(*serial, seen); err != nil {
			faults.AddError(fmt.Sprint("plannedSerialNumbers.", i), err)
		}
	}
	if len(item.PlannedSerialNumbers) > item.Quantity {
		faults.Add("plannedSerialNumbers", "MORE_SERIALS_THAN_ITEMS", "must not be more than the quantity")
	}
	return append(validate.Struct(item), faults...)
}

func checkPlannedSerial(serial string, seen map[string]bool) error {
	if seen[SerialKey(serial)] {
		return fault.Because("SERIAL_NUMBER_TWICE", "{serial} is given twice for this site and model", fault.Quoted(serial))
	}
	seen[SerialKey(serial)] = true
	return sheets.Code(serial)
}

// SetInventory sets the given lines, and leaves the others.
func (s *Service) SetInventory(ctx context.Context, input SetInventoryInput) (*ent.Project, error) {
	_, err := viewer.Require(ctx, permission.ProjectsManage)
	if err := cmp.Or(err, validate.Check(input)); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Project, error) {
		p, err := s.lockReadyPlan(ctx, input.ProjectID)
		if err != nil {
			return nil, err
		}
		sites, sitesErr := s.ownSites(ctx, relay.Distinct(input.Items, func(item *InventoryItemInput) string { return item.SiteID }))
		usable, err := s.modelsFor(ctx, p)
		if err := cmp.Or(sitesErr, err); err != nil {
			return nil, err
		}
		if err := checkInventory(input.Items, relay.Index(sites, (*ent.Site).NodeID), relay.Index(usable, (*ent.EquipmentModel).NodeID), p); err != nil {
			return nil, err
		}
		if ctx, err = access.InScope(ctx, placesOf(&p.ID, sites...), permission.ProjectsManage); err != nil {
			return nil, err
		}
		return p, s.storeInventory(ctx, p, input.Items, &Import{})
	})
}

func checkInventory(items []*InventoryItemInput, sites map[string]*ent.Site, models map[string]*ent.EquipmentModel, p *ent.Project) error {
	var faults fault.Fields
	seen := map[line]bool{}
	for i, item := range items {
		own := item.check()
		if sites[item.SiteID] == nil {
			own.Add("siteID", "NOT_OWN_SITE", "must be one of your own sites")
		}
		if models[item.ModelID] == nil {
			own.Add("modelID", "MODEL_NOT_FOR_PROJECT", "must be {where}", whereModelsAre(p))
		} else if seen[line{item.SiteID, item.ModelID}] {
			own.Add("modelID", "MODEL_TWICE_AT_SITE", "is given twice for this site")
		}
		seen[line{item.SiteID, item.ModelID}] = true
		faults.Include(fmt.Sprint("items.", i), own)
	}
	return faults.Err()
}

// modelsFor returns those that a project's inventory may have, the built-in ones first.
func (s *Service) modelsFor(ctx context.Context, p *ent.Project) ([]*ent.EquipmentModel, error) {
	query := s.catalogueOf(p.TenantID).Order(ent.Desc(equipmentmodel.FieldBuiltIn))
	if p.Kind == project.KindDISMANTLE {
		query.Where(relay.Holds("id IN (SELECT model_id FROM design_models WHERE project_id = ?)", p.ID))
	}
	return query.All(ctx)
}

func whereModelsAre(p *ent.Project) string {
	if p.Kind == project.KindDISMANTLE {
		return "in the project's design"
	}
	return "built in or in your catalogue"
}

func (s *Service) storeInventory(ctx context.Context, p *ent.Project, items []*InventoryItemInput, run *Import) error {
	return inBatches(run, items, func(batch []*InventoryItemInput) error {
		sites := relay.Distinct(batch, func(item *InventoryItemInput) string { return item.SiteID })
		present, err := p.QueryInventory().Where(relay.AnyOf(inventoryitem.FieldSiteID, sites)).All(system.Context(ctx))
		if err != nil {
			return err
		}
		byLine := map[line]*ent.InventoryItem{}
		for _, item := range present {
			byLine[line{item.SiteID, item.ModelID}] = item
		}
		var (
			writes           []*ent.InventoryItemCreate
			updated, removed []string
		)
		for _, item := range batch {
			current := cmp.Or(byLine[line{item.SiteID, item.ModelID}], &ent.InventoryItem{})
			switch same := current.Quantity == item.Quantity && slices.Equal(current.PlannedSerialNumbers, item.PlannedSerialNumbers); {
			case !run.Count(current.ID, same):
			case item.Quantity == 0:
				removed = append(removed, current.ID)
			default:
				updated = append(updated, current.ID)
				writes = append(writes, s.db.InventoryItem.Create().SetTenantID(p.TenantID).SetProjectID(p.ID).SetSiteID(item.SiteID).
					SetModelID(item.ModelID).SetQuantity(item.Quantity).SetPlannedSerialNumbers(orEmpty(item.PlannedSerialNumbers)))
			}
		}
		if run.DryRun {
			return nil
		}
		_, err = s.db.InventoryItem.Delete().Where(relay.AnyOf(inventoryitem.FieldID, removed)).Exec(ctx)
		if err := cmp.Or(err, s.db.WillChange(ctx, ent.TypeInventoryItem, updated)); err != nil || writes == nil {
			return err
		}
		return s.db.InventoryItem.CreateBulk(writes...).OnConflictColumns(inventoryitem.FieldProjectID, inventoryitem.FieldSiteID, inventoryitem.FieldModelID).
			UpdateQuantity().UpdatePlannedSerialNumbers().UpdateUpdatedAt().Exec(ctx)
	})
}

// Untasked returns, as checklist rows, what the inventory has that no task has taken. So a site
// in two tasks is not verified twice, and what is added to the inventory later gets a task of its own.
func (s *Service) Untasked(ctx context.Context, projectID string, siteIDs []string) ([]*ent.Verification, error) {
	items, err := s.db.InventoryItem.Query().Where(inventoryitem.ProjectID(projectID), relay.AnyOf(inventoryitem.FieldSiteID, siteIDs)).
		WithModel(func(q *ent.EquipmentModelQuery) { q.WithCategory() }).Order(inventoryitem.ByID()).All(ctx)
	if err != nil || len(items) == 0 {
		return nil, err
	}
	inTasks, err := s.db.Verification.Query().
		Where(relay.AnyOf(verification.FieldSiteID, siteIDs), verification.Planned(true), verification.ModelIDNotNil(),
			verification.HasTaskWith(task.ProjectID(projectID), task.StatusNEQ(task.StatusCANCELLED))).
		Select(verification.FieldSiteID, verification.FieldModelID, verification.FieldPlannedSerialNumber).All(system.Context(ctx))
	taken := map[line][]string{}
	for _, row := range inTasks {
		at := line{row.SiteID, *row.ModelID}
		taken[at] = append(taken[at], SerialKey(relay.Deref(row.PlannedSerialNumber)))
	}
	var rows []*ent.Verification
	for _, item := range items {
		gone := taken[line{item.SiteID, item.ModelID}]
		serials := slices.DeleteFunc(item.PlannedSerialNumbers, func(serial string) bool { return slices.Contains(gone, SerialKey(serial)) })
		for i := range item.Quantity - len(gone) {
			row := newRow(item.SiteID, nil, item.Edges.Model, nil)
			if i < len(serials) {
				row.PlannedSerialNumber = &serials[i]
			}
			rows = append(rows, row)
		}
		if len(rows) > maxUntasked {
			return nil, fault.OverLimit("items", maxUntasked, "TOO_MANY_UNTASKED_ITEMS", "these sites have more than {maximum} items: take fewer at a time", maxUntasked)
		}
	}
	return rows, err
}

const maxUntasked = 200_000

// hasUntasked holds for the lines of which Untasked returns something.
var hasUntasked = relay.Holds(`quantity > (SELECT count(*) FROM verifications v JOIN tasks t ON t.id = v.task_id
	WHERE v.site_id = inventory_items.site_id AND v.model_id = inventory_items.model_id AND v.planned
		AND t.project_id = inventory_items.project_id AND t.status <> 'CANCELLED')`)
