package fieldwork

import (
	"cmp"
	"context"

	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
)

// NearbySite is a site with its distance from a point.
type NearbySite struct {
	Site           *ent.Site
	DistanceMeters float64
}

// The haversine of the angle to a point, which grows with the distance.
const byDistance = `sin(radians(latitude - ?) / 2) ^ 2 + cos(radians(latitude)) * cos(radians(?)) * sin(radians(longitude - ?) / 2) ^ 2, id`

// SitesNear returns the nearest sites within a distance.
func (s *Service) SitesNear(ctx context.Context, point geo.Point, withinMeters float64, first *int) ([]*NearbySite, error) {
	size, err := relay.PageSize(first, nil)
	if err := cmp.Or(err, validate.Check(struct {
		Point        geo.Point
		WithinMeters float64 `validate:"min=1,max=1000000"`
	}{point, withinMeters})); err != nil {
		return nil, err
	}
	box := point.Around(withinMeters)
	between := site.And
	if box.West > box.East {
		between = site.Or
	}
	sites, err := s.db.Site.Query().
		Where(site.LatitudeGTE(box.South), site.LatitudeLTE(box.North), between(site.LongitudeGTE(box.West), site.LongitudeLTE(box.East))).
		Order(func(q *sql.Selector) {
			q.OrderExpr(relay.SQL(byDistance, point.Latitude, point.Latitude, point.Longitude))
		}).Limit(size).All(relay.Wide(ctx))
	var near []*NearbySite
	for _, found := range sites {
		if distance := point.MetersFrom(pointOf(found)); distance <= withinMeters { // A box has corners.
			near = append(near, &NearbySite{found, toTenths(distance)})
		}
	}
	return near, err
}

// SitesInBox is the list of sites with a filter that can span the 180th meridian.
func (s *Service) SitesInBox(ctx context.Context, box geo.Box, first *int, after *relay.Cursor) (*ent.SiteConnection, error) {
	var faults fault.Fields
	if faults.Include("box", validate.Struct(box)); box.South > box.North {
		faults.Add("box.south", "BOX_UPSIDE_DOWN", "must not be north of north")
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	between := "and"
	if box.West > box.East {
		between = "or"
	}
	return s.db.Site.Page(ctx, after, first, nil, nil, nil, map[string]any{
		"latitudeGTE": &box.South, "latitudeLTE": &box.North, between: []map[string]any{{"longitudeGTE": &box.West}, {"longitudeLTE": &box.East}},
	})
}
