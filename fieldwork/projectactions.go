package fieldwork

import (
	"context"
	"fmt"
	"slices"

	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/inventoryitem"
	"github.com/teleops/teleops/ent/project"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/tenancy"
)

type projectCheck = actions.Check[*ent.Project]

// projectActions is who may change a project, and in which state.
var projectActions = actions.Table[*ent.Project]{
	{Mutation: "updateProject", Check: overWholeProject(permission.ProjectsManage)},
	{Mutation: "updateDesign", Check: actions.All(overWholeProject(permission.ProjectsManage), designIn())},
	{Mutation: "validateDesign", Check: actions.All(overWholeProject(permission.ProjectsManage), designIn(project.DesignStatusDRAFT, project.DesignStatusVALIDATED))},
	{Mutation: "approveDesign", Check: actions.All(overWholeProject(permission.ProjectsApprove), designIn(project.DesignStatusVALIDATED))},
	{Mutation: "setInventory", Check: inReadyProject(permission.ProjectsManage)},
	{Mutation: "createTask", Check: inReadyProject(permission.TasksManage)},
	{Mutation: "createTasks", Check: inReadyProject(permission.TasksManage)},
}

// ProjectActions returns the mutations that the caller can run on a project now.
func (s *Service) ProjectActions(ctx context.Context, p *ent.Project) ([]string, error) {
	importing := actions.All(inReadyProject(permission.ProjectsManage), s.requireImports)
	return slices.Concat(projectActions, actions.Table[*ent.Project]{
		{Mutation: "importInventory", Check: importing},
		{Mutation: "startImport", Check: importing},
		{Mutation: "exportInventory", Check: requireInventoryInSight},
	}).Available(ctx, p)
}

func requireOwnProject(ctx context.Context, p *ent.Project) error {
	if p.TenantID != viewer.From(ctx).TenantID {
		return errNotOwnProject()
	}
	return nil
}

// overWholeProject is for a change to the project itself, which a scope of some sites does not allow.
func overWholeProject(needed viewer.Permission) projectCheck {
	return func(ctx context.Context, p *ent.Project) error {
		if _, err := access.InScope(ctx, []viewer.Place{{ProjectID: p.ID}}, needed); err != nil {
			return err
		}
		return requireOwnProject(ctx, p)
	}
}

// inReadyProject is for work at some of a project's sites. Whether those are in the caller's scope depends on the input.
func inReadyProject(needed viewer.Permission) projectCheck {
	return actions.All(actions.Needs[*ent.Project](needed), requireOwnProject, requireReady)
}

func designIn(allowed ...project.DesignStatus) projectCheck {
	return func(_ context.Context, p *ent.Project) error { return requireDesign(p, allowed...) }
}

func (s *Service) requireImports(ctx context.Context, p *ent.Project) error {
	_, err := relay.Shared(ctx, p, "imports", func(ctx context.Context, _ []*ent.Project) (bool, error) {
		return true, s.tenancy.RequireFeature(ctx, tenancy.FeatureImports)
	})
	return err
}

// ShowsInventory is false for a vendor, which sees its client's project and not the inventory.
func ShowsInventory(ctx context.Context, p *ent.Project) bool {
	v := viewer.From(ctx)
	return p.TenantID == v.TenantID || v.Corporate
}

// requireInventoryInSight keeps a vendor from being offered an export, which would have no rows.
func requireInventoryInSight(ctx context.Context, p *ent.Project) error {
	if !ShowsInventory(ctx, p) {
		return errNotOwnProject()
	}
	return nil
}

// CanBeArchived reports whether the project is the caller's own, and each of its tasks is approved or cancelled.
func (s *Service) CanBeArchived(ctx context.Context, p *ent.Project) (bool, error) {
	if p.Archived || p.TenantID != viewer.From(ctx).TenantID {
		return false, nil
	}
	unfinished, err := relay.Shared(ctx, p, "unfinished", s.unfinishedAmong)
	return !unfinished[p.ID], err
}

// unfinishedAmong returns the ids of the projects that have an open task.
func (s *Service) unfinishedAmong(ctx context.Context, projects []*ent.Project) (map[string]bool, error) {
	ids, err := s.db.Project.Query().
		Where(relay.AnyOf(project.FieldID, relay.Distinct(projects, (*ent.Project).NodeID)), project.HasTasksWith(task.StatusNotIn(approved, cancelled))).
		IDs(system.Context(ctx))
	if err != nil {
		return nil, fmt.Errorf("look for open tasks: %w", err)
	}
	return setOf(ids), nil
}

// SitesWithoutTask counts the sites, among those that the caller sees, with inventory that no task has taken.
func (s *Service) SitesWithoutTask(ctx context.Context, p *ent.Project) (int, error) {
	byProject, err := relay.Shared(ctx, p, "sites without task", func(ctx context.Context, projects []*ent.Project) (map[string]int, error) {
		var rows []struct {
			Project string
			Sites   int
		}
		err := s.db.InventoryItem.Query().
			Where(relay.AnyOf(inventoryitem.FieldProjectID, relay.Distinct(projects, (*ent.Project).NodeID)), hasUntasked).
			Modify(func(q *sql.Selector) {
				q.SelectExpr(sql.Raw("project_id project, count(DISTINCT site_id) sites")).GroupBy(inventoryitem.FieldProjectID)
			}).
			Scan(relay.Wide(ctx), &rows)
		counts := map[string]int{}
		for _, row := range rows {
			counts[row.Project] = row.Sites
		}
		return counts, relay.Masked(err)
	})
	return byProject[p.ID], err
}
