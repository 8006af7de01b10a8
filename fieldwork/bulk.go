package fieldwork

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/inventoryitem"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

const (
	tasksPerRequest = 500
	itemsPerRequest = 50_000
)

// CreateTasksInput is a task for each site or link, from a project's inventory.
type CreateTasksInput struct {
	IdempotencyKey *string `validate:"omitnil,line,max=200"`
	ProjectID      string
	SiteIDs        []string     `validate:"omitnil,min=1,max=500,unique"`
	Links          []*LinkInput `validate:"omitnil,min=1,max=500"`
	Instructions   *string      `validate:"omitnil,max=10000"`
	DueAt          *time.Time
}

// CreateTasks makes all of them or none.
func (s *Service) CreateTasks(ctx context.Context, input CreateTasksInput) ([]*ent.Task, error) {
	_, err := viewer.Require(ctx, permission.TasksManage)
	validate.BlankToNil(&input.Instructions)
	faults := validate.Struct(input)
	if input.SiteIDs != nil && input.Links != nil {
		faults.Add("links", "SITES_OR_LINKS", "must be left out if there are siteIDs")
	}
	if err := cmp.Or(err, faults.Err()); err != nil {
		return nil, err
	}
	tasks, err := store.Once(ctx, s.db, relay.Deref(input.IdempotencyKey), func(ctx context.Context) ([]*ent.Task, error) {
		return s.createTasks(ctx, input)
	})
	relay.Link(tasks)
	return tasks, err
}

func (s *Service) createTasks(ctx context.Context, input CreateTasksInput) (tasks []*ent.Task, err error) {
	p, err := s.lockReadyPlan(ctx, input.ProjectID)
	if err != nil {
		return nil, err
	}
	wanted, path, err := tasksWanted(ctx, p, input)
	if err != nil {
		return nil, err
	}
	items := 0
	for i, one := range wanted {
		one.ProjectID, one.Instructions, one.DueAt = &p.ID, input.Instructions, input.DueAt
		t, err := s.createFromInventory(ctx, p, one)
		if err != nil {
			return nil, fault.About(fmt.Sprint(cmp.Or(path, "siteIDs"), ".", i), err)
		}
		tasks, items = append(tasks, t), items+t.Total
		if path == "" && items > itemsPerRequest-itemsPerTask {
			break // The next request goes on from here.
		}
		if items > itemsPerRequest {
			return nil, fault.OverLimit("items", itemsPerRequest, "TOO_MANY_ITEMS_AT_ONCE", "the checklists would have more than {maximum} items: name fewer sites", itemsPerRequest)
		}
	}
	return tasks, nil
}

// tasksWanted also returns the list of the input that they are from, if any.
func tasksWanted(ctx context.Context, p *ent.Project, input CreateTasksInput) (wanted []CreateTaskInput, path string, err error) {
	switch {
	case input.Links != nil:
		path = "links"
	case input.SiteIDs != nil:
		path = "siteIDs"
	default:
		input.SiteIDs, err = p.QueryInventory().Where(hasUntasked).Order(inventoryitem.BySiteID()).Unique(true).Limit(tasksPerRequest).
			Select(inventoryitem.FieldSiteID).Strings(ctx)
	}
	for _, link := range input.Links {
		wanted = append(wanted, CreateTaskInput{Link: link})
	}
	for _, id := range input.SiteIDs {
		wanted = append(wanted, CreateTaskInput{SiteIDs: []string{id}})
	}
	return wanted, path, err
}

func (s *Service) createFromInventory(ctx context.Context, p *ent.Project, input CreateTaskInput) (*ent.Task, error) {
	ctx, sites, err := s.checkPlace(ctx, &p.ID, input.sites())
	if err != nil {
		return nil, err
	}
	var places []string
	for _, id := range input.sites() {
		places = append(places, sites[id].Code)
	}
	input.Title = cut(strings.Join(places, " to ")+": "+p.Name, 200)
	rows, err := s.checklistFor(ctx, input)
	if err != nil {
		return nil, err
	}
	return s.create(ctx, input, rows)
}

// HandOverTasksInput names tasks and the relationship that they are to go through.
type HandOverTasksInput struct {
	TaskIDs        []string `validate:"min=1,max=500,unique"`
	RelationshipID string
}

// HandOverTasks gives all of them or none.
func (s *Service) HandOverTasks(ctx context.Context, input HandOverTasksInput) ([]*ent.Task, error) {
	if err := validate.Check(input); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) ([]*ent.Task, error) {
		r, err := s.tenancy.SteadyRelationship(ctx, input.RelationshipID)
		if err != nil {
			return nil, err
		}
		tasks := make([]*ent.Task, len(input.TaskIDs))
		for _, id := range slices.Sorted(slices.Values(input.TaskIDs)) { // Locks taken in one order cannot deadlock.
			at := slices.Index(input.TaskIDs, id)
			if tasks[at], err = s.handOver(ctx, id, r); err != nil {
				return nil, fault.About(fmt.Sprint("taskIDs.", at), err)
			}
		}
		relay.Link(tasks)
		return tasks, nil
	})
}
