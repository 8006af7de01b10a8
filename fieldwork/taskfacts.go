package fieldwork

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/ent/project"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/tasksite"
	"github.com/teleops/teleops/ent/teamseat"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
)

// These load what the rules for a task's steps need to know. Each loads once for all the tasks of a list,
// so that the same rules can guard one mutation and tell a page of tasks their available actions.

func taskIDsOf(tasks []*ent.Task) []string { return relay.Distinct(tasks, (*ent.Task).NodeID) }

// handoversOf returns all that the task has had, oldest first, each with its relationship.
func (s *Service) handoversOf(ctx context.Context, t *ent.Task) ([]*ent.Handover, error) {
	byTask, err := relay.Shared(ctx, t, "all handovers", func(ctx context.Context, tasks []*ent.Task) (map[string][]*ent.Handover, error) {
		all, err := s.db.Handover.Query().Where(relay.AnyOf(handover.FieldTaskID, taskIDsOf(tasks))).
			WithRelationship().Order(handover.ByID()).All(system.Context(ctx))
		if err != nil {
			return nil, fmt.Errorf("load the handovers of tasks: %w", err)
		}
		byTask := map[string][]*ent.Handover{}
		for _, h := range all {
			byTask[*h.TaskID] = append(byTask[*h.TaskID], h)
		}
		return byTask, nil
	})
	return byTask[t.ID], err
}

// lineOf returns the relationships that the task went through, from the top down.
func (s *Service) lineOf(ctx context.Context, t *ent.Task) ([]*ent.Relationship, error) {
	handovers, err := s.handoversOf(ctx, t)
	if err != nil {
		return nil, err
	}
	var line []*ent.Relationship
	for _, h := range handovers {
		if h.RecalledAt == nil {
			line = append(line, h.Edges.Relationship)
		}
	}
	return line, nil
}

// requireWorking refuses if a line of the task's relationships is suspended. A line is known by its lowest link.
func (s *Service) requireWorking(ctx context.Context, t *ent.Task, line []*ent.Relationship) error {
	_, err := relay.Shared(ctx, t, "working "+line[len(line)-1].ID, func(ctx context.Context, _ []*ent.Task) (bool, error) {
		return true, s.tenancy.RequireWorking(ctx, line)
	})
	return err
}

// sitesOf returns all of the task's sites, also those outside the caller's scope.
func (s *Service) sitesOf(ctx context.Context, t *ent.Task) ([]*ent.Site, error) {
	byTask, err := relay.Shared(ctx, t, "all sites", func(ctx context.Context, tasks []*ent.Task) (map[string][]*ent.Site, error) {
		stops, err := s.db.TaskSite.Query().Where(relay.AnyOf(tasksite.FieldTaskID, taskIDsOf(tasks))).WithSite().All(system.Context(ctx))
		if err != nil {
			return nil, fmt.Errorf("load the sites of tasks: %w", err)
		}
		byTask := map[string][]*ent.Site{}
		for _, stop := range stops {
			byTask[stop.TaskID] = append(byTask[stop.TaskID], stop.Edges.Site)
		}
		return byTask, nil
	})
	return byTask[t.ID], err
}

// isInTeamOf reports whether the caller is in the team that the task was offered to.
func (s *Service) isInTeamOf(ctx context.Context, t *ent.Task) (bool, error) {
	teams, err := relay.Shared(ctx, t, "caller's teams", func(ctx context.Context, _ []*ent.Task) (map[string]bool, error) {
		teamIDs, err := s.db.TeamSeat.Query().Where(teamseat.MemberID(viewer.From(ctx).MemberID)).Select(teamseat.FieldTeamID).Strings(system.Context(ctx))
		return setOf(teamIDs), err
	})
	return teams[relay.Deref(t.TeamID)], err
}

func (s *Service) isInArchivedProject(ctx context.Context, t *ent.Task) (bool, error) {
	archived, err := relay.Shared(ctx, t, "archived project", func(ctx context.Context, tasks []*ent.Task) (map[string]bool, error) {
		taskIDs, err := s.db.Task.Query().Where(relay.AnyOf(task.FieldID, taskIDsOf(tasks)), task.HasProjectWith(project.Archived(true))).IDs(system.Context(ctx))
		return setOf(taskIDs), err
	})
	return archived[t.ID], err
}

func setOf(ids []string) map[string]bool {
	set := make(map[string]bool, len(ids))
	for _, id := range ids {
		set[id] = true
	}
	return set
}
