package fieldwork

import (
	"context"
	"time"

	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/relay"
)

// projectEventGap keeps a busy project from being added up again for every single step.
const projectEventGap = 200 * time.Millisecond

// ProjectProgress is how some tasks stand.
type ProjectProgress struct {
	Tasks, TasksDone, TasksApproved  int
	Total, Found, NotFound, Complete int
}

// Pending returns how much equipment is still to be verified.
func (p *ProjectProgress) Pending() int { return p.Total - p.Found - p.NotFound }

// ProgressBy adds up the tasks that the caller sees, for each of some values of a column.
func (s *Service) ProgressBy(ctx context.Context, column string, values []string, which ...predicate.Task) (map[string]*ProjectProgress, error) {
	var rows []struct {
		Key                                                               string
		Tasks, TasksDone, TasksApproved, Total, Found, NotFound, Complete int
	}
	err := s.db.Task.Query().Where(relay.AnyOf(column, values), task.StatusNEQ(cancelled)).Where(which...).Modify(func(q *sql.Selector) {
		q.SelectExpr(sql.Raw(column + ` "key", count(*) tasks, count(*) FILTER (WHERE status = 'DONE') tasksdone,
			count(*) FILTER (WHERE status = 'APPROVED') tasksapproved, sum(total) total, sum(found) "found", sum(not_found) notfound, sum(complete) complete`)).
			GroupBy(column)
	}).Scan(relay.Wide(ctx), &rows)
	byKey := map[string]*ProjectProgress{}
	for _, value := range values {
		byKey[value] = &ProjectProgress{}
	}
	for _, r := range rows {
		byKey[r.Key] = &ProjectProgress{r.Tasks, r.TasksDone, r.TasksApproved, r.Total, r.Found, r.NotFound, r.Complete}
	}
	return byKey, err
}

// ProjectProgress counts the project's tasks that the caller sees.
func (s *Service) ProjectProgress(ctx context.Context, p *ent.Project) (*ProjectProgress, error) {
	byProject, err := relay.Shared(ctx, p, "progress", func(ctx context.Context, projects []*ent.Project) (map[string]*ProjectProgress, error) {
		return s.ProgressBy(ctx, task.FieldProjectID, relay.Distinct(projects, (*ent.Project).NodeID))
	})
	return byProject[p.ID], relay.Masked(err)
}

// WatchProject sends only what differs from the last, so that a vendor learns nothing of the steps of another.
func (s *Service) WatchProject(ctx context.Context, projectID string, send func(context.Context, *ProjectProgress)) error {
	var sent *ProjectProgress
	return s.watch(ctx, projectID, nil, func(since time.Time) (bool, error) {
		current, err := s.tenancy.WithCurrentRights(ctx)
		if err != nil {
			return false, err
		}
		if _, err := s.db.Project.Get(current, projectID); err != nil {
			return false, err
		}
		now, err := s.projectProgressSince(current, projectID, since)
		if err != nil {
			return false, err
		}
		if sent == nil || *sent != *now {
			sent = now
			send(current, now)
		}
		return true, nil
	})
}

// projectProgressSince adds a project up once for all subscribers with the same view.
func (s *Service) projectProgressSince(ctx context.Context, projectID string, since time.Time) (*ProjectProgress, error) {
	view, err := viewOn(ctx, projectID)
	if err != nil {
		return nil, err
	}
	return s.watchedProjects.Since(ctx, view, since, func() (*ProjectProgress, error) {
		byProject, err := s.ProgressBy(ctx, task.FieldProjectID, []string{projectID})
		return byProject[projectID], err
	})
}
