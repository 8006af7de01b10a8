package picture

import (
	"math"
	"strings"
	"time"
)

// Tags of the root directory.
const (
	tagOrientation = 0x0112
	tagChangedAt   = 0x0132
	tagDetails     = 0x8769
	tagGPS         = 0x8825
)

// Tags of the details directory, which the standard calls the Exif IFD.
const (
	tagTakenAt          = 0x9003
	tagDigitizedAt      = 0x9004
	tagChangedOffset    = 0x9010
	tagTakenOffset      = 0x9011
	tagDigitizedOffset  = 0x9012
	tagMakerNote        = 0x927c
	tagInteroperability = 0xa005
)

// Tags of the GPS directory.
const (
	tagGPSVersion   = 0x00
	tagNorthOrSouth = 0x01
	tagLatitude     = 0x02
	tagEastOrWest   = 0x03
	tagLongitude    = 0x04
	tagGPSTime      = 0x07
	tagGPSDate      = 0x1d
	tagAccuracy     = 0x1f
)

// Location is a position in degrees, with south and west negative. Its JSON is a stored format.
type Location struct {
	Latitude       float64  `json:"latitude"`
	Longitude      float64  `json:"longitude"`
	AccuracyMeters *float64 `json:"accuracyMeters,omitempty"`
}

// onEarth is false for NaN too.
func (l Location) onEarth() bool { return math.Abs(l.Latitude) <= 90 && math.Abs(l.Longitude) <= 180 }

func locationOf(exif tiff) *Location {
	gps := exif.child(tagGPS)
	at := Location{
		Latitude:  degrees(gps.fractions(tagLatitude, 3), gps.text(tagNorthOrSouth), "N", "S"),
		Longitude: degrees(gps.fractions(tagLongitude, 3), gps.text(tagEastOrWest), "E", "W"),
	}
	// Phones without a fix write 0,0.
	if !at.onEarth() || at.Latitude == 0 && at.Longitude == 0 {
		return nil
	}
	if accuracy := gps.fractions(tagAccuracy, 1); accuracy != nil && accuracy[0] > 0 {
		at.AccuracyMeters = &accuracy[0]
	}
	return &at
}

// degrees is NaN when the angle or its hemisphere is unknown.
func degrees(parts []float64, hemisphere, positive, negative string) float64 {
	if parts == nil {
		return math.NaN()
	}
	angle := math.Round((parts[0]+parts[1]/60+parts[2]/3600)*1e12) / 1e12 // Or 77.41 would read as 77.41000000000001.
	switch hemisphere = strings.ToUpper(hemisphere); {
	case strings.HasPrefix(hemisphere, positive):
		return angle
	case strings.HasPrefix(hemisphere, negative):
		return -angle
	}
	return math.NaN()
}

func takenAtOf(exif tiff) *string {
	details := exif.child(tagDetails)
	for _, stamp := range []struct{ clock, offset string }{
		{details.text(tagTakenAt), details.text(tagTakenOffset)},
		{details.text(tagDigitizedAt), details.text(tagDigitizedOffset)},
		{exif.root().text(tagChangedAt), details.text(tagChangedOffset)},
	} {
		clock, err := time.Parse("2006:01:02 15:04:05", stamp.clock)
		if err != nil {
			continue
		}
		text := clock.Format("2006-01-02T15:04:05")
		if zone, err := time.Parse("Z07:00", stamp.offset); err == nil {
			text += zone.Format("-07:00")
		}
		return &text
	}
	return nil
}
