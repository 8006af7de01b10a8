package fieldwork

import (
	"cmp"
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

const (
	takenRegion  = "is the name of another of your regions"
	takenProject = "is the name of another of your projects"
)

// CreateRegion adds a region to the caller's tenant.
func (s *Service) CreateRegion(ctx context.Context, input ent.CreateRegionInput) (*ent.Region, error) {
	v, err := viewer.Require(ctx, permission.SitesManage)
	if faults := input.Check(); err != nil || faults != nil {
		return nil, cmp.Or(err, faults.Err())
	}
	created, err := store.Atomic(ctx, s.db, s.db.Region.Create().SetTenantID(v.TenantID).SetInput(input).Save)
	return created, store.Taken(err, "name", takenRegion)
}

// UpdateRegion changes one of the caller's own regions.
func (s *Service) UpdateRegion(ctx context.Context, id string, input ent.UpdateRegionInput) (*ent.Region, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Region, error) {
		current, err := s.db.Region.Lock(ctx, id)
		if faults := input.Check(); err != nil || faults != nil {
			return nil, cmp.Or(err, faults.Err())
		}
		updated, err := current.Update().SetInput(input).Save(ctx)
		return updated, store.Taken(err, "name", takenRegion)
	})
}

// CreateProject adds a project to the caller's tenant.
func (s *Service) CreateProject(ctx context.Context, input ent.CreateProjectInput) (*ent.Project, error) {
	v, err := viewer.Require(ctx, permission.ProjectsManage)
	if faults := input.Check(); err != nil || faults != nil {
		return nil, cmp.Or(err, faults.Err())
	}
	created, err := store.Atomic(ctx, s.db, s.db.Project.Create().SetTenantID(v.TenantID).SetInput(input).Save)
	return created, store.Taken(err, "name", takenProject)
}

// UpdateProject changes one of the caller's own projects.
func (s *Service) UpdateProject(ctx context.Context, id string, input ent.UpdateProjectInput) (*ent.Project, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Project, error) {
		current, err := s.db.Project.Lock(ctx, id)
		if faults := input.Check(); err != nil || faults != nil {
			return nil, cmp.Or(err, faults.Err())
		}
		updated, err := current.Update().SetInput(input).Save(ctx)
		return updated, store.Taken(err, "name", takenProject)
	})
}
