package fieldwork

import (
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
)

// idsAmong returns those of some ids that a query finds.
type idsAmong func(ctx context.Context, ids []string) ([]string, error)

// requireWritable applies the entity's own rule for writing, as Lock does when a mutation loads the row. It asks once for a whole list.
func requireWritable[T relay.Row[T]](ctx context.Context, row T, among idsAmong) error {
	writable, err := relay.Shared(ctx, row, "writable", func(ctx context.Context, rows []T) (map[string]bool, error) {
		ids, err := among(access.Writing(ctx), relay.Distinct(rows, T.NodeID))
		return setOf(ids), err
	})
	if err != nil {
		return err
	}
	if !writable[row.NodeID()] {
		return fault.New(fault.Forbidden, "READ_ONLY_RECORD", "you may see this {record}, and not change it", ent.EntityOf(row.NodeID()).Noun)
	}
	return nil
}

func writableCheck[T relay.Row[T]](among idsAmong) actions.Check[T] {
	return func(ctx context.Context, row T) error { return requireWritable(ctx, row, among) }
}

// SiteActions returns the mutations that the caller can run on a site now.
func (s *Service) SiteActions(ctx context.Context, site *ent.Site) ([]string, error) {
	writable := writableCheck[*ent.Site](func(ctx context.Context, ids []string) ([]string, error) {
		return s.db.Site.Query().Where(relay.AnyOf("id", ids)).IDs(ctx)
	})
	return actions.Table[*ent.Site]{
		{Mutation: "updateSite", Check: writable},
		{Mutation: "createTask", Check: requireTaskCanBeAt},
	}.Available(ctx, site)
}

// requireTaskCanBeAt leaves the project open: someone whose scope is a project can make a task at any own site, within that project.
func requireTaskCanBeAt(ctx context.Context, site *ent.Site) error {
	v, err := viewer.Require(ctx, permission.TasksManage)
	if err != nil {
		return err
	}
	if site.TenantID != v.TenantID {
		return errNotOwnSites()
	}
	for _, holding := range v.HoldingsOf(permission.TasksManage) {
		for _, projectID := range holding.Scope.ProjectIDs {
			if v.CanAt(placesOf(&projectID, site), permission.TasksManage) {
				return nil
			}
		}
	}
	_, err = access.InScope(ctx, placesOf(nil, site), permission.TasksManage)
	return err
}

// RegionActions returns the mutations that the caller can run on a region now.
func (s *Service) RegionActions(ctx context.Context, region *ent.Region) ([]string, error) {
	writable := writableCheck[*ent.Region](func(ctx context.Context, ids []string) ([]string, error) {
		return s.db.Region.Query().Where(relay.AnyOf("id", ids)).IDs(ctx)
	})
	return actions.Table[*ent.Region]{{Mutation: "updateRegion", Check: writable}}.Available(ctx, region)
}

// TeamActions returns the mutations that the caller can run on a team now.
func (s *Service) TeamActions(ctx context.Context, team *ent.Team) ([]string, error) {
	writable := writableCheck[*ent.Team](func(ctx context.Context, ids []string) ([]string, error) {
		return s.db.Team.Query().Where(relay.AnyOf("id", ids)).IDs(ctx)
	})
	return actions.Table[*ent.Team]{{Mutation: "updateTeam", Check: writable}}.Available(ctx, team)
}

// ModelActions returns the mutations that the caller can run on a model of equipment now.
func (s *Service) ModelActions(ctx context.Context, model *ent.EquipmentModel) ([]string, error) {
	writable := writableCheck[*ent.EquipmentModel](func(ctx context.Context, ids []string) ([]string, error) {
		return s.db.EquipmentModel.Query().Where(relay.AnyOf("id", ids)).IDs(ctx)
	})
	return actions.Table[*ent.EquipmentModel]{{Mutation: "updateEquipmentModel", Check: writable}}.Available(ctx, model)
}

// CategoryActions returns the mutations that the caller can run on a category of equipment now.
func (s *Service) CategoryActions(ctx context.Context, category *ent.EquipmentCategory) ([]string, error) {
	writable := writableCheck[*ent.EquipmentCategory](func(ctx context.Context, ids []string) ([]string, error) {
		return s.db.EquipmentCategory.Query().Where(relay.AnyOf("id", ids)).IDs(ctx)
	})
	return actions.Table[*ent.EquipmentCategory]{{Mutation: "updateEquipmentCategory", Check: writable}}.Available(ctx, category)
}
