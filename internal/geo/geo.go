// Package geo holds positions on the earth.
package geo

import (
	"math"
	"time"

	"github.com/paulmach/orb"
	orbgeo "github.com/paulmach/orb/geo"
)

// meanRadiusMeters errs less, over all latitudes, than the equatorial radius that orb uses.
const meanRadiusMeters = 6_371_008.8

// Fix is a position as a device reported it.
type Fix struct {
	Latitude       float64   `json:"latitude"       validate:"min=-90,max=90"`
	Longitude      float64   `json:"longitude"      validate:"min=-180,max=180"`
	AccuracyMeters float64   `json:"accuracyMeters" validate:"min=0"`
	CapturedAt     time.Time `json:"capturedAt"`
}

// MetersFrom returns the great-circle distance, which is within 0.6% of the true one.
func (f Fix) MetersFrom(latitude, longitude float64) float64 {
	distance := orbgeo.DistanceHaversine(orb.Point{f.Longitude, f.Latitude}, orb.Point{longitude, latitude})
	if math.IsNaN(distance) { // Rounding can do this between opposite ends of the earth.
		return math.Pi * meanRadiusMeters
	}
	return distance * meanRadiusMeters / orb.EarthRadius
}
