package fieldwork

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

const itemsPerTask = 5000

// CreateTaskInput is work at some of the caller's own sites.
type CreateTaskInput struct {
	IdempotencyKey *string `validate:"omitnil,line,max=200"`
	Title          string  `validate:"line,max=200"`
	Instructions   *string `validate:"omitnil,max=10000"`
	ProjectID      *string
	DueAt          *time.Time
	SiteIDs        []string `validate:"max=500,unique"`
	Link           *LinkInput
	Checklist      []*ChecklistItemInput `validate:"omitnil,min=1,max=5000,dive"`
}

// LinkInput is the two ends of a microwave link.
type LinkInput struct{ NearEndSiteID, FarEndSiteID string }

// ChecklistItemInput is one planned piece of equipment.
type ChecklistItemInput struct {
	SiteID, ModelID     *string
	Equipment           *string `validate:"omitnil,line,max=200"`
	PlannedSerialNumber *string `validate:"omitnil,line,max=100"`
}

func (input *CreateTaskInput) sites() []string {
	if input.Link != nil {
		return []string{input.Link.NearEndSiteID, input.Link.FarEndSiteID}
	}
	return input.SiteIDs
}

func (input *CreateTaskInput) check() error {
	validate.Trim(&input.Title)
	validate.BlankToNil(&input.Instructions)
	sites := input.sites()
	for _, item := range input.Checklist {
		validate.BlankToNil(&item.Equipment)
		validate.BlankToNil(&item.PlannedSerialNumber)
		if item.SiteID == nil && len(sites) == 1 {
			item.SiteID = &sites[0]
		}
	}
	faults := validate.Struct(input)
	if (input.Link == nil) == (len(input.SiteIDs) == 0) {
		faults.Add("siteIDs", "SITE_REQUIRED", "must have at least 1 entry, or else be left out for a link")
	}
	if input.Checklist == nil && input.ProjectID == nil {
		faults.Add("checklist", "CHECKLIST_REQUIRED", "is needed, unless it is to come from a project's inventory")
	}
	for i, item := range input.Checklist {
		if !slices.Contains(sites, relay.Deref(item.SiteID)) && len(sites) > 0 {
			faults.Add(fmt.Sprintf("checklist.%d.siteID", i), "SITE_NOT_IN_TASK", "must be one of the task's sites")
		}
		if item.Equipment == nil && item.ModelID == nil {
			faults.Add(fmt.Sprintf("checklist.%d.equipment", i), "MODEL_OR_NAME_REQUIRED", "is needed, unless there is a modelID")
		}
	}
	return faults.Err()
}

// CreateTask makes a task, with a pending verification for each item of its checklist.
func (s *Service) CreateTask(ctx context.Context, input CreateTaskInput) (*ent.Task, error) {
	_, err := viewer.Require(ctx, permission.TasksManage)
	if err := cmp.Or(err, input.check()); err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, relay.Deref(input.IdempotencyKey), func(ctx context.Context) (*ent.Task, error) {
		if input.ProjectID != nil {
			if _, err := s.lockReadyPlan(ctx, *input.ProjectID); err != nil {
				return nil, err
			}
		}
		ctx, _, err := s.checkPlace(ctx, input.ProjectID, input.sites())
		if err != nil {
			return nil, err
		}
		rows, err := s.checklistFor(ctx, input)
		if err != nil {
			return nil, err
		}
		return s.create(ctx, input, rows)
	})
}

func errNotOwnSites() error {
	return fault.At(fault.Forbidden, "siteIDs", "NOT_OWN_SITE", "must all be your own sites")
}

// checkPlace wants the sites to be the tenant's own, since a task shows them to vendors, and to be in the caller's scope.
func (s *Service) checkPlace(ctx context.Context, projectID *string, siteIDs []string) (context.Context, map[string]*ent.Site, error) {
	own, err := s.ownSites(ctx, siteIDs)
	byID := relay.Index(own, (*ent.Site).NodeID)
	if err != nil || slices.ContainsFunc(siteIDs, func(id string) bool { return byID[id] == nil }) {
		return nil, nil, cmp.Or[error](err, errNotOwnSites())
	}
	ctx, err = access.InScope(ctx, placesOf(projectID, own...), permission.TasksManage)
	return ctx, byID, err
}

func (s *Service) checklistFor(ctx context.Context, input CreateTaskInput) ([]*ent.Verification, error) {
	if input.Checklist == nil {
		return s.Untasked(ctx, *input.ProjectID, input.sites())
	}
	models, err := s.modelsOf(ctx, viewer.From(ctx).TenantID, relay.Distinct(input.Checklist, func(item *ChecklistItemInput) string { return relay.Deref(item.ModelID) }))
	if err != nil {
		return nil, err
	}
	rows := make([]*ent.Verification, len(input.Checklist))
	for i, item := range input.Checklist {
		model := models[relay.Deref(item.ModelID)]
		if item.ModelID != nil && model == nil {
			return nil, fault.Invalid(fmt.Sprintf("checklist.%d.modelID", i), "NOT_OWN_MODEL", notOwnModel)
		}
		rows[i] = newRow(*item.SiteID, item.Equipment, model, nil)
		rows[i].PlannedSerialNumber = item.PlannedSerialNumber
	}
	return rows, nil
}

func checkCoverage(input CreateTaskInput, rows []*ent.Verification) error {
	covered := relay.Index(rows, func(row *ent.Verification) string { return row.SiteID })
	empty := slices.IndexFunc(input.SiteIDs, func(id string) bool { return covered[id] == nil })
	switch {
	case input.Link != nil && input.Link.NearEndSiteID == input.Link.FarEndSiteID:
		return fault.Invalid("link.farEndSiteID", "LINK_ENDS_SAME", "must not be the near end")
	case len(rows) > itemsPerTask:
		return fault.OverLimit("items", itemsPerTask, "CHECKLIST_TOO_LONG", "the checklist would have {count} items, and may have {maximum}", len(rows), itemsPerTask)
	case len(rows) == 0:
		return fault.New(fault.Conflict, "INVENTORY_ALL_IN_TASKS", "the project's inventory has nothing here that is not in a task already")
	case empty >= 0: // One end of a link may be, where several links meet.
		return fault.Invalid(fmt.Sprint("siteIDs.", empty), "SITE_HAS_NO_ITEMS", "has no item in the checklist, so nobody would go there")
	}
	return nil
}

func (s *Service) create(ctx context.Context, input CreateTaskInput, rows []*ent.Verification) (*ent.Task, error) {
	id, tenantID, sites := ids.New("task"), viewer.From(ctx).TenantID, input.sites()
	if err := checkCoverage(input, rows); err != nil {
		return nil, err
	}
	if err := s.tenancy.Share(ctx, id, tenancy.Grants{}.Write(tenantID, id)); err != nil {
		return nil, err
	}
	create := s.db.Task.Create().SetID(id).SetTenantID(tenantID).SetHolderID(tenantID).SetKind(task.KindSTANDARD).
		SetNillableProjectID(input.ProjectID).SetTitle(input.Title).SetNillableInstructions(input.Instructions).SetNillableDueAt(input.DueAt).
		SetStatus(task.StatusCREATED).SetLastStep(task.LastStepCREATE).SetSequence(1).SetLevel(0).SetTotal(len(rows)).SetFound(0).SetNotFound(0)
	if input.Link != nil {
		create.SetKind(task.KindMICROWAVE).SetNearEndSiteID(sites[0]).SetFarEndSiteID(sites[1])
	}
	t, err := create.Save(ctx)
	if err != nil {
		return nil, err
	}
	err = s.db.TaskSite.MapCreateBulk(sites, func(create *ent.TaskSiteCreate, i int) { create.SetTaskID(id).SetSiteID(sites[i]) }).Exec(ctx)
	if err != nil {
		return nil, err
	}
	return t, cmp.Or(s.storeRows(ctx, t, t.Sequence, rows), s.announce(ctx, t))
}
