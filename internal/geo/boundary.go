package geo

import (
	"math"
	"strconv"
	"strings"

	"github.com/teleops/teleops/internal/fault"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/paulmach/orb/planar"
)

const (
	maxCorners = 200
	// Within this distance of a site, the earth can be taken as flat.
	farthestCornerMeters = 50_000
	// What is closer than this differs only by rounding.
	touchingMeters = 0.001
)

// Boundary is the corners of a polygon round a site, in order, each once.
type Boundary []*Point

// NewBoundary takes corners in either direction, with or without the first one again at the end.
// Its errors continue the word "boundary".
func NewBoundary(corners []*Point, site Point) (Boundary, error) {
	b := withoutRepeats(corners)
	if len(b) < 3 || len(b) > maxCorners {
		return nil, fault.Because("BOUNDARY_CORNER_COUNT", "must have from 3 to {most} corners", maxCorners)
	}
	for i, corner := range b {
		if !corner.Valid() || corner.MetersFrom(site) > farthestCornerMeters {
			return nil, fault.Because("BOUNDARY_CORNER_TOO_FAR", "has corner {corner} more than 50 km from the site: are its latitude and longitude swapped?", i+1)
		}
	}
	ring := b.seenFrom(site)
	if crossesItself(ring) {
		return nil, fault.Because("BOUNDARY_CROSSES_ITSELF", "crosses itself: list the corners in order round the site")
	}
	if math.Abs(planar.Area(ring)) < 1 {
		return nil, fault.Because("BOUNDARY_TOO_SMALL", "encloses less than a square metre")
	}
	if touchesItself(ring) {
		return nil, fault.Because("BOUNDARY_TOUCHES_ITSELF", "touches itself: list the corners in order round the site, each once")
	}
	return b, nil
}

// withoutRepeats makes one corner of neighbours that are in the same place.
func withoutRepeats(corners []*Point) (b Boundary) {
	same := func(p, q *Point) bool { return p.Valid() && q.Valid() && p.MetersFrom(*q) < 2*touchingMeters }
	for _, corner := range corners {
		if len(b) == 0 || !same(b[len(b)-1], corner) {
			b = append(b, corner)
		}
	}
	for len(b) > 1 && same(b[0], b[len(b)-1]) {
		b = b[:len(b)-1]
	}
	return b
}

// MetersOutside is 0 for a point inside.
func (b Boundary) MetersOutside(p Point) float64 {
	if distance := p.MetersFrom(*b[0]); distance > 4*farthestCornerMeters {
		return distance
	}
	ring := b.seenFrom(p)
	if planar.RingContains(ring, orb.Point{}) {
		return 0
	}
	return planar.DistanceFrom(ring, orb.Point{})
}

// seenFrom returns the closed ring in metres east and north of a point, also across the 180th meridian.
func (b Boundary) seenFrom(origin Point) orb.Ring {
	ring := make(orb.Ring, len(b), len(b)+1)
	for i, p := range b {
		east := wrap(p.Longitude-origin.Longitude) * math.Cos(radians(origin.Latitude))
		ring[i] = orb.Point{east * metersPerDegree, (p.Latitude - origin.Latitude) * metersPerDegree}
	}
	return append(ring, ring[0])
}

func crossesItself(ring orb.Ring) bool {
	side := func(a, b, p orb.Point) float64 { return (b[0]-a[0])*(p[1]-a[1]) - (b[1]-a[1])*(p[0]-a[0]) }
	for i := range len(ring) - 1 {
		for j := range i {
			a, b, c, d := ring[i], ring[i+1], ring[j], ring[j+1]
			if side(a, b, c)*side(a, b, d) < 0 && side(c, d, a)*side(c, d, b) < 0 {
				return true
			}
		}
	}
	return false
}

// touchesItself finds a corner on a side that it does not end. The ring can cross there, or double back.
func touchesItself(ring orb.Ring) bool {
	corners := ring[:len(ring)-1]
	for side := range corners {
		for i, corner := range corners {
			if i != side && i != (side+1)%len(corners) && planar.DistanceFromSegment(ring[side], ring[side+1], corner) < touchingMeters {
				return true
			}
		}
	}
	return false
}

// WKT returns the boundary as well-known text, which maps and spreadsheets pass around.
func (b Boundary) WKT() string {
	if len(b) == 0 {
		return ""
	}
	corners := make([]string, len(b), len(b)+1)
	for i, p := range b {
		corners[i] = strconv.FormatFloat(p.Longitude, 'f', -1, 64) + " " + strconv.FormatFloat(p.Latitude, 'f', -1, 64)
	}
	return "POLYGON((" + strings.Join(append(corners, corners[0]), ",") + "))"
}

// ReadWKT returns the corners of a polygon that has no holes, for NewBoundary.
func ReadWKT(text string) (corners []*Point, err error) {
	polygon, err := wkt.UnmarshalPolygon(text)
	// The library passes over a blank between two commas, where a corner has gone missing.
	if err != nil || len(polygon) != 1 || len(polygon[0]) != strings.Count(text, ",")+1 {
		return nil, fault.Because("BOUNDARY_TEXT_INVALID", "must be like POLYGON((77.41 23.25, 77.42 23.25, 77.42 23.26, 77.41 23.25)), with each longitude first")
	}
	for _, p := range polygon[0] {
		corners = append(corners, &Point{Latitude: p.Lat(), Longitude: p.Lon()})
	}
	return corners, nil
}
