// Package geo holds positions on the earth.
package geo

import (
	"math"
	"time"

	"github.com/paulmach/orb"
	orbgeo "github.com/paulmach/orb/geo"
)

const (
	// meanRadiusMeters errs less, over all latitudes, than the equatorial radius that orb uses.
	meanRadiusMeters = 6_371_008.8
	metersPerDegree  = meanRadiusMeters * math.Pi / 180
)

// Point is a position in WGS 84.
type Point struct {
	Latitude  float64 `json:"latitude"  validate:"min=-90,max=90"`
	Longitude float64 `json:"longitude" validate:"min=-180,max=180"`
}

// Valid reports whether the point is on the earth.
func (p Point) Valid() bool { return math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= 180 }

// MetersFrom returns the great-circle distance, which is within 0.6% of the true one.
func (p Point) MetersFrom(other Point) float64 {
	distance := orbgeo.DistanceHaversine(orb.Point{p.Longitude, p.Latitude}, orb.Point{other.Longitude, other.Latitude})
	if math.IsNaN(distance) { // Rounding can do this between opposite ends of the earth.
		return math.Pi * meanRadiusMeters
	}
	return distance * meanRadiusMeters / orb.EarthRadius
}

// Box is an area between two parallels and two meridians. West is greater than East for one
// that spans the 180th meridian.
type Box struct {
	South float64 `validate:"min=-90,max=90"`
	North float64 `validate:"min=-90,max=90"`
	West  float64 `validate:"min=-180,max=180"`
	East  float64 `validate:"min=-180,max=180"`
}

// Around returns a box that holds everything within a distance of the point.
func (p Point) Around(meters float64) Box {
	reach := meters / metersPerDegree
	box := Box{South: p.Latitude - reach, North: p.Latitude + reach, West: -180, East: 180}
	if box.South > -90 && box.North < 90 {
		across := math.Asin(math.Sin(radians(reach))/math.Cos(radians(p.Latitude))) * 180 / math.Pi
		box.West, box.East = wrap(p.Longitude-across), wrap(p.Longitude+across)
	}
	return box
}

func radians(degrees float64) float64 { return degrees * math.Pi / 180 }

func wrap(longitude float64) float64 { return math.Remainder(longitude, 360) }

// Fix is a position as a device reported it.
type Fix struct {
	Latitude       float64   `json:"latitude"       validate:"min=-90,max=90"`
	Longitude      float64   `json:"longitude"      validate:"min=-180,max=180"`
	AccuracyMeters float64   `json:"accuracyMeters" validate:"min=0"`
	CapturedAt     time.Time `json:"capturedAt"`
	Mocked         bool      `json:"mocked,omitempty"`
}

// Point returns where the fix is.
func (f Fix) Point() Point { return Point{f.Latitude, f.Longitude} }
