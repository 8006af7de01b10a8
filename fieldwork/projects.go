package fieldwork

import (
	"cmp"
	"context"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/project"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

const takenProject = "is the name of another of your projects"

// CreateProjectInput is a new project.
type CreateProjectInput struct {
	Name string `validate:"line,max=200"`
	Kind *project.Kind
}

// UpdateProjectInput changes what is given.
type UpdateProjectInput struct {
	Name     *string `validate:"omitnil,line,max=200"`
	Archived *bool
}

// CreateProject adds a project to the caller's tenant. Dismantling opens a design.
func (s *Service) CreateProject(ctx context.Context, input CreateProjectInput) (*ent.Project, error) {
	v, err := viewer.Require(ctx, permission.ProjectsManage)
	validate.Trim(&input.Name)
	if err := cmp.Or(err, validate.Check(input)); err != nil {
		return nil, err
	}
	create := s.db.Project.Create().SetTenantID(v.TenantID).SetName(input.Name).SetKind(project.KindOTHER).SetDesignStatus(project.DesignStatusNOT_NEEDED)
	if input.Kind != nil && *input.Kind == project.KindDISMANTLE {
		create.SetKind(project.KindDISMANTLE).SetDesignStatus(project.DesignStatusDRAFT)
	}
	if ctx, err = access.InScope(ctx, nowhere, permission.ProjectsManage); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Project, error) {
		created, err := create.Save(ctx)
		if err != nil {
			return nil, store.Taken(err, "name", "PROJECT_NAME_TAKEN", takenProject)
		}
		return created, s.tenancy.Plans.Claim(ctx, v.TenantID, tenancy.MeterProjects)
	})
}

// UpdateProject changes one of the caller's own projects.
func (s *Service) UpdateProject(ctx context.Context, id string, input UpdateProjectInput) (*ent.Project, error) {
	return changeProject(ctx, s, id, "updateProject", permission.ProjectsManage, func(ctx context.Context, p *ent.Project) (*ent.Project, error) {
		validate.Trim(input.Name)
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		updated, err := p.Update().SetNillableName(input.Name).SetNillableArchived(input.Archived).Save(ctx)
		switch {
		case err != nil || updated.Archived == p.Archived:
			return updated, store.Taken(err, "name", "PROJECT_NAME_TAKEN", takenProject)
		case updated.Archived:
			return updated, s.requireFinished(ctx, p)
		}
		return updated, s.tenancy.Plans.Claim(ctx, p.TenantID, tenancy.MeterProjects)
	})
}

func (s *Service) requireFinished(ctx context.Context, p *ent.Project) error {
	unfinished, err := s.unfinishedAmong(ctx, []*ent.Project{p})
	if unfinished[p.ID] {
		return fault.At(fault.Conflict, "archived", "PROJECT_HAS_OPEN_TASKS", "must wait until each of the project's tasks is approved or cancelled")
	}
	return err
}

// changeProject runs work for a caller who holds the permission over the whole project, if the project's state allows the mutation.
func changeProject[T any](ctx context.Context, s *Service, id, mutation string, needed viewer.Permission, work func(context.Context, *ent.Project) (T, error)) (T, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (none T, err error) {
		if ctx, err = access.InScope(ctx, []viewer.Place{{ProjectID: id}}, needed); err != nil {
			return none, err
		}
		p, err := s.lockPlan(ctx, id)
		if err != nil {
			return none, err
		}
		if err := projectActions.Require(ctx, mutation, p); err != nil {
			return none, err
		}
		return work(ctx, p)
	})
}

// lockPlan returns one of the caller's own projects, once nobody else is changing its design or
// inventory, or making tasks from that.
func (s *Service) lockPlan(ctx context.Context, id string) (*ent.Project, error) {
	if err := s.db.AdvisoryLock(ctx, lock.ProjectPlan.Of(viewer.From(ctx).TenantID+id)); err != nil {
		return nil, err
	}
	p, err := s.db.Project.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	return p, requireOwnProject(ctx, p)
}

func errNotOwnProject() error {
	return fault.At(fault.Forbidden, "projectID", "NOT_OWN_PROJECT", "must be one of your own projects")
}

// lockReadyPlan is lockPlan for what comes after the design.
func (s *Service) lockReadyPlan(ctx context.Context, id string) (*ent.Project, error) {
	p, err := s.lockPlan(ctx, id)
	if err != nil {
		return nil, err
	}
	return p, requireReady(ctx, p)
}

// requireReady refuses a project that takes no inventory and no tasks now.
func requireReady(_ context.Context, p *ent.Project) error {
	if p.Archived {
		return fault.At(fault.Conflict, "projectID", "PROJECT_ARCHIVED", "is archived")
	}
	if p.Kind == project.KindDISMANTLE && p.DesignStatus != project.DesignStatusAPPROVED {
		return fault.At(fault.Conflict, "projectID", "DESIGN_NOT_APPROVED", "has a design that is {status}, and must be approved first", p.DesignStatus).With("designStatus", p.DesignStatus)
	}
	return nil
}
