package fieldwork

import (
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/access"
)

// nowhere is in no limited scope, so only a holder for the whole tenant passes.
var nowhere = []viewer.Place{{}}

func placesOf(projectID *string, sites ...*ent.Site) []viewer.Place {
	places := make([]viewer.Place, len(sites))
	for i, site := range sites {
		places[i] = viewer.Place{SiteID: site.ID, RegionID: relay.Deref(site.RegionID), ProjectID: relay.Deref(projectID)}
	}
	return places
}

// overWholeTask is access.InScope for all of a task's sites. Seeing a task takes only one of them.
func (s *Service) overWholeTask(ctx context.Context, t *ent.Task, p viewer.Permission) (context.Context, error) {
	if v := viewer.From(ctx); v.CanEverywhere(p) || !v.Can(p) {
		return access.InScope(ctx, nowhere, p)
	}
	sites, err := s.sitesOf(ctx, t)
	if err != nil {
		return nil, err
	}
	return access.InScope(ctx, placesOf(t.ProjectID, sites...), p)
}
