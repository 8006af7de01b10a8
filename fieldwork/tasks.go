package fieldwork

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/verification"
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

// CreateTaskInput is work at some of the caller's own sites.
type CreateTaskInput struct {
	IdempotencyKey *string `validate:"omitnil,line,max=200"`
	Title          string  `validate:"line,max=200"`
	Instructions   *string `validate:"omitnil,max=10000"`
	ProjectID      *string
	SiteIDs        []string              `validate:"min=1,max=500,unique"`
	Checklist      []*ChecklistItemInput `validate:"min=1,max=5000,dive"`
}

// ChecklistItemInput is one planned piece of equipment.
type ChecklistItemInput struct {
	SiteID              *string
	Equipment           string  `validate:"line,max=200"`
	PlannedSerialNumber *string `validate:"omitnil,line,max=100"`
}

func (input *CreateTaskInput) check() error {
	validate.Trim(&input.Title)
	validate.BlankToNil(&input.Instructions)
	for _, item := range input.Checklist {
		validate.Trim(&item.Equipment)
		validate.BlankToNil(&item.PlannedSerialNumber)
		if item.SiteID == nil && len(input.SiteIDs) == 1 {
			item.SiteID = &input.SiteIDs[0]
		}
	}
	faults := validate.Struct(input)
	covered := relay.Index(input.SiteIDs, func(id string) string { return id })
	for i, item := range input.Checklist {
		if _, ok := covered[relay.Deref(item.SiteID)]; !ok && len(covered) > 0 {
			faults.Add(fmt.Sprintf("checklist.%d.siteID", i), "must be one of siteIDs")
		}
	}
	planned := relay.Index(input.Checklist, func(item *ChecklistItemInput) string { return relay.Deref(item.SiteID) })
	for i, id := range input.SiteIDs {
		if planned[id] == nil && faults == nil {
			faults.Add(fmt.Sprintf("siteIDs.%d", i), "has no item in the checklist, so nobody would go there")
		}
	}
	return faults.Err()
}

// CreateTask makes a task, with a pending verification for each item of its checklist.
func (s *Service) CreateTask(ctx context.Context, input CreateTaskInput) (*ent.Task, error) {
	v, err := viewer.Require(ctx, permission.TasksManage)
	if err != nil {
		return nil, err
	}
	if err := input.check(); err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, relay.Deref(input.IdempotencyKey), input, func(ctx context.Context) (*ent.Task, error) {
		ctx, err := s.checkPlace(ctx, v.TenantID, input)
		if err != nil {
			return nil, err
		}
		id := ids.New("task")
		if err := s.tenancy.Share(ctx, id, tenancy.Grants{}.Write(v.TenantID, id)); err != nil {
			return nil, err
		}
		created, err := s.db.Task.Create().SetID(id).SetTenantID(v.TenantID).SetHolderID(v.TenantID).
			SetNillableProjectID(input.ProjectID).SetTitle(input.Title).SetNillableInstructions(input.Instructions).
			SetStatus(task.StatusCREATED).SetLastStep(task.LastStepCREATE).SetSequence(1).SetLevel(0).
			SetTotal(len(input.Checklist)).SetFound(0).SetNotFound(0).Save(ctx)
		if err != nil {
			return nil, err
		}
		if err := s.plan(ctx, created, input); err != nil {
			return nil, err
		}
		return created, s.announce(ctx, created)
	})
}

// checkPlace wants the sites and the project to be the tenant's own, since a task shows them to
// vendors, and to be in the caller's scope.
func (s *Service) checkPlace(ctx context.Context, tenantID string, input CreateTaskInput) (context.Context, error) {
	own, err := s.db.Site.Query().Where(site.TenantID(tenantID), relay.AnyOf(site.FieldID, input.SiteIDs)).All(ctx)
	if err != nil || len(own) != len(input.SiteIDs) {
		return nil, cmp.Or[error](err, fault.At(fault.Forbidden, "siteIDs", "must all be your own sites"))
	}
	if input.ProjectID != nil {
		if project, err := s.db.Project.Get(ctx, *input.ProjectID); err != nil || project.TenantID != tenantID {
			return nil, cmp.Or[error](err, fault.At(fault.Forbidden, "projectID", "must be one of your own projects"))
		}
	}
	return access.InScope(ctx, placesOf(input.ProjectID, own...), permission.TasksManage)
}

func (s *Service) plan(ctx context.Context, t *ent.Task, input CreateTaskInput) error {
	err := s.db.TaskSite.MapCreateBulk(input.SiteIDs, func(create *ent.TaskSiteCreate, i int) {
		create.SetTaskID(t.ID).SetSiteID(input.SiteIDs[i])
	}).Exec(ctx)
	if err != nil {
		return err
	}
	for items := range slices.Chunk(input.Checklist, rowsPerInsert) {
		err := s.db.Verification.MapCreateBulk(items, func(create *ent.VerificationCreate, i int) {
			create.SetTenantID(t.TenantID).SetTaskID(t.ID).SetSiteID(*items[i].SiteID).SetResult(verification.ResultPENDING).
				SetEquipment(items[i].Equipment).SetNillablePlannedSerialNumber(items[i].PlannedSerialNumber)
		}).Exec(ctx)
		if err != nil {
			return err
		}
	}
	return nil
}
